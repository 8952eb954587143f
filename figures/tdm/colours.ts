import { el, type Markup } from '../markup.js';
import { COLOURS } from '../palette.js';
import { label, rect, shorten, textWidth, type Point } from '../svg.js';

/** Vermilion would be too near the orange of a flow. */
export const FAILURE = '#d6212b';

/** The palette's hues but vermilion and grey, and then more of middling lightness. */
const HUES = [
  ...[COLOURS.blue, COLOURS.orange, COLOURS.green, COLOURS.purple, COLOURS.sky],
  ...['#8a6fd1', '#8c9a1f', '#a5683a', '#2bb3a3', '#d9488f', '#5b7f95', '#c7b42e'],
];

export const DISTINCT_COLOURS = HUES.length;

export function flowColour(index: number): string {
  return HUES[index % HUES.length];
}

export type KeyEntry = readonly [name: string, colour: string];

const KEY_ROW = 18;

/** Named swatches from `origin` down, in as many rows as `width` needs. */
export function colourKey(
  origin: Point,
  entries: readonly KeyEntry[],
  width: number,
): { markup: Markup; height: number } {
  let [x, y] = [0, KEY_ROW / 2];
  const items = entries.map(([whole, colour]) => {
    const name = shorten(whole, 40);
    if (x > 0 && x + textWidth(name) + 15 > width) [x, y] = [0, y + KEY_ROW];
    const at = { x: origin.x + x, y: origin.y + y };
    x += textWidth(name) + 32;
    return [
      rect({ x: at.x, y: at.y - 5, width: 10, height: 10 }, { fill: colour, rx: 2 }),
      label({ x: at.x + 15, y: at.y }, name),
    ];
  });
  return { markup: el('g', {}, items), height: entries.length > 0 ? y + KEY_ROW / 2 + 4 : 0 };
}
