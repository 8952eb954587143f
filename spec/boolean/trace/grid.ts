// Finds the header and the rows of a table of Boolean values, however it was saved.
import type { Diagnostic } from '../../diagnostics.js';
import { Place } from '../../network/reading.js';
import type { Source } from '../../source.js';
import {
  cellPlace,
  lineAt,
  linesOf,
  measureTable,
  refuseLongCell,
  SEPARATORS,
  type Line,
} from '../../table/lines.js';
import { UNKNOWN } from './trace.js';

const OPENING = { lines: 40, characters: 200_000 };

const spellings = (words: string, value: number): [string, number][] =>
  words.split(' ').map((word) => [word, value]);
const VALUES: ReadonlyMap<string, number> = new Map([
  ...spellings("0 false f no n off low l 1'b0 falsch faux falso", 0),
  ...spellings("1 true t yes y on high h 1'b1 wahr vrai verdadero", 1),
  ...spellings(" x z u ? - – * . na n/a #n/a <na> nan null none unknown 1'bx 1'bz", UNKNOWN),
]);

/** 0, 1 or `UNKNOWN`. Undefined for a cell that is none of them. */
export function cellValue(cell: string): number | undefined {
  const value = VALUES.get(cell) ?? VALUES.get(cell.normalize('NFKC').toLowerCase());
  return value ?? (/^[01]([.,]0+)?(e\+?0+)?$/i.test(cell) ? Number(cell[0]) : undefined);
}

export interface GridRow extends Line {
  /** A blank line, a comment, a title or the header stands between it and the row before. */
  readonly isApart: boolean;
}

export interface Grid {
  readonly source: Source;
  readonly headings: readonly string[];
  readonly rows: readonly GridRow[];
  readonly warnings: Diagnostic[];
  heading(column: number): Place;
}

/** Single letters are left out, since they are names more often than values. */
const isBit = (cell: string): boolean => (cellValue(cell) ?? UNKNOWN) < UNKNOWN && !/^[a-z]$/i.test(cell);
const isNumber = (cell: string): boolean => /^[-+]?\d[\d.,]*(e[-+]?\d+)?$/i.test(cell);

function isData({ cells }: Line): boolean {
  const values = cells.filter((cell) => cellValue(cell) !== undefined || isNumber(cell)).length;
  if (cells.some(isBit)) return 2 * values >= cells.length;
  return values === cells.length && (new Set(cells).size < cells.length || cells.some(isNumber));
}

/** Such as 0,1,2,3, which is what a data frame without names writes. */
const isNumbering = ({ cells }: Line): boolean =>
  cells.length > 2 &&
  cells.slice(1).every((cell, i) => Number(cell) === Number(cells[1]) + i) &&
  Number(cells.at(-1)) > 1;

function likeliestSeparator(text: string): string {
  const opening = text.slice(0, OPENING.characters).split('\n', OPENING.lines).join('\n');
  const counts = SEPARATORS.map(
    (separator) =>
      [...linesOf(opening, separator)].flatMap(({ cells }) =>
        cells.filter((cell) => cellValue(cell) !== undefined),
      ).length,
  );
  return SEPARATORS[counts.indexOf(Math.max(...counts))];
}

/** A header behind `#`, on the line before `row`. */
function commentedHeader(text: string, row: Line): Line | undefined {
  const start = text.lastIndexOf('\n', row.start - 2) + 1;
  const header = text[start] === '#' ? lineAt(text.slice(0, row.start), start + 1, row.separator) : undefined;
  return header?.cells.length === row.cells.length ? { ...header, start, end: row.start } : undefined;
}

const isSame = (cells: readonly string[], others: readonly string[]): boolean =>
  cells.length === others.length && cells.every((cell, i) => cell.toLowerCase() === others[i].toLowerCase());

export function readGrid(source: Source): Grid {
  const { text } = source;
  const separator = likeliestSeparator(text);
  measureTable(source, separator);
  const lines = [...linesOf(text, separator)];
  for (const line of lines) for (const cell of line.cells) refuseLongCell(source, line, cell);
  const top = new Place(source, lines[0] ?? { start: 0, end: 0 });
  let first = lines.findIndex((line, i) => isData(line) && !(i === 0 && isNumbering(line)));
  if (first < 0) first = 1;
  if (first >= lines.length)
    top.refuse('this table has no rows', 'write a header of node names, and a row of 0 and 1 for each step');

  // A row with a mistake may look like no data, so the header is the first line of full width, not the last.
  const above = lines.slice(0, first);
  const widest = above.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const named = above.find(({ cells }) => cells.length >= Math.min(widest, lines[first].cells.length));
  const header = named ?? commentedHeader(text, lines[first]);
  const body = lines.slice(named ? lines.indexOf(named) + 1 : first);
  const headings = header ? [...header.cells] : body[0].cells.map((_, column) => `x${column + 1}`);
  // R writes row names without a heading for them.
  const hasRowNames =
    body.every(({ width }) => width === headings.length + 1) &&
    body.some(({ cells }) => cellValue(cells[0]) === undefined);
  if (hasRowNames && body.some(({ cells }) => cells.length > headings.length)) headings.unshift('');
  const shift = headings.length - (header?.cells.length ?? 0);

  const warnings = header
    ? []
    : [top.diagnostic('warning', 'this table has no header, so its nodes are named x1, x2, …')];
  const rows: GridRow[] = [];
  for (const line of body) {
    const { cells, width, problem } = line;
    const isApart = rows.length > 0 && line.start > rows.at(-1)!.end;
    const isTitle =
      cells.length === 1 && headings.length > 1 && /^(run|series|trace|experiment)\b/i.test(cells[0]);
    const isUnits =
      named && rows.length === 0 && cells.every((cell) => /^([-–]|\[\D*\]|\(\D*\))$/.test(cell));
    if (isTitle || isUnits || (named && isSame(cells, named.cells))) continue;
    if (problem || cells.length > headings.length || width < headings.length)
      new Place(source, line).refuse(
        problem ??
          `this row has ${width < headings.length ? width : cells.length} cells, and the table ${headings.length} columns`,
        'write x or ? for a value that is not known',
      );
    rows.push({ ...line, isApart });
  }
  if (rows.length === 0) top.refuse('this table has no rows');
  const heading = (column: number): Place =>
    cellPlace(source, header ?? rows[0], header ? column - shift : column);
  return { source, headings, rows, warnings, heading };
}
