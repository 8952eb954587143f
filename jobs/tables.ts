import { withCommas } from '../spec/words.js';

export type Cell = string | number | null | undefined;

/** Columns of text for a terminal. The first `textColumns` are aligned to the left, the rest to the right. */
export function textTable(rows: readonly (readonly Cell[])[], textColumns = 1): string[] {
  const texts = rows.map((row) =>
    row.map((cell) => (Number.isSafeInteger(cell) ? withCommas(cell!) : printable(String(cell ?? '-')))),
  );
  const widths = texts[0].map((_, column) =>
    texts.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  const pad = (text: string, column: number): string =>
    column < textColumns ? text.padEnd(widths[column]) : text.padStart(widths[column]);
  return texts.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}

/** Control characters in a user's names must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\uFFFD');
}

export function printableLines(lines: readonly string[]): string {
  return lines.map(printable).join('\n');
}

/** Fractions are rounded to six digits. */
export async function csvTable(rows: readonly (readonly Cell[])[]): Promise<string> {
  const { writeCsv } = await import('../spec/table/write.js');
  const short = rows.map((row) =>
    row.map((cell) =>
      typeof cell === 'number' && !Number.isInteger(cell) ? Number(cell.toPrecision(6)) : cell,
    ),
  );
  return writeCsv(short);
}
