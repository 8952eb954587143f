// Separable and iSLIP allocation, for virtual channels and for the switch.
//
// All three kinds are two rounds of round-robin arbitration. Input-first lets requesters choose and then
// resources; output-first and iSLIP let resources grant and then requesters accept. So the sides are called
// first and second here.
//
// One allocator serves every router at once. Requesters and resources are numbered across the network, and
// those of one router are consecutive. So "the next at or after a pointer" is the least
// `(index - pointer) mod 2^24`, whatever the router's size, and arbitration is a running minimum of keys. That
// needs no branch, and does not depend on the order of the bids.
//
// From its highest bit, a key holds: deferred (1 bit), distance (24), deferred (1), tag (5). A deferred bid
// loses to any other; iSLIP knows no priorities, so there it loses only to another bid for the same pair.
import type { Allocator } from '../../../spec/network/network.js';
import { lowestBit } from '../../kernel/bits.js';
import type { Allocate } from '../../kernel/kernel.js';

export const MAX_ARBITERS = 2 ** 24;
const UNCLAIMED = 2 ** 31 - 1;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is this very list
export function allocateArbiters(
  { kind, iterations }: Allocator,
  size: number,
  maxBids: number,
  allocate: Allocate,
) {
  const words = (length = size + 1): Int32Array => allocate(Int32Array, length);
  const iterates = iterations > 1;
  return {
    lowestBit,
    inputFirst: kind === 'separable-input-first',
    iterates,
    iterations,
    UNCLAIMED,
    DEFERRED: kind === 'islip' ? 2 ** 5 : 2 ** 30,
    DISTANCE_SHIFT: 6,
    DISTANCE_MASK: MAX_ARBITERS - 1,
    TAG_MASK: 31,
    firstPointer: words(),
    secondPointer: words(),
    /** The least key at each arbiter in this cycle, and the arbiters that have one. */
    firstBest: words().fill(UNCLAIMED),
    secondBest: words().fill(UNCLAIMED),
    firstClaimed: words(),
    secondClaimed: words(),
    /** For further iterations: the bids, three words each, and the last cycle in which each side was matched. */
    keptBids: words(iterates ? 3 * (maxBids + 1) : 0),
    firstMatched: words(iterates ? size : 0).fill(-1),
    secondMatched: words(iterates ? size : 0).fill(-1),
  };
}

export interface Allocation {
  /** Of several bids for one pair, the one with the least `tag` counts. */
  bidIf(isValid: boolean, requester: number, resource: number, tag: number, isDeferred: boolean): void;
  /** A requester's only bid: for any one of the resources `base + bit`. */
  bidForAny(requester: number, base: number, wanted: number): void;
  /** Calls `matched` for each match, and forgets the bids. */
  allocate(now: number): void;
}

type Scope = ReturnType<typeof allocateArbiters> & {
  readonly matched: (now: number, requester: number, resource: number, tag: number) => void;
};

export function allocator(scope: Scope): Allocation {
  const { lowestBit, inputFirst, iterates, iterations, matched } = scope;
  const { UNCLAIMED, DEFERRED, DISTANCE_SHIFT, DISTANCE_MASK, TAG_MASK } = scope;
  const { firstPointer, secondPointer, firstBest, secondBest, firstClaimed, secondClaimed } = scope;
  const { keptBids, firstMatched, secondMatched } = scope;
  let firstClaims = 0;
  let secondClaims = 0;
  let keptWords = 0;

  function claimFirst(isValid: boolean, first: number, second: number, rank: number): void {
    const key = (((second - firstPointer[first]) & DISTANCE_MASK) << DISTANCE_SHIFT) | rank;
    const best = firstBest[first];
    firstBest[first] = Math.min(best, isValid ? key : UNCLAIMED);
    const claims = firstClaims;
    firstClaimed[claims] = first;
    firstClaims = claims + (Number(best === UNCLAIMED) & Number(isValid));
  }

  function claimSecond(first: number, second: number, rank: number): void {
    const key = (((first - secondPointer[second]) & DISTANCE_MASK) << DISTANCE_SHIFT) | rank;
    const best = secondBest[second];
    secondBest[second] = Math.min(best, key);
    const claims = secondClaims;
    secondClaimed[claims] = second;
    secondClaims = claims + Number(best === UNCLAIMED);
  }

  function bidIf(
    isValid: boolean,
    requester: number,
    resource: number,
    tag: number,
    isDeferred: boolean,
  ): void {
    const first = inputFirst ? requester : resource;
    const second = inputFirst ? resource : requester;
    const rank = isDeferred ? tag | DEFERRED : tag;
    claimFirst(isValid, first, second, rank);
    if (!iterates) return;
    keptBids[keptWords] = first;
    keptBids[keptWords + 1] = second;
    keptBids[keptWords + 2] = rank;
    keptWords += isValid ? 3 : 0;
  }

  function bidForAny(requester: number, base: number, wanted: number): void {
    if (inputFirst) {
      // A pointer outside these 32 resources favours the lowest, as a shift by 0 or by 32 does.
      const ahead = wanted & (-1 << Math.min(Math.max(firstPointer[requester] - base, 0), 32));
      claimSecond(requester, base + lowestBit(ahead !== 0 ? ahead : wanted), 0);
    } else {
      for (let rest = wanted; rest !== 0; rest &= rest - 1)
        bidIf(true, requester, base + lowestBit(rest), 0, false);
    }
  }

  /** Pointers move only on a match in the first iteration, or iSLIP could starve a requester. */
  function settle(now: number, movesPointers: boolean): void {
    for (let index = 0, end = firstClaims; index < end; index++) {
      const first = firstClaimed[index];
      const key = firstBest[first];
      firstBest[first] = UNCLAIMED;
      claimSecond(
        first,
        ((key >> DISTANCE_SHIFT) + firstPointer[first]) & DISTANCE_MASK,
        key & (DEFERRED | TAG_MASK),
      );
    }
    for (let index = 0, end = secondClaims; index < end; index++) {
      const second = secondClaimed[index];
      const key = secondBest[second];
      const first = ((key >> DISTANCE_SHIFT) + secondPointer[second]) & DISTANCE_MASK;
      secondBest[second] = UNCLAIMED;
      if (movesPointers) {
        firstPointer[first] = second + 1;
        secondPointer[second] = first + 1;
      }
      if (iterates) {
        firstMatched[first] = now;
        secondMatched[second] = now;
      }
      matched(now, inputFirst ? first : second, inputFirst ? second : first, key & TAG_MASK);
    }
    firstClaims = 0;
    secondClaims = 0;
  }

  function allocate(now: number): void {
    settle(now, true);
    if (!iterates) return;
    for (let iteration = 1; iteration < iterations; iteration++) {
      for (let at = 0; at < keptWords; at += 3) {
        const isOpen = firstMatched[keptBids[at]] !== now && secondMatched[keptBids[at + 1]] !== now;
        claimFirst(isOpen, keptBids[at], keptBids[at + 1], keptBids[at + 2]);
      }
      settle(now, false);
    }
    keptWords = 0;
  }

  return { bidIf, bidForAny, allocate };
}
