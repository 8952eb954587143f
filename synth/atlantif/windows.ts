// Time windows whose bounds are known, as stretches of a unit's timer.
import type { Expression, Timing, Window } from '../../spec/atlantif/module.js';
import { Rational } from '../../spec/timed/rational.js';

/** Divides the time line just before an instant, or just past it. */
export interface Cut {
  readonly time: Rational;
  readonly isPast: boolean;
}

/** Without `to`, it has no end. */
export interface Stretch {
  readonly from: Cut;
  readonly to?: Cut;
}

export const START: Cut = { time: Rational.ZERO, isPast: false };

export function compareCuts(a: Cut, b: Cut): number {
  return a.time.compare(b.time) || Number(a.isPast) - Number(b.isPast);
}

/** Whether the instants just after a cut lie in one of the stretches. */
export function covers(stretches: readonly Stretch[], cut: Cut): boolean {
  return stretches.some(({ from, to }) => compareCuts(from, cut) <= 0 && (!to || compareCuts(cut, to) < 0));
}

/** In order, without repeats. */
export function sortedCuts(cuts: readonly Cut[]): Cut[] {
  return cuts.toSorted(compareCuts).filter((cut, at, all) => at === 0 || compareCuts(all[at - 1], cut) < 0);
}

export function cutsOf(stretches: readonly Stretch[]): Cut[] {
  return stretches.flatMap(({ from, to }) => (to ? [from, to] : [from]));
}

/** In order and apart, for a communication that is reached after `delay`. Discrete time has no open bounds. */
export function stretchesOf(
  window: Window | undefined,
  delay: Rational,
  timing: Timing,
  valueOf: (bound: Expression) => Rational,
): Stretch[] {
  const reached = { time: delay, isPast: false };
  const cut = (bound: Expression, isPast: boolean, isOpen: boolean): Cut => {
    const time = delay.plus(valueOf(bound));
    if (!isOpen || timing !== 'discrete') return { time, isPast };
    return { time: time.plus(Rational.of(isPast ? 1 : -1)), isPast: !isPast };
  };
  const combined = (left: Stretch[], right: Stretch[], needsBoth: boolean): Stretch[] => {
    const holds = (at: Cut): boolean =>
      needsBoth ? covers(left, at) && covers(right, at) : covers(left, at) || covers(right, at);
    const changes = sortedCuts(cutsOf([...left, ...right])).filter(
      (at, index, all) => holds(at) !== (index > 0 && holds(all[index - 1])),
    );
    return changes.flatMap((from, index) => (index % 2 === 0 ? [{ from, to: changes.at(index + 1) }] : []));
  };
  const of = (part: Window): Stretch[] => {
    if (part.kind !== 'interval') return combined(of(part.left), of(part.right), part.kind === 'and');
    const { low, isLowOpen, high, isHighOpen } = part;
    const stretch = { from: cut(low, isLowOpen, isLowOpen), to: high && cut(high, !isHighOpen, isHighOpen) };
    return combined([stretch], [{ from: reached }], true);
  };
  return window ? of(window) : [{ from: reached }];
}
