// One selection across a result's views. A shape joins in by the data attributes that it carries.
import type { Span } from '../spec/source.js';
import type { Attributes } from './markup.js';

export interface Place {
  /** What the shape stands for. Shapes with one key, in any of a result's figures, light up together. */
  readonly key?: string;
  /** Its text in the job's first input, or in `file`. */
  readonly span?: Span;
  readonly line?: number;
  readonly file?: string;
  /** The index of its label in the result's trace. */
  readonly traceStep?: number;
  /** Which trace, if the result has several. */
  readonly trace?: number;
}

/** The attributes that make an element selectable in the window. */
export function selectable({ key, span, line, file, traceStep, trace }: Place): Attributes {
  return {
    'data-line': line,
    'data-key': key,
    'data-span': span && `${span.start}-${span.end}`,
    'data-file': file,
    'data-trace-step': traceStep,
    'data-trace': trace,
  };
}

export interface Reason {
  readonly key: string;
  readonly subject: string;
  readonly when: string;
  readonly because: string;
}

export interface Selection {
  readonly key: string;
  readonly title: string;
  /** What is the selected thing in other views, and what only bears on it. */
  readonly keys: readonly string[];
  readonly related: readonly string[];
  readonly spans: readonly Span[];
  readonly file?: string;
  /** The lines, from 1, that it has in each generated text, by the text's title. The first matters most. */
  readonly lines?: Readonly<Record<string, readonly number[]>>;
  readonly reasons?: readonly Reason[];
}

/** How the things in a view belong together, where equal keys do not say it all. */
export interface Linking<View> {
  select(view: View, key: string): Selection | undefined;
  /** The key of what is at an offset in the source. */
  inSource(view: View, offset: number): string | undefined;
  /** The key of what a line of a generated text is about. `word` is under the cursor. */
  inListing(view: View, title: string, line: string, word: string): string | undefined;
}
