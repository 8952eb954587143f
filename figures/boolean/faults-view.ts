// What `weft bool faults` finds, and the words for it that its text and its figures share.
import type { UpsetEffect } from '../../checkers/boolean/faults/lock-ups.js';
import { count, withCommas } from '../../spec/words.js';
import type { VerdictName } from '../../spec/lts/verdict.js';
import type { Count } from '../check/view.js';
import type { WaveformView } from '../circuit/view.js';

/** Values are decimal strings, by the names of registers and pins. */
export interface WitnessRun {
  readonly start: Readonly<Record<string, string>>;
  /** For each cycle, the pins and the registers that were left out. Those that are not named are 0. */
  readonly inputs: readonly Readonly<Record<string, string>>[];
  /** The bit flips as this cycle begins. */
  readonly upset?: number;
  readonly loop?: number;
}

export interface AttractorReport {
  readonly name: string;
  /** Whether it can be reached after every reset, only from some of the states that reset allows, or never. */
  readonly fromReset: 'always' | 'sometimes' | 'never';
  readonly states: Count;
  /** Its first few states. */
  readonly values: readonly string[];
  /** The states that can reach it. */
  readonly basin: Count;
  /** For a lock-up: the bits whose flip, in some reachable state, can lead into it. */
  readonly upsets: readonly string[];
  readonly witness?: WitnessRun;
}

export interface UpsetReport {
  readonly bit: string;
  readonly effect: UpsetEffect;
  /** In how many reachable states the flip has each effect. */
  readonly states: Readonly<Record<UpsetEffect, Count>>;
  readonly cycles?: number;
  /** The listed lock-ups that it can lead into. */
  readonly lockUps: readonly string[];
  readonly witness?: WitnessRun;
}

export interface StuckReport {
  readonly bit: string;
  readonly value: number;
  /** `none` if the bit never has the other value anyway. */
  readonly effect: 'visible' | 'masked' | 'none' | 'unknown';
  /** The first cycle, from 0, in which it can be seen. */
  readonly cycle?: number;
  readonly reachable?: Count;
  readonly attractors?: Count;
  readonly halts?: boolean;
  readonly witness?: WitnessRun;
}

export interface FaultSummary {
  readonly verdict: VerdictName;
  readonly bits: number;
  readonly reachable: Count;
  /** The states with no way back to a reachable one. */
  readonly doomed: Count;
  /** The first few values of each register that leave no way back, whatever the others hold. */
  readonly fatal: readonly string[];
  /** How many attractors reset cannot reach. There may be more, unless `complete`. */
  readonly lockUps: Count;
  readonly complete: boolean;
  readonly attractors: readonly AttractorReport[];
  readonly upsets: readonly UpsetReport[];
  readonly stuck: readonly StuckReport[];
  readonly limit?: string;
  readonly assumptions: readonly string[];
}

export interface FaultsView extends FaultSummary {
  readonly headline: string;
  /** Set if some registers were left out, so that a fault counts as seen once it reaches them. */
  readonly isPartial: boolean;
  readonly waveforms: readonly { readonly title: string; readonly waveform: WaveformView }[];
}

export const upsetTitle = ({ bit }: Pick<UpsetReport, 'bit'>): string => `${bit} flips`;
export const stuckTitle = ({ bit, value }: Pick<StuckReport, 'bit' | 'value'>): string =>
  `${bit} stuck at ${value}`;

export function upsetText({ effect, states, cycles }: UpsetReport, reachable: Count): string {
  const where =
    states[effect] === reachable
      ? 'in every state'
      : `in ${withCommas(states[effect])} of ${count(reachable, 'state')}`;
  const time = cycles === undefined ? 'after 1,000 cycles or more' : `within ${count(cycles, 'cycle')}`;
  return {
    locks: `locks up, ${where}`,
    mayLock: `can lock up with the wrong inputs, ${where}`,
    waits: `recovers ${time} of the right inputs`,
    recovers: `recovers ${time}`,
    legal: 'always gives another reachable state',
  }[effect];
}

export function stuckText({ effect, cycle, halts }: StuckReport, isPartial: boolean): string {
  const when = cycle === undefined ? 'after 1,000 cycles or more' : `from cycle ${cycle}`;
  const text = {
    visible: `${isPartial ? 'can spread' : 'can show at an output'} ${when}`,
    masked: 'is masked',
    none: 'has no effect: the bit never changes',
    unknown: 'unknown: the search grew too large',
  }[effect];
  return halts && effect === 'visible' ? `${text}, and can halt the circuit` : text;
}

export const fatalText = (fatal: readonly string[]): string =>
  `Whatever the other registers hold, there is no way back from ${fatal.join(' or ')}.`;

export const FROM_RESET = {
  always: 'reached from reset',
  sometimes: 'depends on power-up',
  never: 'lock-up',
} as const;

export function valuesText({ values, states }: AttractorReport, most = values.length): string {
  return values.slice(0, most).join(' | ') + (Math.min(most, values.length) === states ? '' : ' | …');
}
