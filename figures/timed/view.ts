// What the timed jobs give their figures. Exact numbers come as text, such as `2.5` or `7/3`.
import type { Span } from '../../spec/source.js';

export interface AutomatonPicture {
  readonly name: string;
  /** The file that the spans are in, if not the job's first input. */
  readonly file?: string;
  readonly states: readonly {
    readonly name: string;
    readonly isInitial?: boolean;
    readonly isAccepting?: boolean;
  }[];
  readonly edges: readonly {
    /** Indices of states. */
    readonly from: number;
    readonly to: number;
    readonly action: string;
    /** Absent if it is always true. */
    readonly guard?: string;
    readonly isInternal?: boolean;
    /** On the trace, or at fault. */
    readonly isMarked?: boolean;
    readonly span?: Span;
  }[];
}

export interface TimedStep {
  /** Since the start, and since the step before. */
  readonly time: string;
  readonly delay: string;
  readonly action: string;
  /** Who takes part: each gets a lane in the figure. */
  readonly by?: readonly string[];
  /** Where the step leads. */
  readonly state?: string;
  readonly isInternal?: boolean;
  readonly span?: Span;
  readonly file?: string;
}

export interface TimedTrace {
  readonly steps: readonly TimedStep[];
  /** The step at which an endless run starts to repeat. */
  readonly loop?: number;
  /** What the trace shows, as a sentence. */
  readonly moral: string;
}

/** A convex piece of a condition over two parameters. */
export interface Piece {
  /** In order around it. One corner is a point, and two are a line. */
  readonly corners: readonly { readonly x: number; readonly y: number }[];
  /** For each corner, whether the side from it to the next is left out by a strict bound. */
  readonly isOpen: readonly boolean[];
}

export interface PlaneAxis {
  readonly parameter: string;
  readonly top: number;
  readonly isWhole: boolean;
}

/** A condition over one or two of its parameters, with the others held still. */
export interface Plane {
  readonly across: PlaneAxis;
  readonly up?: PlaneAxis;
  readonly held: Readonly<Record<string, string>>;
  readonly pieces: readonly Piece[];
  /** Further pieces, which hold only because an interval is empty. */
  readonly vacuous: readonly Piece[];
  readonly checked?: { readonly x: number; readonly y: number; readonly holds: boolean };
}

export interface ConditionView {
  /** Such as `safe` and `unsafe`. */
  readonly inside: string;
  readonly outside: string;
  /** The findings, as the command prints them. */
  readonly findings: readonly { readonly title: string; readonly text: string }[];
  readonly plane?: Plane;
}

export interface TimedView {
  readonly automata: readonly AutomatonPicture[];
  readonly condition?: ConditionView;
  readonly trace?: TimedTrace;
}
