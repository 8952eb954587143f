// Sources and sinks.
import type { Buffers } from './buffers.js';
import type { FlitLogger, State } from './state.js';
import type { Wheels } from './wheel.js';

export interface Terminals {
  /** Each source sends at most one flit, from its highest lane that can. */
  injectFlits(now: number): void;
  /** Each sink takes at most one flit. */
  ejectFlits(now: number): void;
}

export function terminals(scope: State & Buffers & Wheels & FlitLogger): Terminals {
  const {
    lowestBit,
    nodes,
    terminals,
    vcs,
    vcBits,
    vcMask,
    flitBits,
    flitMask,
    depth,
    lanes,
    INJECT,
    EJECT,
  } = scope;
  const { waitForTailCredit, sinksStall, logging, flitLeap, flitSlots, classFirstVc, classVcs } = scope;
  const { laneFlit, laneChannel, laneLastVc, busySources, accepting, sinkNextVc, busySinks } = scope;
  const { occupancy, credits, unheld, flitsSent, flitsReceived, switchWaits } = scope;
  const { packetClass, packetInjected, packetUnreceived, flitWheel, logFlit } = scope;
  const { roundRobin, frontFlit, push, pop, returnCredit, withCredits, finishIf } = scope;

  /** Gives a lane's head the next free channel of its class, if one has room. */
  function takeChannel(now: number, port: number, lane: number): void {
    const packet = laneFlit[lane] >> flitBits;
    const ownVcs = ~(-2 << (classVcs[packetClass[packet]] - 1)) << classFirstVc[packetClass[packet]];
    const free = withCredits(port, ownVcs & unheld[port], waitForTailCredit ? depth : 1);
    if (free === 0) return;
    const vc = roundRobin(free, laneLastVc[lane] + 1);
    laneLastVc[lane] = vc;
    laneChannel[lane] = (port << vcBits) | vc;
    unheld[port] &= ~(1 << vc);
    packetInjected[packet] = now;
  }

  function send(now: number, port: number, lane: number): boolean {
    if (laneChannel[lane] < 0) takeChannel(now, port, lane);
    const out = laneChannel[lane];
    if (out < 0 || credits[out] === 0) return false;
    const flit = laneFlit[lane];
    const tailMask = -Number((flit & flitMask) === 0);
    if (logging) logFlit(INJECT, out, flit);
    flitWheel.postPair(2 * now + flitSlots[port], out + flitLeap[port], flit);
    credits[out]--;
    flitsSent[port]++;
    laneFlit[lane] = (flit - 1) | tailMask;
    laneChannel[lane] = out | tailMask;
    unheld[port] |= (1 << (out & vcMask)) & tailMask;
    return true;
  }

  function injectFlits(now: number): void {
    for (let word = 0; word << 5 < nodes; word++) {
      for (let rest = busySources[word]; rest !== 0; rest &= rest - 1) {
        const node = (word << 5) | lowestBit(rest);
        let sent = false;
        let isIdle = 1;
        for (let lane = node * lanes + lanes - 1; lane >= node * lanes; lane--) {
          if (!sent && laneFlit[lane] >= 0) sent = send(now, terminals + node, lane);
          isIdle &= Number(laneFlit[lane] < 0);
        }
        if (!sent) switchWaits[2 * (terminals + node)]++;
        busySources[word] &= ~(isIdle << node);
      }
    }
  }

  function receive(channel: number, flit: number): void {
    if (logging) logFlit(EJECT, channel, flit);
    flitsReceived[(channel >> vcBits) - terminals]++;
    packetUnreceived[flit >> flitBits] = flit & flitMask;
    finishIf((flit & flitMask) === 0, flit >> flitBits);
  }

  function drainSink(now: number, node: number): void {
    const port = terminals + node;
    let takeable = 0;
    let held = 0;
    for (let vc = 0; vc < vcs; vc++) {
      if (occupancy[(port << vcBits) | vc] === 0) continue;
      held += occupancy[(port << vcBits) | vc];
      takeable |= ((accepting[node] >> packetClass[frontFlit((port << vcBits) | vc) >> flitBits]) & 1) << vc;
    }
    if (takeable === 0) return;
    const vc = roundRobin(takeable, sinkNextVc[node]);
    const channel = (port << vcBits) | vc;
    sinkNextVc[node] = vc + 1;
    receive(channel, pop(now, channel));
    if (held === 1) busySinks[node >> 5] &= ~(1 << node);
  }

  function ejectFlits(now: number): void {
    const end = flitWheel.take(2 * now + 1);
    for (let at = flitWheel.start(2 * now + 1); at < end; at += 2) {
      const channel = flitWheel.wordAt(at);
      if (sinksStall) {
        const node = (channel >> vcBits) - terminals;
        push(now, channel, flitWheel.secondAt(at));
        busySinks[node >> 5] |= 1 << node;
      } else {
        receive(channel, flitWheel.secondAt(at));
        returnCredit(now, channel);
      }
    }
    if (!sinksStall) return;
    for (let word = 0; word << 5 < nodes; word++) {
      for (let rest = busySinks[word]; rest !== 0; rest &= rest - 1)
        drainSink(now, (word << 5) | lowestBit(rest));
    }
  }

  return { injectFlits, ejectFlits };
}
