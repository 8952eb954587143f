// Shortest paths and cycles in a graph whose edges are numbered.
import type { Digraph } from '../../solvers/scc.js';
import { IntList } from '../../spec/int-list.js';

/** The edges of a shortest path of at least one edge, from `start` to a vertex that is a `goal`. */
export function shortestPath(
  { first, target }: Digraph,
  start: number,
  goal: (vertex: number) => boolean,
  follows: (edge: number) => boolean = () => true,
): number[] | undefined {
  const seen = new Uint8Array(first.length);
  // By place in the queue: the vertex, the edge that led to it, and the place that the edge came from.
  const [queue, edges, origins] = [new IntList(), new IntList(), new IntList()];
  const reach = (vertex: number, edge: number, origin: number): void => {
    queue.push(vertex);
    edges.push(edge);
    origins.push(origin);
  };
  reach(start, -1, -1);
  for (let at = 0; at < queue.length; at++) {
    const vertex = queue.items[at];
    for (let edge = first[vertex]; edge < first[vertex + 1]; edge++) {
      if (seen[target[edge]] || !follows(edge)) continue;
      seen[target[edge]] = 1;
      reach(target[edge], edge, at);
      if (!goal(target[edge])) continue;
      const path: number[] = [];
      for (let back = queue.length - 1; back > 0; back = origins.items[back]) path.push(edges.items[back]);
      return path.reverse();
    }
  }
  return undefined;
}

/** A shortest path from vertex 0 to the nearest that is `onCycle`, then its shortest cycle of `cycleEdge`s. */
export function shortestLasso(
  graph: Digraph,
  onCycle: (vertex: number) => boolean,
  cycleEdge: (edge: number) => boolean,
): { stem: number[]; cycle: number[] } | undefined {
  const stem = onCycle(0) ? [] : shortestPath(graph, 0, onCycle);
  if (!stem) return undefined;
  const knot = stem.length > 0 ? graph.target[stem.at(-1)!] : 0;
  return { stem, cycle: shortestPath(graph, knot, (vertex) => vertex === knot, cycleEdge)! };
}
