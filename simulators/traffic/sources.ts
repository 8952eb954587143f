// The packets that nodes want to send. A source's queue is not stored: its packets are drawn only when the
// one before has left, each with the cycle in which it would have been created. So an overloaded source
// falls behind in time rather than growing in memory.
import type { Topology } from '../../spec/network/topology.js';
import { meanFlits, sourceWeights } from '../../spec/network/traffic.js';
import type { MessageKind, SyntheticLoad, TracedLoad, TracedPacket } from '../../spec/network/traffic.js';
import { lowestBit } from '../kernel/bits.js';
import { setUpRandom, trafficRandom, type TrafficRandom } from './lagged-fibonacci.js';
import { destinations, weightedChoice, type Destinations } from './patterns.js';

export const NEVER = 2 ** 31 - 1;

/** A node is busy with its last packet while `flits[node * stride]` is not negative. */
export interface Lanes {
  readonly flits: Int32Array;
  readonly stride: number;
}

export interface Sources {
  /**
   * The first node from `start` that is not busy and has a packet created by `now`, or -1. The three fields
   * below then describe the packet.
   */
  draw(start: number, now: number): number;
  readonly created: number;
  readonly destination: number;
  readonly message: MessageKind;
  /** The earliest cycle in which a packet that has not been drawn can have been created, or `NEVER`. */
  earliestUndrawn(): number;
}

const earliest = (cycles: Int32Array): number => cycles.reduce((least, cycle) => Math.min(least, cycle));

/**
 * Each free node takes one random number for each cycle, in the order of the nodes. Most nodes are in step
 * (free, and drawn up to the last cycle) and most numbers give no packet, so both are passed over in bulk.
 */
export class SyntheticSources implements Sources {
  created = 0;
  destination = 0;
  message: MessageKind;
  /** A bitmap of the nodes that are out of step, and for each of those the next cycle to draw. */
  private readonly outOfStep: Int32Array;
  private readonly clock: Int32Array;
  /** The next cycle to draw for the nodes that are in step. */
  private commonClock = 0;
  private readonly random: TrafficRandom;
  private readonly destinationOf: Destinations;
  private readonly pickMessage: () => number;
  /** Per node, the probability of a packet in a cycle in which it is on. */
  private readonly peak: Float64Array;
  private readonly highestPeak: number;
  /** How many of the coming cycles' draws were made in bulk, and gave no packet at any node's rate. */
  private misses = 0;
  private readonly bursts?: { on: Uint8Array; start: Float64Array; stop: Float64Array };

  constructor(
    private readonly load: SyntheticLoad,
    private readonly lanes: Lanes,
    topology: Topology,
    seed: number,
  ) {
    const { pattern, messages, bursts } = load;
    const rates = sourceWeights(pattern, topology.nodes).map(
      (weight) => (weight * load.rate) / meanFlits(messages),
    );
    this.clock = Int32Array.from(rates, (rate) => (rate > 0 ? 0 : NEVER));
    // The bit after the last node stays set, and ends every search.
    this.outOfStep = new Int32Array((topology.nodes >> 5) + 1).fill(-1);
    this.message = messages[0];
    this.random = trafficRandom(seed);
    this.destinationOf = destinations(pattern, topology, this.random);
    this.pickMessage = weightedChoice(
      messages.map((kind) => kind.weight),
      this.random,
      !messages[0].reply,
    );
    this.peak = rates;
    this.highestPeak = rates.reduce((most, rate) => Math.max(most, rate));
    if (!bursts) return;
    // A source is on for start / (start + stop) of the time.
    const { start, stop, peak } = bursts;
    this.peak = rates.map((rate) => peak ?? (rate * (start! + stop!)) / start!);
    const setUp = setUpRandom();
    this.bursts = {
      on: Uint8Array.from(rates, () => setUp.below(2)),
      start: rates.map((rate) => start ?? (stop! * rate) / (peak! - rate)),
      stop: rates.map((rate) => stop ?? (start! * (peak! - rate)) / rate),
    };
  }

  draw(start: number, now: number): number {
    const { clock, outOfStep } = this;
    const { flits, stride } = this.lanes;
    for (let node = start; ; node++) {
      const inStep = this.nextOutOfStep(node) - node;
      const passed = Math.min(inStep, this.misses);
      this.misses -= passed;
      node += passed;
      if (node === clock.length) break;
      if (passed < inStep) clock[node] = now;
      if (flits[node * stride] >= 0 || clock[node] > now) continue;
      outOfStep[node >> 5] |= 1 << node;
      if (this.catchUp(node, now)) return node;
      outOfStep[node >> 5] &= ~(1 << node);
    }
    this.commonClock = now + 1;
    return -1;
  }

  earliestUndrawn(): number {
    const { outOfStep, commonClock } = this;
    return earliest(
      this.clock.map((cycle, node) => ((outOfStep[node >> 5] >> node) & 1 ? cycle : commonClock)),
    );
  }

  /** Tells that a node has become busy with a packet that it did not draw, so that its own cycles wait for it. */
  interrupt(node: number): void {
    if (((this.outOfStep[node >> 5] >> node) & 1) === 0) this.clock[node] = this.commonClock;
    this.outOfStep[node >> 5] |= 1 << node;
  }

  /** Forgets the packets that were created before `now` and not drawn. */
  skipTo(now: number): void {
    this.clock.forEach((cycle, node) => (this.clock[node] = Math.max(cycle, now)));
    this.commonClock = now;
  }

  private nextOutOfStep(from: number): number {
    let word = from >> 5;
    let bits = this.outOfStep[word] & (-1 << from);
    while (bits === 0) bits = this.outOfStep[++word];
    return (word << 5) | lowestBit(bits);
  }

  /** Draws a node's cycles up to `now`, or up to its next packet. */
  private catchUp(node: number, now: number): boolean {
    for (let cycle = this.clock[node]; cycle <= now; cycle++) {
      const passed = Math.min(this.misses, now + 1 - cycle);
      this.misses -= passed;
      cycle += passed;
      if (cycle > now || !this.tryCycle(node)) continue;
      this.created = cycle;
      this.clock[node] = cycle + 1;
      return true;
    }
    return false;
  }

  private tryCycle(node: number): boolean {
    const { fine } = this.random;
    if (this.bursts) return this.isOn(node) && fine.fraction() < this.peak[node] && this.create(node);
    const hasPacket = fine.fraction() < this.peak[node] && this.create(node);
    this.misses = fine.skipAtLeast(this.highestPeak);
    return hasPacket;
  }

  private isOn(node: number): boolean {
    const { on, start, stop } = this.bursts!;
    const chance = this.random.fine.fraction();
    on[node] = Number(on[node] ? chance >= stop[node] : chance < start[node]);
    return on[node] === 1;
  }

  private create(node: number): boolean {
    this.message = this.load.messages[this.pickMessage()];
    this.destination = this.destinationOf(node);
    // Without self-traffic a random pattern draws again, and a node that maps only to itself stays silent.
    for (let tries = 0; !this.load.selfTraffic && this.destination === node; tries++) {
      if (tries === 32) return false;
      this.destination = this.destinationOf(node);
    }
    // BookSim draws a subnetwork here, even when there is one.
    if (!this.message.reply) this.random.coarse.fraction();
    return true;
  }
}

export class TracedSources implements Sources {
  created = 0;
  destination = 0;
  message: MessageKind = { flits: 1, class: 0, weight: 1 };
  /** Per node, the cycle of its next packet. */
  private readonly clock: Int32Array;
  /** Per node, its packets, latest first. */
  private readonly queues: TracedPacket[][];

  constructor(
    private readonly load: TracedLoad,
    private readonly lanes: Lanes,
    { nodes }: Topology,
  ) {
    this.queues = Array.from({ length: nodes }, () => []);
    for (const packet of load.packets.toReversed()) this.queues[packet.source].push(packet);
    this.clock = Int32Array.from(this.queues, (queue) => queue.at(-1)?.cycle ?? NEVER);
  }

  draw(start: number, now: number): number {
    const { clock, lanes } = this;
    let node = start;
    while (node < clock.length && (clock[node] > now || lanes.flits[node * lanes.stride] >= 0)) node++;
    if (node === clock.length) return -1;
    const { cycle, destination, flits } = this.queues[node].pop()!;
    this.created = cycle;
    this.destination = destination;
    this.message = { flits, class: 0, weight: 1, reply: this.load.reply };
    this.clock[node] = this.queues[node].at(-1)?.cycle ?? NEVER;
    return node;
  }

  earliestUndrawn(): number {
    return earliest(this.clock);
  }
}
