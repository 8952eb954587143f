// The routing stage: asks the relation about a head, and keeps its offers beside the input channel.
import type { OfferSink, Route } from '../../../spec/network/routing/lookup.js';
import type { Buffers } from './buffers.js';
import type { State } from './state.js';
import type { Wheels } from './wheel.js';

export function offerStore(scope: State & Buffers): { offer: OfferSink } {
  const { ports, vcBits, flitBits, depth, maxOffers, severalClasses, ESCAPE_FLAG, DROP_FLAG } = scope;
  const { adaptive, usesEscape, dropsIfBusy, waitForTailCredit, vcNeedsCredit, grantsNeedCredits } = scope;
  const { offerCount, offerPort, offerVcs, offerEscapes, offerNeeds, fateIfBlocked, DROPPED } = scope;
  const { classFirstVc, packetClass, packetFlits, nodeOf, frontFlit } = scope;

  function creditsNeeded(channel: number, flags: number): number {
    if (dropsIfBusy && (flags & DROP_FLAG) !== 0)
      return Math.max(depth, packetFlits[frontFlit(channel) >> flitBits]);
    if (waitForTailCredit || (usesEscape && (flags & ESCAPE_FLAG) === 0)) return depth;
    return Number(vcNeedsCredit);
  }

  function offer(channel: number, port: number, firstVc: number, lastVc: number, flags: number): void {
    const index = adaptive ? offerCount[channel] : 0;
    const slot = channel * maxOffers + index;
    const shift = severalClasses ? classFirstVc[packetClass[frontFlit(channel) >> flitBits]] : 0;
    offerCount[channel] = index + 1;
    offerPort[slot] = nodeOf(channel >> vcBits) * ports + port;
    offerVcs[slot] = ((-1 << firstVc) & ~(-2 << lastVc)) << shift;
    if (usesEscape) offerEscapes[slot] = flags & ESCAPE_FLAG;
    if (grantsNeedCredits) offerNeeds[slot] = creditsNeeded(channel, flags);
    if (dropsIfBusy && (flags & DROP_FLAG) !== 0) fateIfBlocked[channel] = DROPPED;
  }

  return { offer };
}

export interface RoutingStage {
  routeHead(now: number, channel: number): void;
  /** Routes the heads whose routing delay ends, which then wait for an output channel. */
  routeHeads(now: number): void;
}

type Scope = State & Buffers & Wheels & { readonly offer: OfferSink; readonly route: Route };

export function routingStage(scope: Scope): RoutingStage {
  const { ports, vcs, vcBits, vcMask, flitBits, ejectionVcs, severalClasses, usesCoin, dropsUnroutable } =
    scope;
  const { WAITING, DELIVERED, UNROUTABLE, ESCAPE_FLAG, LFSR_PERIOD } = scope;
  const { stage, offerCount, fateIfBlocked, waiting, waitingCount, working, lfsrStates, lfsrPhase } = scope;
  const { classFirstVc, classVcs, packetClass, packetDest, packetHops } = scope;
  const { routeWheel, nodeOf, frontFlit, offer, route } = scope;

  function coin(now: number, node: number, port: number, vc: number): number {
    const state = lfsrStates[((now % LFSR_PERIOD) + lfsrPhase[node]) % LFSR_PERIOD];
    return (state >> ((port * vcs + vc) & 15)) & 1;
  }

  function routeHead(now: number, channel: number): void {
    const node = nodeOf(channel >> vcBits);
    const port = (channel >> vcBits) - node * ports;
    const vc = channel & vcMask;
    const packet = frontFlit(channel) >> flitBits;
    const dest = packetDest[packet];
    const firstVc = severalClasses ? classFirstVc[packetClass[packet]] : 0;
    const ownVcs = severalClasses ? classVcs[packetClass[packet]] : vcs;
    offerCount[channel] = 0;
    fateIfBlocked[channel] = DELIVERED;
    // The way to the sink closes no cycle, so like an escape channel it need not be empty to be granted.
    if (dest === node) offer(channel, ports - 1, 0, Math.min(ejectionVcs, ownVcs) - 1, ESCAPE_FLAG);
    else
      route(
        channel,
        node,
        dest,
        port,
        vc - firstVc,
        ownVcs,
        usesCoin ? coin(now, node, port, vc) : 0,
        working[node],
      );
    if (dropsUnroutable && offerCount[channel] === 0) fateIfBlocked[channel] = UNROUTABLE;
  }

  function routeHeads(now: number): void {
    const end = routeWheel.take(now);
    let count = waitingCount[0];
    for (let at = routeWheel.start(now); at < end; at++) {
      const channel = routeWheel.wordAt(at);
      routeHead(now, channel);
      packetHops[frontFlit(channel) >> flitBits]++;
      stage[channel] = WAITING;
      waiting[count] = channel;
      count++;
    }
    waitingCount[0] = count;
  }

  return { routeHead, routeHeads };
}
