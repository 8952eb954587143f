// Which pairs a routing delivers, and for those that it may not, a packet's way to where it goes wrong.
import { lowestBit } from '../../simulators/kernel/bits.js';
import { lastingFaults } from '../../spec/network/faults.js';
import type { Network } from '../../spec/network/network.js';
import { Approaches } from './approaches.js';
import { FATE, GRANT, type RouteGraph } from './route-graph.js';

export interface Hop {
  readonly link: number;
  readonly vc: number;
}

/** The way of one packet that the relation allows. */
export interface Walk {
  readonly source: number;
  readonly destination: number;
  readonly class: number;
  readonly hops: readonly Hop[];
  /** Whether the packet has no other link to take on the way, so that it goes like this in any traffic. */
  readonly isForced: boolean;
}

export interface Unroutable extends Walk {
  readonly pairs: number;
  /** Those of the pairs between which no working path exists. If there are any, the walk is of one. */
  readonly cutPairs: number;
  /** The walk ends where nothing is offered, or at a turn that must not wait and that the packet is too long for. */
  readonly cause: 'no-route' | 'too-long';
}

export interface Livelock extends Walk {
  readonly pairs: number;
  readonly cutPairs: number;
  /** The hops from this one on repeat for ever. */
  readonly loopStart: number;
}

/** A turn at which packets are dropped rather than wait. */
export interface DropPlace {
  readonly buffer: number;
  readonly link: number;
  readonly destinations: readonly number[];
}

export interface Drops extends Walk {
  readonly pairs: number;
  readonly places: readonly DropPlace[];
}

export interface Delivery {
  /** Ordered pairs of different nodes whose routers work. */
  readonly pairs: number;
  readonly unroutable?: Unroutable;
  readonly livelock?: Livelock;
  readonly drops?: Drops;
}

/** The pairs with one fate, and the sources of the first destination that has any. */
class Affected {
  pairs = 0;
  first?: { readonly dest: number; readonly sources: number[] };

  add(source: number, dest: number): void {
    this.pairs++;
    this.first ??= { dest, sources: [] };
    if (this.first.dest === dest) this.first.sources.push(source);
  }
}

/** Call `look` after each exploration of the graph, with a destination's classes in a row. */
export class DeliveryTally {
  private readonly fates: Uint8Array;
  private readonly broken: ReadonlySet<number>;
  private readonly stuck = new Affected();
  private readonly cutOff = new Affected();
  private readonly looping = new Affected();
  private readonly dropped = new Affected();
  private loopingCutPairs = 0;
  private readonly places = new Map<number, DropPlace & { destinations: number[] }>();

  constructor(private readonly graph: RouteGraph) {
    this.fates = new Uint8Array(graph.network.topology.nodes);
    this.broken = new Set(lastingFaults(graph.network.faults));
  }

  look(): void {
    const { graph, fates } = this;
    if (graph.classIndex === 0) fates.fill(0);
    let any = 0;
    for (const source of graph.nodes) any |= fates[source] |= graph.fateFrom(source);
    if (any & (FATE.DROPPED | FATE.LOOPS)) this.notePlaces();
    if (any !== 0 && graph.classIndex === graph.network.classes.length - 1) this.countPairs(any);
  }

  /** Explores the graph again. */
  result(): Delivery {
    const { graph, stuck, cutOff, looping, dropped } = this;
    const places = [...this.places].sort(([a], [b]) => a - b).map(([, place]) => place);
    return {
      pairs: graph.nodes.length * Math.max(0, graph.nodes.length - 1),
      unroutable: stuck.first && {
        ...this.stuckWalk(cutOff.first ?? stuck.first),
        pairs: stuck.pairs,
        cutPairs: cutOff.pairs,
      },
      livelock: looping.first && {
        ...this.loopingWalk(looping.first),
        pairs: looping.pairs,
        cutPairs: this.loopingCutPairs,
      },
      drops: dropped.first && { ...this.walkTo(dropped.first, FATE.DROPPED), pairs: dropped.pairs, places },
    };
  }

  private countPairs(any: number): void {
    const { nodes, dest, network } = this.graph;
    const hops = any === FATE.DROPPED ? undefined : hopsTo(network, dest, this.broken);
    for (const source of nodes) {
      const fate = this.fates[source];
      if (fate & FATE.DROPPED) this.dropped.add(source, dest);
      if (fate & FATE.LOOPS) {
        this.looping.add(source, dest);
        this.loopingCutPairs += Number(hops![source] < 0);
      } else if (fate & (FATE.STUCK | FATE.TOO_LONG)) {
        this.stuck.add(source, dest);
        if (hops![source] < 0) this.cutOff.add(source, dest);
      }
    }
  }

  private notePlaces(): void {
    const { graph, places } = this;
    for (let index = 0; index < graph.reachedCount; index++) {
      const position = graph.reached[index];
      if ((graph.fateHere[position] & FATE.DROPPED) === 0) continue;
      for (let offer = graph.firstOffer[position]; offer < graph.endOffer[position]; offer++) {
        if (graph.offerGrant.items[offer] !== GRANT.WHOLE) continue;
        const [buffer, link] = [graph.bufferOf(position), graph.offerBuffer.items[offer]];
        const key = buffer * graph.buffers.count + link;
        if (!places.has(key)) places.set(key, { buffer, link, destinations: [] });
        const { destinations } = places.get(key)!;
        if (destinations.at(-1) !== graph.dest) destinations.push(graph.dest);
      }
    }
  }

  /** Leaves the graph at a class in which one of the sources has the fate. */
  private exploreFor({ dest, sources }: First, fate: number): number | undefined {
    const { graph } = this;
    for (let index = 0; index < graph.network.classes.length; index++) {
      graph.explore(index, dest);
      const source = sources.find((each) => graph.fateFrom(each) & fate);
      if (source !== undefined) return source;
    }
    return undefined;
  }

  private stuckWalk(first: First): Walk & Pick<Unroutable, 'cause'> {
    return this.exploreFor(first, FATE.STUCK) === undefined
      ? { ...this.walkTo(first, FATE.TOO_LONG), cause: 'too-long' }
      : { ...this.walkTo(first, FATE.STUCK), cause: 'no-route' };
  }

  private walkTo(first: First, fate: number): Walk {
    const { graph } = this;
    // A walk that loops has its other fates only in part, so every class is searched.
    for (let index = 0; ; index++) {
      graph.explore(index, first.dest);
      const approaches = new Approaches(graph).search(first.sources, fate === FATE.TOO_LONG);
      const end = approaches.found.find((position) => graph.fateHere[position] & fate);
      if (end === undefined) continue;
      const path = approaches.pathTo(end);
      const hops = path.slice(1).map((position) => this.hop(position, approaches.offer[position]));
      const walk = this.walk(path, hops);
      return fate === FATE.STUCK && graph.endOffer[end] > graph.firstOffer[end]
        ? { ...walk, isForced: false }
        : walk;
    }
  }

  private loopingWalk(first: First): Walk & Pick<Livelock, 'loopStart'> {
    const { graph } = this;
    let start = graph.firstStart(this.exploreFor(first, FATE.LOOPS)!);
    while ((graph.fate[start] & FATE.LOOPS) === 0) start++;
    const hops: Hop[] = [];
    const entered = new Map<number, number>();
    for (let position = start; ;) {
      let move = graph.firstMove[position];
      while ((graph.fate[graph.moveTarget.items[move]] & FATE.LOOPS) === 0) move++;
      position = graph.moveTarget.items[move];
      if (entered.has(position))
        return { ...this.walk([start, ...entered.keys()], hops), loopStart: entered.get(position)! };
      entered.set(position, hops.push(this.hop(position, graph.moveOffer.items[move])) - 1);
    }
  }

  private hop(position: number, offer: number): Hop {
    const { slots, offerVcs } = this.graph;
    const vc = slots > 1 ? position % slots : lowestBit(offerVcs.items[offer]);
    return { link: this.graph.bufferOf(position), vc };
  }

  private walk(path: readonly number[], hops: readonly Hop[]): Walk {
    const { graph } = this;
    const hasOneWay = (position: number): boolean =>
      new Set(graph.offerBuffer.items.subarray(graph.firstOffer[position], graph.endOffer[position])).size <=
      1;
    const source = graph.buffers.node[graph.bufferOf(path[0])];
    return {
      source,
      destination: graph.dest,
      class: graph.classIndex,
      hops,
      isForced: path.every(hasOneWay),
    };
  }
}

type First = NonNullable<Affected['first']>;

/** The fewest links from each node to `dest` over those that are not `broken`, or -1. */
export function hopsTo({ topology }: Network, dest: number, broken: ReadonlySet<number>): Int32Array {
  const { nodes, ports, links, inLink } = topology;
  const hops = new Int32Array(nodes).fill(-1);
  const queue = [dest];
  hops[dest] = 0;
  for (const node of queue) {
    for (let port = 0; port < ports; port++) {
      const link = inLink[node * ports + port];
      if (link < 0 || hops[links[link].from] >= 0 || broken.has(link)) continue;
      hops[links[link].from] = hops[node] + 1;
      queue.push(links[link].from);
    }
  }
  return hops;
}
