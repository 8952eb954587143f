import type { PackedState } from '../../spec/lts/state-space.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import { isWide } from './code.js';
import type { NetlistSimulator } from './simulator.js';

/** Moves a simulator's registers to and from packed words. */
export class Snapshot {
  /** In words, and at least 1. */
  readonly width: number;
  private readonly narrow: { slot: number; word: number; shift: number; mask: number }[] = [];
  private readonly wide: { signal: Signal; word: number; words: number }[] = [];

  constructor(private readonly simulator: NetlistSimulator) {
    const { registers, memories } = simulator.module;
    if (memories.length > 0) throw new Error('memories must be turned into registers first');
    let [word, used] = [0, 0];
    for (const { signal } of registers.filter(({ signal }) => !isWide(signal))) {
      if (used + signal.width > 32) [word, used] = [word + 1, 0];
      this.narrow.push({ slot: simulator.slot(signal), word, shift: used, mask: -1 >>> (32 - signal.width) });
      used += signal.width;
    }
    word++;
    for (const { signal } of registers.filter(({ signal }) => isWide(signal))) {
      this.wide.push({ signal, word, words: Math.ceil(signal.width / 32) });
      word += this.wide.at(-1)!.words;
    }
    this.width = word;
  }

  load(state: PackedState): void {
    const { bits } = this.simulator;
    for (const { slot, word, shift, mask } of this.narrow) bits[slot] = (state[word] >>> shift) & mask;
    for (const { signal, word, words } of this.wide) {
      const value = state
        .subarray(word, word + words)
        .reduceRight((high, low) => (high << 32n) | BigInt(low), 0n);
      this.simulator.set(signal, value);
    }
  }

  save(state: PackedState): void {
    const { bits } = this.simulator;
    state.fill(0, 0, this.width);
    for (const { slot, word, shift, mask } of this.narrow) state[word] |= (bits[slot] & mask) << shift;
    for (const { signal, word, words } of this.wide) {
      const value = this.simulator.get(signal);
      for (let i = 0; i < words; i++) state[word + i] = Number(BigInt.asUintN(32, value >> BigInt(32 * i)));
    }
  }
}
