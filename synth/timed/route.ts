// A packet's way through a wormhole network: every route that the routing relation offers, with a budget for each hop.
import { FATE, RouteGraph } from '../../checkers/routing/route-graph.js';
import { rehearse } from '../../simulators/network/rehearsal.js';
import { scripted } from '../../simulators/network/script.js';
import type { Limits } from '../../solvers/limits.js';
import { InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { nodeName } from '../../spec/network/names.js';
import { routerDelay, type Network } from '../../spec/network/network.js';
import { longestPacket } from '../../spec/network/traffic.js';
import { Rational } from '../../spec/timed/rational.js';
import { JourneyBuilder, type Journey } from './journey.js';

/** The cycles from a packet's creation to its first router, and from its last router to the sink. */
const [INJECTION, EJECTION] = [2, 1];

export interface RouteRequest {
  readonly from: number;
  readonly to: number;
  /** What an attempt that fails costs. Without it there are no retries. */
  readonly retry?: Rational;
}

/** A head at a router, after some links. */
interface Stop {
  readonly node: number;
  readonly hops: number;
  /** Positions of the route graph: the channels that it may be in. */
  readonly positions: readonly number[];
  readonly exits: { readonly cycles: number; to: Stop }[];
}

export function routeJourney(network: Network, { from, to, retry }: RouteRequest, limits: Limits): Journey {
  const { topology, router } = network;
  const pair = `from ${nodeName(topology, from)} to ${nodeName(topology, to)}`;
  const graph = new RouteGraph(network);
  const failed = [from, to].find((node) => !graph.nodes.includes(node));
  if (failed !== undefined) throw InputError.of(`the router ${nodeName(topology, failed)} has failed`);
  graph.explore(0, to);
  const fate = graph.fateFrom(from);
  if (fate & (FATE.LOOPS | FATE.STUCK | FATE.TOO_LONG))
    throw InputError.of(
      `a packet ${pair} can ${fate & FATE.LOOPS ? 'go round for ever' : 'be left without a way on'}, so no budget meets a deadline`,
      "'weft noc verify' shows how",
    );

  const stops = withoutTwins(stopsFrom(graph, from, limits));
  const flits = longestPacket(network.traffic, 0);
  const builder = new JourneyBuilder(['send', 'deliver']);
  const source = builder.state('source');
  const states = new Map(stops.map((stop) => [stop, builder.state(`at_${nodeName(topology, stop.node)}`)]));
  const inject = builder.budget('inject', 'the source queue and the way in', Rational.of(INJECTION));
  builder.begin(source);
  if (retry) builder.retry(source, retry);
  builder.leg(source, states.get(stops[0])!, { most: inject });
  for (const [stop, state] of states) {
    for (const { cycles, to: next } of stop.exits) {
      const meaning = `router ${stop.hops + 1} of the route, and a link of ${count(cycles, 'cycle')}`;
      const most = builder.budget(`hop${stop.hops + 1}`, meaning, Rational.of(routerDelay(router) + cycles));
      builder.leg(state, states.get(next)!, { most });
    }
  }
  const leaving = routerDelay(router) + EJECTION + tailCycles(network, from, to, flits);
  const eject = builder.budget('eject', 'the last router, the way out, and the tail', Rational.of(leaving));
  for (const [{ node }, state] of states) if (node === to) builder.leg(state, builder.done, { most: eject });

  const notes = [
    'Nominal values are those of an idle network. A budget must also cover the waits under load.',
  ];
  if (stops.some(({ exits }) => exits.length > 1))
    notes.push('The routing offers several routes. They share the budget of each hop.');
  if (fate & FATE.DROPPED)
    notes.push('A busy router may drop this packet. The deadline speaks only of one that arrives.');
  return builder.finish('Route', { title: `A packet of ${count(flits, 'flit')} ${pair}, in cycles`, notes });
}

/** In the order of their number of hops. */
function stopsFrom(graph: RouteGraph, source: number, limits: Limits): Stop[] {
  const { links } = graph.network.topology;
  const starts = Array.from({ length: graph.startCount }, (_, index) => graph.firstStart(source) + index);
  const stops = new Map<string, Stop>([['', { node: source, hops: 0, positions: starts, exits: [] }]]);
  for (const stop of stops.values()) {
    if (stop.node === graph.dest) continue;
    const byLink = new Map<number, Set<number>>();
    for (const position of stop.positions) {
      for (let move = graph.firstMove[position]; move < graph.endMove[position]; move++) {
        const target = graph.moveTarget.items[move];
        const link = graph.bufferOf(target);
        byLink.set(link, (byLink.get(link) ?? new Set<number>()).add(target));
      }
    }
    for (const [link, targets] of byLink) {
      const [hops, positions] = [stop.hops + 1, [...targets].sort((a, b) => a - b)];
      const key = `${hops} ${positions}`;
      if (!stops.has(key)) stops.set(key, { node: links[link].to, hops, positions, exits: [] });
      stop.exits.push({ cycles: links[link].delay, to: stops.get(key)! });
    }
    limits.reached(stops.size, 0);
  }
  return [...stops.values()];
}

/** One stop for all at a router whose ways on are the same, whichever channel they came by. */
function withoutTwins(stops: readonly Stop[]): Stop[] {
  const byFuture = new Map<string, Stop>();
  const twins = new Map<Stop, Stop>();
  const numbers = new Map(stops.map((stop, number) => [stop, number]));
  for (const stop of stops.toReversed()) {
    for (const exit of stop.exits) exit.to = twins.get(exit.to)!;
    const exits = stop.exits.map(({ cycles, to }) => `${cycles}>${numbers.get(to)}`);
    const future = `${stop.node} ${exits.length > 0 ? stop.hops : ''} ${exits.sort()}`;
    if (!byFuture.has(future)) byFuture.set(future, stop);
    twins.set(stop, byFuture.get(future)!);
  }
  return [...byFuture.values()].reverse();
}

/** From the head's arrival to the tail's. Flits that do not fit a buffer wait for credits, so they are simulated. */
function tailCycles(network: Network, source: number, destination: number, flits: number): number {
  if (flits <= network.router.buffer) return flits - 1;
  const packets = [{ cycle: 0, source, destination, flits }];
  const { arrivals = [] } = rehearse(scripted(network, { packets, stalls: [] }), 1);
  const own = arrivals.filter(({ packet }) => packet === 0);
  return own.length === flits ? own[flits - 1].cycle - own[0].cycle : flits - 1;
}
