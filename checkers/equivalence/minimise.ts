import type { Limits } from '../../solvers/limits.js';
import { reachablePart, type Lts } from '../../spec/lts/lts.js';
import { collapseCycles, quotient, restoreDivergence, saturate } from './quotient.js';
import { refine } from './refine.js';

/** `weak` is Milner's. `tau-star` observes the steps τ*a, and nothing after them. */
export type Equivalence = 'strong' | 'branching' | 'divbranching' | 'weak' | 'tau-star';

/** A system on which the equivalence is strong or branching bisimilarity, and where each state went. */
export function observed(
  lts: Lts,
  equivalence: Equivalence,
  limits: Limits,
): { lts: Lts; branching: boolean; block?: Int32Array } {
  if (equivalence === 'strong') return { lts, branching: false };
  if (equivalence === 'weak' || equivalence === 'tau-star')
    return { lts: saturate(lts, equivalence, limits), branching: false };
  return { ...collapseCycles(lts, equivalence === 'divbranching'), branching: true };
}

/** The system with fewest states that is equivalent, numbered breadth first. */
export function minimise(whole: Lts, equivalence: Equivalence, limits: Limits): Lts {
  // Branching bisimilarity is finer than these two, and leaves far less to saturate.
  const lts =
    equivalence === 'weak' || equivalence === 'tau-star' ? minimise(whole, 'branching', limits) : whole;
  const view = observed(lts, equivalence, limits);
  const partition = refine(view.lts, view.branching, limits);
  const source = equivalence === 'weak' ? lts : view.lts;
  const minimal =
    partition.count === source.states ? source : quotient(source, partition, equivalence !== 'strong');
  return reachablePart(equivalence === 'divbranching' ? restoreDivergence(minimal) : minimal);
}
