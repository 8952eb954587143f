import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { MAX_CYCLES, type Network } from '../../spec/network/network.js';
import { COLLECTION_INTERVAL, Counters } from './counters.js';
import { findDeadlock, type Deadlock } from './deadlock.js';
import { Endpoints } from './endpoints.js';
import { Fabric, type FabricOptions } from './fabric.js';
import { FATE } from './kernel/state.js';
import { PacketStatistics } from './packet-statistics.js';

export interface ExperimentOptions extends FabricOptions {
  /** Called now and then with the cycles run so far. It may throw to end the run. */
  readonly onProgress?: (cycles: number) => void;
}

/** About how many router-cycles pass between calls of `onProgress`. */
const PROGRESS_INTERVAL = 2 ** 19;
const FIRST_DEADLOCK_SEARCH = 256;

/** A running network and what has been measured on it. The schedules drive it. */
export class Experiment {
  readonly fabric: Fabric;
  readonly endpoints: Endpoints;
  packets: PacketStatistics;
  readonly counters: Counters;
  deadlock?: Deadlock;
  /** Until measurement starts, every packet counts, so that a run that ends early still has figures. */
  private isWarmingUp = true;
  private hasMeasured = false;
  /** The sums that the stopping rules read, since the window was last restarted. */
  private readonly window = { start: 0, latency: 0, packets: 0, flitsBefore: 0 };
  private nextSearch = FIRST_DEADLOCK_SEARCH;
  private nextProgress = 0;

  constructor(
    readonly network: Network,
    private readonly options: ExperimentOptions = {},
  ) {
    this.fabric = new Fabric(network, options);
    this.endpoints = new Endpoints(this.fabric, (slot, created, isMeasured) =>
      this.record(slot, created, isMeasured),
    );
    this.packets = new PacketStatistics(this.fabric, 0);
    this.counters = new Counters(this.fabric);
  }

  get now(): number {
    return this.fabric.now;
  }

  /** Runs up to `cycles` cycles, while `goesOn`. Returns false once the network has deadlocked. */
  run(cycles: number, goesOn?: () => boolean): boolean {
    const { fabric, endpoints } = this;
    for (const end = fabric.now + cycles; fabric.now < end && (goesOn?.() ?? true);) {
      // The cycles between two chores have a loop of their own, which the engine need optimise only once.
      const nextCollection = fabric.now - (fabric.now % COLLECTION_INTERVAL) + COLLECTION_INTERVAL;
      const nextChore = Math.min(end, nextCollection, this.nextProgress, this.nextSearch);
      endpoints.runUntil(goesOn ? fabric.now + 1 : nextChore);
      if (fabric.now % COLLECTION_INTERVAL === 0) this.counters.collect();
      if (fabric.now >= this.nextProgress) this.reportProgress();
      if (fabric.now >= this.nextSearch && this.searchForDeadlock()) return false;
    }
    return true;
  }

  searchForDeadlock(): boolean {
    this.deadlock ??= findDeadlock(this.fabric, (node, messageClass) =>
      this.endpoints.refusesClass(node, messageClass),
    );
    // A deadlock lasts, so searches can thin out as the run goes on.
    this.nextSearch = this.now + Math.max(FIRST_DEADLOCK_SEARCH, this.now >> 1);
    return this.deadlock !== undefined;
  }

  restartWindow(): void {
    Object.assign(this.window, {
      start: this.now,
      latency: 0,
      packets: 0,
      flitsBefore: this.flitsReceived(),
    });
  }

  startWarmUp(): void {
    this.isWarmingUp = true;
    this.endpoints.measureBefore = 0;
    this.endpoints.isCreating = true;
    this.endpoints.clearBacklog();
  }

  startMeasuring(): void {
    if (!this.hasMeasured) {
      this.packets = new PacketStatistics(this.fabric, this.now);
      this.counters.forgetMeasured();
    }
    this.hasMeasured = true;
    this.isWarmingUp = false;
    this.endpoints.measureBefore = 2 * MAX_CYCLES;
    this.counters.setMeasuring(true);
    this.restartWindow();
  }

  stopMeasuring(): void {
    this.endpoints.measureBefore = Math.min(this.endpoints.measureBefore, this.now);
    this.counters.setMeasuring(false);
  }

  /** Whether a measured packet is still on its way, or still in a source's queue. */
  awaitsMeasured(): boolean {
    const { endpoints } = this;
    return endpoints.measuredUnderway > 0 || endpoints.sources.earliestUndrawn() <= endpoints.measureBefore;
  }

  windowMeans(): { latency: number; accepted: number } {
    const { start, latency, packets, flitsBefore } = this.window;
    return {
      latency: latency / packets,
      accepted: (this.flitsReceived() - flitsBefore) / (this.now - start),
    };
  }

  /** The window's mean latency, counting each flit in the network by its age so far. */
  latencyWithAges(): number {
    let { latency, packets } = this.window;
    for (const slot of this.fabric.liveSlots()) {
      const flits = this.fabric.state.packetUnreceived[slot];
      latency += flits * (this.now - this.endpoints.createdAt[slot]);
      packets += flits;
    }
    return latency / packets;
  }

  /** By how many cycles the source with the longest queue is behind. */
  backlog(): number {
    return Math.max(0, this.now - this.endpoints.sources.earliestUndrawn());
  }

  /** A packet that has made so many hops that it must have been in some channel twice. */
  circlingPacket(): number | undefined {
    const { packetHops, terminals, vcs } = this.fabric.state;
    return this.fabric.liveSlots().find((slot) => packetHops[slot] > terminals * vcs);
  }

  private flitsReceived(): number {
    this.counters.collect();
    return this.counters.flitsReceived;
  }

  private record(slot: number, created: number, isMeasured: boolean): void {
    if (!isMeasured && !this.isWarmingUp) return;
    const ended = this.fabric.now - 1;
    if (isMeasured || !this.hasMeasured) this.packets.record(slot, created, ended);
    if (this.fabric.state.packetFate[slot] !== FATE.DELIVERED) return;
    this.window.latency += ended - created;
    this.window.packets++;
  }

  private reportProgress(): void {
    if (this.now > 1.05 * MAX_CYCLES) throw new LimitError(`the run passed ${withCommas(MAX_CYCLES)} cycles`);
    this.options.onProgress?.(this.now);
    this.nextProgress = this.now + Math.ceil(PROGRESS_INTERVAL / this.fabric.state.nodes);
  }
}
