// Projection of a polyhedron: Fourier–Motzkin for reals; for integers, Pugh's shadows ("The Omega Test") where they
// are exact, and otherwise Cooper's case split ("Theorem Proving in Arithmetic without Multiplication").
import { LimitError } from '../../spec/diagnostics.js';
import { factorsOf, Linear } from '../../spec/timed/linear.js';
import { gcd, lcm, Rational } from '../../spec/timed/rational.js';
import {
  areEquation,
  coefficientOf,
  divisibility,
  excessOf,
  inequality,
  meet,
  negations,
  rewritten,
  termsOf,
  withTerm,
  type Constraint,
  type Polyhedron,
  type Sorts,
} from './constraint.js';
import { Simplex } from './simplex.js';
import type { Limits } from '../limits.js';

/** The most cases into which one integer is split. */
const MAX_CASES = 5000;
/** An integer among reals is tried at each value up to this, where no closed form is known. */
const MAX_COUNT = 512;
const MAX_PAIRS = 250_000;

/** One side of the variable's range. */
interface End {
  readonly at: Linear;
  readonly isStrict: boolean;
}

type Conjunction = readonly (Constraint | boolean)[];

/** The variable that is cheapest to eliminate. Reals go first, since that is always exact. */
export function cheapest(polyhedron: Polyhedron, names: readonly string[], isInteger: Sorts): string {
  const reals = names.filter((name) => !isInteger(name));
  const costOf = (name: string): number => {
    const bounds = polyhedron.filter((each) => coefficientOf(each, name) !== 0n);
    const scale = isInteger(name)
      ? Math.max(...bounds.map((each) => Math.abs(Number(coefficientOf(each, name)))))
      : 1;
    if (bounds.some((a) => bounds.some((b) => areEquation(a, b)))) return -1 / scale;
    const uppers = bounds.filter((each) => (each.kind === 'upper') === coefficientOf(each, name) > 0n).length;
    return scale * uppers * (bounds.length - uppers + 1);
  };
  const costs = (reals.length > 0 ? reals : names).map((name) => ({ name, cost: costOf(name) }));
  return costs.reduce((best, each) => (each.cost < best.cost ? each : best)).name;
}

/** Polyhedra whose union is the projection along one term. Each has a real point, but perhaps no whole one. */
export function eliminate(
  polyhedron: Polyhedron,
  name: string,
  isInteger: Sorts,
  limits: Limits,
): Polyhedron[] {
  const simplex = new Simplex(limits);
  const others = polyhedron.filter((each) => coefficientOf(each, name) === 0n);
  return new Elimination(polyhedron, name, isInteger, simplex).cases().flatMap((found) => {
    const piece = meet([...found, ...others]);
    if (!piece || !simplex.allows(piece)) return [];
    return [piece.length < polyhedron.length ? piece : simplex.irredundant(piece)];
  });
}

export function refuseFactors(polyhedron: Polyhedron, names: readonly string[]): void {
  for (const term of termsOf(polyhedron)) {
    const factor = names.find((name) => name !== term && factorsOf(term).includes(name));
    if (factor !== undefined)
      throw new LimitError(
        `'${factor}' cannot be eliminated from ${term}, which is not linear; fix or bound a factor`,
      );
  }
}

class Elimination {
  private readonly own: Polyhedron;
  private readonly lowers: End[] = [{ at: Linear.of(0), isStrict: false }];
  private readonly uppers: End[] = [];
  /** After how many steps of the variable all its congruences repeat. */
  private readonly period: bigint = 1n;

  constructor(
    private readonly polyhedron: Polyhedron,
    private readonly name: string,
    private readonly isInteger: Sorts,
    private readonly simplex: Simplex,
  ) {
    this.own = polyhedron.filter((each) => coefficientOf(each, name) !== 0n);
    for (const each of this.own) {
      if (each.kind === 'congruence')
        this.period = lcm(this.period, each.modulus / gcd(each.modulus, coefficientOf(each, name)));
      else {
        const isLower = (each.kind === 'lower') === coefficientOf(each, name) > 0n;
        (isLower ? this.lowers : this.uppers).push({ at: this.solved(each), isStrict: each.isStrict });
      }
    }
  }

  cases(): Conjunction[] {
    const { own, lowers, uppers, period } = this;
    const isReal = !this.isInteger(this.name);
    const equation = own.find((a) => (isReal || a.form.isWhole) && own.some((b) => areEquation(a, b)));
    if (equation) return [this.at(this.solved(equation))];
    if (lowers.length * uppers.length > MAX_PAIRS) throw new LimitError('a polyhedron has too many faces');
    const pairs = lowers.flatMap((lower) => uppers.map((upper) => [lower, upper]));
    if (isReal || (period === 1n && pairs.every((pair) => this.isExact(pair))))
      return [pairs.map((pair) => this.gap(pair, 0))];
    if (uppers.length === 0) {
      const congruences = own.filter(({ kind }) => kind === 'congruence');
      return this.steps(period).map((value) => this.at(Linear.of(value), congruences));
    }
    return this.cooper() ?? this.amongReals(pairs);
  }

  /** The value of the variable at which a bound is tight. */
  private solved(bound: Constraint): Linear {
    const excess = excessOf(bound);
    return Linear.of(this.name).minus(excess.scaled(Rational.ONE.over(excess.coefficient(this.name))));
  }

  private at(value: Linear, constraints = this.own): Conjunction {
    const { name, isInteger } = this;
    const replace = (each: Constraint): Constraint | boolean =>
      rewritten(each, (excess) => withTerm(excess, name, value), isInteger);
    this.simplex.limits.work(constraints.length);
    const isWhole = !isInteger(name) || divisibility(value, 1n, isInteger);
    return isWhole ? [isWhole, inequality(value, false, isInteger), ...constraints.map(replace)] : [false];
  }

  /** That the upper end is at least `width` above the lower. */
  private gap([lower, upper]: readonly End[], width: 0 | 1): Constraint | boolean {
    const isStrict = width === 0 ? lower.isStrict || upper.isStrict : lower.isStrict && upper.isStrict;
    this.simplex.limits.work();
    return inequality(upper.at.minus(lower.at).minus(Linear.of(width)), isStrict, this.isInteger);
  }

  /** The end's values are multiples of one over this. Undefined if it holds a real. */
  private grainOf({ at }: End): bigint | undefined {
    if (![...at.terms.keys()].every(this.isInteger)) return undefined;
    return [...at.terms.values()].reduce(
      (sofar, each) => lcm(sofar, each.denominator),
      at.constant.denominator,
    );
  }

  /** An interval with a whole, closed end holds an integer unless it is empty. */
  private isExact(pair: readonly End[]): boolean {
    return pair.some((end) => this.grainOf(end) === 1n);
  }

  /** If there is a solution, there is one within a period of some lower end, and one near some upper end. */
  private cooper(): Conjunction[] | undefined {
    const sides = [this.lowers, this.uppers].flatMap((ends, side) => {
      const grains = ends.map((end) => this.grainOf(end));
      if (!grains.every((grain) => grain !== undefined)) return [];
      return [{ ends, grains, sign: side ? -1n : 1n, size: grains.reduce((a, b) => a + b) }];
    });
    if (sides.length === 0) return undefined;
    const { ends, grains, sign, size } = sides.reduce((best, each) => (each.size < best.size ? each : best));
    const few = this.valuesIn(this.polyhedron, Math.min(MAX_COUNT, Number(size * this.period)));
    if (few) return few.map((value) => this.at(Linear.of(value)));
    return ends.flatMap(({ at }, index) =>
      this.steps(grains[index] * this.period).map((step) =>
        this.at(at.plus(Linear.of(Rational.of(sign * step, grains[index])))),
      ),
    );
  }

  /** Wide intervals hold an integer. Where one is narrow, the variable must be small enough to try each value. */
  private amongReals(pairs: readonly End[][]): Conjunction[] {
    const isPlain = this.period === 1n;
    const wide = isPlain ? pairs.map((pair) => this.gap(pair, this.isExact(pair) ? 0 : 1)) : [false];
    const narrow = wide.flatMap((each) => (each === true ? [] : [each === false ? [] : negations(each)]));
    const values = narrow.flatMap((more) => {
      const found = this.valuesIn([...this.polyhedron, ...more], MAX_COUNT);
      if (found) return found;
      throw new LimitError(
        `the values of the count '${this.name}' leave gaps that no linear condition describes`,
      );
    });
    return [wide, ...[...new Set(values)].map((value) => this.at(Linear.of(value)))];
  }

  /** The whole values that the variable can take, or undefined if some are `most` or more. */
  private valuesIn(polyhedron: Polyhedron, most: number): bigint[] | undefined {
    const { simplex } = this;
    const reaches = (value: number): boolean => {
      const bound = inequality(Linear.of(this.name).minus(Linear.of(value)), false, this.isInteger);
      return simplex.allows(meet([bound])!);
    };
    return simplex.with(polyhedron, () => {
      if (reaches(most)) return undefined;
      const values: bigint[] = [];
      while (reaches(values.length)) values.push(BigInt(values.length));
      return values;
    });
  }

  private steps(count: bigint): bigint[] {
    if (count > MAX_CASES)
      throw new LimitError(`the integer '${this.name}' splits into over ${MAX_CASES} cases`);
    return Array.from({ length: Number(count) }, (_, step) => BigInt(step));
  }
}
