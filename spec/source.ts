import { withPlainSpaces } from './text.js';

/** A half-open range of offsets into a source's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function joinSpans(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}

/** An input file's text, with the means to turn offsets into lines and columns (both from 1). */
export class Source {
  readonly text: string;
  private lineStarts?: Int32Array;

  constructor(
    readonly path: string,
    text: string,
  ) {
    // No reader need know of no-break spaces or lone carriage returns. Offsets stay those of the given text.
    this.text = withPlainSpaces(text).replace(/\r(?!\n)/g, '\n');
  }

  /** The file's name without its folders. Generated files quote this, so they are the same on any machine. */
  get name(): string {
    return this.path.replace(/^.*[\\/]/, '');
  }

  position(offset: number): { line: number; column: number } {
    const starts = this.starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  }

  line(line: number): string {
    const starts = this.starts();
    const text = this.text.slice(starts[line - 1], starts[line]);
    return text.slice(0, text.length - (/\r?\n$|\r$/.exec(text.slice(-2))?.[0].length ?? 0));
  }

  lineStart(line: number): number {
    return this.starts()[line - 1] ?? 0;
  }

  /** The text of a span on one line, shortened to about `limit` characters. */
  excerpt(span: Span, limit = 60): string {
    const text = this.text.slice(span.start, Math.min(span.end, span.start + 8 * limit)).replace(/\s+/g, ' ');
    return text.length > limit ? `${text.slice(0, limit - 3)}...` : text;
  }

  private starts(): Int32Array {
    if (this.lineStarts) return this.lineStarts;
    // Counting first keeps a file of millions of lines off the heap.
    const lineEnd = /\r\n?|\n/g;
    let lines = 1;
    while (lineEnd.test(this.text)) lines++;
    const starts = new Int32Array(lines);
    for (let line = 1; lineEnd.test(this.text); line++) starts[line] = lineEnd.lastIndex;
    return (this.lineStarts = starts);
  }
}
