// A timing wheel: the events of each coming cycle, as a list of words.
import { bitsFor } from '../../kernel/bits.js';
import type { Allocate } from '../../kernel/kernel.js';

export interface WheelState {
  readonly words: Int32Array;
  /** Per slot, the number of words in use. */
  readonly used: Int32Array;
  readonly slotMask: number;
  readonly capacity: number;
}

export function allocateWheel(longestDelay: number, wordsPerCycle: number, allocate: Allocate): WheelState {
  const slots = 2 ** bitsFor(longestDelay + 1);
  // `postIf` always writes, so a full slot needs spare words.
  const capacity = wordsPerCycle + 2;
  return {
    words: allocate(Int32Array, slots * capacity),
    used: allocate(Int32Array, slots),
    slotMask: slots - 1,
    capacity,
  };
}

export interface Wheel {
  /** Without a branch, because whether a flit is a head or a tail cannot be predicted. */
  postIf(wanted: boolean, cycle: number, word: number): void;
  postPair(cycle: number, first: number, second: number): void;
  /** Where a cycle's words start. */
  start(cycle: number): number;
  /** Where a cycle's words end. It empties the slot, and they stay readable until the next post to it. */
  take(cycle: number): number;
  wordAt(index: number): number;
}

export interface Wheels {
  /** Pairs of an input channel and a flit. Slot `2 * cycle` is for routers, and the next for sinks. */
  readonly flitWheel: Wheel;
  /** Output channels that get a credit back. */
  readonly creditWheel: Wheel;
  /** Input channels whose heads finish routing. */
  readonly routeWheel: Wheel;
  /** Input channels whose heads finish virtual-channel allocation. */
  readonly grantWheel: Wheel;
}

export function wheel(scope: WheelState): Wheel {
  const { words, used, slotMask, capacity } = scope;

  function postIf(wanted: boolean, cycle: number, word: number): void {
    const slot = cycle & slotMask;
    const length = used[slot];
    words[slot * capacity + length] = word;
    used[slot] = length + Number(wanted);
  }

  function postPair(cycle: number, first: number, second: number): void {
    const slot = cycle & slotMask;
    const length = used[slot];
    words[slot * capacity + length] = first;
    words[slot * capacity + length + 1] = second;
    used[slot] = length + 2;
  }

  function start(cycle: number): number {
    return (cycle & slotMask) * capacity;
  }

  function take(cycle: number): number {
    const length = used[cycle & slotMask];
    used[cycle & slotMask] = 0;
    return start(cycle) + length;
  }

  function wordAt(index: number): number {
    return words[index];
  }

  return { postIf, postPair, start, take, wordAt };
}
