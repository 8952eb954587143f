// The cycles among the channels that got no rank, and the flows whose packets could close them.
import { stronglyConnected, type Digraph } from '../../solvers/scc.js';
import type { Random } from '../../spec/random.js';
import { Approaches } from './approaches.js';
import { UNRANKED } from './ranking.js';
import { GRANT, type RouteGraph } from './route-graph.js';

/** A flow whose packets can be in `buffer` while they wait for `next`. */
export interface Flow {
  readonly source: number;
  readonly destination: number;
  readonly class: number;
  readonly buffer: number;
  readonly vcs: number;
  readonly next: number;
  readonly nextVcs: number;
  /** The links up to and including `buffer`. */
  readonly lead: number;
  /** The buffers that are on offer beside `next`, which must be blocked as well. */
  readonly others: readonly number[];
  /** The links that its packets could take instead, there or on their way there. */
  readonly rivals: readonly number[];
  readonly cost: number;
}

/** For each turn, this many of the simplest flows are kept, and as many again at random. */
const KEPT = 2;

interface Turn {
  readonly simplest: Flow[];
  readonly sampled: Flow[];
  seen: number;
}

export class Suspects {
  /** The channels that lie on a cycle. */
  readonly channels: readonly number[];
  private readonly component: Int32Array;
  private readonly vcs: number;
  /** By buffer, its channels that lie on a cycle, and its turns by the next buffer and first channel. */
  private readonly cyclicVcs: Int32Array;
  private readonly turns = new Map<number, Map<number, Turn>>();

  constructor(
    private readonly graph: RouteGraph,
    private readonly dependencies: Digraph,
    ranks: Int32Array,
  ) {
    const { component, cyclic } = stronglyConnected(
      dependencies,
      (edge) => ranks[dependencies.target[edge]] === UNRANKED,
    );
    this.component = component;
    this.vcs = graph.network.router.vcs;
    this.channels = [...ranks.keys()].filter((channel) => cyclic[component[channel]]);
    this.cyclicVcs = new Int32Array(graph.buffers.count);
    for (const channel of this.channels) this.cyclicVcs[this.bufferOf(channel)] |= 1 << (channel % this.vcs);
  }

  bufferOf(channel: number): number {
    return Math.floor(channel / this.vcs);
  }

  nodeOf(channel: number): number {
    return this.graph.buffers.node[this.bufferOf(channel)];
  }

  /** A shortest cycle through a channel; with `keepsVc`, one that stays on its virtual channel. */
  cycleThrough(start: number, keepsVc = false): number[] | undefined {
    const { first, target } = this.dependencies;
    const { firstSource, firstSink } = this.graph.buffers;
    const previous = new Map([[start, -1]]);
    for (const channel of previous.keys()) {
      for (let edge = first[channel]; edge < first[channel + 1]; edge++) {
        const next = target[edge];
        if (this.component[next] !== this.component[start]) continue;
        if (keepsVc && next % this.vcs !== start % this.vcs) continue;
        // A node that sends to itself makes a poor example, where there is another.
        const buffer = this.bufferOf(channel);
        const isToSelf = buffer >= firstSource && buffer < firstSink && this.bufferOf(next) >= firstSink;
        if (isToSelf && this.graph.nodes.length > 1) continue;
        if (!previous.has(next)) previous.set(next, channel);
        if (next !== start) continue;
        const cycle: number[] = [];
        for (let at = channel; at >= 0; at = previous.get(at)!) cycle.push(at);
        return cycle.reverse();
      }
    }
    return undefined;
  }

  /** The flows that wait in a buffer, the simplest of each turn first. */
  flowsIn(buffer: number): Flow[] {
    return [...(this.turns.get(buffer)?.values() ?? [])].flatMap((turn) => [
      ...turn.simplest,
      ...turn.sampled,
    ]);
  }

  flowsBetween(channel: number, next: number): Flow[] {
    const has = (mask: number, member: number): boolean => ((mask >> (member % this.vcs)) & 1) === 1;
    const turning = this.flowsIn(this.bufferOf(channel)).filter((flow) => flow.next === this.bufferOf(next));
    const exact = turning.filter((flow) => has(flow.vcs, channel) && has(flow.nextVcs, next));
    return exact.length > 0 ? exact : turning;
  }

  /** Explores the graph again. */
  findFlows(random: Random, checkpoint: () => void): void {
    const { graph, cyclicVcs } = this;
    const approaches = new Approaches(graph);
    // By position, the moves that a packet has passed over on its way there.
    const choices = new Int32Array(graph.size);
    const spare = (position: number): number => graph.endOffer[position] - graph.firstOffer[position] - 1;
    graph.forEach(() => {
      const others = graph.nodes.filter((node) => node !== graph.dest);
      for (const position of approaches.search(others.length > 0 ? others : graph.nodes).found) {
        const previous = approaches.previous[position];
        choices[position] = previous < 0 ? 0 : choices[previous] + spare(previous);
        const buffer = graph.bufferOf(position);
        if ((graph.held[position] & cyclicVcs[buffer]) === 0 || buffer >= graph.buffers.firstSink) continue;
        const cost =
          2 * approaches.hops[position] +
          4 * (choices[position] + spare(position)) +
          Math.min(graph.hopsLeft[position], graph.size);
        for (let offer = graph.firstOffer[position]; offer < graph.endOffer[position]; offer++) {
          const nextVcs = graph.offerVcs.items[offer] & cyclicVcs[graph.offerBuffer.items[offer]];
          if (nextVcs === 0 || graph.offerGrant.items[offer] === GRANT.WHOLE) continue;
          const turn = this.turn(
            buffer,
            graph.offerBuffer.items[offer] * this.vcs + 31 - Math.clz32(nextVcs),
          );
          const isSimpler = turn.simplest.length < KEPT || cost < turn.simplest[KEPT - 1].cost;
          const slot = random.below(++turn.seen);
          if (!isSimpler && slot >= KEPT) continue;
          const flow = this.flow(approaches, position, offer, cost);
          if (slot < KEPT) turn.sampled[Math.min(slot, turn.sampled.length)] = flow;
          if (!isSimpler) continue;
          turn.simplest.push(flow);
          turn.simplest.sort((a, b) => a.cost - b.cost).splice(KEPT);
        }
      }
    }, checkpoint);
  }

  private turn(buffer: number, key: number): Turn {
    let turns = this.turns.get(buffer);
    if (!turns) this.turns.set(buffer, (turns = new Map()));
    let turn = turns.get(key);
    if (!turn) turns.set(key, (turn = { simplest: [], sampled: [], seen: 0 }));
    return turn;
  }

  private flow(approaches: Approaches, position: number, offer: number, cost: number): Flow {
    const { graph } = this;
    const beside = (at: number, taken: number): number[] => {
      const buffers: number[] = [];
      for (let other = graph.firstOffer[at]; other < graph.endOffer[at]; other++) {
        const buffer = graph.offerBuffer.items[other];
        const isTogether = graph.offerDecision.items[other] === graph.offerDecision.items[taken];
        if (isTogether && buffer !== graph.offerBuffer.items[taken]) buffers.push(buffer);
      }
      return buffers;
    };
    const path = approaches.pathTo(position);
    const others = beside(position, offer);
    return {
      source: graph.buffers.node[graph.bufferOf(path[0])],
      destination: graph.dest,
      class: graph.classIndex,
      buffer: graph.bufferOf(position),
      vcs: graph.held[position],
      next: graph.offerBuffer.items[offer],
      nextVcs: graph.offerVcs.items[offer],
      lead: path.length - 1,
      others,
      rivals: [...path.slice(1).flatMap((at, index) => beside(path[index], approaches.offer[at])), ...others],
      cost,
    };
  }
}
