// Finds packets that can never move again. It is exact, not a timeout: a channel counts as stuck only if
// everything that could release it is stuck too. So it sees a deadlock in one corner of a busy network, and
// never mistakes a slow network for one.
import { bitsOf } from '../kernel/bits.js';
import type { Fabric } from './fabric.js';
import { STAGE } from './kernel/state.js';

/** A packet that waits at the front of one buffer. Each waits for the next in the list. */
export interface BlockedPacket {
  readonly packet: number;
  readonly source: number;
  readonly destination: number;
  readonly class: number;
  readonly node: number;
  /** The buffer: a router's input port, or the node's sink or source. */
  readonly place: number | 'sink' | 'source';
  /** -1 at a source that has no channel yet. */
  readonly vc: number;
  readonly waitsFor: 'channel' | 'credit' | 'reply-queue' | 'faulty-link';
}

export interface Deadlock {
  /** The last waits for the first, unless it waits for a link that never works again. */
  readonly cycle: readonly BlockedPacket[];
  /** All the buffers that are stuck, in the cycle or behind it. */
  readonly stuckBuffers: number;
}

/** Waiters are input channels, and sources' lanes as `~lane`. */
interface Wait {
  readonly reason: BlockedPacket['waitsFor'];
  /** It is released if any of these moves. */
  readonly on: readonly number[];
}

/** `refusesClass` says whether a sink refuses a class until its node has sent a reply. */
export function findDeadlock(
  fabric: Fabric,
  refusesClass: (node: number, messageClass: number) => boolean,
): Deadlock | undefined {
  const stuck = stuckAmong(new WaitGraph(fabric, refusesClass).waits());
  if (stuck.size === 0) return undefined;
  const visited = new Map<number, number>();
  let waiter: number | undefined = stuck.keys().next().value;
  for (; waiter !== undefined && !visited.has(waiter); waiter = stuck.get(waiter)!.on[0])
    visited.set(waiter, visited.size);
  const cycle = [...visited.keys()].slice(waiter === undefined ? -1 : visited.get(waiter));
  return { cycle: cycle.map((each) => describe(fabric, each, stuck.get(each)!)), stuckBuffers: stuck.size };
}

/** The largest set whose members wait only on each other. */
function stuckAmong(waits: Map<number, Wait>): Map<number, Wait> {
  const dependents = new Map<number, number[]>();
  for (const [waiter, { on }] of waits) {
    for (const other of on) {
      if (!dependents.has(other)) dependents.set(other, []);
      dependents.get(other)!.push(waiter);
    }
  }
  const moving = [...dependents.keys()].filter((other) => !waits.has(other));
  for (const other of moving) {
    for (const waiter of dependents.get(other) ?? []) if (waits.delete(waiter)) moving.push(waiter);
  }
  return waits;
}

class WaitGraph {
  /** For each output channel that is held, its holder. */
  private readonly holders = new Map<number, number>();
  /** The routers at which a link is yet to fail or recover, which may give their heads new offers. */
  private readonly changing: ReadonlySet<number>;

  constructor(
    private readonly fabric: Fabric,
    private readonly refusesClass: (node: number, messageClass: number) => boolean,
  ) {
    const { faults, topology } = fabric.network;
    const pending = faults.filter(
      ({ from, until }) => from >= fabric.now || (until >= fabric.now && until < Infinity),
    );
    this.changing = new Set(pending.map((fault) => topology.links[fault.link].from));
  }

  waits(): Map<number, Wait> {
    const { stage, occupancy, outChannel, laneFlit, laneChannel } = this.fabric.state;
    const waiters: number[] = [];
    for (let channel = 0; channel < stage.length; channel++) {
      if (occupancy[channel] > 0) waiters.push(channel);
      if (stage[channel] === STAGE.GRANTED || stage[channel] === STAGE.ACTIVE)
        this.holders.set(outChannel[channel], channel);
    }
    for (let lane = 0; lane < laneFlit.length; lane++) {
      if (laneFlit[lane] >= 0) waiters.push(~lane);
      if (laneChannel[lane] >= 0) this.holders.set(laneChannel[lane], ~lane);
    }
    const waits = new Map<number, Wait>();
    for (const waiter of waiters) {
      const wait = waiter < 0 ? this.laneWait(~waiter) : this.channelWait(waiter);
      if (wait) waits.set(waiter, wait);
    }
    return waits;
  }

  private channelWait(channel: number): Wait | undefined {
    const { state } = this.fabric;
    const port = channel >> state.vcBits;
    if (port >= state.terminals) {
      const node = port - state.terminals;
      const refused = this.refusesClass(node, state.packetClass[slotOf(this.fabric, channel)]);
      return refused ? { reason: 'reply-queue', on: [~((node + 1) * state.lanes - 1)] } : undefined;
    }
    if (state.stage[channel] === STAGE.ACTIVE) return this.creditWait(state.outChannel[channel]);
    if (state.stage[channel] !== STAGE.WAITING || this.changing.has(Math.floor(port / state.ports)))
      return undefined;
    const first = channel * state.maxOffers;
    const offers = Array.from({ length: state.offerCount[channel] }, (_, index) => first + index);
    return this.grantWait(
      offers.map((slot) => [state.offerPort[slot], state.offerVcs[slot], state.offerNeeds[slot]]),
    );
  }

  private laneWait(lane: number): Wait | undefined {
    const { state } = this.fabric;
    if (state.laneChannel[lane] >= 0) return this.creditWait(state.laneChannel[lane]);
    const { firstVc, vcs } = this.fabric.network.classes[state.packetClass[slotOf(this.fabric, ~lane)]];
    const port = state.terminals + Math.floor(lane / state.lanes);
    return this.grantWait([[port, (2 ** vcs - 1) << firstVc, state.waitForTailCredit ? state.depth : 1]]);
  }

  private creditWait(out: number): Wait | undefined {
    return this.lacksRoom(out, 1) ? { reason: 'credit', on: [this.bufferBehind(out)] } : undefined;
  }

  private grantWait(
    offers: readonly (readonly [port: number, vcs: number, credits: number])[],
  ): Wait | undefined {
    const on: number[] = [];
    for (const [port, vcs, credits] of offers) {
      for (const vc of bitsOf(vcs)) {
        const out = (port << this.fabric.state.vcBits) | vc;
        const blocker =
          this.holders.get(out) ?? (this.lacksRoom(out, credits) ? this.bufferBehind(out) : undefined);
        if (blocker === undefined) return undefined;
        on.push(blocker);
      }
    }
    return { reason: on.length > 0 ? 'channel' : 'faulty-link', on };
  }

  /** By the buffer's contents, not by the credits, some of which may be on their way back. */
  private lacksRoom(out: number, flits: number): boolean {
    const { depth, occupancy } = this.fabric.state;
    return depth - occupancy[this.bufferBehind(out)] < flits;
  }

  private bufferBehind(out: number): number {
    const { downstream, vcBits, vcMask } = this.fabric.state;
    return (downstream[out >> vcBits] << vcBits) | (out & vcMask);
  }
}

function slotOf({ state }: Fabric, waiter: number): number {
  const flit =
    waiter < 0 ? state.laneFlit[~waiter] : state.fifo[(waiter << state.depthBits) + state.front[waiter]];
  return flit >> state.flitBits;
}

function describe(fabric: Fabric, waiter: number, { reason }: Wait): BlockedPacket {
  const { ports, terminals, vcBits, vcMask, lanes, laneChannel, packetDest, packetClass } = fabric.state;
  const slot = slotOf(fabric, waiter);
  const packet = {
    packet: fabric.packetNumber[slot],
    source: fabric.packetSource[slot],
    destination: packetDest[slot],
    class: packetClass[slot],
    waitsFor: reason,
  };
  if (waiter < 0) {
    const channel = laneChannel[~waiter];
    return {
      ...packet,
      node: Math.floor(~waiter / lanes),
      place: 'source',
      vc: channel < 0 ? -1 : channel & vcMask,
    };
  }
  const [port, vc] = [waiter >> vcBits, waiter & vcMask];
  if (port >= terminals) return { ...packet, node: port - terminals, place: 'sink', vc };
  return { ...packet, node: Math.floor(port / ports), place: port % ports, vc };
}
