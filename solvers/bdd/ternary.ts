// Functions into Z/3Z, which are the polynomials over it, as pairs of diagrams.
import { not, type Bdd, type Edge } from './bdd.js';

/** Where it is 1, and where it is -1. */
export type Ternary = readonly [plus: Edge, minus: Edge];

export function zerosOf(bdd: Bdd, [plus, minus]: Ternary): Edge {
  return not(bdd.or(plus, minus));
}

export function sum(bdd: Bdd, a: Ternary, b: Ternary): Ternary {
  const zero = zerosOf(bdd, b);
  const side = (own: number): Edge => bdd.ite(a[own], zero, bdd.ite(a[1 - own], b[1 - own], b[own]));
  return [side(0), side(1)];
}

export function product(bdd: Bdd, [plus, minus]: Ternary, b: Ternary): Ternary {
  const side = (own: number): Edge => bdd.ite(plus, b[own], bdd.and(minus, b[1 - own]));
  return [side(0), side(1)];
}
