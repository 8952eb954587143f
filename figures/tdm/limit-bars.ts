import type { Markup } from '../markup.js';
import { COLOURS, FAINT, INK, MUTED } from '../palette.js';
import { label, polygon, polyline, rect, shorten, svg, textWidth } from '../svg.js';
import { FAILURE } from './colours.js';
import { roundStep } from './timeline.js';

export interface LimitRow {
  readonly name: string;
  /** An infinite one runs off the scale. */
  readonly value?: number;
  readonly limit?: number;
  readonly fails: boolean;
  readonly text: string;
}

const [ROW, AXIS] = [22, 22];

/** A bar for each value, with a mark at its limit. */
export function drawLimitBars(description: string, rows: readonly LimitRow[], pageWidth: number): Markup {
  const widest = (texts: string[]): number =>
    texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);
  const left = widest(rows.map((row) => shorten(row.name, 28))) + 10;
  const right = widest(rows.map((row) => row.text)) + 22;
  const room = Math.max(120, Math.min(640, pageWidth - left - right));
  const finite = rows.flatMap(({ value = 0, limit = 0 }) => [value, limit]).filter(Number.isFinite);
  const top = 1.06 * (finite.reduce((most, value) => Math.max(most, value), 0) || 1);
  const x = (value: number): number => left + (room * Math.min(value, top)) / top;
  const height = AXIS + ROW * rows.length;
  const step = roundStep((top * 56) / room);
  const axis = Array.from({ length: Math.floor(top / step) + 1 }, (_, tick) => [
    polyline(
      [
        { x: x(tick * step), y: AXIS - 4 },
        { x: x(tick * step), y: height },
      ],
      FAINT,
    ),
    label({ x: x(tick * step), y: 8 }, Number((tick * step).toPrecision(12)), 'middle', {
      ...MUTED,
      'font-size': 10,
    }),
  ]);
  const bars = rows.map(({ name, value = 0, limit, fails, text }, row) => {
    const y = AXIS + ROW * (row + 0.5);
    const paint = { fill: fails ? FAILURE : COLOURS.blue, 'fill-opacity': 0.75 };
    const tip = [
      { x: x(top), y: y - 9 },
      { x: x(top) + 9, y },
      { x: x(top), y: y + 9 },
    ];
    return [
      label({ x: left - 8, y }, shorten(name, 28), 'end'),
      rect({ x: left, y: y - 6, width: x(value) - left, height: 12 }, paint),
      value === Infinity && polygon(tip, paint),
      limit !== undefined &&
        polyline(
          [
            { x: x(limit), y: y - 9 },
            { x: x(limit), y: y + 9 },
          ],
          { stroke: INK, 'stroke-width': 2 },
        ),
      label({ x: left + room + 16, y }, text),
    ];
  });
  return svg({ width: left + room + right, height: height + 2 }, description, axis, bars);
}
