import { Limits } from '../../solvers/limits.js';
import { LimitError, type Diagnostics } from '../../spec/diagnostics.js';
import { DataError, type Formula } from '../../spec/logic/formula.js';
import type { Path } from '../../spec/lts/state-space.js';
import type { Span } from '../../spec/source.js';
import type { LazyGraph } from '../explore/graph.js';
import type { Node } from './equations.js';
import { Instances } from './instances.js';
import { Resolution } from './resolution.js';
import { translate } from './translate.js';
import { suspectsIn } from './vacuity.js';
import { witnessOf } from './witness.js';

export interface FormulaResult {
  readonly holds: boolean;
  /** An example or a counterexample. It is empty where no single path shows the verdict. */
  readonly path: Path;
  /** The size of the Boolean equation system. */
  readonly variables: number;
}

export type Search = 'breadth' | 'depth';
export const MAX_SUSPECTS = 32;

/** Throws an `InputError` if the formula is not monotonic or not alternation-free. */
export function validate(formula: Formula, diagnostics: Diagnostics): void {
  new Instances(translate(formula, diagnostics), diagnostics, new Limits());
}

/** The value of a system of equations in the initial state, and the resolution that found it. */
export function resolve(
  graph: LazyGraph,
  equations: Node,
  diagnostics: Diagnostics,
  search: Search,
): [boolean, Resolution] {
  const resolution = new Resolution(graph, new Instances(equations, diagnostics, graph.limits));
  return [search === 'breadth' ? resolution.solveBreadthFirst() : resolution.solveDepthFirst(), resolution];
}

/** Explores no more of the graph than the verdict needs. */
export function checkFormula(
  graph: LazyGraph,
  formula: Formula,
  diagnostics: Diagnostics,
  search: Search = 'breadth',
): FormulaResult {
  try {
    const [holds, resolution] = resolve(graph, translate(formula, diagnostics), diagnostics, search);
    const { variables } = resolution;
    return { holds, variables, path: witnessOf(resolution) };
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    return diagnostics.fatal(error.span, error.message, "test the value first, as in 'n > 0 and X (n - 1)'");
  }
}

/** For a formula that holds: the outermost conditions in it that are never met. */
export function vacuousParts(graph: LazyGraph, formula: Formula, diagnostics: Diagnostics): Span[] {
  const found: Span[] = [];
  let covered = -1;
  for (const suspect of suspectsIn(formula).slice(0, MAX_SUSPECTS)) {
    try {
      if (
        suspect.guards.start < covered ||
        !resolve(graph, translate(suspect.formula, diagnostics), diagnostics, 'breadth')[0]
      )
        continue;
    } catch (error) {
      // The verdict stands even if this second question cannot be answered.
      if (error instanceof LimitError || error instanceof DataError) break;
      throw error;
    }
    found.push(suspect.span);
    covered = suspect.guards.end;
  }
  return found;
}
