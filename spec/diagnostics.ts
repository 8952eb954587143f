import { distance } from 'fastest-levenshtein';
import type { Source, Span } from './source.js';

export interface Location extends Span {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The line, or of a very long one the part around the column. */
  readonly lineText: string;
  /** How many of the line's characters come before `lineText`, if any. */
  readonly lineOffset?: number;
}

/** A mistake or a caution about the user's input, as plain data. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** The way out. */
  readonly hint?: string;
  /** Absent when the cause is an option, not a place in a file. */
  readonly location?: Location;
}

/** Carries errors in the input from where work cannot go on to the job's boundary. */
export class InputError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const brief = diagnostics.map(abridged);
    super(brief.map(formatDiagnostic).join('\n'));
    this.diagnostics = brief;
  }

  static of(message: string, hint?: string): InputError {
    return new InputError([{ severity: 'error', message, hint }]);
  }
}

/** A search or a run reached a limit, so the answer is `unknown`. The message names the limit. */
export class LimitError extends Error {}

const MAX_DIAGNOSTICS = 100;
const MAX_QUOTED = 2000;

/** A name or a line may be megabytes long, and a hundred diagnostics may quote it. */
function abridged(diagnostic: Diagnostic): Diagnostic {
  const { message, hint, location } = diagnostic;
  if (Math.max(message.length, hint?.length ?? 0, location?.lineText.length ?? 0) <= MAX_QUOTED)
    return diagnostic;
  const short = (text: string): string =>
    text.length > MAX_QUOTED ? `${text.slice(0, 200)} … ${text.slice(-200)}` : text;
  const cut = (whole: Location): Location => {
    if (whole.lineText.length <= MAX_QUOTED) return whole;
    const lineOffset = Math.max(0, whole.column - MAX_QUOTED / 2);
    return { ...whole, lineText: whole.lineText.slice(lineOffset, lineOffset + MAX_QUOTED), lineOffset };
  };
  const brief = { message: short(message), hint: hint && short(hint), location: location && cut(location) };
  return { ...diagnostic, ...brief };
}

/** Collects the diagnostics of one source, each once, so that a run reports several. */
export class Diagnostics {
  private readonly found = new Map<string, Diagnostic>();
  private errors = 0;

  constructor(readonly source: Source) {}

  /** In the order of the text. */
  get all(): Diagnostic[] {
    return [...this.found.values()].sort((a, b) => a.location!.start - b.location!.start);
  }

  get failed(): boolean {
    return this.errors > 0;
  }

  error(span: Span, message: string, hint?: string): void {
    this.add('error', span, message, hint);
    if (this.errors >= MAX_DIAGNOSTICS) this.stopIfFailed();
  }

  warning(span: Span, message: string, hint?: string): void {
    if (this.found.size < MAX_DIAGNOSTICS) this.add('warning', span, message, hint);
  }

  /** Reports an error that nothing can recover from. */
  fatal(span: Span, message: string, hint?: string): never {
    this.add('error', span, message, hint);
    throw new InputError(this.all);
  }

  stopIfFailed(): void {
    if (this.failed) throw new InputError(this.all);
  }

  private add(severity: Diagnostic['severity'], span: Span, message: string, hint?: string): void {
    const key = `${span.start} ${message}`;
    if (this.found.has(key)) return;
    if (severity === 'error') this.errors++;
    const { line, column } = this.source.position(span.start);
    const { start, end } = span;
    const location = { file: this.source.path, line, column, start, end, lineText: this.source.line(line) };
    this.found.set(key, abridged({ severity, message, hint, location }));
  }
}

const MAX_MISSPELT = 200;

/** "did you mean …?" for the candidate nearest to a misspelt name, if one is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_MISSPELT) return undefined;
  let best: string | undefined;
  let bestDistance = Math.min(
    name.length,
    Math.max(2, Math.floor(name.length / 3) + 1) + Number(name.length > 3),
  );
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const apart = distance(name.toLowerCase(), candidate.toLowerCase());
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
  }
  return best === undefined ? undefined : `did you mean '${best}'?`;
}

const SHOWN_COLUMNS = 160;

/** `file:line:column: message`, then the marked line and the way out. */
export function formatDiagnostic({ severity, message, hint, location }: Diagnostic): string {
  const place = location ? `${location.file}:${location.line}:${location.column}` : 'weft';
  const lines = [`${place}: ${severity === 'warning' ? 'warning: ' : ''}${message}`];
  if (location) {
    const from = location.column > SHOWN_COLUMNS - 20 ? location.column - SHOWN_COLUMNS / 2 : 0;
    const text = location.lineText.slice(from - (location.lineOffset ?? 0)).slice(0, SHOWN_COLUMNS);
    const before = text.slice(0, location.column - 1 - from);
    const marked = Math.max(1, Math.min(location.end - location.start, text.length - before.length));
    const number = `  ${location.line}`;
    lines.push(`${number} | ${text}`);
    lines.push(`${' '.repeat(number.length)} | ${before.replace(/[^\t]/g, ' ')}${'^'.repeat(marked)}`);
  }
  if (hint) lines.push(`  help: ${hint}`);
  // Control characters in a user's text must not reach the terminal.
  return lines.map((line) => line.replace(/(?!\t)\p{Cc}/gu, '\uFFFD')).join('\n');
}
