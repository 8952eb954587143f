// Contention-free time-division multiplexing. Flits never wait in a router: a table gives each packet a slot
// and a route such that no two flits want one link, one source or one sink in the same slot.
import type { Topology } from '../network/topology.js';

export const MAX_TDM_NODES = 4096;
/** Flits in one period: all-to-all traffic on 22×22. */
export const MAX_TDM_FLITS = 2 ** 18;
export const MAX_PERIOD = 2 ** 16;

export interface Platform {
  /** A link's `delay` is the slots from a flit's taking it to its taking the next link, or the sink. */
  readonly topology: Topology;
  readonly faulty: ReadonlySet<number>;
}

export interface Pair {
  readonly source: number;
  readonly destination: number;
}

export interface Channel extends Pair {
  /** In each period. */
  readonly packets: number;
  /** A packet's flits take one route, in slots that follow each other. */
  readonly flits: number;
}

export interface TdmProblem extends Platform {
  readonly channels: readonly Channel[];
  /** Whether a packet may still be on its way when the next period begins. */
  readonly cyclic: boolean;
}

export interface ScheduledPacket {
  /** When the first flit leaves its source and takes the first link. */
  readonly slot: number;
  readonly flits: number;
  /** The nodes from source to destination. */
  readonly route: readonly number[];
}

export interface SlotTable {
  readonly period: number;
  readonly cyclic: boolean;
  readonly packets: readonly ScheduledPacket[];
}

/** The link that a route means by two nodes in a row: of several, the first that works. */
export function linkOfHop({ topology, faulty }: Platform, from: number, to: number): number | undefined {
  const { outLink, ports, links } = topology;
  for (let port = from * ports; port < (from + 1) * ports; port++) {
    const link = outLink[port];
    if (link >= 0 && links[link].to === to && !faulty.has(link)) return link;
  }
  return undefined;
}

/** The slots from a flit's injection to its ejection. */
export function transitOf(platform: Platform, route: readonly number[]): number {
  const { links } = platform.topology;
  return route
    .slice(1)
    .reduce((sum, node, hop) => sum + links[linkOfHop(platform, route[hop], node)!].delay, 0);
}

export function allToAll(nodes: readonly number[], packets = 1, flits = 1): Channel[] {
  return nodes.flatMap((source) =>
    nodes.filter((node) => node !== source).map((destination) => ({ source, destination, packets, flits })),
  );
}

/** The same routers with links that take one slot each. */
export function withUnitDelays(topology: Topology): Topology {
  return { ...topology, links: topology.links.map((link) => ({ ...link, delay: 1 })) };
}
