import { count, withCommas } from '../spec/words.js';
import { el, fragment, type Attributes, type Content, type Markup } from './markup.js';

/** A table. A column whose first cell is a number is aligned to the right. */
export function table(
  headings: readonly string[],
  rows: readonly (readonly Content[])[],
  rowAttributes: readonly Attributes[] = [],
): Markup {
  const classes = headings.map((_, column) => (typeof rows[0]?.[column] === 'number' ? 'number' : undefined));
  const row = (tag: string, cells: readonly Content[], attributes?: Attributes): Markup =>
    el(
      'tr',
      attributes,
      cells.map((cell, column) => el(tag, { class: classes[column] }, cell)),
    );
  const body = rows.map((cells, i) => row('td', cells, rowAttributes[i]));
  return el('table', {}, el('thead', {}, row('th', headings)), el('tbody', {}, body));
}

export function code(text: string): Markup {
  return el('code', {}, text);
}

/** Says how to read a figure, or which part of the data it shows. */
export function caption(...text: Content[]): Markup {
  return el('p', { class: 'caption' }, text);
}

/** Holds a figure or a table, and scrolls when that is wider than the page. */
export function figure(content: Markup): Markup {
  return el('figure', {}, content);
}

const MAX_ROWS = 5000;
let rowLimit = MAX_ROWS;

/** Draws with no limit on a table's rows, for export. */
export async function withAllRows(draw: () => Markup | Promise<Markup>): Promise<Markup> {
  rowLimit = Infinity;
  try {
    return await draw();
  } finally {
    rowLimit = MAX_ROWS;
  }
}

/**
 * A table of one row per item. It stops at a length that a browser lays out at once, and says so.
 * `attributes` may make a row `selectable`.
 */
export function listTable<Item>(
  noun: string,
  headings: readonly string[],
  items: readonly Item[],
  cells: (item: Item) => readonly Content[],
  attributes?: (item: Item, index: number) => Attributes,
): Markup {
  const shown = items.slice(0, rowLimit);
  return fragment(
    items.length > rowLimit &&
      caption(`The first ${count(rowLimit, 'row')} of ${count(items.length, noun)}.`),
    figure(table(headings, shown.map(cells), attributes && shown.map(attributes))),
  );
}

/** A `listTable` that stays closed until it is asked for. */
export function foldedTable<Item>(...parts: Parameters<typeof listTable<Item>>): Markup {
  const [noun, , items] = parts;
  return el('details', {}, el('summary', {}, `Table of ${count(items.length, noun)}`), listTable(...parts));
}

/** A row of headline figures, by name. */
export function facts(values: Readonly<Record<string, number | string>>): Markup {
  const cards = Object.entries(values).map(([name, value]) =>
    el('div', {}, el('dt', {}, name), el('dd', {}, withCommas(value))),
  );
  return el('dl', { class: 'facts' }, cards);
}
