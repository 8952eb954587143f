// Finds a table's separator and header, and which column is which.
import { didYouMean } from '../diagnostics.js';
import { Place } from '../network/reading.js';
import type { Source } from '../source.js';
import { cellPlace, lineAt, linesOf, SEPARATORS, type Line } from './lines.js';

/** Each column's accepted headings, the usual one first. */
export interface Columns<Name extends string> {
  readonly required: Partial<Record<Name, readonly string[]>>;
  readonly optional?: Partial<Record<Name, readonly string[]>>;
  readonly maxRows?: number;
}

export interface Layout<Name extends string> {
  readonly separator: string;
  readonly header?: Line;
  /** The offset from which lines are rows. */
  readonly bodyStart: number;
  readonly indices: ReadonlyMap<Name, number>;
}

const OPENING_CHARACTERS = 16_384;

/** Without letter case, separators, or a unit in brackets. */
export const bareHeading = (heading: string): string =>
  heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[([].*|[\s_.:#-]/gs, '');

export function findLayout<Name extends string>(
  source: Source,
  { required, optional }: Columns<Name>,
): Layout<Name> {
  const known = Object.entries({ ...required, ...optional }) as [Name, string[]][];
  const needed = Object.keys(required) as Name[];
  const byHeading = new Map(
    known.flatMap(([name, all]) => all.map((heading) => [bareHeading(heading), name])),
  );
  const namesIn = ({ cells }: Line): (Name | undefined)[] =>
    cells.map((cell) => byHeading.get(bareHeading(cell)));
  const isHeader = (line: Line): boolean => {
    const names = namesIn(line);
    return needed.every((name) => names.includes(name));
  };
  const headed = (header: Line): Layout<Name> => {
    const names = namesIn(header);
    const unused = known.filter(([name]) => !names.includes(name)).map(([, [usual]]) => usual);
    header.cells.forEach((cell, index) => {
      if (names[index] && names.indexOf(names[index]) < index)
        cellPlace(source, header, index).refuse(`two columns give the ${names[index]}`);
      const hint = !names[index] && cell.length > 3 && didYouMean(cell, unused);
      if (hint) cellPlace(source, header, index).refuse(`unknown column '${cell}'`, hint);
    });
    const indices = new Map(names.flatMap((name, index) => (name ? [[name, index]] : [])));
    return { separator: header.separator, header, bodyStart: header.end, indices };
  };

  const opening = source.text.slice(0, OPENING_CHARACTERS);
  const openings = SEPARATORS.map((separator) => {
    const comments: number[] = [];
    return { separator, comments, lines: [...linesOf(opening, separator, (start) => comments.push(start))] };
  });
  // A title such as 'Links from source to sink' has the words of a header, but no row below is split as it is.
  const hasRow = (header: Line, lines: readonly Line[]): boolean =>
    lines.some(({ start, cells }) => start >= header.end && cells.length >= needed.length);
  for (const { lines } of openings) {
    const header = lines.find((line) => isHeader(line) && (line.separator !== ' ' || hasRow(line, lines)));
    if (header) return headed(header);
  }
  // NumPy and gnuplot write the header as a comment, and a column of row numbers is often headed '#'.
  for (const { separator, comments, lines } of openings) {
    const above = comments.filter((start) => start < lines[0]?.start);
    const header = above.map((start) => lineAt(opening, start, separator)).findLast(isHeader);
    if (header && (separator === ' ' ? header.width === lines[0].width : hasRow(header, lines)))
      return headed(header);
  }
  // A table of numbers needs no header if its columns are in the usual order.
  const isTitle = ({ cells }: Line): boolean => cells.length === 1 && /^\p{L}/u.test(cells[0]);
  const isNumeric = ({ cells }: Line): boolean =>
    cells.length >= needed.length && cells.every((cell) => /^[\d.,]+$/.test(cell));
  const mayName = ({ cells: [title] }: Line): boolean =>
    needed.every((name) => title.split(/[^\w-]+/).some((word) => byHeading.get(bareHeading(word)) === name));
  for (const { separator, lines } of openings) {
    const first = lines.find((line) => !isTitle(line) || mayName(line));
    if (first && isNumeric(first))
      return {
        separator,
        bodyStart: first.start,
        indices: new Map(known.map(([name], index) => [name, index])),
      };
  }
  const usual = known.slice(0, needed.length).map(([, [heading]]) => heading);
  return new Place(source, openings[0].lines[0] ?? { start: 0, end: 0 }).refuse(
    `this table has no header that names ${usual.join(', ')}`,
    `start it with ${usual.join(',')}`,
  );
}
