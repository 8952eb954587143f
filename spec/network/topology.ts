/** A one-way link. Credits travel back beside it, with the same delay. */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly fromPort: number;
  readonly toPort: number;
  readonly delay: number;
}

/**
 * Routers and the links between them. On a grid, port 2a faces up axis a and port 2a + 1 faces down it, so
 * the ports are east, west, north, south. Every router's last port is the local one.
 */
export interface Topology {
  readonly kind: 'mesh' | 'torus' | 'ring' | 'custom';
  /** Nodes along each axis. Rings and custom graphs have one axis. */
  readonly size: readonly number[];
  readonly oneWay: boolean;
  readonly nodes: number;
  /** Per router, the local port included. Not every port has a link. */
  readonly ports: number;
  readonly links: readonly Link[];
  /** The index of the link that leaves by `node * ports + port`, or -1. */
  readonly outLink: Int32Array;
  /** The index of the link that enters by `node * ports + port`, or -1. */
  readonly inLink: Int32Array;
  /** The names that a custom graph gave its nodes. */
  readonly names?: readonly string[];
}

export const MAX_NODES = 65_536;
/** A router's ports fit one 32-bit mask. */
export const MAX_PORTS = 31;

export interface Grid {
  readonly kind: 'mesh' | 'torus' | 'ring';
  readonly size: readonly number[];
  readonly oneWay?: boolean;
  readonly delay?: number;
}

export function gridTopology({ kind, size, oneWay = false, delay = 1 }: Grid): Topology {
  const nodes = size.reduce((product, side) => product * side, 1);
  const links: Link[] = [];
  for (let from = 0; from < nodes; from++) {
    let stride = 1;
    size.forEach((side, axis) => {
      const here = Math.floor(from / stride) % side;
      for (const step of oneWay ? [1] : [1, -1]) {
        const there = kind === 'mesh' ? here + step : (here + step + side) % side;
        if (there < 0 || there >= side || there === here) continue;
        const fromPort = 2 * axis + Number(step < 0);
        links.push({ from, to: from + (there - here) * stride, fromPort, toPort: fromPort ^ 1, delay });
      }
      stride *= side;
    });
  }
  return indexed({ kind, size, oneWay, nodes, ports: 2 * size.length + 1, links });
}

export type Edge = Pick<Link, 'from' | 'to' | 'delay'>;

/** Each router's ports are numbered in the order of its edges. */
export function customTopology(nodes: number, edges: readonly Edge[], names?: readonly string[]): Topology {
  const outputs = new Int32Array(nodes);
  const inputs = new Int32Array(nodes);
  const links = edges.map(({ from, to, delay }) => {
    return { from, to, delay, fromPort: outputs[from]++, toPort: inputs[to]++ };
  });
  const ports = 1 + links.reduce((most, link) => Math.max(most, link.fromPort + 1, link.toPort + 1), 0);
  return indexed({ kind: 'custom', size: [nodes], oneWay: false, nodes, ports, links, names });
}

/** The same routers and ports with other links. */
export function withLinks(topology: Topology, links: readonly Link[]): Topology {
  return indexed({ ...topology, links });
}

function indexed(topology: Omit<Topology, 'outLink' | 'inLink'>): Topology {
  const { nodes, ports, links } = topology;
  const outLink = new Int32Array(nodes * ports).fill(-1);
  const inLink = outLink.slice();
  links.forEach((link, index) => {
    outLink[link.from * ports + link.fromPort] = index;
    inLink[link.to * ports + link.toPort] = index;
  });
  return { ...topology, outLink, inLink };
}

export function localPort(topology: Topology): number {
  return topology.ports - 1;
}

export function linksFrom({ outLink, ports }: Topology, node: number): number[] {
  return Array.from(outLink.subarray(node * ports, (node + 1) * ports)).filter((link) => link >= 0);
}

/** Usually one link or none. A torus of side 2 has two. */
export function linksBetween(topology: Topology, from: number, to: number): number[] {
  return linksFrom(topology, from).filter((link) => topology.links[link].to === to);
}

/** For each router, the mask of the output ports whose links exist and are not among `faulty`. */
export function workingPorts(topology: Topology, faulty: Iterable<number> = []): Int32Array {
  const masks = new Int32Array(topology.nodes).fill(1 << localPort(topology));
  for (const link of topology.links) masks[link.from] |= 1 << link.fromPort;
  for (const link of faulty) masks[topology.links[link].from] &= ~(1 << topology.links[link].fromPort);
  return masks;
}

/** At least `[x, y]`, whatever the number of axes. */
export function coordinatesOf({ size }: Pick<Topology, 'size'>, node: number): number[] {
  let rest = node;
  const coordinates = size.map((side) => {
    const coordinate = rest % side;
    rest = (rest - coordinate) / side;
    return coordinate;
  });
  return size.length > 1 ? coordinates : [node, 0];
}

export function nodeAt({ size }: Pick<Topology, 'size'>, coordinates: readonly number[]): number {
  return size.reduceRight((node, side, axis) => node * side + coordinates[axis], 0);
}

/** The fewest links from `start` to each node, or -1. */
export function hopsFrom(
  topology: Topology,
  start: number,
  usable: (link: number) => boolean = () => true,
): Int32Array {
  const hops = new Int32Array(topology.nodes).fill(-1);
  const { outLink, ports, links } = topology;
  const queue = [start];
  hops[start] = 0;
  for (const node of queue) {
    for (let port = 0; port < ports; port++) {
      const link = outLink[node * ports + port];
      if (link < 0) continue;
      const { to } = links[link];
      if (hops[to] >= 0 || !usable(link)) continue;
      hops[to] = hops[node] + 1;
      queue.push(to);
    }
  }
  return hops;
}
