import type { Application } from '../../spec/network/application.js';
import { hopsFrom } from '../../spec/network/topology.js';
import type { Platform } from '../../spec/tdm/problem.js';

/**
 * The hops of each edge under a placement, or -1 where no path leads, counted afresh. It throws unless every
 * task has a node of its own.
 */
export function edgeHops(
  { tasks, edges }: Application,
  { topology, faulty }: Platform,
  placement: readonly number[],
): number[] {
  const nodes = new Set(
    placement.filter((node) => Number.isInteger(node) && node >= 0 && node < topology.nodes),
  );
  if (placement.length !== tasks.length || nodes.size !== tasks.length)
    throw new Error('the placement does not give each task a node of its own');
  const hops = placement.map((node) => hopsFrom(topology, node, (link) => !faulty.has(link)));
  return edges.map(({ from, to }) => hops[from][placement[to]]);
}
