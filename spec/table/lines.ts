// Splits a table into rows and cells. A CSV library cannot: it lets a quotation mark in a comment or a title swallow
// the rows below, and takes no space before a quoted cell.
import { refuseOver } from '../limits.js';
import { Place } from '../network/reading.js';
import type { Source } from '../source.js';

export const SEPARATORS = [',', ';', '\t', '|', ' '];

/** A spreadsheet's `#REF!` or `#N/A` is a broken cell, not a comment. */
const COMMENT = /^[ \t]*#(?![A-Z/0]+[!?](?:[,;\t| ]|\r?$)|N\/A\b)/;
/** Excel's line that names the separator, and the rules and fences of Markdown. */
const DECORATION = /^(?:"?sep=.{0,200}|```\w*|[|:+ ]{0,4}(?:---|===)[-=|:+ ]*)\r?$/i;
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g;
/** What a spreadsheet would run, or a reader skip, were it not written after an apostrophe. */
export const NEEDS_APOSTROPHE = /^[\s']*[-=+@#]/;
const [QUOTE, APOSTROPHE] = ['"', "'"];

const MAX_ROWS = 2_000_000;
const MAX_COLUMNS = 200_000;
const MAX_CELLS = 20_000_000;
const MAX_CELL_LENGTH = 1000;

export interface Line {
  /** Without the empty ones at the end, which `width` counts. */
  readonly cells: readonly string[];
  readonly width: number;
  readonly start: number;
  readonly end: number;
  readonly separator: string;
  readonly problem?: string;
}

/** The whole line, if it has no such cell. */
export function cellPlace(source: Source, { cells, start, end }: Line, column?: number): Place {
  let place = new Place(source, { start, end });
  for (const [index, cell] of cells.entries()) {
    const found = place.narrowed(cell);
    if (index === column) return found;
    if (found !== place) place = new Place(source, { start: found.span.end, end });
  }
  return new Place(source, { start, end });
}

/** Refuses a table that is too large, before any of it is kept. */
export function measureTable(source: Source, separator: string): void {
  const { text } = source;
  if (text.length <= MAX_COLUMNS) return;
  const [code, lineFeed] = [separator.charCodeAt(0), 0x0a];
  for (let at = 0, rows = 0, columns = 0, cells = 0; at < text.length; at++) {
    const here = text.charCodeAt(at);
    if (here === lineFeed) {
      if (++rows > MAX_ROWS) refuseOver(source, at, MAX_ROWS, 'lines');
      columns = 0;
    } else if (here === code || (separator === ' ' && here === 0x09)) {
      if (++columns > MAX_COLUMNS) refuseOver(source, at, MAX_COLUMNS, 'cells in one row');
      if (++cells > MAX_CELLS) refuseOver(source, at, MAX_CELLS, 'cells');
    }
  }
}

export function refuseLongCell(source: Source, { start }: Line, cell: string): void {
  if (cell.length > MAX_CELL_LENGTH) refuseOver(source, start, MAX_CELL_LENGTH, 'characters in one cell');
}

const lineEnd = (text: string, from: number): number => text.indexOf('\n', from) + 1 || text.length;

function tidy(written: string): string {
  if (written.length === 1) return written.trim();
  const cell = (/[^ -~]/.test(written) ? written.replace(INVISIBLE, '').normalize() : written).trim();
  return cell[0] === APOSTROPHE && NEEDS_APOSTROPHE.test(cell) ? cell.slice(1) : cell;
}

/** The cells of a row that has quotation marks, and its end. Undefined if one is not closed at the end of a cell. */
function quotedRow(
  text: string,
  start: number,
  separator: string,
): { cells: string[]; end: number } | undefined {
  const separates = (at: number): boolean =>
    text[at] === separator || (separator === ' ' && text[at] === '\t');
  const ends = (at: number): boolean => at >= text.length || text[at] === '\n' || separates(at);
  const cells: string[] = [];
  for (let at = start; ; at++) {
    while (!ends(at) && text[at] <= ' ') at++;
    const from = at;
    if (text[from] === QUOTE) {
      do at = text.indexOf(QUOTE, at + 1) + 1;
      while (at > 0 && text[at] === QUOTE);
      if (at === 0) return undefined;
      cells.push(text.slice(from + 1, at - 1).replaceAll(QUOTE + QUOTE, QUOTE));
      while (!ends(at) && text[at] <= ' ') at++;
      if (!ends(at)) return undefined;
    } else {
      while (!ends(at)) at++;
      cells.push(text.slice(from, at));
    }
    if (!separates(at)) return { cells, end: Math.min(at + 1, text.length) };
  }
}

/** The row that starts at an offset. */
export function lineAt(text: string, start: number, separator: string): Line {
  const end = lineEnd(text, start);
  const written = text.slice(start, end);
  const hasQuotes = written.includes(QUOTE);
  const quoted = hasQuotes ? quotedRow(text, start, separator) : undefined;
  const all = (quoted?.cells ?? written.split(separator === ' ' ? /[ \t]/ : separator)).map(tidy);
  const cells = separator === ' ' ? all.filter(Boolean) : all;
  const width = cells.length;
  while (cells.at(-1) === '') cells.pop();
  const problem =
    hasQuotes && !quoted ? 'a quotation mark in this row is not closed at the end of its cell' : undefined;
  return { cells, width, separator, start, end: quoted?.end ?? end, problem };
}

/** The rows that are not blank. `onComment` is told where the text of each comment starts. */
export function* linesOf(
  text: string,
  separator: string,
  onComment?: (start: number) => void,
): Generator<Line> {
  for (let start = 0; start < text.length;) {
    const end = lineEnd(text, start);
    const written = text.slice(start, text[end - 1] === '\n' ? end - 1 : end);
    const isComment = COMMENT.test(written);
    if (isComment) onComment?.(start + written.indexOf('#') + 1);
    if (isComment || written === '' || DECORATION.test(written)) {
      start = end;
      continue;
    }
    const line = lineAt(text, start, separator);
    // A spreadsheet puts a comment in quotes if it holds a separator.
    const isQuotedComment =
      written.startsWith('"# ') || (written.startsWith('"#') && line.cells.length === 1);
    if (line.cells.length > 0 && !isQuotedComment) yield line;
    start = line.end;
  }
}
