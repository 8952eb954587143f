// The arithmetic takes a product such as `a*k` for an unknown of its own. This adds what is known of it, by
// multiplying the bounds on a count with those on its other factors, as in Sherali and Adams's relaxation.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { negation } from '../../spec/timed/guard.js';
import { factorsOf, Linear } from '../../spec/timed/linear.js';
import type { Delays } from './delays.js';
import { boundGuard, piecesOf, regionOf, type Bound, type Piece } from './pieces.js';

/** Each count of a piece doubles the cases, so only so many are split into "none" and "some". */
const MAX_SPLITS = 3;
/** Tidying is quadratic, and a longer condition is not read anyway. */
const MAX_TIDIED_PIECES = 40;

const atLeastZero = (value: Linear): Bound => ({ value, isStrict: false });

export class Products {
  constructor(
    private readonly delays: Delays,
    private readonly counts: readonly string[],
  ) {}

  /** True only if it is so. With products, it may miss an inclusion. */
  includes(outer: Region, inner: Region): boolean {
    const { arithmetic, assumed } = this.delays;
    const rest = arithmetic.minus(arithmetic.and(inner, assumed), outer);
    return piecesOf(arithmetic, rest).every((piece) => this.isEmpty(piece, this.countsIn(piece)));
  }

  /** The same set, without the bounds and pieces that only say what a product is. */
  tidy(region: Region): Region {
    const { arithmetic } = this.delays;
    if (arithmetic.isLinear(region)) return region;
    let pieces = piecesOf(arithmetic, region);
    if (pieces.length > MAX_TIDIED_PIECES) return region;
    pieces = pieces.map((piece) =>
      piece.bounds
        .filter(({ value }) => value.variables.some((name) => this.counts.includes(name)))
        .reduce((rest, bound) => {
          const wider = { ...rest, bounds: rest.bounds.filter((other) => other !== bound) };
          const added = arithmetic.and(
            regionOf(arithmetic, wider),
            arithmetic.of(negation(boundGuard(bound))),
          );
          return this.includes(region, added) ? wider : rest;
        }, piece),
    );
    for (const piece of pieces.toSorted((a, b) => b.bounds.length - a.bounds.length)) {
      const others = pieces.filter((other) => other !== piece);
      if (this.includes(regionOf(arithmetic, ...others), regionOf(arithmetic, piece))) pieces = others;
    }
    return regionOf(arithmetic, ...pieces);
  }

  private countsIn(piece: Piece): string[] {
    return this.counts.filter((count) => cofactorsOf(count, piece).length > 0);
  }

  private isEmpty(piece: Piece, counts: readonly string[], splits = MAX_SPLITS): boolean {
    const { arithmetic } = this.delays;
    if (arithmetic.isEmpty(regionOf(arithmetic, piece))) return true;
    if (counts.length === 0) return false;
    const [count, ...others] = counts;
    const value = Linear.of(count);
    const cases = splits > 0 ? [Linear.of(0).minus(value), value.minus(Linear.of(1))] : [value];
    return cases.every((side) => {
      const bounds = [...piece.bounds, atLeastZero(side)];
      return this.isEmpty(
        { ...piece, bounds: [...bounds, ...lifted(count, { ...piece, bounds })] },
        others,
        splits - 1,
      );
    });
  }
}

/** The terms that the count multiplies. */
function cofactorsOf(count: string, { bounds }: Piece): string[] {
  const products = bounds.flatMap(({ value }) => [...value.terms.keys()].map(factorsOf));
  const rests = products.filter((factors) => factors.length > 1 && factors.includes(count));
  return [...new Set(rests.map((factors) => factors.toSpliced(factors.indexOf(count), 1).join('*')))];
}

function lifted(count: string, piece: Piece): Bound[] {
  const over = (terms: readonly string[]): Linear[] => [
    ...terms.map((term) => Linear.of(term)),
    ...piece.bounds
      .map(({ value }) => value)
      .filter((value) => [...value.terms.keys()].every((term) => terms.includes(term))),
  ];
  const cofactors = over(cofactorsOf(count, piece));
  return over([count]).flatMap((own) => cofactors.map((other) => atLeastZero(own.times(other))));
}
