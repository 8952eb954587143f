// Bars in named lanes along an axis of time, which wraps like a musical score.
import { el, type Content, type Markup } from '../markup.js';
import { FAINT, INK, MUTED } from '../palette.js';
import { label, polyline, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import { colourKey, FAILURE, type KeyEntry } from './colours.js';

export interface TimeBar {
  readonly from: number;
  readonly to: number;
  readonly colour: string;
  /** A pale bar is a background to the others. A cross marks an instant. */
  readonly look?: 'pale' | 'cross';
  readonly isMarked?: boolean;
  /** Shown if it fits. */
  readonly text?: string;
  readonly note: string;
}

export interface Lane {
  readonly name: string;
  readonly bars: readonly TimeBar[];
  /** Whether it starts a group, and so has room above it. */
  readonly opens?: boolean;
}

export interface Timeline {
  readonly description: string;
  readonly from: number;
  readonly to: number;
  /** The shortest time that must stay visible, and the fewest pixels for it. */
  readonly grain: { readonly time: number; readonly pixels: number };
  /** Whether the axis numbers whole slots, not the instants between them. */
  readonly isSlotted?: boolean;
  readonly lanes: readonly Lane[];
  readonly key?: readonly KeyEntry[];
}

const [LANE, GROUP_GAP, AXIS, BAND_GAP, RIGHT] = [17, 7, 20, 14, 24];
const WIDEST_GRAIN = 34;
const MOST_BANDS = 12;
const SMALL_FONT = 10;

/** A round number of at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9))!;
}

export function drawTimeline(timeline: Timeline, pageWidth: number): Markup {
  const { lanes, grain, from, isSlotted } = timeline;
  const span = Math.max(timeline.to - from, grain.time);
  const left = 10 + lanes.reduce((most, lane) => Math.max(most, textWidth(shorten(lane.name, 24))), 0);
  const room = Math.max(120, pageWidth - left - RIGHT);
  const bands = Math.min(MOST_BANDS, Math.ceil(((span / grain.time) * grain.pixels) / room));
  const bandSpan = isSlotted ? Math.ceil(span / bands) : span / bands;
  const scale = Math.min(room / bandSpan, WIDEST_GRAIN / grain.time);
  const digits = String(Math.round(timeline.to)).length + (grain.time < 1 ? 2 : 0);
  const step = Math.max(
    roundStep((textWidth('0'.repeat(digits), SMALL_FONT) + 14) / scale),
    isSlotted ? 1 : roundStep(grain.time),
  );
  const key = colourKey({ x: 0, y: 0 }, timeline.key ?? [], pageWidth);

  let y = key.height;
  const parts = Array.from({ length: bands }, (_, band): Content => {
    const start = from + band * bandSpan;
    const end = Math.min(from + span, start + bandSpan);
    const x = (time: number): number => left + scale * (Math.max(start, Math.min(end, time)) - start);
    const top = (y += AXIS + (band > 0 ? BAND_GAP : 0));
    const rows = lanes.map(({ name, bars, opens }, index) => {
      const at = y + (opens && index > 0 ? GROUP_GAP : 0);
      y = at + LANE;
      const isHere = (bar: TimeBar): boolean =>
        bar.to > bar.from
          ? bar.to > start && bar.from < end
          : start <= bar.from && (bar.from < end || band === bands - 1);
      return [
        rect(
          { x: left, y: at + 1, width: x(end) - left, height: LANE - 2 },
          { fill: INK, 'fill-opacity': 0.04 },
        ),
        label({ x: left - 8, y: at + LANE / 2 }, shorten(name, 24), 'end'),
        bars.filter(isHere).map((bar) => drawBar(bar, x(bar.from), x(bar.to), at)),
      ];
    });
    const axis: Content[] = [];
    for (let tick = Math.ceil(start / step - 1e-9); tick * step <= end - Number(isSlotted ?? false); tick++) {
      const at = x(tick * step);
      const text = Number((tick * step).toPrecision(12));
      axis.push(
        polyline(
          [
            { x: at, y: top - 3 },
            { x: at, y },
          ],
          FAINT,
        ),
      );
      axis.push(
        label({ x: at + (isSlotted ? scale / 2 : 0), y: top - 10 }, text, 'middle', {
          ...MUTED,
          'font-size': SMALL_FONT,
        }),
      );
    }
    return [axis, rows];
  });
  const width = Math.max(left + scale * bandSpan + RIGHT, key.height > 0 ? pageWidth : 0);
  return svg({ width, height: y + 4 }, timeline.description, key.markup, parts);
}

function drawBar(
  { colour, look, isMarked, text, note }: TimeBar,
  from: number,
  to: number,
  top: number,
): Markup {
  const middle = top + LANE / 2;
  if (look === 'cross') {
    const arm = (side: number): Markup =>
      polyline(
        [-5, 5].map((by) => ({ x: from + by, y: middle + side * by })),
        { stroke: FAILURE, 'stroke-width': 2.5 },
      );
    return withTooltip(note, arm(1), arm(-1));
  }
  const width = Math.max(1, to - from - (to - from > 4 ? 1 : 0));
  const box = { x: from, y: top + 1, width, height: LANE - 2 };
  if (look === 'pale') return withTooltip(note, rect(box, { fill: colour, 'fill-opacity': 0.16 }));
  const outline = isMarked ? { stroke: INK, 'stroke-width': 1.5 } : {};
  const fits = text !== undefined && textWidth(text, SMALL_FONT) <= width - 1;
  return el(
    'g',
    {},
    el('title', {}, note),
    rect(box, { fill: colour, 'fill-opacity': 0.62, rx: width > 6 ? 2 : undefined, ...outline }),
    fits && label({ x: from + width / 2, y: middle }, text, 'middle', { 'font-size': SMALL_FONT }),
  );
}
