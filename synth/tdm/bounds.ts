// Periods that no table with quickest routes can beat, each with the bottleneck that proves it.
import { count } from '../../spec/words.js';
import { linkName, nodeName } from '../../spec/network/names.js';
import { hopsFrom, type Topology } from '../../spec/network/topology.js';
import type { Channel, Pair } from '../../spec/tdm/problem.js';
import { EDGE, LINK, OFFSET, type Routes } from './routes.js';

export interface Bound {
  readonly slots: number;
  /** Such as "the sink of 1,1". */
  readonly cause: string;
}

/** Something that carries at most `width` flits in a slot, and the pairs that cannot avoid it. */
interface Bottleneck {
  readonly name: string;
  readonly width: number;
  readonly pairs: number[];
}

/** Links that those pairs take. */
interface Passage extends Bottleneck {
  readonly links: readonly number[];
}

/** Cuts and unavoidable links are looked for only while it takes about this many steps. */
const MOST_WORK = 2e7;

/** Bounds for any traffic between the given pairs. */
export class Bounds {
  private readonly transits: number[];
  private readonly sources: Bottleneck[];
  private readonly sinks: Bottleneck[];
  private readonly passages: Passage[];

  constructor(
    private readonly routes: Routes,
    pairs: readonly Pair[],
  ) {
    const { topology } = routes.platform;
    const ports = (kind: string, end: keyof Pair): Bottleneck[] => {
      const found = routes.outgoing.map((_, node): Bottleneck => {
        return { name: `the ${kind} of ${nodeName(topology, node)}`, width: 1, pairs: [] };
      });
      pairs.forEach((pair, index) => found[pair[end]].pairs.push(index));
      return found.filter((port) => port.pairs.length > 0);
    };
    this.transits = pairs.map((pair) => routes.transit(pair));
    this.sources = ports('source', 'source');
    this.sinks = ports('sink', 'destination');
    this.passages = [...unavoidableLinks(routes, pairs), ...cuts(routes, pairs)];
  }

  /** The most flits that one link or port must carry, if pair i sends `flits[i]`. */
  heaviestLoad(flits: readonly number[]): Bound {
    const usable = this.routes.outgoing.flat();
    return highest([
      ...[...this.sources, ...this.sinks, ...this.passages].map((each) => loadOn(each, flits)),
      { slots: this.leastHops(flits) / usable.length, cause: `all ${count(usable.length, 'link')} together` },
    ]);
  }

  /** `channels` are the pairs, in their order. */
  period(channels: readonly Channel[], cyclic: boolean): Bound {
    const flits = channels.map((channel) => channel.packets * channel.flits);
    const load = this.heaviestLoad(flits);
    if (cyclic) return { ...load, slots: Math.ceil(load.slots) };
    const usable = this.routes.outgoing.flat();
    // The last flit through any place is ejected at least one slot later.
    return highest([
      { ...load, slots: Math.ceil(load.slots) + 1 },
      ...[...this.sources, ...this.sinks].map((port) => this.drainedPort(port, flits)),
      this.drainedAverage(flits),
      {
        slots: this.drainedLinks(usable, this.leastHops(flits)),
        cause: `all ${count(usable.length, 'link')} together, which take time to fill and drain`,
      },
      this.drainedPassages(flits),
    ]);
  }

  private leastHops(flits: readonly number[]): number {
    const { routes, transits } = this;
    const { links } = routes.platform.topology;
    const slowest = routes.outgoing.flat().reduce((most, link) => Math.max(most, links[link].delay), 1);
    return flits.reduce((sum, each, pair) => sum + each * Math.ceil(transits[pair] / slowest), 0);
  }

  /** The passages with the heaviest load, as far as they share no link, compete for the first and last flits. */
  private drainedPassages(flits: readonly number[]): Bound {
    const loads = this.passages.map((passage) => loadOn(passage, flits).slots);
    const heaviest = loads.reduce((most, load) => Math.max(most, load), 0);
    const taken = new Set<number>();
    let crossings = 0;
    this.passages.forEach(({ links, pairs }, index) => {
      if (loads[index] < heaviest || links.some((link) => taken.has(link))) return;
      for (const link of links) taken.add(link);
      for (const pair of pairs) crossings += flits[pair];
    });
    return {
      slots: this.drainedLinks([...taken], crossings),
      cause: `the ${count(taken.size, 'link')} of the busiest cuts, which take time to fill and drain`,
    };
  }

  /**
   * The period in which some links can be taken `crossings` times. A flit that takes one in slot t was injected in
   * one of the t slots before, or else just then at the link's own start. Ejection limits the last slots likewise.
   */
  private drainedLinks(links: readonly number[], crossings: number): number {
    const { topology } = this.routes.platform;
    const [starts, ends] = (['from', 'to'] as const).map(
      (end) => new Set(links.map((link) => topology.links[link][end])).size,
    );
    // The slots fill up from both ends of the period, and each further slot is the lesser of the two ramps' next.
    let [filling, draining, slots] = [starts, ends, 1];
    for (let left = crossings; left > 0; slots++) {
      const room = Math.min(filling, draining);
      if (room >= links.length) return slots + Math.ceil(left / links.length);
      left -= room;
      if (room === filling) filling += this.sources.length;
      else draining += this.sinks.length;
    }
    return slots;
  }

  /** A source does best to send its farthest flits first, and a sink to take them last. */
  private drainedPort({ name, pairs }: Bottleneck, flits: readonly number[]): Bound {
    let [passed, slots] = [0, 0];
    for (const pair of pairs.toSorted((a, b) => this.transits[b] - this.transits[a])) {
      passed += flits[pair];
      slots = Math.max(slots, passed + this.transits[pair]);
    }
    return { slots, cause: name };
  }

  /**
   * The flits' ejection slots add up to their injection slots plus their transits. The k flits of a source
   * leave no earlier than 0, 1, … k − 1, and those of a sink arrive no later than that before the last slot.
   */
  private drainedAverage(flits: readonly number[]): Bound {
    const staggering = [...this.sources, ...this.sinks]
      .map((port) => loadOn(port, flits).slots)
      .reduce((sum, k) => sum + (k * (k - 1)) / 2, 0);
    const travel = flits.reduce((sum, each, pair) => sum + each * this.transits[pair], 0);
    const slots = 1 + Math.ceil((staggering + travel) / flits.reduce((sum, each) => sum + each));
    return { slots, cause: 'the sources and sinks, and the time between them' };
  }
}

function loadOn({ name, width, pairs }: Bottleneck, flits: readonly number[]): Bound {
  return { slots: pairs.reduce((sum, pair) => sum + flits[pair], 0) / width, cause: name };
}

function highest(bounds: readonly Bound[]): Bound {
  return bounds.reduce((best, bound) => (bound.slots > best.slots ? bound : best));
}

/** A link is on every quickest route if no other edge of the route graph is in use when it is taken. */
function unavoidableLinks(routes: Routes, pairs: readonly Pair[]): Passage[] {
  const { topology } = routes.platform;
  if (pairs.length * topology.nodes > MOST_WORK / 4) return [];
  const found = topology.links.map((_, link): Passage => {
    return { name: `the link ${linkName(topology, link)}`, width: 1, pairs: [], links: [link] };
  });
  pairs.forEach((pair, index) => {
    const { edges, transit } = routes.graph(pair);
    const inUse = new Int32Array(transit);
    for (let edge = 0; edge < edges.length; edge += EDGE) {
      const { delay } = topology.links[edges[edge + LINK]];
      for (let slot = 0; slot < delay; slot++) inUse[edges[edge + OFFSET] + slot]++;
    }
    for (let edge = 0; edge < edges.length; edge += EDGE)
      if (inUse[edges[edge + OFFSET]] === 1) found[edges[edge + LINK]].pairs.push(index);
  });
  return found.filter((link) => link.pairs.length > 0);
}

function cuts(routes: Routes, pairs: readonly Pair[]): Passage[] {
  const { topology } = routes.platform;
  const usable = routes.outgoing.flat();
  const found = new Map<string, Passage>();
  let work = 0;
  for (const inside of regions(topology)) {
    const leaving = usable.filter(
      (link) => inside[topology.links[link].from] > inside[topology.links[link].to],
    );
    const key = leaving.join();
    work += 4 * usable.length;
    if (work > MOST_WORK) break;
    if (leaving.length === 0 || found.has(key)) continue;
    work += pairs.length;
    const crossing: number[] = [];
    for (let at = 0; at < pairs.length; at++)
      if (inside[pairs[at].source] > inside[pairs[at].destination]) crossing.push(at);
    const first = linkName(topology, leaving[0]);
    const name =
      leaving.length === 1 ? `the link ${first}` : `a cut of ${leaving.length} links, such as ${first}`;
    found.set(key, { name, width: leaving.length, pairs: crossing, links: leaving });
  }
  return [...found.values()];
}

/** Sets of nodes with few links out of them: a grid's slabs, or the nodes nearer to one end of a link. */
function* regions(topology: Topology): Generator<Uint8Array> {
  const both = function* (isInside: (node: number) => boolean): Generator<Uint8Array> {
    const inside = Uint8Array.from({ length: topology.nodes }, (_, node) => Number(isInside(node)));
    yield inside;
    yield inside.map((bit) => 1 - bit);
  };
  let stride = 1;
  for (const side of topology.kind === 'custom' ? [] : topology.size) {
    const along = (node: number): number => Math.floor(node / stride) % side;
    for (let at = 1; at < side; at++) {
      yield* both((node) => along(node) < at);
      if (topology.kind !== 'mesh') yield* both((node) => (along(node) + at) % side < side >> 1);
    }
    stride *= side;
  }
  for (let node = 0; node < topology.nodes; node++) yield* both((other) => other === node);
  for (const link of topology.kind === 'custom' ? topology.links : []) {
    const [near, far] = [hopsFrom(topology, link.from), hopsFrom(topology, link.to)];
    yield* both((node) => near[node] < far[node]);
  }
}
