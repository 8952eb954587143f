// What the window and the report show of a modular check.
import type { VerdictName } from '../../spec/lts/verdict.js';
import type { Span } from '../../spec/source.js';

/** One member of a family of properties, or one conjunct of it. `--json` prints these too. */
export interface InstanceView {
  readonly name: string;
  readonly verdict: VerdictName;
  /** The automata of the projection that proved it, or of the last that was too coarse. */
  readonly components: readonly string[];
  /** Those of them that Weft chose. */
  readonly added: readonly string[];
  readonly states: number;
}

/** A path of a sync-program, as each automaton's states. */
export interface Timeline {
  readonly rows: readonly { readonly name: string; readonly start: string; readonly isSubject: boolean }[];
  readonly steps: readonly {
    readonly label: string;
    readonly moves: readonly {
      readonly row: number;
      readonly to: string;
      readonly place: Span & { readonly line: number };
    }[];
  }[];
  /** How many events of the trace come before the first step. */
  readonly skipped: number;
  /** The steps from this index on repeat for ever. Without it, they end where the property goes wrong. */
  readonly loop?: number;
  /** The property goes wrong after this many steps. */
  readonly turn: number;
}
