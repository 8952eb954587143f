// A set of states of the circuit and the specification together: concrete control, symbolic data.
import type { Word } from '../../../solvers/words/word.js';
import type { Behaviour } from '../../../spec/process/model.js';
import type { Configuration } from '../semantics/configuration.js';
import type { Facts } from './facts.js';

export interface State {
  readonly cells: readonly Word[];
  readonly spec: Configuration;
  /** By gate: the data that was on offer in the last cycle and was not taken. */
  readonly held: readonly (Word | undefined)[];
  readonly facts: Facts;
  readonly timing: Timing;
  /** Whether `done` has been high. */
  readonly ended: boolean;
}

export interface Timing {
  /** The cycles for which the specification has stood still, where a `wait` may have begun unseen. */
  readonly still: number;
  /** A `wait` that has ended, and the cycles since in which no event was offered. */
  readonly due?: { readonly wait: Behaviour; readonly late: number };
  /** The cycles by which the last event, an invisible write, may have come later than was guessed. */
  readonly leeway: number;
}

export const ON_TIME: Timing = { still: 0, leeway: 0 };

/** What the environment does in one cycle, and what comes of it. */
export interface Step {
  /** The circuit's `valid` and `ready` inputs, where they matter. */
  readonly handshakes: ReadonlyMap<Word, boolean>;
  /** The values of its other inputs. */
  readonly inputs: ReadonlyMap<Word, Word>;
  /** The gates that have an event. */
  readonly events: readonly number[];
  /** Whether an output is on offer. */
  readonly offers: boolean;
  /** Whether the specification went round a loop, or waited. */
  readonly advances: boolean;
  readonly waits: boolean;
}

export interface Successor {
  readonly step: Step;
  readonly state: State;
}

/** A step that may break a rule. It is real only once a run has shown it. */
export interface Suspicion {
  readonly step: Pick<Step, 'handshakes' | 'inputs'>;
  readonly facts: Facts;
  readonly doubt: string;
}
