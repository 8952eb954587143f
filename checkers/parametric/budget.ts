// What a derived condition says to a designer: where it holds in earnest, and how far one parameter can go.
import type { Arithmetic, Interval, Region } from '../../solvers/polyhedra/arithmetic.js';
import { describe } from '../../solvers/polyhedra/describe.js';
import type { Guard } from '../../spec/timed/guard.js';
import type { Valuation } from '../../spec/timed/linear.js';

/** A set of parameter values, held as itself or as its complement, whichever was derived. */
export class Condition {
  constructor(
    readonly arithmetic: Arithmetic,
    readonly region: Region,
    readonly isNegated: boolean,
  ) {}

  fix(valuation: Valuation): Condition {
    return new Condition(this.arithmetic, this.arithmetic.fix(this.region, valuation), this.isNegated);
  }

  /** It stays the same only where `care` holds. */
  assuming(care: Region): Condition {
    return new Condition(this.arithmetic, this.arithmetic.simplify(this.region, care), this.isNegated);
  }

  complement(): Condition {
    return new Condition(this.arithmetic, this.region, !this.isNegated);
  }

  contains(valuation: Valuation): boolean {
    return this.arithmetic.contains(this.region, valuation) !== this.isNegated;
  }

  /** Its part of `whole`. That of a complement can have very many pieces. */
  within(whole: Region): Region {
    return this.isNegated
      ? this.arithmetic.minus(whole, this.region)
      : this.arithmetic.and(whole, this.region);
  }

  pointIn(whole: Region, names: readonly string[] = []): Valuation | undefined {
    const { arithmetic, region } = this;
    return this.isNegated
      ? arithmetic.point(whole, names, region)
      : arithmetic.point(this.within(whole), names);
  }

  /** Whether it has a point in `whole` that the other, which is held in the same way, has not. */
  exceeds(other: Condition, whole: Region): boolean {
    const [outer, inner] = this.isNegated ? [this, other] : [other, this];
    return !this.arithmetic.includes(outer.region, this.arithmetic.and(inner.region, whole));
  }

  describe(order: readonly string[], assuming?: Region): Guard {
    return describe(this.arithmetic, this.region, { order, assuming, negated: this.isNegated });
  }
}

export interface NamedInterval {
  readonly name: string;
  /** The parameter values for which some time satisfies the guard. */
  readonly nonEmpty: Region;
}

export interface Vacuity {
  /** Where no interval is empty, of those that may matter. */
  readonly earnest: Region;
  /** The condition there, in its shortest form. */
  readonly proper: Condition;
  /** The intervals whose emptiness alone lets the condition hold beyond that. */
  readonly excuses: readonly { readonly name: string; readonly empty: Region }[];
}

/** Intervals with alternatives multiply the pieces of their conjunction. Those past this many are not looked at. */
const MAX_PIECES = 64;

/** If a fault needs the interval, some piece of the faulty set stays within one of its faces. */
function mayMatter({ nonEmpty }: NamedInterval, condition: Condition, assumed: Region): boolean {
  const { arithmetic, region, isNegated } = condition;
  if (!isNegated) return true;
  const faces = nonEmpty.flat().filter((face) => !arithmetic.includes([[face]], assumed));
  return region.some((piece) => {
    const faulty = arithmetic.and([piece], assumed);
    return faces.some((face) => arithmetic.includes([[face]], faulty));
  });
}

export function vacuityOf(
  condition: Condition,
  intervals: readonly NamedInterval[],
  assumed: Region,
): Vacuity {
  const { arithmetic } = condition;
  const kept: NamedInterval[] = [];
  let earnest = assumed;
  for (const interval of intervals) {
    if (earnest.length * interval.nonEmpty.length > MAX_PIECES) continue;
    if (arithmetic.includes(interval.nonEmpty, earnest) || !mayMatter(interval, condition, assumed)) continue;
    const narrower = arithmetic.and(earnest, interval.nonEmpty);
    // Some guards exclude each other on purpose, or are empty for all values.
    if (narrower.length === 0) continue;
    earnest = narrower;
    kept.push(interval);
  }
  const proper = kept.length > 0 ? condition.assuming(earnest) : condition;
  const excusesAmong = (others: (interval: NamedInterval) => NamedInterval[]): Vacuity['excuses'] =>
    kept.flatMap((interval) => {
      const empty = arithmetic.not(interval.nonEmpty);
      const where = arithmetic.and(assumed, empty, ...others(interval).map(({ nonEmpty }) => nonEmpty));
      return condition.exceeds(proper, where) ? [{ name: interval.name, empty }] : [];
    });
  const alone = excusesAmong((interval) => kept.filter((other) => other !== interval));
  return { earnest, proper, excuses: alone.length > 0 ? alone : excusesAmong(() => []) };
}

export interface Extent {
  /** The values of the parameter for which the others can be chosen to suit. */
  readonly values: Region;
  /** The interval of those that reaches furthest. */
  readonly last?: Interval;
}

export function extentOf(condition: Condition, name: string, whole: Region): Extent {
  const { arithmetic } = condition;
  const region = condition.within(whole);
  const values = arithmetic.exists(
    arithmetic.variables(region).filter((other) => other !== name),
    region,
  );
  const byEnd = (a: Interval, b: Interval): number =>
    a.upper && b.upper
      ? a.upper.compare(b.upper) || Number(b.isUpperOpen) - Number(a.isUpperOpen)
      : Number(!a.upper) - Number(!b.upper);
  return { values, last: arithmetic.range(values, name).sort(byEnd).at(-1) };
}
