// What `weft lts` and `weft compare` get from diagrams: counts, and quotients.
import type { Equivalence } from '../../checkers/equivalence/minimise.js';
import { minimalModel } from '../../checkers/symbolic/minimal-model.js';
import type { SymbolicSystem } from '../../checkers/symbolic/system.js';
import type { GraphView } from '../../figures/check/view.js';
import { NodeLimitError, TRUE } from '../../solvers/bdd/bdd.js';
import { countOf } from '../../solvers/bdd/inspect.js';
import type { Limits } from '../../solvers/limits.js';
import type { Lts } from '../../spec/lts/lts.js';
import { countValue } from './limits.js';
import type { SymbolicModel } from './symbolic-model.js';

export interface SymbolicSettings {
  readonly leavesFirst: boolean;
  readonly reachableFirst: boolean;
}

/** The transitions go uncounted if they need too many nodes. */
export function countsOf({ system }: SymbolicModel): GraphView & { readonly nodes: number } {
  const { bdd, bits, initial, steps, transitionsFrom } = system({});
  const reachable = steps.closure(initial);
  const states = countValue(countOf(bdd, reachable, bits));
  try {
    return { states, transitions: countValue(transitionsFrom(reachable)), nodes: bdd.peak };
  } catch (error) {
    if (error instanceof NodeLimitError) return { states, nodes: bdd.peak };
    throw error;
  }
}

export function systemFor(
  model: SymbolicModel,
  equivalence: Equivalence,
  { leavesFirst }: SymbolicSettings,
): SymbolicSystem {
  return model.system({ leaves: leavesFirst ? equivalence : undefined });
}

/** `reachable` counts the states that the quotient stands for, if they were found first. */
export function quotientOf(
  system: SymbolicSystem,
  equivalence: Equivalence,
  { reachableFirst }: SymbolicSettings,
  limits: Limits,
): { graph: Lts; reachable?: GraphView['states']; nodes: number } {
  const { bdd, bits, initial, steps } = system;
  const universe = reachableFirst ? steps.closure(initial) : TRUE;
  const graph = minimalModel(system, equivalence, universe, limits);
  return {
    graph,
    reachable: reachableFirst ? countValue(countOf(bdd, universe, bits)) : undefined,
    nodes: bdd.peak,
  };
}
