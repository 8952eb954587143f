import type { Message, Replies, SinkStall } from '../../spec/network/traffic.js';
import { Random } from '../../spec/random.js';
import { SyntheticSources, TracedSources, type Sources } from '../traffic/sources.js';
import type { Fabric } from './fabric.js';
import { FATE } from './kernel/state.js';

interface PendingReply {
  readonly message: Message;
  readonly destination: number;
  readonly created: number;
  readonly isMeasured: boolean;
}

export type OnPacketEnd = (slot: number, created: number, isMeasured: boolean) => void;

/** The nodes at the fabric's ports: they create packets, answer requests, and stall. */
export class Endpoints {
  /** Packets created before this cycle are measured. */
  measureBefore = 0;
  /** While false, nodes create no packets and no replies. */
  isCreating = true;
  /** Measured packets in the fabric, and measured replies that wait to enter it. */
  measuredUnderway = 0;
  readonly sources: Sources;
  readonly createdAt: Int32Array;
  private readonly isMeasured: Uint8Array;
  /** By slot, the reply that a request asks for. */
  private readonly replyTo: (Message | undefined)[] = [];
  private readonly pending: PendingReply[][];
  private readonly replies?: Replies;
  private readonly stalls: readonly SinkStall[];
  private readonly stallRandom: Random;
  /** Packets from and to failed routers are never sent. */
  private readonly failed?: ReadonlySet<number>;

  constructor(
    private readonly fabric: Fabric,
    private readonly onPacketEnd: OnPacketEnd,
  ) {
    const { traffic, topology, run, failedRouters } = fabric.network;
    const { load } = traffic;
    const lanes = { flits: fabric.state.laneFlit, stride: fabric.state.lanes };
    this.sources =
      load.kind === 'trace'
        ? new TracedSources(load, lanes, topology)
        : new SyntheticSources(load, lanes, topology, run.seed);
    this.createdAt = new Int32Array(fabric.state.maxPackets);
    this.isMeasured = new Uint8Array(fabric.state.maxPackets);
    this.pending = Array.from({ length: topology.nodes }, () => []);
    this.replies = traffic.replies;
    this.stalls = traffic.stalls;
    this.stallRandom = new Random(run.seed);
    this.failed = failedRouters?.length ? new Set(failedRouters) : undefined;
  }

  /** Runs one cycle of the nodes and the fabric. */
  step(): void {
    const { fabric } = this;
    const { now, state } = fabric;
    if (this.isCreating) this.createPackets(now);
    if (state.sinksStall) this.setSinks(now);
    const finished = fabric.step();
    for (let index = 0; index < finished; index++) this.retire(state.finished[index], now);
  }

  /** Runs one cycle, and more while `end` is not reached. */
  runUntil(end: number): void {
    do this.step();
    while (this.fabric.now < end);
  }

  /** Forgets the packets that wait at their sources. */
  clearBacklog(): void {
    if (this.sources instanceof SyntheticSources) this.sources.skipTo(this.fabric.now);
    for (const replies of this.pending) replies.length = 0;
    this.measuredUnderway = 0;
  }

  /** Requests are class 0. */
  refusesClass(node: number, messageClass: number): boolean {
    return (
      this.isCreating && messageClass === 0 && this.pending[node].length >= (this.replies?.queue ?? Infinity)
    );
  }

  private createPackets(now: number): void {
    const { sources, replies, failed } = this;
    if (replies !== undefined) {
      const lane = this.fabric.state.lanes - 1;
      for (let node = 0; node < this.pending.length; node++)
        if (this.pending[node].length > 0) this.sendReply(node, lane, now);
    }
    for (let node = sources.draw(0, now); node >= 0; node = sources.draw(node + 1, now)) {
      if (failed && (failed.has(node) || failed.has(sources.destination))) continue;
      const created = this.fabric.network.traffic.countsQueueing ? sources.created : now;
      const slot = this.send(
        node,
        0,
        sources.destination,
        sources.message,
        created,
        created < this.measureBefore,
      );
      if (replies !== undefined) this.replyTo[slot] = sources.message.reply;
    }
  }

  private sendReply(node: number, lane: number, now: number): void {
    const [{ message, destination, created, isMeasured }] = this.pending[node];
    if (created > now || !this.fabric.isFree(node, lane)) return;
    this.pending[node].shift();
    if (lane === 0 && this.sources instanceof SyntheticSources) this.sources.interrupt(node);
    this.measuredUnderway -= Number(isMeasured);
    const slot = this.send(
      node,
      lane,
      destination,
      message,
      created,
      isMeasured || created < this.measureBefore,
    );
    this.replyTo[slot] = undefined;
  }

  private send(
    node: number,
    lane: number,
    to: number,
    message: Message,
    created: number,
    isMeasured: boolean,
  ): number {
    const slot = this.fabric.send(node, lane, to, message);
    this.createdAt[slot] = created;
    this.isMeasured[slot] = Number(isMeasured);
    this.measuredUnderway += Number(isMeasured);
    return slot;
  }

  private setSinks(now: number): void {
    const { accepting } = this.fabric.state;
    for (let node = 0; node < accepting.length; node++)
      accepting[node] = this.refusesClass(node, 0) ? ~1 : ~0;
    for (const { nodes, probability, from, until } of this.stalls) {
      if (now < from || now >= until) continue;
      for (const node of nodes) if (this.stallRandom.chance(probability)) accepting[node] = 0;
    }
  }

  private retire(slot: number, now: number): void {
    const { fabric, replies } = this;
    const isMeasured = this.isMeasured[slot] === 1;
    this.onPacketEnd(slot, this.createdAt[slot], isMeasured);
    this.measuredUnderway -= Number(isMeasured);
    const message = replies && this.replyTo[slot];
    if (message && fabric.state.packetFate[slot] === FATE.DELIVERED) {
      const reply = {
        message,
        destination: fabric.packetSource[slot],
        created: now + replies.delay,
        isMeasured,
      };
      this.pending[fabric.state.packetDest[slot]].push(reply);
      this.measuredUnderway += Number(isMeasured);
    }
    fabric.release(slot);
  }
}
