import { faultyLinksAt, type Network } from '../../spec/network/network.js';
import { workingPorts } from '../../spec/network/topology.js';
import type { Message } from '../../spec/network/traffic.js';
import type { Engine } from '../kernel/kernel.js';
import { assemble } from './kernel/assemble.js';
import { FATE, FLIT_EVENT, type State } from './kernel/state.js';

/** One flit doing one thing. `port` is an output port, but for a drop, where it is the input port. */
export interface FlitEvent {
  readonly cycle: number;
  readonly event: 'inject' | 'switch' | 'eject' | 'drop';
  /** Packets are numbered from 0 as they are handed to their sources. */
  readonly packet: number;
  /** From 0, the head. */
  readonly flit: number;
  readonly flits: number;
  readonly source: number;
  readonly destination: number;
  readonly node: number;
  readonly port: number;
  readonly vc: number;
}

export interface FabricOptions {
  readonly onFlit?: (event: FlitEvent) => void;
  readonly engine?: Engine;
}

const EVENT_NAMES = Object.keys(FLIT_EVENT).map((name) => name.toLowerCase() as FlitEvent['event']);

/**
 * The routers and links, driven through their ports a cycle at a time: hand packets to free lanes, set
 * `state.accepting`, call `step`, and release the packets that it finished. A packet is known by its slot.
 */
export class Fabric {
  /** The cycle that `step` runs next. */
  now = 0;
  /** The packets handed over and not yet released. */
  inFlight = 0;
  readonly state: State;
  readonly packetSource: Uint16Array;
  readonly packetNumber: Float64Array;
  private readonly kernelStep: (now: number) => number;
  /** Freed slots are reused first, which keeps the ones in use close together. */
  private readonly freeSlots: number[] = [];
  private slotsUsed = 0;
  private packetsSent = 0;
  /** The cycles in which a link fails or recovers, latest first. */
  private readonly linkChanges: number[];

  constructor(
    public network: Network,
    { onFlit, engine }: FabricOptions = {},
  ) {
    const { stalls, replies } = network.traffic;
    const { state, step } = assemble(network, {
      engine,
      sinksStall: stalls.length > 0 || (replies?.queue ?? Infinity) < Infinity,
      logFlit: onFlit && ((event, channel, flit) => onFlit(this.describe(event, channel, flit))),
    });
    this.state = state;
    this.kernelStep = step;
    this.packetSource = new Uint16Array(state.maxPackets);
    this.packetNumber = new Float64Array(state.maxPackets);
    const changes = new Set(network.faults.flatMap((fault) => [fault.from, fault.until]));
    this.linkChanges = [...changes].filter((cycle) => cycle > 0 && cycle < Infinity).sort((a, b) => b - a);
  }

  /**
   * Call it before the first cycle. The function that it returns goes back to reset, which is far cheaper than a
   * new fabric. Its network may differ in lasting faults, and in traffic that the kernel's shape allows.
   */
  restarter(): (network: Network) => void {
    const heap = new Uint8Array(this.state.credits.buffer);
    const atReset = heap.slice();
    return (network) => {
      heap.set(atReset);
      this.network = network;
      this.state.working.set(workingPorts(network.topology, faultyLinksAt(network.faults, 0)));
      this.now = this.inFlight = this.slotsUsed = this.packetsSent = this.freeSlots.length = 0;
    };
  }

  isFree(node: number, lane: number): boolean {
    return this.state.laneFlit[node * this.state.lanes + lane] < 0;
  }

  /** Hands a packet to a free lane, which can send its head in this very cycle. */
  send(source: number, lane: number, destination: number, message: Message): number {
    const { state } = this;
    const slot = this.freeSlots.pop() ?? this.slotsUsed++;
    state.packetDest[slot] = destination;
    state.packetClass[slot] = message.class;
    state.packetFlits[slot] = message.flits;
    state.packetUnreceived[slot] = message.flits;
    state.packetHops[slot] = 0;
    state.packetFate[slot] = FATE.DELIVERED;
    state.laneFlit[source * state.lanes + lane] = (slot << state.flitBits) | (message.flits - 1);
    state.busySources[source >> 5] |= 1 << source;
    this.packetSource[slot] = source;
    this.packetNumber[slot] = this.packetsSent++;
    this.inFlight++;
    return slot;
  }

  /** Runs one cycle, and returns how many packets ended in it. `state.finished` lists their slots. */
  step(): number {
    if (this.linkChanges.length > 0 && this.linkChanges.at(-1) === this.now) this.changeLinks();
    const finished = this.kernelStep(this.now);
    this.now++;
    return finished;
  }

  release(slot: number): void {
    this.freeSlots.push(slot);
    this.inFlight--;
  }

  /** The slots of the packets that have flits yet to arrive. */
  liveSlots(): number[] {
    const slots: number[] = [];
    for (let slot = 0; slot < this.slotsUsed; slot++)
      if (this.state.packetUnreceived[slot] > 0) slots.push(slot);
    return slots;
  }

  private changeLinks(): void {
    const { topology, faults } = this.network;
    const { working, changedAt } = this.state;
    workingPorts(topology, faultyLinksAt(faults, this.now)).forEach((mask, node) => {
      if (mask !== working[node]) changedAt[node] = this.now;
      working[node] = mask;
    });
    this.linkChanges.pop();
  }

  private describe(event: number, channel: number, flit: number): FlitEvent {
    const { ports, terminals, vcBits, vcMask, flitBits, flitMask, packetFlits, packetDest } = this.state;
    const slot = flit >> flitBits;
    const port = channel >> vcBits;
    return {
      cycle: this.now,
      event: EVENT_NAMES[event],
      packet: this.packetNumber[slot],
      flit: packetFlits[slot] - 1 - (flit & flitMask),
      flits: packetFlits[slot],
      source: this.packetSource[slot],
      destination: packetDest[slot],
      node: port < terminals ? Math.floor(port / ports) : port - terminals,
      port: port < terminals ? port % ports : ports - 1,
      vc: channel & vcMask,
    };
  }
}
