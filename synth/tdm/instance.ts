import { InputError } from '../../spec/diagnostics.js';
import { linkOfHop, type Channel, type SlotTable, type TdmProblem } from '../../spec/tdm/problem.js';
import { EDGE, LINK, type RouteGraph, type Routes } from './routes.js';
import type { Symmetry } from './symmetry.js';

const MAX_ROUTE_EDGES = 2 ** 25;

/** A channel as the searches see it. */
export interface Demand extends Channel, RouteGraph {
  /** The resources at its two ends. */
  readonly inject: number;
  readonly eject: number;
  /** Slots from the first flit's injection to the last one's ejection, both included. */
  readonly span: number;
}

/** A packet's slot, and its route as positions in its demand's `edges`, from the destination backwards. */
export interface Booking {
  readonly slot: number;
  readonly edges: readonly number[];
}

/**
 * A problem as packets that compete for resources: links, sources and sinks. Under a symmetry, one channel
 * stands for all its copies, and one resource for all of its.
 */
export class Instance {
  readonly demands: readonly Demand[];
  /** Each packet's demand, the longest first. */
  readonly packets: readonly Demand[];
  readonly resources: number;
  readonly resourceOfLink: Int32Array;
  readonly cyclic: boolean;
  readonly longestSpan: number;
  readonly mostVertices: number;
  /** Of all the packets' route graphs. */
  readonly edges: number;

  constructor(
    private readonly problem: TdmProblem,
    routes: Routes,
    readonly symmetry: Symmetry,
  ) {
    const { topology, channels } = problem;
    const numbers = new Map<string, number>();
    const resource = (key: string): number => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    const least = (of: (image: Int32Array) => number): number => Math.min(...symmetry.map(of));
    const first = Array.from({ length: topology.nodes }, (_, node) => least((image) => image[node]));
    this.resourceOfLink = Int32Array.from(topology.links, ({ from, to }) =>
      resource(`link ${least((image) => linkOfHop(problem, image[from], image[to]) ?? -1)}`),
    );
    let stored = 0;
    this.demands = channels
      .filter(({ source }) => first[source] === source)
      .map((channel) => {
        const { source, destination, packets, flits } = channel;
        const { vertices, edges, transit } = routes.graph(channel);
        stored += edges.length / EDGE;
        if (stored > MAX_ROUTE_EDGES)
          throw InputError.of(
            `these channels can take over ${MAX_ROUTE_EDGES} links in all, which is the limit`,
          );
        const [inject, eject] = [resource(`source ${source}`), resource(`sink ${first[destination]}`)];
        const span = transit + flits;
        return { source, destination, packets, flits, vertices, edges, transit, inject, eject, span };
      })
      .sort((a, b) => b.span - a.span);
    this.packets = this.demands.flatMap((demand) => Array<Demand>(demand.packets).fill(demand));
    this.resources = numbers.size;
    this.cyclic = problem.cyclic;
    this.longestSpan = this.demands[0].span;
    this.mostVertices = this.demands.reduce((most, { vertices }) => Math.max(most, vertices), 0);
    this.edges = this.packets.reduce((sum, { edges }) => sum + edges.length / EDGE, 0);
  }

  /** How many slots a packet can start in. */
  starts({ span }: Demand, period: number): number {
    return this.cyclic ? period : period - span + 1;
  }

  /** The table of all the packets and their copies, by slot and source. */
  table(period: number, bookings: readonly Booking[]): SlotTable {
    const { links } = this.problem.topology;
    const packets = bookings.flatMap(({ slot, edges }, packet) => {
      const { source, flits, edges: graph } = this.packets[packet];
      const route = [source, ...edges.map((edge) => links[graph[edge + LINK]].to).reverse()];
      return this.symmetry.map((image) => ({ slot, flits, route: route.map((node) => image[node]) }));
    });
    packets.sort((a, b) => a.slot - b.slot || a.route[0] - b.route[0]);
    return { period, cyclic: this.cyclic, packets };
  }
}
