// A module as one timed automaton, built as far as it is asked for. A location is a configuration.
import type { Chain, Timer } from '../../simulators/atlantif/chains.js';
import type { Interval } from '../../simulators/atlantif/intervals.js';
import type { Simulator } from '../../simulators/atlantif/simulator.js';
import { INACTIVE, type Configuration } from '../../simulators/atlantif/system.js';
import { atMost, limitOf, UNBOUNDED, type Dbm, type Difference } from '../../solvers/dbm.js';
import { Fault } from '../../spec/atlantif/evaluate.js';
import { actionsIn, type Module } from '../../spec/atlantif/module.js';
import { tuples } from '../../spec/atlantif/values.js';
import { LimitError } from '../../spec/diagnostics.js';
import { lcm, type Rational } from '../../spec/timed/rational.js';
import { anyTimers, type Federation, type Zones } from './zones.js';

/** A chain, where its timers are in one order and in one interval of each window. */
export interface Edge {
  readonly chain: Chain;
  readonly guard: Dbm;
  /** The parts of the guard in which time waits for it. */
  readonly stops: Federation;
  /** Clock k becomes the old `sources[k]` plus `offsets[k]`. */
  readonly sources: readonly number[];
  readonly offsets: readonly number[];
}

export interface Location {
  readonly configuration: Configuration;
  /** The unit of each clock. Clock 0 is the origin. */
  readonly units: readonly number[];
  readonly edges: readonly Edge[];
  /** Where time cannot pass. Each of these zones lies within a guard. */
  readonly stops: Federation;
}

/** Thrown when a time is no whole number of ticks. */
export class FinerTicks extends Error {
  constructor(readonly scale: bigint) {
    super('a time is not a whole number of ticks');
  }
}

const MAX_TICKS = 2 ** 26;
const ORIGIN = -1;

function tooLong(): never {
  throw new LimitError('a time is over 2^26 times the finest step of time in the module');
}

function checked(zone: Dbm): Dbm {
  for (const bound of zone.bounds)
    if (bound !== UNBOUNDED && Math.abs(limitOf(bound)) > 2 * MAX_TICKS) tooLong();
  return zone;
}

/** The zone lies within the guard. */
export function image({ sources, offsets }: Edge, zone: Dbm): Dbm {
  return checked(zone.select(sources, offsets));
}

export function preimage({ guard, sources, offsets }: Edge, set: Federation): Dbm[] {
  return set.flatMap((target) => {
    const zone = guard.clone();
    const fits = target
      .differences()
      .every(({ left, right, bound }) =>
        zone.constrain(sources[left], sources[right], bound - 2 * (offsets[left] - offsets[right])),
      );
    return fits ? checked(zone) : [];
  });
}

/** By unit: whether anything ever reads its timer. */
function timedUnits({ timing, units, synchronizers }: Module): boolean[] {
  const silent = synchronizers
    .filter(({ tag }) => tag === 'silent')
    .flatMap(({ sets, start }) => [...sets.flat(), ...start]);
  const actions = units.map(({ states }) => states.flatMap(({ action }) => actionsIn(action)));
  const isTimed = actions.map((own) =>
    own.some((each) => each.kind === 'wait' || (each.kind === 'communicate' && each.window)),
  );
  return isTimed.map((own, unit) => own || (timing !== 'none' && silent.includes(unit)));
}

export class Automaton {
  private readonly locations = new Map<Configuration, Location>();
  private readonly isTimed: readonly boolean[];

  /** `scale` is the number of ticks in a unit of time. */
  constructor(
    readonly simulator: Simulator,
    readonly zones: Zones,
    readonly scale = 1n,
  ) {
    this.isTimed = timedUnits(simulator.module);
  }

  ticks({ numerator, denominator }: Rational): number {
    if (this.scale % denominator !== 0n) throw new FinerTicks(lcm(this.scale, denominator));
    const ticks = Number((numerator * this.scale) / denominator);
    return Math.abs(ticks) > MAX_TICKS ? tooLong() : ticks;
  }

  unitsOf({ states }: Configuration): number[] {
    return [ORIGIN, ...[...states.keys()].filter((unit) => states[unit] !== INACTIVE && this.isTimed[unit])];
  }

  location(configuration: Configuration): Location {
    let location = this.locations.get(configuration);
    if (location) return location;
    const units = this.unitsOf(configuration);
    const edges = this.simulator.chainsOf(configuration).flatMap((chain) => this.edgesOf(chain, units));
    const stops = this.zones.tidy(edges.flatMap((edge) => edge.stops));
    this.locations.set(configuration, (location = { configuration, units, edges, stops }));
    return location;
  }

  private edgesOf(chain: Chain, units: readonly number[]): Edge[] {
    type Term = { readonly clock: number; readonly less: number };
    const termsOf = (timer: Timer): Term[] =>
      [...timer]
        .filter(([unit]) => this.isTimed[unit])
        .map(([unit, less]) => ({ clock: units.indexOf(unit), less: this.ticks(less) }));
    const within = ({ clock, less }: Term, { low, high, isLowOpen, isHighOpen }: Interval): Difference[] => [
      { left: 0, right: clock, bound: this.zones.bound(-less - this.ticks(low), isLowOpen) },
      {
        left: clock,
        right: 0,
        bound: high ? this.zones.bound(less + this.ticks(high), isHighOpen) : UNBOUNDED,
      },
    ];
    const { tests, outcome } = chain;
    const waited = anyTimers(units.length);
    for (const { clock, less } of termsOf(chain.waits)) waited.constrain(0, clock, atMost(-less));
    const after = outcome instanceof Fault ? [ORIGIN] : this.unitsOf(outcome);
    const read = [
      ...tests.map(({ timer }) => timer),
      ...after.flatMap((unit) => chain.timers.get(unit) ?? []),
    ];
    const timers = [...new Set(read)].filter(({ size }) => size > 0);
    const terms = timers.map(termsOf);

    return tuples(terms).flatMap((least) => {
      const leastOf = (timer: Timer): Term => least[timers.indexOf(timer)] ?? { clock: 0, less: 0 };
      const order = least.flatMap((term, at) =>
        terms[at].map((other) => ({
          left: term.clock,
          right: other.clock,
          bound: atMost(term.less - other.less),
        })),
      );
      const updates = after.map((unit) =>
        chain.timers.has(unit) ? leastOf(chain.timers.get(unit)!) : { clock: units.indexOf(unit), less: 0 },
      );
      return tuples(tests.map(({ window }) => window)).flatMap((intervals) => {
        const guard = waited.clone();
        if (
          !guard.constrainAll([
            ...order,
            ...tests.flatMap(({ timer }, at) => within(leastOf(timer), intervals[at])),
          ])
        )
          return [];
        const stops = chain.isUrgent ? [guard] : [];
        for (const { timer, deadline } of tests) {
          const stop = deadline && guard.clone();
          if (
            stop?.constrainAll(
              within(leastOf(timer), { low: deadline!, high: deadline, isLowOpen: false, isHighOpen: false }),
            )
          )
            stops.push(stop);
        }
        return {
          chain,
          guard,
          stops,
          sources: updates.map(({ clock }) => clock),
          offsets: updates.map(({ less }) => -less),
        };
      });
    });
  }
}
