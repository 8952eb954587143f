// What a timed job hands over for its report, and the keys that come back.
import type { NamedInterval } from '../../checkers/parametric/budget.js';
import type { AutomatonPicture, TimedTrace } from '../../figures/timed/view.js';
import type { Arithmetic, Region } from '../../solvers/polyhedra/arithmetic.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import type { Valuation } from '../../spec/timed/linear.js';
import type { OutputFile } from '../job.js';
import type { TraceStep } from './trace-text.js';

export interface PointCheck {
  readonly verdict: 'holds' | 'fails' | 'unknown';
  readonly trace?: TimedTrace;
  /** Why it is unknown. */
  readonly limit?: string;
  /** The automata again, with the trace's edges marked. */
  readonly automata?: readonly AutomatonPicture[];
}

export interface Question<Extra = object> {
  readonly title?: string;
  readonly arithmetic: Arithmetic;
  readonly parameters: readonly string[];
  /** Give the one that was derived. With neither, `limit` says why, and only a point can be checked. */
  readonly good?: Region;
  readonly bad?: Region;
  readonly limit?: string;
  /** What the model assumes of its parameters. */
  readonly assumed?: Region;
  /** Adjectives, such as `safe` and `unsafe`. */
  readonly words: { readonly inside: string; readonly outside: string };
  readonly isSufficientOnly?: boolean;
  readonly intervals?: readonly NamedInterval[];
  readonly automata: readonly AutomatonPicture[];
  /** Decides one point by a method of its own. It gets a value for every parameter. */
  readonly check: (valuation: Valuation) => PointCheck;
  readonly notes?: readonly string[];
  readonly summary?: Extra;
  readonly diagnostics?: readonly Diagnostic[];
  readonly files?: readonly OutputFile[];
}

export interface ConditionSummary {
  readonly parameters: readonly string[];
  readonly condition?: string;
  /** Which set the condition is, such as `safe`. */
  readonly set: string;
  /** False if the condition is sufficient only. */
  readonly exact: boolean;
  readonly assumed?: string;
  readonly fixed?: Readonly<Record<string, string>>;
  /** The condition where no interval is empty, and the intervals whose emptiness lets it hold elsewhere. */
  readonly budget?: string;
  readonly emptyIntervals?: readonly { readonly interval: string; readonly when: string }[];
  readonly largest?: Largest;
  readonly at?: Readonly<Record<string, string>>;
  readonly verdict?: PointCheck['verdict'];
  readonly limit?: string;
  readonly trace?: readonly TraceStep[];
  readonly loop?: number;
}

interface Largest {
  readonly parameter: string;
  /** Exact. Null if there is no end, or no value at all, which `values` tells apart. */
  readonly value: string | null;
  /** False if only the values below it work. */
  readonly attained: boolean;
  readonly values: string;
}
