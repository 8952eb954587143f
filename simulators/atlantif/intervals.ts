// Sets of instants, as lists of intervals that are not empty. They may overlap.
import { Rational } from '../../spec/timed/rational.js';

export interface Interval {
  readonly low: Rational;
  readonly isLowOpen: boolean;
  /** Absent if it never ends. */
  readonly high?: Rational;
  readonly isHighOpen: boolean;
}

export const from = (low: Rational): Interval => ({ low, isLowOpen: false, isHighOpen: true });
export const upTo = (high?: Rational): Interval => ({ ...from(Rational.ZERO), high, isHighOpen: !high });
export const ALWAYS: readonly Interval[] = [upTo()];

export function isEmpty({ low, high, isLowOpen, isHighOpen }: Interval): boolean {
  return high !== undefined && low.compare(high) >= (isLowOpen || isHighOpen ? 0 : 1);
}

export function intersection(left: readonly Interval[], right: readonly Interval[]): Interval[] {
  const both = (a: Interval, b: Interval): Interval => {
    const later = (a.low.compare(b.low) || (a.isLowOpen ? 1 : -1)) > 0 ? a : b;
    const sooner = !b.high || (a.high && (a.high.compare(b.high) || (a.isHighOpen ? -1 : 1)) < 0) ? a : b;
    return { low: later.low, isLowOpen: later.isLowOpen, high: sooner.high, isHighOpen: sooner.isHighOpen };
  };
  return left.flatMap((a) => right.map((b) => both(a, b))).filter((each) => !isEmpty(each));
}

export function contains(set: readonly Interval[], instant: Rational): boolean {
  return intersection(set, [{ ...upTo(instant), low: instant }]).length > 0;
}

export function shifted(set: readonly Interval[], by: Rational): Interval[] {
  return set.map((each) => ({ ...each, low: each.low.plus(by), high: each.high?.plus(by) }));
}

/** The closed interval with the same whole numbers. Its bounds are whole already. */
export function overIntegers({ low, high, isLowOpen, isHighOpen }: Interval): Interval {
  const last = high && isHighOpen ? high.minus(Rational.ONE) : high;
  return { ...upTo(last), low: isLowOpen ? low.plus(Rational.ONE) : low };
}

export const earlier = (a: Rational, b: Rational): Rational => (a.compare(b) <= 0 ? a : b);
export const later = (a: Rational, b: Rational): Rational => (a.compare(b) >= 0 ? a : b);

/** Where a set ends, if it does. */
export function endOf(set: readonly Interval[]): Rational | undefined {
  return set.length > 0 && set.every(({ high }) => high)
    ? set.map(({ high }) => high!).reduce(later)
    : undefined;
}

/** The set's first instant or, if it has none, a round one near its start. The set is not empty. */
export function firstOf(set: readonly Interval[]): Rational {
  const inside = (interval: Interval): Rational => {
    if (!interval.isLowOpen) return interval.low;
    for (let parts = 1n; ; parts *= 2n) {
      const instant = Rational.of(interval.low.times(Rational.of(parts)).floor() + 1n, parts);
      if (contains([interval], instant)) return instant;
    }
  };
  return set.map(inside).reduce(earlier);
}

/** The same set in order, with the intervals that touch joined. */
function joined(set: readonly Interval[]): Interval[] {
  const found: Interval[] = [];
  for (const next of set.toSorted(
    (a, b) => a.low.compare(b.low) || Number(a.isLowOpen) - Number(b.isLowOpen),
  )) {
    const last = found.at(-1);
    if (!last || (last.high && last.high.compare(next.low) < (last.isHighOpen && next.isLowOpen ? 1 : 0)))
      found.push(next);
    else if (last.high && (!next.high || last.high.compare(next.high) < (next.isHighOpen ? 0 : 1)))
      found[found.length - 1] = { ...last, high: next.high, isHighOpen: next.isHighOpen };
  }
  return found;
}

/** Such as `at 3`, `from 3 on` or `in [1, 2[ or [3, 4]`. */
export function whenText(set: readonly Interval[]): string {
  const all = joined(set);
  if (all.length === 0) return 'in an empty window';
  const [first] = all;
  if (!first.high) return first.isLowOpen ? `after ${first.low}` : `from ${first.low} on`;
  if (all.length === 1 && first.low.compare(first.high) === 0) return `at ${first.low}`;
  const texts = all.map(
    ({ low, high, isLowOpen, isHighOpen }) =>
      `${isLowOpen ? ']' : '['}${low}, ${high ?? '...'}${isHighOpen ? '[' : ']'}`,
  );
  return `in ${texts.join(' or ')}`;
}
