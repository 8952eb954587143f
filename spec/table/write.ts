// The one writer of CSV that holds a user's text.
import Papa from 'papaparse';
import { NEEDS_APOSTROPHE } from './lines.js';

/** A spreadsheet reads a user's text in it as text, never as a formula, and `lines.ts` reads it back. */
export function writeCsv(
  rows: readonly (readonly (string | number | null | undefined)[])[],
  delimiter = ',',
): string {
  const text = Papa.unparse(rows as unknown[][], {
    delimiter,
    newline: '\n',
    escapeFormulae: NEEDS_APOSTROPHE,
    // Elsewhere in the world a spreadsheet splits at these.
    quotes: (cell) => typeof cell === 'string' && /[;\t|]/.test(cell),
  });
  return `${text}\n`;
}
