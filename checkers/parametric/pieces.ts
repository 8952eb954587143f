// A region as a plain list of convex pieces, for the few steps that rewrite single constraints.
import type { Arithmetic, Region } from '../../solvers/polyhedra/arithmetic.js';
import { allOf, anyOf, compare, variablesOf, type Guard } from '../../spec/timed/guard.js';
import type { Linear } from '../../spec/timed/linear.js';
import { CLOCK } from '../../spec/timed/ptia.js';

/** `value >= 0`, or `value > 0`. */
export interface Bound {
  readonly value: Linear;
  readonly isStrict: boolean;
}

export interface Piece {
  readonly bounds: readonly Bound[];
  readonly congruences: readonly Guard[];
}

export function boundGuard({ value, isStrict }: Bound): Guard {
  return compare(value, isStrict ? '>' : '>=', 0);
}

/** Whether it takes a remainder of the clock, so that its delays are no interval. */
export function hasGaps({ congruences }: Piece): boolean {
  return congruences.some((congruence) => variablesOf(congruence).includes(CLOCK));
}

export function regionOf(arithmetic: Arithmetic, ...pieces: readonly Piece[]): Region {
  return arithmetic.of(
    anyOf(pieces.map(({ bounds, congruences }) => allOf([...bounds.map(boundGuard), ...congruences]))),
  );
}

export function piecesOf(arithmetic: Arithmetic, region: Region): Piece[] {
  return split(arithmetic.toGuard(region));
}

function split(guard: Guard): Piece[] {
  if (guard.kind === 'or') return guard.operands.flatMap(split);
  if (guard.kind === 'and') return guard.operands.map(split).reduce(meet, [{ bounds: [], congruences: [] }]);
  if (guard.kind !== 'compare') return [{ bounds: [], congruences: [guard] }];
  const { left, operator, right } = guard;
  const isStrict = !operator.includes('=');
  const above = { value: left.minus(right), isStrict };
  const below = { value: right.minus(left), isStrict };
  const cases =
    operator === '<>'
      ? [[above], [below]]
      : operator === '='
        ? [[above, below]]
        : [[operator[0] === '>' ? above : below]];
  return cases.map((bounds) => ({ bounds, congruences: [] }));
}

function meet(firsts: readonly Piece[], seconds: readonly Piece[]): Piece[] {
  return firsts.flatMap((first) =>
    seconds.map((second) => ({
      bounds: [...first.bounds, ...second.bounds],
      congruences: [...first.congruences, ...second.congruences],
    })),
  );
}
