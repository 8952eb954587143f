// Destination patterns, as Dally and Towles define them in "Principles and Practices of Interconnection
// Networks", and the few that BookSim adds.
import { coordinatesOf, nodeAt, type Topology } from '../../spec/network/topology.js';
import type { Flow, Pattern } from '../../spec/network/traffic.js';
import { LaggedFibonacci, setUpRandom, type TrafficRandom } from './lagged-fibonacci.js';

export type Destinations = (source: number) => number;

export function destinations(pattern: Pattern, topology: Topology, random: TrafficRandom): Destinations {
  const { nodes, size } = topology;
  const { coarse, fine } = random;
  const anywhere = (): number => coarse.below(nodes);
  switch (pattern.kind) {
    case 'uniform':
      return anywhere;
    case 'diagonal':
      return (source) => (coarse.below(3) === 0 ? (source + 1) % nodes : source);
    case 'asymmetric':
      return (source) => (source % (nodes >> 1)) + coarse.below(2) * (nodes >> 1);
    case 'taper64': {
      const offset = (): number => coarse.below(3) - 1;
      return (source) => (coarse.below(2) ? (nodes + source + 8 * offset() + offset()) % nodes : anywhere());
    }
    case 'bad-dragon': {
      const group = 2 * size[0] ** 2;
      return (source) => (coarse.below(group) + (Math.floor(source / group) + 1) * group) % nodes;
    }
    case 'badperm-yarc':
      return (source) => coarse.below(size[0]) * size[0] + Math.floor(source / size[0]);
    case 'background': {
      const excluded = new Set(pattern.excluded);
      return () => {
        for (;;) {
          const node = anywhere();
          if (!excluded.has(node)) return node;
        }
      };
    }
    case 'hotspot': {
      const setUp = setUpRandom();
      const spots = pattern.nodes.map((node) => (node < 0 ? setUp.below(nodes) : node));
      const pick = weightedChoice(pattern.weights, random);
      return () =>
        pattern.fraction === 1 || fine.fraction() < pattern.fraction ? spots[pick()] : anywhere();
    }
    case 'flows':
      return flowDestinations(pattern.flows, nodes, random);
    default: {
      const table = Int32Array.from({ length: nodes }, (_, source) => source).map(
        permutation(pattern, topology),
      );
      return (source) => table[source];
    }
  }
}

function permutation(pattern: Pattern, topology: Topology): Destinations {
  const { nodes, size } = topology;
  const bits = Math.log2(nodes);
  const rotate = (source: number, left: number): number =>
    ((source << left) | (source >> (bits - left))) & (nodes - 1);
  const shift = (source: number, by: (side: number) => number): number =>
    nodeAt(
      topology,
      coordinatesOf(topology, source).map((at, axis) => (at + by(size[axis])) % size[axis]),
    );
  switch (pattern.kind) {
    case 'bitcomp':
      return (source) => nodes - 1 - source;
    case 'bitrev':
      return (source) => parseInt([...source.toString(2).padStart(bits, '0')].reverse().join(''), 2);
    case 'shuffle':
      return (source) => rotate(source, 1);
    case 'tornado':
      return (source) => shift(source, (side) => Math.ceil(side / 2) - 1);
    case 'neighbor':
      return (source) => shift(source, () => 1);
    case 'randperm': {
      const random = LaggedFibonacci.coarse(pattern.seed);
      const unpaired = Array.from({ length: nodes }, (_, source) => source);
      const table = new Int32Array(nodes);
      for (let dest = 0; dest < nodes; dest++)
        table[unpaired.splice(random.below(unpaired.length), 1)[0]] = dest;
      return (source) => table[source];
    }
    default:
      if (size.length !== 2 || size[0] !== size[1]) return (source) => rotate(source, bits / 2);
      return (source) => nodeAt(topology, coordinatesOf(topology, source).reverse());
  }
}

function flowDestinations(flows: readonly Flow[], nodes: number, random: TrafficRandom): Destinations {
  const bySource = Array.from({ length: nodes }, (): Flow[] => []);
  for (const flow of flows) bySource[flow.source].push(flow);
  const picks = bySource.map((own) =>
    weightedChoice(
      own.map((flow) => flow.bandwidth),
      random,
      false,
    ),
  );
  return (source) => bySource[source][picks[source]()].destination;
}

/** Draws an index in proportion to its weight. Small whole weights draw an integer, as BookSim does. */
export function weightedChoice(
  weights: readonly number[],
  { coarse, fine }: TrafficRandom,
  mayBeWhole = true,
): () => number {
  if (weights.length === 1) return () => 0;
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const isWhole = mayBeWhole && total < 2 ** 20 && weights.every(Number.isInteger);
  return () => {
    let rest = isWhole ? coarse.below(total) : fine.fraction() * total;
    let index = 0;
    while (index < weights.length - 1 && rest >= weights[index]) rest -= weights[index++];
    return index;
  };
}
