// The frame of a chart whose two axes start at 0.
import type { Content } from './markup.js';
import { FAINT, INK, MUTED } from './palette.js';
import { label, polyline, type Point } from './svg.js';

export const CHART_MARGIN = { left: 58, right: 20, top: 28, bottom: 48 } as const;

export interface Axis {
  readonly title: string;
  /** The axis goes on to the next round value. */
  readonly top: number;
}

export interface Axes {
  readonly markup: Content;
  /** A value past the top is put on the upper edge. */
  readonly at: (x: number, y: number) => Point;
}

/** Round values from 0 to at least `top`. */
export function ticks(top: number): number[] {
  const decade = 10 ** Math.floor(Math.log10(top / 7));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((candidate) => top / candidate <= 9)!;
  return Array.from({ length: Math.ceil(top / step - 1e-9) + 1 }, (_, index) =>
    Number((index * step).toPrecision(6)),
  );
}

/** `width` includes the margins, and `height` does not. */
export function drawAxes(across: Axis, up: Axis, width: number, height: number): Axes {
  const [xs, ys] = [ticks(across.top), ticks(up.top)];
  const { left, top } = CHART_MARGIN;
  const [right, bottom] = [width - CHART_MARGIN.right, top + height];
  const at: Axes['at'] = (x, y) => ({
    x: left + (x / xs.at(-1)!) * (right - left),
    y: bottom - Math.max(0, Math.min(1, y / ys.at(-1)!)) * height,
  });
  const markup = [
    xs.map((x) => [
      polyline([at(x, 0), at(x, Infinity)], FAINT),
      label({ x: at(x, 0).x, y: bottom + 14 }, x, 'middle', MUTED),
    ]),
    ys.map((y) => [
      polyline([at(0, y), at(xs.at(-1)!, y)], FAINT),
      label({ x: left - 8, y: at(0, y).y }, y, 'end', MUTED),
    ]),
    polyline([at(0, Infinity), at(0, 0), at(xs.at(-1)!, 0)], { stroke: INK, 'stroke-opacity': 0.5 }),
    label({ x: 8, y: 10 }, up.title),
    label({ x: (left + right) / 2, y: bottom + 33 }, across.title, 'middle'),
  ];
  return { markup, at };
}
