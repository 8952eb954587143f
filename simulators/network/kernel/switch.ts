// Switch allocation and traversal. A crossbar input is `port * inputSpeedup + vc mod inputSpeedup`. Of its
// channels that want one output, the next from `nextVc` bids, so a bid's tag is its distance from there.
import type { Allocation } from './allocator.js';
import type { Buffers } from './buffers.js';
import type { FlitLogger, State } from './state.js';
import type { Wheels } from './wheel.js';

export interface Crossbar {
  inputOf(channel: number): number;
  /** Notes the channel whose bid won, unless it speculated in vain. */
  connect(now: number, input: number, outPort: number, tag: number): void;
  /** Moves the winners' flits, and those of packets that kept their connections and have a credit. */
  moveFlits(now: number): void;
}

export function crossbar(scope: State & Buffers & Wheels & FlitLogger): Crossbar {
  const { vcs, vcBits, vcMask, flitMask, inputSpeedup, ACTIVE, GRANTED, SWITCH } = scope;
  const { hasSpeedup, speculative, holdSwitch, logging, flitLeap, flitSlots, flitsSent, switchWaits } = scope;
  const { stage, occupancy, outChannel, credits, unheld, ready, nextVc, winners } = scope;
  const { holds, holdCount, inputHeldFor, outputHeldFor, flitWheel, pop, nextPacket, logFlit } = scope;
  let winnerCount = 0;

  function inputOf(channel: number): number {
    return hasSpeedup
      ? (channel >> vcBits) * inputSpeedup + ((channel & vcMask) % inputSpeedup)
      : channel >> vcBits;
  }

  function hold(now: number, channel: number, outPort: number): void {
    inputHeldFor[inputOf(channel)] = now + 1;
    outputHeldFor[outPort] = now + 1;
    holds[holdCount[0]] = channel;
    holdCount[0]++;
  }

  /** Returns whether the flit was a tail. */
  function traverse(now: number, channel: number): boolean {
    const out = outChannel[channel];
    const outPort = out >> vcBits;
    const flit = pop(now, channel);
    const isTail = (flit & flitMask) === 0;
    const pauses = Number(isTail) | Number(occupancy[channel] === 0);
    ready[channel >> 5] &= ~(pauses << channel);
    if (logging) logFlit(SWITCH, out, flit);
    flitWheel.postPair(2 * now + flitSlots[outPort], out + flitLeap[outPort], flit);
    credits[out]--;
    flitsSent[outPort]++;
    if (holdSwitch && pauses === 0) hold(now, channel, outPort);
    return isTail;
  }

  function release(now: number, channel: number): void {
    const out = outChannel[channel];
    unheld[out >> vcBits] |= 1 << (out & vcMask);
    nextPacket(now, channel);
  }

  function connect(_now: number, input: number, outPort: number, tag: number): void {
    const vc = (tag + nextVc[input]) & 31;
    const channel = (((input / inputSpeedup) | 0) << vcBits) | vc;
    nextVc[input] = hasSpeedup ? (vc + inputSpeedup) % vcs : vc + 1;
    if (speculative && stage[channel] !== ACTIVE) {
      if (stage[channel] !== GRANTED || credits[outChannel[channel]] === 0) return;
      switchWaits[2 * outPort + 1]++;
    }
    const count = winnerCount;
    winners[count] = channel;
    winnerCount = count + 1;
  }

  function moveFlits(now: number): void {
    if (holdSwitch) {
      for (let index = 0; index < holdCount[0]; index++) {
        winners[winnerCount] = holds[index];
        winnerCount += Number(credits[outChannel[holds[index]]] > 0);
      }
      holdCount[0] = 0;
    }
    let tails = 0;
    for (let index = 0, end = winnerCount; index < end; index++) {
      const channel = winners[index];
      winners[tails] = channel;
      tails += Number(traverse(now, channel));
    }
    for (let index = 0; index < tails; index++) release(now, winners[index]);
    winnerCount = 0;
  }

  return { inputOf, connect, moveFlits };
}

export interface SwitchBidding {
  requestSwitchIf(isValid: boolean, now: number, channel: number, outPort: number, speculates: boolean): void;
  bidForSwitch(now: number): void;
}

export function switchBidding(
  scope: State & Crossbar & { readonly switchAllocator: Allocation },
): SwitchBidding {
  const { lowestBit, terminals, vcBits, vcMask, holdSwitch, outChannel, credits, ready, nextVc } = scope;
  const { readyWords, readyBases, inputHeldFor, outputHeldFor, switchWaits, switchAllocator, inputOf } =
    scope;

  function requestSwitchIf(
    isValid: boolean,
    now: number,
    channel: number,
    outPort: number,
    speculates: boolean,
  ): void {
    const input = inputOf(channel);
    if (holdSwitch && (inputHeldFor[input] === now || outputHeldFor[outPort] === now)) return;
    switchAllocator.bidIf(isValid, input, outPort, ((channel & vcMask) - nextVc[input]) & 31, speculates);
  }

  function gatherReadyWords(): number {
    let count = 0;
    for (let word = 0; word << 5 < terminals << vcBits; word++) {
      const bits = ready[word];
      readyWords[count] = bits;
      readyBases[count] = word << 5;
      count += Number(bits !== 0);
    }
    return count;
  }

  /** One loop for all the words, because the end of a loop for each could not be predicted. */
  function bidForSwitch(now: number): void {
    const words = gatherReadyWords();
    for (let at = 0, rest = readyWords[0]; at < words;) {
      const channel = readyBases[at] | lowestBit(rest);
      const following = readyWords[at + 1];
      const left = rest & (rest - 1);
      rest = left !== 0 ? left : following;
      at += Number(left === 0);
      const out = outChannel[channel];
      const hasCredit = credits[out] > 0;
      switchWaits[2 * (out >> vcBits) + Number(hasCredit)]++;
      requestSwitchIf(hasCredit, now, channel, out >> vcBits, false);
    }
  }

  return { requestSwitchIf, bidForSwitch };
}
