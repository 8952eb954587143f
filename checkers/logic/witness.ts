// A path that shows why a solved formula has its value: to where the reason is plain, or round a cycle for ever.
import { TRUE } from '../../solvers/bes.js';
import { stronglyConnected } from '../../solvers/scc.js';
import { IntList } from '../../spec/int-list.js';
import type { Path } from '../../spec/lts/state-space.js';
import { shortestLasso } from '../explore/lasso.js';
import { NO_EDGE, type Resolution } from './resolution.js';

/**
 * Searches the variables that share the root's value. Where one operand is reason enough, any such operand is followed.
 * Where all transitions matter at once no single path can show it, so the path ends there.
 */
export function witnessOf(resolution: Resolution): Path {
  const { graph, solver, root } = resolution;
  const value = solver.known(root)!;
  // The explored part, as a graph whose vertices are numbered as they are expanded.
  const [variables, first, operands, edges, parents, arrivals] = Array.from(
    { length: 6 },
    () => new IntList(),
  );
  const numbers = new IntList();
  const pathOf = (arcs: readonly number[], stem?: number): Path => {
    const moves = (part: readonly number[]): number[] =>
      part.map((arc) => edges.items[arc]).filter((edge) => edge !== NO_EDGE);
    const steps = moves(arcs);
    const loop = stem === undefined ? undefined : moves(arcs.slice(0, stem)).length;
    return {
      labels: steps.map((edge) => graph.labels.labels[graph.edges.label.items[edge]]),
      states: steps.map((edge) => graph.states.get(graph.edges.target.items[edge])),
      loop: loop === steps.length ? undefined : loop,
    };
  };

  // Each entry is a variable, the vertex before it and the arc between. Steps within a state cost nothing.
  let [level, nextLevel] = [[root, -1, -1], [] as number[]];
  first.push(0);
  for (; level.length > 0; [level, nextLevel] = [nextLevel, []]) {
    for (let at = 0; at < level.length; at += 3) {
      const variable = level[at];
      if (numbers.get(variable) > 0) continue;
      const vertex = variables.length;
      variables.push(variable);
      numbers.set(variable, vertex + 1);
      parents.push(level[at + 1]);
      arrivals.push(level[at + 2]);
      if (variable > TRUE) addReasons(resolution, variable, value, operands, edges);
      if (operands.length === first.last) {
        const arcs: number[] = [];
        for (let back = vertex; back > 0; back = parents.items[back]) arcs.push(arrivals.items[back]);
        return pathOf(arcs.reverse());
      }
      for (let arc = first.last; arc < operands.length; arc++)
        (edges.items[arc] === NO_EDGE ? level : nextLevel).push(operands.items[arc], vertex, arc);
      first.push(operands.length);
    }
  }

  // No path ends, so the reason is a cycle: any in a block whose cycles give this value, or one through a mark.
  const part = {
    first: first.view(),
    target: operands.view().map((variable) => numbers.items[variable] - 1),
  };
  // Where the unmarked cycles give this value, one through a mark gives the other.
  const counts = (arc: number): boolean => {
    const { greatest, marked } = resolution.kind(operands.items[arc]);
    return !(marked && greatest === value);
  };
  const { component, cyclic } = stronglyConnected(part, counts);
  const justifies = (vertex: number): boolean => {
    const { greatest, marked } = resolution.kind(variables.items[vertex]);
    return cyclic[component[vertex]] === 1 && (greatest === value || marked);
  };
  const { stem, cycle } = shortestLasso(part, justifies, counts)!;
  return pathOf([...stem, ...cycle], stem.length);
}

function addReasons(
  resolution: Resolution,
  variable: number,
  value: boolean,
  operands: IntList,
  edges: IntList,
): void {
  const start = operands.length;
  resolution.expand(variable, operands, edges);
  const needsAll = resolution.kind(variable).conjunctive === value;
  const candidates = Array.from({ length: operands.length - start }, (_, i) => [
    operands.items[start + i],
    edges.items[start + i],
  ]);
  let reasons = candidates.filter(([operand]) => resolution.solver.known(operand) === value);
  if (needsAll) {
    // Of the operands in this state that all matter, the last that one path can show is followed.
    const showable = ([operand, edge]: number[]): boolean => {
      if (edge !== NO_EDGE || operand <= TRUE) return false;
      const { conjunctive, outer, inner } = resolution.kind(operand);
      return conjunctive !== value || outer.length + inner.length > 0;
    };
    reasons = reasons.filter(showable).slice(-1);
  }
  operands.length = edges.length = start;
  for (const [operand, edge] of reasons) {
    operands.push(operand);
    edges.push(edge);
  }
}
