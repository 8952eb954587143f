// A table of successive states, or of input-output pairs.
import { count } from '../../words.js';
import { cellPlace } from '../../table/lines.js';
import type { Source } from '../../source.js';
import { cellValue, readGrid, type Grid, type GridRow } from './grid.js';
import { pairedNodes } from './pairs.js';
import { layoutOf, stepsOf } from './runs.js';
import { nodesNamed, UNKNOWN, type ReadTrace } from './trace.js';

function stateOf(grid: Grid, row: GridRow, columns: readonly (number | undefined)[]): Uint8Array {
  const state = new Uint8Array(columns.length);
  for (let node = 0; node < columns.length; node++) {
    const column = columns[node];
    const cell = column === undefined ? '' : (row.cells[column] ?? '');
    state[node] =
      cellValue(cell) ??
      cellPlace(grid.source, row, column).refuse(
        `'${cell}' in the column '${grid.headings[column!]}' is not 0, 1, true, false, or x for unknown`,
        column === 0 && !/^[-\d]/.test(cell)
          ? "head a column of labels 'run'; if each row is a node, transpose the table"
          : "give each bit a column, head a column of times 'time', or leave it out with --ignore",
      );
  }
  return state;
}

function refuseBadNames(grid: Grid, names: readonly string[], columns: readonly number[]): void {
  if (names.length === 0) grid.heading(0).refuse('this table has no column for a node');
  const seen = new Set<string>();
  for (const [node, name] of names.entries()) {
    if (name === '') grid.heading(columns[node]).refuse(`column ${columns[node] + 1} has no name`);
    if (seen.has(name))
      grid
        .heading(columns[node])
        .refuse(`two columns are named '${name}'`, `name a next value ${name}' or ${name}_next`);
    seen.add(name);
  }
}

/** `ignored` names columns, which may hold anything. */
export function readCsvTrace(source: Source, ignored: readonly string[] = []): ReadTrace {
  const grid = readGrid(source);
  const { headings, rows, warnings } = grid;
  const layout = layoutOf(grid, new Set(ignored.flatMap((name) => nodesNamed(headings, name, '--ignore'))));
  const columns = layout.nodes;
  const paired = columns.length > 0 ? pairedNodes(columns.map((column) => headings[column])) : undefined;
  if (paired) {
    const names = paired.map(({ name }) => name);
    const sides = (['before', 'after'] as const).map((side) =>
      paired.map((node) => columns.at(node[side] ?? Infinity)),
    );
    refuseBadNames(
      grid,
      names,
      sides[0].map((column, node) => column ?? sides[1][node]!),
    );
    const trace = {
      names,
      roles: paired.map(({ after }) => (after === undefined ? ('input' as const) : ('register' as const))),
      states: rows.flatMap((row) => sides.map((side) => stateOf(grid, row, side))),
      offsets: rows.flatMap(({ start }) => [start, start]),
      steps: rows.map((_, row) => ({ from: 2 * row, to: 2 * row + 1 })),
    };
    return { trace, warnings, reading: [`Read ${count(rows.length, 'input-output pair')}.`] };
  }

  const names = columns.map((column) => headings[column]);
  refuseBadNames(grid, names, columns);
  const states = rows.map((row) => stateOf(grid, row, columns));
  const steps = stepsOf(grid, layout);
  if (steps.length === 0)
    cellPlace(source, rows[0]).refuse(
      'no row of this table follows another',
      'a run needs two rows, in the order of time',
    );
  for (const [node, name] of names.entries()) {
    const has = (value: number): boolean => states.some((state) => state[node] === value);
    if (!has(0) && has(UNKNOWN))
      warnings.push(
        grid
          .heading(columns[node])
          .diagnostic('warning', `'${name}' is never 0: its empty or x cells count as unknown`),
      );
  }
  const runs = rows.length - steps.length;
  return {
    trace: {
      names,
      roles: names.map(() => 'register'),
      states,
      offsets: rows.map(({ start }) => start),
      steps,
    },
    warnings,
    reading: [`Read ${count(steps.length, 'step')} in ${count(runs, 'run')}.`],
  };
}
