import { el, type Content, type Markup } from './markup.js';

/** A table. A column whose first cell is a number is aligned to the right. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  const classes = headings.map((_, column) => (typeof rows[0]?.[column] === 'number' ? 'number' : undefined));
  const row = (tag: string, cells: readonly Content[]): Markup =>
    el(
      'tr',
      {},
      cells.map((cell, column) => el(tag, { class: classes[column] }, cell)),
    );
  const body = rows.map((cells) => row('td', cells));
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
