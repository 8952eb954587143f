import { linksFrom } from '../../spec/network/topology.js';
import { linkOfHop, type Pair, type Platform } from '../../spec/tdm/problem.js';

export const UNREACHABLE = 2 ** 30;

/** The fields of one edge of a `RouteGraph`. `OFFSET` is the slots from injection to taking `LINK`. */
export const [FROM, TO, LINK, OFFSET, EDGE] = [0, 1, 2, 3, 4];

/**
 * All the quickest routes between two nodes. Vertex 0 is the source and the last vertex the destination.
 * An edge comes after every edge that leads to it.
 */
export interface RouteGraph {
  readonly vertices: number;
  readonly edges: Int32Array;
  /** Slots from injection to ejection. */
  readonly transit: number;
}

/** Distances and routes over a platform's working links. */
export class Routes {
  /** By node, the links that routes may take from it, and to it. */
  readonly outgoing: readonly (readonly number[])[];
  private readonly incoming: number[][];
  private readonly distances: (Int32Array | undefined)[] = [];
  private readonly vertexOf: Int32Array;

  constructor(readonly platform: Platform) {
    const { topology } = platform;
    this.outgoing = Array.from({ length: topology.nodes }, (_, node) =>
      linksFrom(topology, node).filter((link) => link === linkOfHop(platform, node, topology.links[link].to)),
    );
    this.incoming = this.outgoing.map(() => []);
    for (const link of this.outgoing.flat()) this.incoming[topology.links[link].to].push(link);
    this.vertexOf = new Int32Array(topology.nodes).fill(-1);
  }

  /** The fewest slots from each node to `destination`. */
  distancesTo(destination: number): Int32Array {
    return (this.distances[destination] ??= this.search(destination));
  }

  transit({ source, destination }: Pair): number {
    return this.distancesTo(destination)[source];
  }

  graph({ source, destination }: Pair): RouteGraph {
    const { vertexOf, outgoing } = this;
    const { links } = this.platform.topology;
    const left = this.distancesTo(destination);
    const nodes = [source];
    const taken: number[] = [];
    for (const node of nodes) {
      for (const link of outgoing[node]) {
        const { to, delay } = links[link];
        if (left[to] + delay !== left[node]) continue;
        taken.push(link);
        if (vertexOf[to] < 0) vertexOf[to] = nodes.push(to);
      }
    }
    nodes.sort((a, b) => left[b] - left[a]).forEach((node, vertex) => (vertexOf[node] = vertex));
    taken.sort((a, b) => vertexOf[links[a].from] - vertexOf[links[b].from]);
    const edges = new Int32Array(EDGE * taken.length);
    taken.forEach((link, index) => {
      const { from, to } = links[link];
      edges[EDGE * index + FROM] = vertexOf[from];
      edges[EDGE * index + TO] = vertexOf[to];
      edges[EDGE * index + LINK] = link;
      edges[EDGE * index + OFFSET] = left[source] - left[from];
    });
    for (const node of nodes) vertexOf[node] = -1;
    return { vertices: nodes.length, edges, transit: left[source] };
  }

  /** Dijkstra's search, with a bucket for each distance. */
  private search(destination: number): Int32Array {
    const { links, nodes } = this.platform.topology;
    const distances = new Int32Array(nodes).fill(UNREACHABLE);
    const buckets: (number[] | undefined)[] = [[destination]];
    distances[destination] = 0;
    for (let distance = 0; distance < buckets.length; distance++) {
      for (const node of buckets[distance] ?? []) {
        if (distances[node] < distance) continue;
        for (const link of this.incoming[node]) {
          const { from, delay } = links[link];
          if (distance + delay >= distances[from]) continue;
          distances[from] = distance + delay;
          (buckets[distance + delay] ??= []).push(from);
        }
      }
    }
    return distances;
  }
}
