// A topology in DOT. `--` and `dir=both` give a link each way, and `delay` its cycles.
import { parseDot } from '../../dot.js';
import type { Source } from '../../source.js';
import type { Graph } from './graph.js';

export function readDot(source: Source): Graph {
  const { isDirected, nodes, edges } = parseDot(source);
  return {
    nodes: [...nodes.keys()],
    edges: edges.map(({ from, to, attributes: { dir, delay, latency }, place }) => ({
      ...(dir === 'back' ? { from: to, to: from } : { from, to }),
      bothWays: dir === undefined ? !isDirected : dir === 'both' || dir === 'none',
      delay: delay ?? latency,
      refuse: place.refuse,
    })),
  };
}
