// Application graphs: tasks, and the bandwidth that flows between them.
import type { Source } from '../source.js';
import { DESTINATION_HEADINGS, readCsv, SOURCE_HEADINGS, type Row } from './csv.js';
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
};

export function readApplication(source: Source): Application {
  const spellings = new Map<string, string>();
  const taskName = (row: Row<'src' | 'dst' | 'bandwidth'>, column: 'src' | 'dst'): string => {
    const text = row.text(column);
    // A spreadsheet's `3.0` and `03` are task 3.
    if (/^\d{1,9}(\.0+)?$/.test(text)) return String(Number(text));
    const likeness = text.normalize('NFKC').toLowerCase().replace(/\.$/, '');
    const earlier = spellings.get(likeness) ?? text;
    if (earlier !== text)
      row.refuse(column)(
        `'${text}' looks like the earlier task '${earlier}'`,
        'spell them alike, or tell them further apart',
      );
    spellings.set(likeness, text);
    return text;
  };
  const rows = readCsv(source, COLUMNS, (row) => {
    return {
      from: taskName(row, 'src'),
      to: taskName(row, 'dst'),
      bandwidth: row.amount('bandwidth'),
    };
  });
  if (rows.every((row) => row.bandwidth === 0))
    new Place(source, { start: 0, end: 0 }).refuse('every bandwidth here is 0');
  const tasks = [...new Set(rows.flatMap((row) => [row.from, row.to]))];
  if (tasks.every((task) => /^\d+$/.test(task))) tasks.sort((a, b) => Number(a) - Number(b));
  const indices = new Map(tasks.map((task, index) => [task, index]));
  return {
    tasks,
    edges: rows.map(({ from, to, bandwidth }) => ({
      from: indices.get(from)!,
      to: indices.get(to)!,
      bandwidth,
    })),
  };
}
