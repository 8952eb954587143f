// Virtual-channel allocation. In each cycle a waiting head picks one of its offers and bids for that offer's
// free channels, so a head that has an escape offer keeps bidding for it.
import type { Allocation } from './allocator.js';
import type { Buffers } from './buffers.js';
import type { RoutingStage } from './routing.js';
import type { FlitLogger, State } from './state.js';
import type { SwitchBidding } from './switch.js';
import type { Wheels } from './wheel.js';

export interface VcGrants {
  grantVc(now: number, channel: number, out: number): void;
  /** Lets the heads whose allocation delay ends bid for the switch. */
  activateHeads(now: number): void;
}

export function vcGrants(scope: State & Buffers & Wheels): VcGrants {
  const { GRANTED, ACTIVE, vcBits, vcMask, grantDelay, speculative } = scope;
  const { stage, outChannel, occupancy, unheld, vcGrants, grantWheel, makeReady } = scope;

  function grantVc(now: number, channel: number, out: number): void {
    unheld[out >> vcBits] &= ~(1 << (out & vcMask));
    outChannel[channel] = out;
    stage[channel] = GRANTED;
    vcGrants[out >> vcBits]++;
    grantWheel.postIf(true, now + grantDelay, channel);
  }

  function activateHeads(now: number): void {
    const end = grantWheel.take(now);
    for (let at = grantWheel.start(now); at < end; at++) {
      const channel = grantWheel.wordAt(at);
      // A speculating head may have left already, and with it a packet of one flit.
      if (speculative && stage[channel] !== GRANTED) continue;
      stage[channel] = ACTIVE;
      makeReady(channel, speculative ? Number(occupancy[channel] > 0) : 1);
    }
  }

  return { grantVc, activateHeads };
}

export interface VcAllocation {
  allocateVcs(now: number): void;
  /** A packet that is being dropped leaves its buffer at one flit a cycle, without the switch. */
  dropFlits(now: number): void;
}

type Scope = State &
  Buffers &
  RoutingStage &
  SwitchBidding &
  FlitLogger & { readonly vcAllocator: Allocation };

export function vcAllocation(scope: Scope): VcAllocation {
  const { lowestBit, vcBits, flitBits, flitMask, depth, maxOffers, WAITING, DROPPING, DELIVERED, DROP } =
    scope;
  const { adaptive, usesEscape, selectsByCredits, grantsNeedCredits, speculative, linksChange, logging } =
    scope;
  const { offerCount, offerPort, offerVcs, offerEscapes, offerNeeds, fateIfBlocked } = scope;
  const { stage, occupancy, credits, unheld, changedAt } = scope;
  const { waiting, waitingCount, dropping, droppingCount, packetFate, packetUnreceived } = scope;
  const { vcBids, vcBusyStalls, flitsDropped, vcAllocator, routeHead, requestSwitchIf, logFlit } = scope;
  const { nodeOf, frontFlit, pop, nextPacket, withCredits, finishIf } = scope;

  function freeVcs(slot: number): number {
    const free = offerVcs[slot] & unheld[offerPort[slot]];
    return grantsNeedCredits ? withCredits(offerPort[slot], free, offerNeeds[slot]) : free;
  }

  /** Held channels count too: they are what tells a busy port from a quiet one. */
  function creditsOf(slot: number): number {
    let sum = 0;
    for (let rest = offerVcs[slot]; rest !== 0; rest &= rest - 1)
      sum += credits[(offerPort[slot] << vcBits) | lowestBit(rest)];
    return sum;
  }

  /** The best offer with a free channel, the earliest of equals, or else the first offer. */
  function selectOffer(channel: number): number {
    let best = channel * maxOffers;
    let bestScore = -1;
    for (let slot = best, end = best + offerCount[channel]; slot < end; slot++) {
      if (freeVcs(slot) === 0) continue;
      const room = selectsByCredits ? creditsOf(slot) : 0;
      const score = usesEscape && offerEscapes[slot] !== 0 ? room : room + (depth << vcBits) + 1;
      best = score > bestScore ? slot : best;
      bestScore = Math.max(score, bestScore);
    }
    return best;
  }

  function bidForVc(now: number, channel: number): void {
    const slot = adaptive ? selectOffer(channel) : channel;
    const port = offerPort[slot];
    const free = freeVcs(slot);
    if (free === 0) {
      vcBusyStalls[port]++;
      return;
    }
    vcBids[port]++;
    vcAllocator.bidForAny(channel, port << vcBits, free);
    if (speculative) requestSwitchIf(withCredits(port, free, 1) !== 0, now, channel, port, true);
  }

  function startDropping(channel: number): void {
    stage[channel] = DROPPING;
    packetFate[frontFlit(channel) >> flitBits] = fateIfBlocked[channel];
    dropping[droppingCount[0]] = channel;
    droppingCount[0]++;
  }

  function allocateVcs(now: number): void {
    const count = waitingCount[0];
    for (let index = 0; index < count; index++) {
      const channel = waiting[index];
      if (linksChange && changedAt[nodeOf(channel >> vcBits)] === now) routeHead(now, channel);
      if (offerCount[channel] > 0) bidForVc(now, channel);
    }
    vcAllocator.allocate(now);
    let kept = 0;
    for (let index = 0; index < count; index++) {
      const channel = waiting[index];
      if (fateIfBlocked[channel] !== DELIVERED && stage[channel] === WAITING) startDropping(channel);
      waiting[kept] = channel;
      kept += Number(stage[channel] === WAITING);
    }
    waitingCount[0] = kept;
  }

  function dropFlits(now: number): void {
    let kept = 0;
    for (let index = 0; index < droppingCount[0]; index++) {
      const channel = dropping[index];
      if (occupancy[channel] > 0) {
        const flit = pop(now, channel);
        if (logging) logFlit(DROP, channel, flit);
        flitsDropped[nodeOf(channel >> vcBits)]++;
        packetUnreceived[flit >> flitBits] = flit & flitMask;
        finishIf((flit & flitMask) === 0, flit >> flitBits);
        if ((flit & flitMask) === 0) nextPacket(now, channel);
      }
      dropping[kept] = channel;
      kept += Number(stage[channel] === DROPPING);
    }
    droppingCount[0] = kept;
  }

  return { allocateVcs, dropFlits };
}
