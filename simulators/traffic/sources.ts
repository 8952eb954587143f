// The packets that nodes want to send. A source's queue is not stored: its packets are drawn only when the
// one before has left, each with the cycle in which it would have been created. So an overloaded source
// falls behind in time rather than growing in memory.
import type { Topology } from '../../spec/network/topology.js';
import { meanFlits, sourceWeights } from '../../spec/network/traffic.js';
import type { MessageKind, SyntheticLoad, TracedLoad, TracedPacket } from '../../spec/network/traffic.js';
import { setUpRandom, trafficRandom, type TrafficRandom } from './lagged-fibonacci.js';
import { destinations, weightedChoice, type Destinations } from './patterns.js';

export const NEVER = 2 ** 31 - 1;

/** A node is busy with its last packet while `flits[node * stride]` is not negative. */
export interface Lanes {
  readonly flits: Int32Array;
  readonly stride: number;
}

export interface Sources {
  /** Per node, the earliest cycle that its next packet can have been created in, or `NEVER`. */
  readonly clock: Int32Array;
  /**
   * The first node from `start` that is not busy and has a packet created by `now`, or -1. The three fields
   * below then describe the packet.
   */
  draw(start: number, now: number): number;
  readonly created: number;
  readonly destination: number;
  readonly message: MessageKind;
}

export class SyntheticSources implements Sources {
  readonly clock: Int32Array;
  created = 0;
  destination = 0;
  message: MessageKind;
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
    const { clock } = this;
    const { flits, stride } = this.lanes;
    let { misses } = this;
    for (let node = start; node < clock.length; node++) {
      if (flits[node * stride] >= 0) continue;
      for (let cycle = clock[node]; cycle <= now; cycle++) {
        clock[node] = cycle + 1;
        if (misses > 0) {
          misses--;
          continue;
        }
        const hasPacket = this.tryCycle(node);
        misses = this.misses;
        if (!hasPacket) continue;
        this.created = cycle;
        return node;
      }
    }
    this.misses = misses;
    return -1;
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
  readonly clock: Int32Array;
  created = 0;
  destination = 0;
  message: MessageKind = { flits: 1, class: 0, weight: 1 };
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
}
