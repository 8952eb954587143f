import type { Limits } from '../../solvers/limits.js';
import { stronglyConnected } from '../../solvers/scc.js';
import { LimitError } from '../../spec/diagnostics.js';
import { IntList } from '../../spec/int-list.js';
import { TAU } from '../../spec/lts/lts.js';
import type { Path, StateSpace } from '../../spec/lts/state-space.js';
import { LazyGraph } from './graph.js';
import { shortestLasso, shortestPath } from './lasso.js';

/**
 * A shortest path to a cycle of internal transitions, and a shortest such cycle from there. The search is breadth
 * first, and looks for cycles each time the graph has grown fourfold, so it finds an early one in an endless space.
 */
export function findLivelock(space: StateSpace, limits: Limits): Path | undefined {
  const graph = new LazyGraph(space, limits);
  const first = new IntList();
  first.push(0);
  for (let due = 4096; ; due *= 4) {
    try {
      while (first.length <= Math.min(due, graph.states.size)) {
        graph.first(first.length - 1);
        first.push(graph.edges.label.length);
      }
    } catch (error) {
      const found = error instanceof LimitError && lassoIn(graph, first);
      if (found) return found.path;
      throw error;
    }
    const found = lassoIn(graph, first);
    if (found?.isShortest || first.length > graph.states.size) return found?.path;
  }
}

/** `expanded` holds where the transitions of the first states begin. The others count as having none. */
function lassoIn(graph: LazyGraph, expanded: IntList): { path: Path; isShortest: boolean } | undefined {
  const first = new Int32Array(graph.states.size + 1).fill(expanded.last);
  first.set(expanded.view());
  const [label, target] = [graph.edges.label.items, graph.edges.target.items];
  const internal = (edge: number): boolean => label[edge] === TAU;
  const { component, cyclic } = stronglyConnected({ first, target }, internal);
  if (!cyclic.includes(1)) return undefined;
  const { stem, cycle } = shortestLasso(
    { first, target },
    (state) => cyclic[component[state]] === 1,
    internal,
  )!;
  const edges = [...stem, ...cycle];
  const path = {
    labels: edges.map((edge) => graph.labels.labels[label[edge]]),
    states: edges.map((edge) => graph.states.get(target[edge])),
    loop: stem.length,
  };
  // A nearer cycle could only pass through the unknown part, which an earlier state would have to reach silently.
  const earlier = first[target[cycle.at(-1)!] + 1];
  const escapes = shortestPath(
    { first, target },
    0,
    (state) => state >= expanded.length - 1,
    (edge) => edge < earlier || internal(edge),
  );
  return { path, isShortest: !escapes };
}
