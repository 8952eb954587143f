// Sets of delays at fixed values. Nothing here uses the polyhedra.
import { holdsAt, type Guard } from '../../../spec/timed/guard.js';
import type { Valuation } from '../../../spec/timed/linear.js';
import { CLOCK } from '../../../spec/timed/ptia.js';
import { Rational } from '../../../spec/timed/rational.js';

/** Never empty. In whole time its ends are whole and closed. */
export interface Interval {
  readonly low: Rational;
  readonly isLowOpen: boolean;
  /** Absent if it has no end. */
  readonly high?: Rational;
  readonly isHighOpen: boolean;
}

export interface Point {
  readonly values: Valuation;
  readonly isDiscrete: boolean;
}

export const INSTANT: Interval = {
  low: Rational.ZERO,
  isLowOpen: false,
  high: Rational.ZERO,
  isHighOpen: false,
};

/** Negative if the first starts earlier. */
export function compareLows(first: Interval, second: Interval): number {
  return first.low.compare(second.low) || Number(first.isLowOpen) - Number(second.isLowOpen);
}

/** Negative if the first ends earlier. */
export function compareHighs(first: Interval, second: Interval): number {
  if (!first.high || !second.high) return Number(!first.high) - Number(!second.high);
  return first.high.compare(second.high) || Number(second.isHighOpen) - Number(first.isHighOpen);
}

export function intersection(first: Interval, second: Interval): Interval | undefined {
  const { low, isLowOpen } = compareLows(first, second) > 0 ? first : second;
  const { high, isHighOpen } = compareHighs(first, second) < 0 ? first : second;
  const order = high ? low.compare(high) : -1;
  return order < 0 || (order === 0 && !isLowOpen && !isHighOpen)
    ? { low, isLowOpen, high, isHighOpen }
    : undefined;
}

export function plus(first: Interval, second: Interval): Interval {
  return {
    low: first.low.plus(second.low),
    isLowOpen: first.isLowOpen || second.isLowOpen,
    high: first.high && second.high && first.high.plus(second.high),
    isHighOpen: first.isHighOpen || second.isHighOpen,
  };
}

/** What may be added to a delay of the interval to make the total. */
export function shortfall(total: Rational, { low, isLowOpen, high, isHighOpen }: Interval): Interval {
  const least = high ? { low: total.minus(high), isLowOpen: isHighOpen } : INSTANT;
  return { ...least, high: total.minus(low), isHighOpen: isLowOpen };
}

/** A delay that reads well: an end if one belongs to it, or else a whole number if it has one. */
export function sample(interval: Interval): Rational {
  const { low, isLowOpen, high, isHighOpen } = interval;
  if (!isLowOpen) return low;
  if (high && !isHighOpen) return high;
  const whole = Rational.of(low.floor() + 1n);
  return !high || whole.compare(high) < 0 ? whole : low.plus(high).over(Rational.of(2));
}

/** Cuts the time line at the given delays, into those delays and the stretches between them, in order. */
export function cutAt(cuts: readonly Rational[], isDiscrete: boolean): Interval[] {
  const sorted = [Rational.ZERO, ...cuts.filter(({ sign }) => sign > 0)].sort((a, b) => a.compare(b));
  const cells = sorted.flatMap((low, at): Interval[] => {
    const high = sorted.at(at + 1);
    if (high?.compare(low) === 0) return [];
    return [
      { low, isLowOpen: false, high: low, isHighOpen: false },
      { low, isLowOpen: true, high, isHighOpen: true },
    ];
  });
  return isDiscrete ? cells.flatMap((cell) => wholeOf(cell) ?? []) : cells;
}

function wholeOf({ low, isLowOpen, high, isHighOpen }: Interval): Interval | undefined {
  const first = isLowOpen ? low.floor() + 1n : low.ceiling();
  const last = high && (isHighOpen ? high.ceiling() - 1n : high.floor());
  if (last !== undefined && last < first) return undefined;
  return { ...INSTANT, low: Rational.of(first), high: last === undefined ? undefined : Rational.of(last) };
}

export function allows(guard: Guard, delay: Rational, { values }: Point): boolean {
  return holdsAt(guard, new Map(values).set(CLOCK, delay));
}

/** The delays that a guard allows. */
export function intervalsOf(guard: Guard, point: Point): Interval[] {
  const found: Interval[] = [];
  let isRunning = false;
  for (const cell of cutAt(
    turningPoints(guard, new Map(point.values).set(CLOCK, Rational.ZERO)),
    point.isDiscrete,
  )) {
    const holds = allows(guard, sample(cell), point);
    if (holds)
      found.push(isRunning ? { ...found.pop()!, high: cell.high, isHighOpen: cell.isHighOpen } : cell);
    isRunning = holds;
  }
  return found;
}

function turningPoints(guard: Guard, atZero: Valuation): Rational[] {
  if ('operands' in guard) return guard.operands.flatMap((operand) => turningPoints(operand, atZero));
  if (guard.kind === 'not') return turningPoints(guard.operand, atZero);
  if (guard.kind !== 'compare') return [];
  const difference = guard.left.minus(guard.right);
  const slope = difference.coefficient(CLOCK);
  return slope.sign === 0 ? [] : [difference.valueAt(atZero).negated().over(slope)];
}

/** Intervals of which none lies within another, so that they are in order by either end. */
export class Cover {
  private readonly intervals: Interval[] = [];

  /** False, and adds nothing, if one of them holds it already. */
  add(interval: Interval): boolean {
    const { intervals } = this;
    let [after, end] = [0, intervals.length];
    while (after < end) {
      const middle = (after + end) >> 1;
      if (compareLows(intervals[middle], interval) <= 0) after = middle + 1;
      else end = middle;
    }
    if (after > 0 && compareHighs(intervals[after - 1], interval) >= 0) return false;
    const first = after > 0 && compareLows(intervals[after - 1], interval) === 0 ? after - 1 : after;
    while (end < intervals.length && compareHighs(intervals[end], interval) <= 0) end++;
    intervals.splice(first, end - first, interval);
    return true;
  }
}
