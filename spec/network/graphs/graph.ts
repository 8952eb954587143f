// Custom topologies, whichever format they came in.
import type { Diagnostic } from '../../diagnostics.js';
import type { Refuse } from '../names.js';
import { MAX_DELAY } from '../network.js';
import { customTopology, MAX_NODES, MAX_PORTS, type Edge, type Topology } from '../topology.js';

export interface GraphEdge {
  readonly from: string;
  readonly to: string;
  readonly bothWays: boolean;
  /** As written. */
  readonly delay?: string | number;
  readonly refuse: Refuse;
}

export interface Graph {
  /** Nodes that were declared, whether or not they have edges. */
  readonly nodes: readonly string[];
  readonly edges: readonly GraphEdge[];
  readonly warnings?: readonly Diagnostic[];
}

/** Nodes named 0, 1, 2, … keep their numbers. Others are numbered as they first appear. */
export function graphTopology(
  graph: Graph,
  defaults: { delay: number; bothWays: boolean },
  refuse: Refuse,
): Topology {
  const names = [...new Set([...graph.nodes, ...graph.edges.flatMap(({ from, to }) => [from, to])])];
  if (graph.edges.length === 0) refuse('this graph has no links');
  if (names.length > MAX_NODES) refuse(`this graph has ${names.length} nodes, and the limit is ${MAX_NODES}`);
  if (names.every((name) => /^\d+$/.test(name))) names.sort((a, b) => Number(a) - Number(b));
  const numbers = new Map(names.map((name, node) => [name, node]));
  const edges = new Map<number, Edge>();
  const [outputs, inputs] = [new Int32Array(names.length), new Int32Array(names.length)];

  for (const edge of graph.edges) {
    const ends = [numbers.get(edge.from)!, numbers.get(edge.to)!];
    const delay = Number(edge.delay ?? defaults.delay);
    if (ends[0] === ends[1]) edge.refuse(`this link leads from ${edge.from} to itself`);
    if (!Number.isInteger(delay) || delay < 1 || delay > MAX_DELAY)
      edge.refuse(`a link's delay is a whole number from 1 to ${MAX_DELAY}, not '${edge.delay}'`);
    for (const [from, to] of edge.bothWays || defaults.bothWays ? [ends, ends.toReversed()] : [ends]) {
      const earlier = edges.get(from * names.length + to);
      if (earlier && earlier.delay !== delay)
        edge.refuse(`this link was given before, with a delay of ${earlier.delay}`);
      if (earlier) continue;
      edges.set(from * names.length + to, { from, to, delay });
      if (++outputs[from] >= MAX_PORTS || ++inputs[to] >= MAX_PORTS)
        edge.refuse(`a router can have at most ${MAX_PORTS - 1} links each way, and this is one more`);
    }
  }
  const isNumbered = names.every((name, node) => name === String(node));
  return customTopology(names.length, [...edges.values()], isNumbered ? undefined : names);
}
