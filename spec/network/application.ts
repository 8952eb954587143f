// Application graphs: tasks, and the bandwidth that flows between them.
import type { Diagnostic } from '../diagnostics.js';
import type { Source } from '../source.js';
import { unifySpellings } from '../table/spellings.js';
import { DESTINATION_HEADINGS, MAX_EDGES, readCsv, SOURCE_HEADINGS } from './csv.js';
import { Place } from './reading.js';

export interface Application {
  /** In numeric order if every name is a number, and otherwise as they first appear. */
  readonly tasks: readonly string[];
  readonly edges: readonly { readonly from: number; readonly to: number; readonly bandwidth: number }[];
}

const COLUMNS = {
  required: {
    src: SOURCE_HEADINGS,
    dst: DESTINATION_HEADINGS,
    bandwidth: ['bandwidth', 'bw', 'weight', 'volume', 'rate'],
  },
  maxRows: MAX_EDGES,
};

export function readApplication(source: Source): Application & { readonly warnings: readonly Diagnostic[] } {
  const { edges: rows, warnings } = unifySpellings(
    readCsv(source, COLUMNS, (row) => ({ ...row.edge('src', 'dst'), bandwidth: row.amount('bandwidth') })),
    'task',
  );
  if (rows.every((row) => row.bandwidth === 0))
    new Place(source, { start: 0, end: 0 }).refuse('every bandwidth here is 0');
  const tasks = [...new Set(rows.flatMap((row) => [row.from, row.to]))];
  if (tasks.every((task) => /^\d+$/.test(task))) tasks.sort((a, b) => Number(a) - Number(b));
  const indices = new Map(tasks.map((task, index) => [task, index]));
  return {
    tasks,
    warnings,
    edges: rows.map(({ from, to, bandwidth }) => ({
      from: indices.get(from)!,
      to: indices.get(to)!,
      bandwidth,
    })),
  };
}
