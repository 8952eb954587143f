// What a routing costs when every node sends to every other, and packets spread evenly over their offers.
import type { Network } from '../../spec/network/network.js';
import { RouteGraph } from './route-graph.js';

export interface TurnLoads {
  /** The pairs that take one link after another. It is above 0 if any packet can. */
  of(from: number, to: number): number;
}

/** Exact only if every packet arrives. */
export interface Loads extends TurnLoads {
  readonly meanHops: number;
  readonly longestHops: number;
  /** By link, its flits per cycle when each node sends one. */
  readonly links: readonly number[];
}

const TRACE = 1e-9;

export function uniformLoads(network: Network, checkpoint: () => void): Loads {
  const graph = new RouteGraph(network);
  const { links, ports } = network.topology;
  const pairsOn = new Float64Array(links.length);
  const turns = new Float64Array(links.length * ports);
  const [pairs, hops] = [new Float64Array(graph.size), new Int32Array(graph.size)];
  let longestHops = 0;
  for (const dest of graph.nodes) {
    checkpoint();
    graph.explore(0, dest);
    hops.fill(0);
    pairs.fill(0).fill(1 / graph.startCount, graph.buffers.firstSource * graph.slots);
    for (let index = graph.reachedCount - 1; index >= 0; index--) {
      const position = graph.reached[index];
      const buffer = graph.bufferOf(position);
      if (graph.buffers.node[buffer] === dest) continue;
      const share = pairs[position] / (graph.endMove[position] - graph.firstMove[position]);
      for (let move = graph.firstMove[position]; move < graph.endMove[position]; move++) {
        const target = graph.moveTarget.items[move];
        const link = graph.bufferOf(target);
        pairs[target] += share;
        pairsOn[link] += share;
        hops[target] = Math.max(hops[target], hops[position] + 1);
        longestHops = Math.max(longestHops, hops[target]);
        if (buffer < links.length) turns[buffer * ports + links[link].fromPort] += share + TRACE;
      }
    }
  }
  const others = Math.max(1, graph.nodes.length - 1);
  return {
    meanHops: pairsOn.reduce((sum, each) => sum + each, 0) / (others * (others + 1)),
    longestHops,
    links: Array.from(pairsOn, (each) => each / others),
    of: (from, to) => turns[from * ports + links[to].fromPort],
  };
}
