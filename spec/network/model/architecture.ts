// A network as the asynchronous circuit of Zhang, Serwe, Wu, Yoneda, Zheng and Myers: a router for each input and an
// arbiter for each output, each of which holds one packet.
import type { Network } from '../network.js';
import { routingLookup, type Head } from '../routing/lookup.js';
import { readsInput, type Offer } from '../routing/relation.js';
import { localPort, workingPorts, type Topology } from '../topology.js';

/** A concrete packet is the number of its destination. An abstract one only says whether it has been diverted. */
export type Packet = number;
export const PLAIN: Packet = -1;
export const DIVERTED: Packet = -2;

/** Virtual channels that the routing never tells apart. */
export interface Lane {
  readonly firstVc: number;
  readonly lastVc: number;
}

export interface Unit {
  readonly node: number;
  readonly port: number;
  readonly lane: number;
  /** The link that it drives or listens to, or -1 at the local port. */
  readonly link: number;
}

export interface Arbiter extends Unit {
  /** The router at the link's other end, or -1. */
  readonly next: number;
}

export interface Bid {
  readonly arbiter: number;
  /** A packet that does not wait is refused at one rank before it tries the next. */
  readonly rank: number;
  /** Whether the packet would not go this way but for a fault or a refusal. */
  readonly diverts: boolean;
}

/** With no bid, it is a route failure. */
export interface Decision {
  readonly bids: readonly Bid[];
  /** Whether the packet is dropped once all have refused it. Otherwise it waits for any of them. */
  readonly dropsIfBusy: boolean;
}

export interface Router extends Unit {
  /** Among several decisions for one packet the router picks freely, and then keeps to its choice. */
  readonly decisions: ReadonlyMap<Packet, readonly Decision[]>;
}

export interface Architecture {
  readonly topology: Topology;
  readonly faulty: readonly number[];
  readonly lanes: readonly Lane[];
  readonly routers: readonly Router[];
  readonly arbiters: readonly Arbiter[];
  /** Whether a router keeps a packet that has no route, and so stops. */
  readonly keepsUnroutable: boolean;
}

export type Design = Pick<Network, 'topology' | 'routing' | 'router'> & { readonly vcs: number };

type Offers = (head: Omit<Head, 'vcs'>) => Offer[];

export function architectureOf(design: Design, faulty: readonly number[]): Architecture {
  const { topology, routing, router, vcs } = design;
  const lookup = routingLookup(routing, topology);
  const [offersOf, faultFree] = [faulty, []].map((links): Offers => {
    const working = workingPorts(topology, links);
    return (head) => lookup({ ...head, vcs }, working);
  });
  const coins = readsInput(routing, 'coin') ? [false, true] : [false];
  const lanes = lanesOf(design, offersOf, coins);
  const inputs = unitsOf(topology, topology.inLink, faulty, lanes);
  const outputs = unitsOf(topology, topology.outLink, faulty, lanes);
  const listeners = new Map(inputs.map(({ link, lane }, index) => [`${link} ${lane}`, index]));
  const drivers = new Map(outputs.map(({ node, port, lane }, index) => [`${node} ${port} ${lane}`, index]));

  const decide = (head: Omit<Head, 'vcs'>): Decision => {
    const offers = offersOf(head);
    const dropsIfBusy = offers.some((offer) => offer.dropIfBusy);
    // A packet that waits may find any of its offers free first, so their order matters only to one that does not.
    const isOrdered = dropsIfBusy && router.selection === 'order';
    const ordered = offers.toSorted((a, b) => Number(a.escape) - Number(b.escape));
    const usual = faultFree(head).map(({ port }) => port);
    const bids = ordered.flatMap(({ port, firstVc, lastVc }, index) =>
      lanes.flatMap((lane, number) => {
        if (lane.firstVc < firstVc || lane.lastVc > lastVc) return [];
        const rank = isOrdered ? index : 0;
        const arbiter = drivers.get(`${head.node} ${port} ${number}`)!;
        return {
          arbiter,
          rank,
          diverts: (isOrdered ? usual.slice(0, 1) : usual).every((own) => own !== port),
        };
      }),
    );
    return { bids: distinct(bids, ({ arbiter }) => arbiter), dropsIfBusy };
  };
  const routers = inputs.map((input): Router => {
    const { node, port, lane } = input;
    const decisions = new Map<Packet, readonly Decision[]>();
    const arrivals = port === localPort(topology) ? lanes : [lanes[lane]];
    for (let dest = 0; dest < topology.nodes; dest++) {
      if (dest !== node) {
        const heads = arrivals.flatMap(({ firstVc: vc }) =>
          coins.map((coin) => ({ node, port, dest, vc, coin })),
        );
        decisions.set(dest, distinct(heads.map(decide), decisionKey));
      } else if (input.link >= 0)
        decisions.set(dest, [waitFor(drivers.get(`${node} ${localPort(topology)} 0`)!)]);
    }
    return { ...input, decisions };
  });
  const arbiters = outputs.map((output) => ({
    ...output,
    next: output.link < 0 ? -1 : listeners.get(`${output.link} ${output.lane}`)!,
  }));
  return { topology, faulty, lanes, routers, arbiters, keepsUnroutable: router.unroutable === 'wait' };
}

export function waitFor(arbiter: number, diverts = false): Decision {
  return { bids: [{ arbiter, rank: 0, diverts }], dropsIfBusy: false };
}

export function decisionKey({ bids, dropsIfBusy }: Decision): string {
  return `${bids.map(({ arbiter, rank, diverts }) => `${arbiter} ${rank} ${diverts}`).join()} ${dropsIfBusy}`;
}

/** The first item of each key. */
export function distinct<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[] {
  const keys = new Set<unknown>();
  return items.filter((item) => keys.size < keys.add(keyOf(item)).size);
}

/** Node by node: the local port's, and one for each lane of each working link. */
function unitsOf(
  topology: Topology,
  linkAt: Int32Array,
  faulty: readonly number[],
  lanes: readonly Lane[],
): Unit[] {
  const units: Unit[] = [];
  for (let node = 0; node < topology.nodes; node++) {
    units.push({ node, port: localPort(topology), lane: 0, link: -1 });
    for (let port = 0; port < localPort(topology); port++) {
      const link = linkAt[node * topology.ports + port];
      if (link >= 0 && !faulty.includes(link))
        units.push(...lanes.map((_, lane) => ({ node, port, lane, link })));
    }
  }
  return units;
}

/** A lane begins wherever an offer's range does or has ended, or the channel of arrival changes the offers. */
function lanesOf({ topology, vcs }: Design, offersOf: Offers, coins: readonly boolean[]): Lane[] {
  const { nodes, ports, inLink } = topology;
  const starts = new Set([0, vcs]);
  const examine = (head: Omit<Head, 'vcs'>): void => {
    for (let vc = 0, before = ''; vc < vcs; vc++) {
      const offers = offersOf({ ...head, vc });
      for (const { firstVc, lastVc } of offers) starts.add(firstVc).add(lastVc + 1);
      if (before !== (before = JSON.stringify(offers))) starts.add(vc);
    }
  };
  for (let input = 0; input < nodes * ports && starts.size <= vcs; input++) {
    const [node, port] = [Math.floor(input / ports), input % ports];
    if (inLink[input] < 0 && port !== localPort(topology)) continue;
    for (let dest = 0; dest < nodes; dest++)
      if (dest !== node) for (const coin of coins) examine({ node, port, dest, coin });
  }
  const bounds = [...starts].sort((a, b) => a - b);
  return bounds.slice(1).map((end, i) => ({ firstVc: bounds[i], lastVc: end - 1 }));
}
