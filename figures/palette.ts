// Figures paint no background and draw in the page's own text colour, so they suit light and dark pages.
import type { Attributes } from './markup.js';

export const INK = 'currentColor';

/** Okabe and Ito's hues, which stay distinct under the common kinds of colour blindness. */
export const COLOURS = {
  blue: '#0072b2',
  orange: '#e69f00',
  green: '#009e73',
  vermilion: '#d55e00',
  sky: '#56b4e9',
  purple: '#cc79a7',
  grey: '#8a8f98',
} as const;

const SERIES = Object.values(COLOURS);

/** The colour of the nth curve or category. */
export function seriesColour(index: number): string {
  return SERIES[index % SERIES.length];
}

/** An outlined shape whose fill is thin enough for text in `INK` to be read on it. */
export function tinted(colour: string): Attributes {
  return { fill: colour, 'fill-opacity': 0.2, stroke: colour };
}

/** For text of second rank. */
export const MUTED: Attributes = { 'fill-opacity': 0.68 };

/** For grid lines and rules. */
export const FAINT: Attributes = { stroke: INK, 'stroke-opacity': 0.14 };
