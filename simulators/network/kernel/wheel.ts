// A timing wheel: the events of each coming cycle, as a list of words.
import { bitsFor } from '../../kernel/bits.js';
import type { Allocate } from '../../kernel/kernel.js';

export interface WheelState {
  readonly words: Int32Array;
  /** The same words, from the second on. */
  readonly seconds: Int32Array;
  /** Per slot, where its words end. */
  readonly ends: Int32Array;
  readonly slotMask: number;
  readonly capacity: number;
}

export function allocateWheel(longestDelay: number, wordsPerCycle: number, allocate: Allocate): WheelState {
  const slots = 2 ** bitsFor(longestDelay + 1);
  // `postIf` always writes, so a full slot needs spare words.
  const capacity = wordsPerCycle + 2;
  const words = allocate(Int32Array, slots * capacity);
  const ends = allocate(Int32Array, slots);
  ends.forEach((_, slot) => (ends[slot] = slot * capacity));
  return { words, seconds: words.subarray(1), ends, slotMask: slots - 1, capacity };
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
  /** Of the pair that starts at `index`. */
  secondAt(index: number): number;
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
  const { words, seconds, ends, slotMask, capacity } = scope;

  function postIf(wanted: boolean, cycle: number, word: number): void {
    const slot = cycle & slotMask;
    const end = ends[slot];
    words[end] = word;
    ends[slot] = end + Number(wanted);
  }

  function postPair(cycle: number, first: number, second: number): void {
    const slot = cycle & slotMask;
    const end = ends[slot];
    words[end] = first;
    seconds[end] = second;
    ends[slot] = end + 2;
  }

  function start(cycle: number): number {
    return (cycle & slotMask) * capacity;
  }

  function take(cycle: number): number {
    const end = ends[cycle & slotMask];
    ends[cycle & slotMask] = start(cycle);
    return end;
  }

  function wordAt(index: number): number {
    return words[index];
  }

  function secondAt(index: number): number {
    return seconds[index];
  }

  return { postIf, postPair, start, take, wordAt, secondAt };
}
