// LOTOS/T: LOTOS whose actions carry a condition on the time `t` (Nakata, Higashino and Taniguchi, "Time-Action
// Alternating Model for Timed LOTOS and its Symbolic Verification of Bisimulation Equivalence").
import type { Diagnostic } from '../../diagnostics.js';
import type { Source, Span } from '../../source.js';
import type { Name } from '../../syntax/cursor.js';
import type { Guard } from '../guard.js';
import type { Linear } from '../linear.js';

/** The time since the running process was called. */
export const NOW = 't';
export const INTERNAL = 'i';
export const EXIT = 'exit';

export interface Prefix {
  readonly kind: 'prefix';
  readonly gate: string;
  /** With `t` in place of the names that it records. */
  readonly guard: Guard;
  /** Each `x` of an `x = t`. */
  readonly records: readonly Name[];
  readonly next: Behaviour;
}

export type Behaviour = { readonly span: Span } & (
  | Prefix
  | Readonly<
      | { kind: 'stop' }
      | { kind: 'exit' }
      | { kind: 'when'; guard: Guard; next: Behaviour }
      | { kind: 'choice' | 'disable' | 'enable'; left: Behaviour; right: Behaviour }
      | { kind: 'parallel'; gates: readonly string[] | 'all'; left: Behaviour; right: Behaviour }
      | { kind: 'hide'; gates: readonly string[]; next: Behaviour }
      /** Without `gates`, the process keeps its own. */
      | { kind: 'call'; process: Name; gates?: readonly string[]; values: readonly Linear[] }
    >
);

export interface Process {
  readonly name: Name;
  readonly gates: readonly string[];
  readonly formals: readonly Name[];
  readonly body: Behaviour;
}

export interface Specification {
  readonly source: Source;
  readonly top: Behaviour;
  readonly processes: ReadonlyMap<string, Process>;
  /** The free names, in the order of the text. */
  readonly parameters: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

export function partsOf(behaviour: Behaviour): Behaviour[] {
  if ('left' in behaviour) return [behaviour.left, behaviour.right];
  return 'next' in behaviour ? [behaviour.next] : [];
}
