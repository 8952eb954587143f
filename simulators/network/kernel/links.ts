// What reaches the routers at the start of a cycle.
import type { Buffers } from './buffers.js';
import type { State } from './state.js';
import type { Wheels } from './wheel.js';

export interface Links {
  receiveCredits(now: number): void;
  receiveFlits(now: number): void;
}

export function links(scope: State & Buffers & Wheels): Links {
  const { IDLE, ROUTING, ACTIVE, routingDelay, credits, stage } = scope;
  const { creditWheel, flitWheel, routeWheel, push, makeReady } = scope;

  function receiveCredits(now: number): void {
    const end = creditWheel.take(now);
    for (let at = creditWheel.start(now); at < end; at++) credits[creditWheel.wordAt(at)]++;
  }

  function receiveFlits(now: number): void {
    const end = flitWheel.take(2 * now);
    for (let at = flitWheel.start(2 * now); at < end; at += 2) {
      const channel = flitWheel.wordAt(at);
      const found = stage[channel];
      push(now, channel, flitWheel.secondAt(at));
      stage[channel] = found === IDLE ? ROUTING : found;
      routeWheel.postIf(found === IDLE, now + routingDelay, channel);
      makeReady(channel, Number(found === ACTIVE));
    }
  }

  return { receiveCredits, receiveFlits };
}
