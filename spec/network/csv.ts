// Tables with named columns, as people and spreadsheets save them. docs/files.md says what is accepted.
import { refuseOver } from '../limits.js';
import type { Source } from '../source.js';
import { bareHeading, findLayout, type Columns, type Layout } from '../table/header.js';
import { cellPlace, lineAt, linesOf, measureTable, refuseLongCell, type Line } from '../table/lines.js';
import { decimalMarkFor, numberWith, readingsOf, styleOf, type NumberStyle } from '../table/numbers.js';
import { isBrokenCell, likeness, plainName, type NamedEdge } from '../table/spellings.js';
import { parseNode, type Refuse } from './names.js';
import { Place } from './reading.js';
import type { Topology } from './topology.js';

export const SOURCE_HEADINGS = ['src', 'source', 'from'];
export const DESTINATION_HEADINGS = ['dst', 'destination', 'dest', 'to', 'target'];

/** The rows of a table whose rows are the edges of a graph. */
export const MAX_EDGES = 250_000;

const TRUTHS: ReadonlyMap<string, boolean> = new Map([
  ...'true yes y 1 x wahr vrai verdadero'.split(' ').map((word) => [word, true] as const),
  ...' false no n 0 falsch faux falso'.split(' ').map((word) => [word, false] as const),
]);

class Table<Name extends string> {
  private readonly styles = new Map<Name, NumberStyle>();

  constructor(
    readonly source: Source,
    readonly layout: Layout<Name>,
  ) {}

  cell({ cells }: Line, column: Name): string {
    return cells[this.layout.indices.get(column) ?? -1] ?? '';
  }

  *cells(column: Name): Generator<string> {
    for (const line of linesOf(this.source.text, this.layout.separator))
      if (line.start >= this.layout.bodyStart) yield this.cell(line, column);
  }

  /** Worked out only for a column that has a number with two readings. */
  style(column: Name): NumberStyle {
    if (!this.styles.has(column)) this.styles.set(column, styleOf(this.cells(column)));
    return this.styles.get(column)!;
  }
}

export class Row<Name extends string> {
  constructor(
    private readonly table: Table<Name>,
    private readonly line: Line,
  ) {}

  /** Empty for a column that the file lacks. */
  text(column: Name): string {
    return this.table.cell(this.line, column);
  }

  place(column: Name): Place {
    return cellPlace(this.table.source, this.line, this.table.layout.indices.get(column));
  }

  refuse(column: Name): Refuse {
    return (message, hint) => this.place(column).refuse(message, hint);
  }

  edge(from: Name, to: Name): NamedEdge {
    return {
      from: plainName(this.text(from)),
      to: plainName(this.text(to)),
      place: (end) => this.place(end === 'from' ? from : to),
    };
  }

  node(column: Name, topology: Topology, refuse = this.refuse(column)): number {
    const text = this.text(column);
    if (topology.names && !topology.names.includes(text)) {
      const alike = topology.names.filter((name) => likeness(name) === likeness(text));
      if (alike.length === 1) return topology.names.indexOf(alike[0]);
    }
    // No coordinate is written with zeros before it, so 1,023 is a node's number.
    if (topology.nodes > 1000 && /^\d\d?([., ]0\d\d|[.'’]\d{3})$/.test(text) && !topology.names)
      return this.whole(column, 0, topology.nodes - 1);
    return parseNode(topology, text, refuse);
  }

  amount(column: Name): number {
    const text = this.text(column);
    const readings = readingsOf(text);
    if (readings.length === 0)
      this.refuse(column)(`${column} takes a number that is not negative, not '${text}'`);
    if (readings.length === 1) return readings[0];
    const mark = decimalMarkFor(text, this.table.style(column), this.line.separator);
    return mark ? numberWith(mark, text)! : this.refuseDoubt(column, readings);
  }

  whole(column: Name, min: number, max: number): number {
    const text = this.text(column);
    let readings = readingsOf(text);
    if (readings.length === 2) {
      const { marks } = this.table.style(column);
      readings = marks.length === 1 ? [numberWith(marks[0], text)!] : readings.filter(Number.isInteger);
    }
    if (readings.length === 2 && !this.groupsThousands(column)) this.refuseDoubt(column, readings);
    const value = readings.at(-1) ?? NaN;
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    return this.refuse(column)(`${column} takes a whole number from ${min} to ${max}, not '${text}'`);
  }

  flag(column: Name): boolean {
    const text = this.text(column);
    return (
      TRUTHS.get(text.toLowerCase()) ?? this.refuse(column)(`${column} takes true or false, not '${text}'`)
    );
  }

  /** Among whole numbers, a 1,200 shows that 1,000 is a thousand. */
  private groupsThousands(column: Name): boolean {
    const { marks, hasThousandths } = this.table.style(column);
    return marks.length === 0 && hasThousandths;
  }

  private refuseDoubt(column: Name, [small, large]: readonly number[]): never {
    const text = this.text(column);
    return this.refuse(column)(
      `the ${text.includes(',') ? 'comma' : 'point'} in '${text}' could mark thousands or decimals`,
      `write ${large} or ${String(small).replace(/\.\d{3}$/, '$&0')}`,
    );
  }
}

export function readCsv<Name extends string, Item>(
  source: Source,
  columns: Columns<Name>,
  read: (row: Row<Name>) => Item,
): Item[] {
  const layout = findLayout(source, columns);
  const { separator, header, bodyStart, indices } = layout;
  measureTable(source, separator);
  const table = new Table(source, layout);
  const required = Object.keys(columns.required) as Name[];
  const headings = header?.cells.map(bareHeading) ?? [];
  const width = header?.cells.length ?? indices.size;
  const [items, above, comments] = [[] as Item[], [] as Line[], [] as number[]];
  const hashed = new Set<string>();
  for (const line of linesOf(source.text, separator, (start) => comments.push(start))) {
    const { cells } = line;
    if (line.start < bodyStart) {
      if (line.start < (header?.start ?? 0)) above.push(line);
      continue;
    }
    if (isHeaderAgain(source, line, headings)) continue;
    if (
      header &&
      items.length === 0 &&
      isUnits(
        line,
        required.map((column) => indices.get(column)!),
      )
    )
      continue;
    const problem =
      line.problem ??
      (cells.length > width && `this row has ${cells.length} cells, and the table ${width} columns`);
    if (problem)
      new Place(source, line).refuse(problem, 'put a cell that holds a comma in double quotes, as in "1,0"');
    if (items.length === columns.maxRows) refuseOver(source, line.start, items.length, 'rows');
    for (const index of indices.values()) refuseLongCell(source, line, cells[index] ?? '');
    const row = new Row(table, line);
    for (const column of required) {
      if (row.text(column) === '')
        row.refuse(column)(`this row has no ${column}`, 'start a row of units or totals with #');
      if (isBrokenCell(row.text(column)))
        row.refuse(column)(`'${row.text(column)}' is a spreadsheet's error, not a ${column}`);
      if (row.text(column)[0] === '#') hashed.add(row.text(column));
    }
    items.push(read(row));
  }
  refuseRowAbove(table, required, above);
  for (const start of hashed.size > 0 ? comments : []) {
    const line = lineAt(source.text, start - 1, separator);
    if (hashed.has(line.cells[0]))
      cellPlace(source, line, 0).refuse(
        `this line could be a comment, or a row for '${line.cells[0]}'`,
        'put a name that starts with # in double quotes',
      );
  }
  if (items.length === 0) new Place(source, header ?? { start: 0, end: 0 }).refuse('this table has no rows');
  return items;
}

/** A row of units under the header, such as `-,-,MB/s`: dashes or brackets, and no number. */
function isUnits({ cells }: Line, columns: readonly number[]): boolean {
  const [first, second, ...others] = columns.map((column) => cells[column] ?? '');
  const isNoName = (cell = ''): boolean => /^([-–]?|\[\D*\]|\(\D*\))$/.test(cell);
  return isNoName(first) && isNoName(second) && !others.some((cell) => /\d/.test(cell));
}

/** Tables that were joined repeat their header. */
function isHeaderAgain(source: Source, line: Line, headings: readonly string[]): boolean {
  const { cells } = line;
  if (cells.length !== headings.length || /^\d/.test(cells[0])) return false;
  if (!cells.every((cell) => headings.includes(bareHeading(cell)))) return false;
  if (cells.every((cell, index) => bareHeading(cell) === headings[index])) return true;
  if (new Set(cells).size < cells.length) return false;
  return new Place(source, line).refuse(
    'this header gives the columns in another order than the first',
    'put all rows under one header',
  );
}

/** Sorting a sheet can move its header down. A title must not be taken for a row, nor a row for a title. */
function refuseRowAbove<Name extends string>(
  table: Table<Name>,
  required: readonly Name[],
  above: readonly Line[],
): void {
  const full = above.filter((line) => required.every((column) => table.cell(line, column) !== ''));
  if (full.length === 0) return;
  const isNumber = (cell: string): boolean => /^[\d., ]+$/.test(cell);
  const below = required.map((column) => [...table.cells(column)]);
  const [names, areNumbers] = [new Set(below.flat()), below.map((cells) => cells.every(isNumber))];
  const stray = full.find((line) => {
    const cells = required.map((column) => table.cell(line, column));
    if (cells.some((cell, column) => areNumbers[column] && !isNumber(cell))) return false;
    return cells.every(isNumber) || cells.some((cell) => !isNumber(cell) && names.has(cell));
  });
  if (stray)
    new Place(table.source, stray).refuse(
      'this looks like a row of the table, but stands above its header',
      'move the header to the top, or start this line with #',
    );
}
