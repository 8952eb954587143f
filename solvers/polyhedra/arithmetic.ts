// Unions of convex polyhedra over exact rationals, closed under the Boolean operations and under quantifiers.
import { allOf, anyOf, compare, negation, type Guard } from '../../spec/timed/guard.js';
import { constantsOf, factorsOf, Linear, type Valuation } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import { Limits } from '../limits.js';
import {
  boundOn,
  divisibility,
  formOfTerm,
  inequality,
  linearOf,
  meet,
  rewritten,
  satisfies,
  termsOf,
  type Bound,
  type Constraint,
  type Polyhedron,
  type Region,
  type Sorts,
} from './constraint.js';
import { absorbed, checkPieces, difference, minimised } from './cover.js';
import { cheapest, eliminate, refuseFactors } from './eliminate.js';
import { Search } from './search.js';

export type { Region } from './constraint.js';

export interface Interval {
  readonly lower: Rational;
  readonly isLowerOpen: boolean;
  /** Absent if there is no end. */
  readonly upper?: Rational;
  readonly isUpperOpen: boolean;
  /** Whether a congruence leaves out some of the integers between the ends, which are themselves in. */
  readonly hasGaps: boolean;
}

/** A witness prefers multiples of one over these. */
const ROUND_GRAINS = [1n, 2n, 10n, 100n];

/**
 * Every variable, free or quantified, ranges over the non-negative reals, or over the naturals if `isInteger` says
 * so. A product such as `a*k` is one more unknown until a factor gets a value, so a region with products may seem
 * to have points when it has none.
 */
export class Arithmetic {
  readonly all: Region = [[]];
  readonly none: Region = [];
  readonly isInteger: Sorts;

  constructor(
    isInteger: (name: string) => boolean = () => false,
    readonly limits = new Limits(),
  ) {
    this.isInteger = (term) =>
      term.includes('*') ? factorsOf(term).every((name) => isInteger(name)) : isInteger(term);
  }

  of(guard: Guard): Region {
    switch (guard.kind) {
      case 'compare': {
        const { operator, left, right } = guard;
        const isStrict = !operator.includes('=');
        const sides = [
          ...(['<', '<='].includes(operator) ? [] : [left.minus(right)]),
          ...(['>', '>='].includes(operator) ? [] : [right.minus(left)]),
        ].map((excess) => inequality(excess, isStrict, this.isInteger));
        return this.region(operator === '<>' ? sides.map((side) => [side]) : [sides]);
      }
      case 'congruent':
        return this.region([
          [divisibility(guard.value.minus(Linear.of(guard.remainder)), guard.modulus, this.isInteger)],
        ]);
      case 'and':
      case 'or':
        return this[guard.kind](...guard.operands.map((operand) => this.of(operand)));
      case 'not':
        return this.not(this.of(guard.operand));
      case 'exists':
        return this.exists(guard.names, this.of(guard.operand));
      case 'forall':
        return this.not(this.exists(guard.names, this.of(negation(guard.operand))));
    }
  }

  and(...regions: Region[]): Region {
    const search = this.search();
    const [first = this.all, ...rest] = regions.toSorted((a, b) => a.length - b.length);
    return rest.reduce((sofar, next) => {
      const pieces: Polyhedron[] = [];
      for (const left of sofar) {
        const met = search.with(left, () => next.filter((right) => search.find(right)));
        // A piece that lies inside one of the other region's need not be split by the rest.
        const isInside =
          met.length > 1 && search.with(left, () => met.some((right) => !search.find([], [right])));
        pieces.push(...(isInside ? [left] : met.map((right) => meet([...left, ...right])!)));
        checkPieces(pieces.length / 8);
      }
      return absorbed(pieces, search);
    }, first);
  }

  or(...regions: Region[]): Region {
    return absorbed(regions.flat(), this.search());
  }

  not(region: Region): Region {
    return this.minus(this.all, region);
  }

  minus(whole: Region, removed: Region): Region {
    return removed.length === 0 ? whole : difference(whole, removed, this.search())!;
  }

  implies(premise: Region, conclusion: Region): Region {
    return this.or(this.not(premise), conclusion);
  }

  exists(names: Iterable<string>, region: Region): Region {
    const [search, bound] = [this.search(), [...names]];
    const [pending, done] = [region.toReversed(), [] as Polyhedron[]];
    for (let piece = pending.pop(); piece; piece = pending.pop()) {
      refuseFactors(piece, bound);
      const present = termsOf(piece).filter((term) => bound.includes(term));
      if (present.length === 0) checkPieces(done.push(piece) / 8);
      else {
        const shadows = eliminate(
          piece,
          cheapest(piece, present, this.isInteger),
          this.isInteger,
          this.limits,
        );
        // The shadow of a piece that has a point has one too.
        pending.push(
          ...(shadows.length > 1 ? shadows.filter((shadow) => search.find(shadow)).reverse() : shadows),
        );
      }
    }
    return absorbed(done, search);
  }

  forall(names: Iterable<string>, region: Region): Region {
    return this.not(this.exists(names, this.not(region)));
  }

  /** All at once. The result also demands that no replacement is negative. */
  substitute(region: Region, replacements: ReadonlyMap<string, Linear>): Region {
    const signs = [...replacements.values()].map((value) => inequality(value, false, this.isInteger));
    const replace = (each: Constraint): Constraint | boolean =>
      each.form.terms.some(([term]) => factorsOf(term).some((name) => replacements.has(name)))
        ? rewritten(each, (excess) => excess.substitute(replacements), this.isInteger)
        : each;
    return this.region(region.map((piece) => [...piece.map(replace), ...signs]));
  }

  fix(region: Region, valuation: Valuation): Region {
    return this.substitute(region, constantsOf(valuation));
  }

  isEmpty(region: Region): boolean {
    return region.length === 0;
  }

  includes(outer: Region, inner: Region): boolean {
    const search = this.search();
    return inner.every((piece) => !search.find(piece, outer));
  }

  equals(a: Region, b: Region): boolean {
    return this.includes(a, b) && this.includes(b, a);
  }

  /** A variable without a value is 0. */
  contains(region: Region, valuation: Valuation): boolean {
    const product = (term: string): Rational =>
      factorsOf(term).reduce(
        (value, name) => value.times(valuation.get(name) ?? Rational.ZERO),
        Rational.ONE,
      );
    const point = new Map(termsOf(region.flat()).map((term) => [term, product(term)]));
    return region.some((piece) => piece.every((each) => satisfies(point, each)));
  }

  /** A point with round values, for the region's terms and for `names`, that is not in `avoided`. */
  point(region: Region, names: Iterable<string> = [], avoided: Region = []): Valuation | undefined {
    const search = this.search();
    const piece = region.find((each) => search.find(each, avoided));
    if (!piece) return undefined;
    for (const constraint of piece) search.push(constraint);
    let point = search.find([], avoided)!;
    const terms = [...new Set([...names, ...termsOf([...region, ...avoided].flat())])];
    for (const term of terms) {
      const [form, value] = [formOfTerm(term, this.isInteger), point.get(term) ?? Rational.ZERO];
      const pin = (at: Rational): Polyhedron => [
        boundOn(form, 'lower', at, false),
        boundOn(form, 'upper', at, false),
      ];
      const near = ROUND_GRAINS.flatMap((grain) => {
        const scaled = value.times(Rational.of(grain));
        return [Rational.of(scaled.floor(), grain), Rational.of(scaled.ceiling(), grain)];
      });
      const round = value.isInteger ? value : (near.find((at) => search.find(pin(at), avoided)) ?? value);
      for (const constraint of pin(round)) search.push(constraint);
      if (round !== value) point = search.find([], avoided)!;
    }
    return new Map(terms.map((term) => [term, point.get(term) ?? Rational.ZERO]));
  }

  /** The values that one variable takes in the region, by their lower ends. */
  range(region: Region, name: string): Interval[] {
    const line = this.simplify(
      this.exists(
        termsOf(region.flat()).filter((term) => term !== name),
        region,
      ),
    );
    const intervals = line.map((piece) => {
      const [lower, upper] = ['lower', 'upper'].map((side) =>
        piece.find((each): each is Bound => each.kind === side),
      );
      const hasGaps = piece.some(({ kind }) => kind === 'congruence');
      const inward = (end: Rational, step: Rational): Rational => {
        while (hasGaps && !this.contains([piece], new Map([[name, end]]))) end = end.plus(step);
        return end;
      };
      return {
        lower: inward(lower?.value ?? Rational.ZERO, Rational.ONE),
        upper: upper && inward(upper.value, Rational.ONE.negated()),
        isLowerOpen: lower?.isStrict ?? false,
        isUpperOpen: upper?.isStrict ?? false,
        hasGaps,
      };
    });
    return intervals.sort(
      (a, b) => a.lower.compare(b.lower) || Number(a.isLowerOpen) - Number(b.isLowerOpen),
    );
  }

  /** Merges pieces and drops what is redundant. Outside `assuming` the result may differ. */
  simplify(region: Region, assuming: Region = this.all): Region {
    return minimised(region, assuming, this.search());
  }

  /** The complement, unless it has more than `most` pieces. */
  smallComplement(region: Region, most: number): Region | undefined {
    return difference(this.all, region, this.search(), most);
  }

  variables(region: Region): string[] {
    return [...new Set(termsOf(region.flat()).flatMap(factorsOf))];
  }

  isLinear(region: Region): boolean {
    return termsOf(region.flat()).every((term) => !term.includes('*'));
  }

  /** As it stands. `describe` gives a form to read. */
  toGuard(region: Region): Guard {
    const guardOf = (each: Constraint): Guard => {
      const sum = linearOf(each.form);
      if (each.kind === 'congruence')
        return { kind: 'congruent', value: sum, modulus: each.modulus, remainder: each.remainder };
      return compare(sum, `${each.kind === 'upper' ? '<' : '>'}${each.isStrict ? '' : '='}`, each.value);
    };
    return anyOf(region.map((piece) => allOf(piece.map(guardOf))));
  }

  private region(conjunctions: readonly (readonly (Constraint | boolean)[])[]): Region {
    const search = this.search();
    const pieces = conjunctions.map(meet).filter((piece) => piece !== undefined);
    return absorbed(
      pieces.filter((piece) => search.find(piece)),
      search,
    );
  }

  private search(): Search {
    return new Search(this.isInteger, this.limits);
  }
}
