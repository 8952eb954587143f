// What `weft check` needs from each of its methods.
import type { Count, GraphView, PropertyView } from '../../figures/check/view.js';
import type { Limits } from '../../solvers/limits.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import type { JobContext, OutputFile } from '../job.js';
import type { OptionValues } from '../schema.js';
import type { CHECK } from './schema.js';

export type CheckOptions = OptionValues<typeof CHECK.options>;

export interface Outcome {
  readonly verdict: PropertyView['verdict'];
  readonly states: Count;
  /** A symbolic search counts the nodes of its diagrams instead. */
  readonly transitions?: number;
  readonly nodes?: number;
  /** A counterexample, or an example for a formula that holds. */
  readonly trace: readonly string[];
  /** The events of the trace from this index on repeat for ever. */
  readonly loop?: number;
  /** In a timed model, when each event of the trace happens. */
  readonly times?: readonly number[];
  readonly limit?: string;
  readonly vacuous?: boolean;
  readonly variables?: number;
  readonly equations?: readonly string[];
}

export interface Finding {
  /** For `--json`. */
  readonly outcome: Outcome;
  /** For the property list. */
  readonly shown: Omit<PropertyView, 'name' | 'verdict' | 'states'>;
  /** Printed below the verdict and its trace. */
  readonly lines?: readonly string[];
  /** For `--output`, if this finding gives the verdict of the whole check. Paths are relative to that folder. */
  readonly files?: readonly OutputFile[];
}

export interface Examination {
  /** At least one. `decide` may throw a `LimitError`, which makes that property `unknown`. */
  readonly properties: readonly { readonly name: string; readonly decide: () => Finding }[];
  /** What the verdicts take for granted, as sentences. */
  readonly assumptions: readonly string[];
  /** Read once every property is decided. */
  readonly diagnostics: () => readonly Diagnostic[];
  /** The model's graph, if it is small enough to draw. */
  readonly graph?: () => GraphView | undefined;
}

export type Method = (
  path: string,
  options: CheckOptions,
  context: JobContext,
  limits: Limits,
) => Examination | Promise<Examination>;
