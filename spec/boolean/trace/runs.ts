// Which rows of a table follow each other: by blank lines, a column of runs, and a column of times.
import { cellPlace } from '../../table/lines.js';
import { numberWith, readingsOf, styleOf, type Mark } from '../../table/numbers.js';
import { cellValue, type Grid } from './grid.js';
import type { Step } from './trace.js';

const RUN =
  /^(run|series|serie|timeseries|trace|trajectory|traj|experiment|exp|trial|replicate|rep|sequence|seq|episode|sim|simulation|case|test|condition|batch)(id|no|nr|num|number|name|index)?$/;
const TIME =
  /^(t|time|timestep|timepoint|timestamp|step|cycle|round|tick|iteration|iter|generation)(id|no|nr|num|number|index|s|ns|ps|us|ms)?$/;
const REMARKS = /^(note|comment|remark|description)s?$/;
/** Numbers the rows, or the runs. */
const INDEX = /^(|unnamed:\d+|index|idx|id|row|line|no|n|i|k|sample|pair)$/;

const bare = (heading: string): string => heading.toLowerCase().replace(/[([].*|[\s_.#-]/g, '');

export interface Layout {
  readonly runs: readonly number[];
  readonly time?: number;
  /** That column is headed as a time, and does not merely number the rows. */
  readonly isClock: boolean;
  /** The columns that hold nodes. */
  readonly nodes: readonly number[];
}

const cellsOf = ({ rows }: Grid, column: number): string[] => rows.map(({ cells }) => cells[column] ?? '');

/** Without a word before it, its sign or its unit. */
const digitsOf = (cell: string): string =>
  /^[a-z_ ]*[-+]?(\d(?:[\d.,'’ ]*\d)?(?:e[-+]?\d+)?)\s*[a-zμ]*$/i.exec(cell.normalize('NFKC'))?.[1] ?? '';

/** NaN for what is no time. Where nothing shows if 1,200 is 1200 or 1.2, the reading in which time goes on counts. */
function timesIn(cells: readonly string[]): number[] {
  const digits = cells.map(digitsOf);
  const withMark = (mark: Mark): number[] =>
    digits.map((text, row) => {
      const time = numberWith(mark, text) ?? readingsOf(text).at(0) ?? NaN;
      return /^\D*-/.test(cells[row]) ? -time : time;
    });
  if (!digits.some((text) => /^\d{1,3}[.,]\d{3}$/.test(text))) return withMark('.');
  const { marks } = styleOf(digits);
  if (marks.length === 1) return withMark(marks[0]);
  const falls = (times: readonly number[]): number =>
    times.filter((time, row) => time <= times[row - 1]).length;
  const [point, comma] = [withMark('.'), withMark(',')];
  return falls(comma) < falls(point) ? comma : point;
}

/** A column of only 0 and 1 may be a signal named `run` or `step`, so it must also count as such a column would. */
export function layoutOf(grid: Grid, skipped: ReadonlySet<number>): Layout {
  const columns = [...grid.headings.keys()].filter((column) => !skipped.has(column));
  const isBoolean = (column: number): boolean =>
    cellsOf(grid, column).every((cell) => cellValue(cell) !== undefined);
  const headed = (pattern: RegExp, counts: (cells: string[]) => boolean): number[] =>
    columns.filter((column) => {
      const heading = grid.headings[column];
      if (!pattern.test(bare(heading)) || /\[\d+\]$/.test(heading)) return false;
      if (!isBoolean(column)) return heading.length > 1 || column < 2 || /^t?$/.test(heading);
      return column < 2 && !/^[A-Z]$/.test(heading) && counts(cellsOf(grid, column));
    });
  const clocks = headed(TIME, () => false);
  const neverRestarts = clocks.some((column) => new Set(cellsOf(grid, column)).size === grid.rows.length);
  const runs = headed(RUN, (cells) => (neverRestarts ? /^(0*|1*)$/ : /^0*1*$/).test(cells.join('')));
  const isOncePerRun = (cells: readonly string[]): boolean =>
    new Set(grid.rows.map((row, i) => `${row.cells[runs[0]]} ${cells[i]}`)).size === cells.length;
  const countsSteps = (cells: readonly string[]): boolean =>
    runs.length > 0 ? isOncePerRun(cells) : cells.every((cell, row) => cell === String(row % 2));
  const times = clocks.length > 0 ? clocks : headed(TIME, countsSteps);
  const indices = headed(INDEX, (cells) => '01'.startsWith(cells.join(''))).filter(
    (column) => !isBoolean(column) || grid.headings[column] === '',
  );
  if (runs.length === 0 || times.length === 0)
    for (const column of [...runs, ...times].filter(isBoolean))
      grid.warnings.push(
        grid
          .heading(column)
          .diagnostic(
            'warning',
            `'${grid.headings[column]}' is taken to number the ${runs.length > 0 ? 'runs' : 'steps'}`,
            'if it is a node, rename it',
          ),
      );
  const repeats = (column: number): boolean =>
    cellsOf(grid, column).some((cell, row, cells) => cell === cells[row - 1]);
  const isEmpty = (column: number): boolean =>
    grid.headings[column] === '' && cellsOf(grid, column).every((cell) => cell === '');
  const counters = indices.filter(
    (column) => !repeats(column) && !timesIn(cellsOf(grid, column)).some(Number.isNaN),
  );
  const others = new Set([...runs, ...times, ...indices, ...headed(REMARKS, () => false)]);
  return {
    runs: [...runs, ...indices.filter(repeats)],
    time: times.at(0) ?? counters.at(-1),
    isClock: times.length > 0,
    nodes: columns.filter((column) => !others.has(column) && !isEmpty(column)),
  };
}

function timesOf(grid: Grid, column: number): number[] {
  const cells = cellsOf(grid, column);
  return timesIn(cells).map((time, row) => {
    if (!Number.isNaN(time)) return time;
    return cellPlace(grid.source, grid.rows[row], column).refuse(
      `'${cells[row]}' is not a time`,
      `write a number, or leave the column out with --ignore`,
    );
  });
}

/** The rows of each run. With times, the rows of one label may stand anywhere and in any order. */
function runsOf(grid: Grid, { runs, isClock }: Layout, times?: readonly number[]): number[][] {
  const { rows } = grid;
  const labels: string[] = [];
  // A label may stand only in the first row of its run.
  for (const { cells } of rows) {
    const parts = runs.map((column) => cells[column] ?? '');
    labels.push(parts.some(Boolean) ? parts.join('\n').normalize('NFKC') : (labels.at(-1) ?? ''));
  }
  if (times && runs.length > 0) {
    const byLabel = new Map<string, number[]>(labels.map((label) => [label, []]));
    labels.forEach((label, row) => byLabel.get(label)!.push(row));
    return [...byLabel.values()].map((run) =>
      new Set(run.map((row) => times[row])).size < run.length ? run : run.sort((a, b) => times[a] - times[b]),
    );
  }
  const isDoubleSpaced = rows.slice(1).every(({ isApart }) => isApart);
  // An empty row ends no run if time goes on across it as it does beside it.
  const isBridged = (row: number): boolean => {
    if (!times || !isClock || /[^\s,;|"]/.test(grid.source.text.slice(rows[row - 1].end, rows[row].start)))
      return false;
    const step = times[row] - times[row - 1];
    return [row - 1, row + 1].some((other) => Math.abs(times[other] - times[other - 1] - step) < 1e-6 * step);
  };
  const found: number[][] = [];
  for (const [row, { isApart }] of rows.entries()) {
    if (labels[row] !== labels[row - 1] || (isApart && !isDoubleSpaced && !isBridged(row))) found.push([]);
    found.at(-1)!.push(row);
  }
  return found;
}

/** Steps between rows. None leads back in time, or across rows that are missing. */
export function stepsOf(grid: Grid, layout: Layout): Step[] {
  const { time } = layout;
  const times = time === undefined ? undefined : timesOf(grid, time);
  const adjacent = runsOf(grid, layout, times).flatMap((run) =>
    run.slice(1).map((to, i) => ({ from: run[i], to })),
  );
  if (!times) return adjacent;
  const length = ({ from, to }: Step): number => times[to] - times[from];
  const steps = adjacent.filter((step) => length(step) > 0);
  const period = steps.map(length).sort((a, b) => a - b)[(steps.length - 1) >> 1];
  const warn = ({ to }: Step, message: string): void =>
    void grid.warnings.push(cellPlace(grid.source, grid.rows[to], time).diagnostic('warning', message));
  const isGap = (step: Step): boolean => length(step) > 1.5 * period;
  const [gap, rush] = [steps.find(isGap), steps.find((step) => 1.5 * length(step) < period)];
  if (rush) {
    warn(rush, 'the times are not evenly spaced, and each row is taken as one step');
    return steps;
  }
  if (gap) warn(gap, 'rows seem to be missing before this one, so no step is taken across such a gap');
  return steps.filter((step) => !isGap(step));
}
