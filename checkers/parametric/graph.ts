// Paths and cycles of an automaton, whatever its guards.
import { digraphOf, stronglyConnected, type Components } from '../../solvers/scc.js';
import { edgesFrom } from '../../spec/timed/ptia.js';

interface Arrow {
  readonly from: number;
  readonly to: number;
}

interface Graph {
  readonly states: readonly unknown[];
  readonly edges: readonly Arrow[];
}

export function componentsOf(graph: Graph): Components {
  return stronglyConnected(digraphOf(edgesFrom(graph).map((edges) => edges.map(({ to }) => to))));
}

export function reachableFrom(starts: readonly number[], graph: Graph): Set<number> {
  const leaving = edgesFrom(graph);
  const found = new Set(starts);
  for (const state of found) for (const { to } of leaving[state]) found.add(to);
  return found;
}

/** The states from which a path leads to one of `goals`. */
export function leadingTo(goals: readonly boolean[], edges: readonly Arrow[]): Set<number> {
  const starts = goals.flatMap((isGoal, state) => (isGoal ? [state] : []));
  return reachableFrom(starts, {
    states: goals,
    edges: edges.map(({ from, to }) => ({ from: to, to: from })),
  });
}
