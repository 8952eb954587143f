// The ways in which a unit comes to a communication, each with the readings of its clock that allow it.
import { intervalsIn, type Expression, type Module, type Unit } from '../../../spec/atlantif/module.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import { Rational } from '../../../spec/timed/rational.js';
import { usageOf } from '../../../checkers/atlantif/static/usage.js';
import { offeringsFrom, type Offering } from '../paths.js';
import { stretchesOf, type Cut } from '../windows.js';
import { assuming, FRESH_TRAIL, MAX_BOUND, type Symbolic, type Trail } from './symbolic.js';
import { compared, integer, isKnown, sum, type Term } from './terms.js';

export interface Bound {
  readonly time: Term;
  readonly isOpen: boolean;
}

export interface Interval {
  readonly from: Bound;
  readonly to?: Bound;
}

export interface Branch extends Offering<Trail> {
  readonly unit: number;
  readonly state: number;
  /** In order, and not empty while the path's guards hold. */
  readonly window: readonly Interval[];
  /** By offer, the value if it is sent. */
  readonly sent: readonly (Term | undefined)[];
}

/** The states in which a unit can be between two steps. It only passes through the others. */
export function restingStates(unit: Unit): number[] {
  const usage = usageOf(unit);
  const [reached, resting] = [new Set([0]), new Set([0])];
  for (const state of reached)
    for (const { gate, target } of usage[state].edges) {
      reached.add(target);
      if (gate !== undefined) resting.add(target);
    }
  return [...resting].sort((a, b) => a - b);
}

export function branchesOf(
  module: Module,
  unit: Unit,
  symbolic: Symbolic,
  diagnostics: Diagnostics,
): Branch[] {
  return restingStates(unit).flatMap((state) =>
    offeringsFrom(unit, state, FRESH_TRAIL, symbolic).flatMap((offering): Branch[] => {
      const { offers, span } = offering.communication;
      const window = windowOf(module, offering, symbolic, diagnostics);
      if (window.length === 0) return [];
      for (const { time } of window.flatMap(({ from, to }) => (to ? [from, to] : [from]))) {
        const limit = `UPPAAL's clocks end at ${withCommas(MAX_BOUND)}`;
        if (time.low > MAX_BOUND) diagnostics.fatal(span, limit, 'choose a larger unit of time');
        if (time.high > MAX_BOUND && time.high < Infinity)
          diagnostics.warning(span, `${limit}, and a time here may pass that`);
      }
      const [{ from, to }] = window;
      const path = to
        ? assuming(offering.path, compared(from.time, from.isOpen || to.isOpen ? '<' : '<=', to.time))
        : offering.path;
      const sent = offers.map((offer) =>
        offer.kind === 'send' ? symbolic.term(offer.value, offering.path.values) : undefined,
      );
      return path ? [{ ...offering, path, unit: unit.index, state, window, sent }] : [];
    }),
  );
}

function windowOf(
  { timing }: Module,
  { communication: { window }, path }: Offering<Trail>,
  symbolic: Symbolic,
  diagnostics: Diagnostics,
): Interval[] {
  const timeOf = (bound: Expression): Term => symbolic.time(bound, path.values);
  const bounds = (window ? intervalsIn(window) : []).flatMap(({ low, high }) => (high ? [low, high] : [low]));
  const unknown = bounds.find((bound) => !isKnown(timeOf(bound)));
  if (!unknown) {
    const shifted = ({ time }: Cut, isOpen: boolean): Bound => ({
      time: sum(path.delay, integer(Number(time.numerator))),
      isOpen,
    });
    return stretchesOf(window, Rational.ZERO, timing, (bound) => Rational.of(timeOf(bound).low)).map(
      ({ from, to }) => ({
        from: shifted(from, from.isPast),
        to: to && shifted(to, !to.isPast),
      }),
    );
  }
  if (window?.kind !== 'interval')
    diagnostics.fatal(
      unknown.span,
      "for UPPAAL, the bounds of a window with 'and' or 'or' must be constants",
      "write a 'select' with one interval in each branch",
    );
  const shifted = (bound: Expression, isOpen: boolean, inward: number): Bound => {
    const time = sum(path.delay, timeOf(bound));
    return isOpen && timing === 'discrete'
      ? { time: sum(time, integer(inward)), isOpen: false }
      : { time, isOpen };
  };
  return [
    {
      from: shifted(window.low, window.isLowOpen, 1),
      to: window.high && shifted(window.high, window.isHighOpen, -1),
    },
  ];
}
