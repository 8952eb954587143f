// The input channels' buffers, and the credits that guard them.
import type { State } from './state.js';
import type { Wheels } from './wheel.js';

export interface Buffers {
  nodeOf(port: number): number;
  /** The first set bit of a mask at or after `pointer`, going round. */
  roundRobin(mask: number, pointer: number): number;
  frontFlit(channel: number): number;
  push(now: number, channel: number, flit: number): void;
  /** Takes the front flit, and sends its credit upstream. */
  pop(now: number, channel: number): number;
  returnCredit(now: number, channel: number): void;
  /** After a tail has left, the next packet's head starts to be routed in the next cycle. */
  nextPacket(now: number, channel: number): void;
  /** Lets a channel bid for the switch, if `wanted` is 1. */
  makeReady(channel: number, wanted: number): void;
  /** Those of an output port's channels `among` that have at least this many credits. */
  withCredits(port: number, among: number, least: number): number;
  finishIf(wanted: boolean, packet: number): void;
}

export function buffers(scope: State & Wheels): Buffers {
  const { lowestBit, vcBits, depthBits, depthMask, routingDelay, IDLE, ROUTING, creditWheel, routeWheel } =
    scope;
  const { fifo, front, occupancy, stage, credits, creditLeap, creditDelay } = scope;
  const { ports, ready, residence, finished, finishedCount } = scope;

  function nodeOf(port: number): number {
    return (port / ports) | 0;
  }

  function roundRobin(mask: number, pointer: number): number {
    const ahead = mask & (-1 << pointer);
    return lowestBit(ahead !== 0 ? ahead : mask);
  }

  function frontFlit(channel: number): number {
    return fifo[(channel << depthBits) + front[channel]];
  }

  function push(now: number, channel: number, flit: number): void {
    const held = occupancy[channel];
    fifo[(channel << depthBits) + ((front[channel] + held) & depthMask)] = flit;
    occupancy[channel] = held + 1;
    residence[channel >> vcBits] -= now;
  }

  function returnCredit(now: number, channel: number): void {
    const port = channel >> vcBits;
    creditWheel.postIf(true, now + creditDelay[port], channel + creditLeap[port]);
  }

  function pop(now: number, channel: number): number {
    const at = front[channel];
    const flit = fifo[(channel << depthBits) + at];
    front[channel] = (at + 1) & depthMask;
    occupancy[channel]--;
    residence[channel >> vcBits] += now + 1;
    returnCredit(now, channel);
    return flit;
  }

  function nextPacket(now: number, channel: number): void {
    const hasHead = occupancy[channel] > 0;
    stage[channel] = hasHead ? ROUTING : IDLE;
    routeWheel.postIf(hasHead, now + 1 + routingDelay, channel);
  }

  function makeReady(channel: number, wanted: number): void {
    ready[channel >> 5] |= wanted << channel;
  }

  function withCredits(port: number, among: number, least: number): number {
    let found = 0;
    for (let rest = among; rest !== 0; rest &= rest - 1) {
      const vc = lowestBit(rest);
      found |= Number(credits[(port << vcBits) | vc] >= least) << vc;
    }
    return found;
  }

  function finishIf(wanted: boolean, packet: number): void {
    finished[finishedCount[0]] = packet;
    finishedCount[0] += Number(wanted);
  }

  return {
    nodeOf,
    roundRobin,
    frontFlit,
    push,
    pop,
    returnCredit,
    nextPacket,
    makeReady,
    withCredits,
    finishIf,
  };
}
