import type { Limits } from '../../solvers/limits.js';
import { gather, reachablePart, type Lts } from '../../spec/lts/lts.js';
import { collapseCycles, quotient, restoreDivergence, saturate } from './quotient.js';
import { refine } from './refine.js';

/** `weak` is Milner's. `tau-star` observes the steps τ*a, and nothing after them. */
export type Equivalence = 'strong' | 'branching' | 'divbranching' | 'weak' | 'tau-star';
/** Those by which the parts of a network are minimised. */
export type Congruence = Exclude<Equivalence, 'weak' | 'tau-star'>;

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
  return reachablePart(classes(lts, equivalence, limits).lts);
}

/** By state: the one that stands for it in what `minimise` returns. */
export function minimalStates(lts: Lts, congruence: Congruence, limits: Limits): Int32Array {
  const { lts: minimal, block } = classes(lts, congruence, limits);
  const { first, target } = minimal;
  // This is the order of `reachablePart`.
  const numbers = new Int32Array(minimal.states).fill(-1);
  const found = [minimal.initial];
  numbers[minimal.initial] = 0;
  for (const state of found) {
    for (let edge = first[state]; edge < first[state + 1]; edge++)
      if (numbers[target[edge]] < 0) numbers[target[edge]] = found.push(target[edge]) - 1;
  }
  return gather(numbers, block());
}

/** One state for each class, and a way to find each old state's. */
function classes(lts: Lts, equivalence: Equivalence, limits: Limits): { lts: Lts; block(): Int32Array } {
  const view = observed(lts, equivalence, limits);
  const partition = refine(view.lts, view.branching, limits);
  const source = equivalence === 'weak' ? lts : view.lts;
  const isMinimal = partition.count === source.states;
  const minimal = isMinimal ? source : quotient(source, partition, equivalence !== 'strong');
  return {
    lts: equivalence === 'divbranching' ? restoreDivergence(minimal) : minimal,
    block() {
      const own = view.block ?? new Int32Array(lts.states).map((_, state) => state);
      return isMinimal ? own : gather(partition.block, own);
    },
  };
}
