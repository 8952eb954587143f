// The ways to search for an invariant. They decide only whether a proof is found, never whether it is right.
import type { Subject } from '../subject.js';
import type { Grain } from './control.js';

export interface Tactics {
  /**
   * `induction` relates the loops of the circuit to those of the specification. `unrolling` follows each side's loops
   * without events to their end, so the two may differ. `explicit` follows every value of every input.
   */
  readonly method: 'induction' | 'unrolling' | 'explicit';
  readonly grain: Grain;
  /** Whether to rely on inputs staying on offer, with their data steady, until they are taken. */
  readonly steadyInputs: boolean;
  readonly trustsStrobes: boolean;
  /** Whether to go by what the schedule says of each state. */
  readonly trustsHints: boolean;
  readonly splitsData: boolean;
  /** Whether to guess that a register holds a part of what the specification will compute next. */
  readonly looksAhead: boolean;
  /** Whether to take a hidden rendezvous when the registers suggest it, and not only when an event needs it. */
  readonly followsMeetings: boolean;
  /** How many sets of states may have the same control before they are merged. */
  readonly variants: number;
  /** Whether a tie goes to the last alternative of the text. */
  readonly prefersLast: boolean;
}

export const USUAL: Tactics = {
  method: 'induction',
  grain: 'usual',
  steadyInputs: false,
  trustsStrobes: true,
  trustsHints: true,
  prefersLast: false,
  splitsData: false,
  looksAhead: false,
  followsMeetings: false,
  variants: 16,
};

/** The widest input whose values an explicit search goes through. */
export const MAX_EXPLICIT_BITS = 12;

const OTHERS: readonly Partial<Tactics>[] = [
  { steadyInputs: true },
  { looksAhead: true },
  { trustsHints: false },
  { method: 'unrolling', variants: 80 },
  { splitsData: true },
  { grain: 'coarse', variants: 2 },
  { trustsStrobes: false, steadyInputs: true },
  { grain: 'fine' },
  { followsMeetings: true },
  { prefersLast: true },
  { method: 'explicit' },
  { grain: 'finest', steadyInputs: true },
];

/** What to try after the usual. Weft's own circuits do not rely on steady inputs, and their strobes are true. */
export function otherTactics({ foreign, gates, system }: Subject): Tactics[] {
  const isNetwork = system.specification.behaviours.some(({ kind }) => kind === 'parallel');
  const isNarrow = gates.every(
    ({ direction, data }) => direction === 'output' || (data?.width ?? 0) <= MAX_EXPLICIT_BITS,
  );
  return OTHERS.map((changes) => ({ ...USUAL, ...changes })).filter(
    ({ method, steadyInputs, trustsStrobes, trustsHints, followsMeetings }) =>
      (method !== 'explicit' || isNarrow) &&
      (trustsHints || foreign === undefined) &&
      (!followsMeetings || isNetwork) &&
      (!steadyInputs || foreign !== undefined) &&
      (trustsStrobes || gates.some(({ strobe }) => strobe)),
  );
}
