// Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5 and 1'234.5.

export type Mark = '.' | ',';

const MAX_LENGTH = 400;

/** Groups of three, or of two before the last as in India, which start with no zero. */
const shape = (decimal: string, grouping: string): RegExp =>
  new RegExp(
    `^\\+?(?:(?:\\d+|[1-9]\\d{0,2}([${grouping} \u2009'’])(?:(?:\\d{3}\\1)*|(?:\\d\\d\\1)+)\\d{3})` +
      `(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:[eE][-+]?\\d+)?$`,
  );
const SHAPES: Readonly<Record<Mark, RegExp>> = { '.': shape('.', ','), ',': shape(',', '.') };

/** A number that is not negative, with `decimal` as its decimal mark. Undefined if it cannot be read so. */
export function numberWith(decimal: Mark, text: string): number | undefined {
  if (text.length > MAX_LENGTH || !SHAPES[decimal].test(text)) return undefined;
  const grouping = SHAPES[decimal].exec(text)![1];
  // Nobody groups the digits before an exponent.
  if (grouping && /e/i.test(text)) return undefined;
  const value = Number((grouping ? text.replaceAll(grouping, '') : text).replace(',', '.'));
  return Number.isFinite(value) ? value : undefined;
}

/** The values that a text can have. Only such as 1,200 and 1.200 have two, of which the smaller comes first. */
export function readingsOf(text: string): number[] {
  if (/^\d{1,15}$/.test(text)) return [Number(text)];
  const values = new Set([numberWith('.', text), numberWith(',', text)]);
  return [...values].filter((value) => value !== undefined).sort((a, b) => a - b);
}

/** What the cells of one column show about its numbers. */
export interface NumberStyle {
  /** The decimal marks of the cells that can be read in only one way. */
  readonly marks: readonly Mark[];
  /** Some cell is a bare whole number, and none has over three digits in a row: thousands may be marked. */
  readonly looksGrouped: boolean;
  /** Some cell, such as 1,200, is a whole number only if its mark is for thousands. */
  readonly hasThousandths: boolean;
}

export function styleOf(cells: Iterable<string>): NumberStyle {
  const marks = new Set<Mark>();
  let [hasShort, hasLong, hasThousandths] = [false, false, false];
  for (const cell of cells) {
    hasShort ||= /^\d{1,3}$/.test(cell);
    hasLong ||= /^\d{4}/.test(cell);
    hasThousandths ||= /^[1-9]\d{0,2}[.,](?!000)\d{3}$/.test(cell);
    const possible = (['.', ','] as const).filter((mark) => numberWith(mark, cell) !== undefined);
    if (possible.length === 1) marks.add(possible[0]);
  }
  return { marks: [...marks], looksGrouped: hasShort && !hasLong, hasThousandths };
}

/** The decimal mark for a number with two readings. Undefined if nothing tells. */
export function decimalMarkFor(
  text: string,
  { marks, looksGrouped }: NumberStyle,
  separator: string,
): Mark | undefined {
  if (marks.length > 0) return marks.length === 1 ? marks[0] : undefined;
  // Semicolons come with decimal commas. And what writes 70 without decimals would write 1.2, not 1.200.
  const isDoubtful = text.includes(',') || separator === ';' || (looksGrouped && text.endsWith('0'));
  return isDoubtful ? undefined : '.';
}
