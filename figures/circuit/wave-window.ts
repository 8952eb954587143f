// The part of a waveform that the window has in sight, with the names, the cursor and the selection.
import { el, round, type Content, type Markup } from '../markup.js';
import { COLOURS, FAINT, MUTED } from '../palette.js';
import { selectable } from '../selection.js';
import { label, rect, shorten, svg, textWidth } from '../svg.js';
import type { WaveSignal } from './view.js';
import type { WaveDrom } from './bricks.js';
import { drawLanes, LANE_PITCH, laneTop, RULER, type Frame, type Lane } from './wave-lanes.js';
import { changeAt, stretchesOf, valueText } from './wave-values.js';
import { laneName } from './waveform.js';

const VALUE_CHARACTERS = 11;
const VALUE_WIDTH = textWidth('0'.repeat(VALUE_CHARACTERS), 11) + 16;

export interface WaveWindow {
  readonly lanes: readonly Lane[];
  readonly frame: Frame;
  /** Where the waves start, and where the figure ends. */
  readonly left: number;
  readonly width: number;
  readonly cursor: number;
  /** The controller's state. The cycles of the states that are among `selected` are shaded. */
  readonly state?: WaveSignal;
  readonly selected: ReadonlySet<string>;
}

/** The width of the names and the values. */
export function waveMargin(lanes: readonly Lane[]): number {
  return Math.ceil(Math.max(...lanes.map((lane) => textWidth(laneName(lane)))) + VALUE_WIDTH + 8);
}

function drawSelectedCycles({ state, selected, frame, lanes }: WaveWindow): Content {
  if (!state) return undefined;
  const { first, last, scale } = frame;
  const bands = stretchesOf(state, first, last, 1 / scale)
    .filter(({ change }) => change !== undefined && selected.has(`state ${valueText(state, change, 'type')}`))
    .map(({ start, end }) => {
      const [left, right] = [start, end].map((cycle) => round((cycle - first) * scale));
      return `M${left} ${RULER}H${right}V${laneTop(lanes.length)}H${left}z`;
    });
  const look = { class: 'selected-cycles', fill: COLOURS.orange, 'fill-opacity': 0.2 };
  return bands.length > 0 && el('path', { d: bands.join(''), ...look });
}

function drawHeading(lane: Lane, index: number, { left, cursor }: WaveWindow): Content {
  const { signal, radix } = lane;
  const y = laneTop(index) + LANE_PITCH / 2;
  const row = (x: number, width: number): Markup =>
    rect({ x, y: laneTop(index) + 2, width, height: LANE_PITCH - 4 }, { 'fill-opacity': 0, rx: 3 });
  const name = label({ x: 5, y }, laneName(lane));
  if (!signal) return name;
  const value = valueText(signal, changeAt(signal, cursor), radix);
  const isBus = signal.fields.length > 0;
  return [
    el('g', selectable({ key: signal.key }), el('title', {}, signal.name), row(1, left - VALUE_WIDTH), name),
    el(
      'g',
      { class: 'wave-value', 'data-radix-of': isBus ? signal.name : undefined },
      el(
        'title',
        {},
        isBus ? `${value || 'idle'}\nA click changes the radix, which is now ‘${radix}’.` : value,
      ),
      row(left - VALUE_WIDTH + 2, VALUE_WIDTH - 4),
      label({ x: left - 8, y }, shorten(value, VALUE_CHARACTERS) || '–', 'end', {
        'font-size': 11,
        'font-weight': 600,
      }),
    ),
  ];
}

export function drawWaveWindow(wavedrom: WaveDrom, window: WaveWindow): Markup {
  const { lanes, frame, left, width, cursor } = window;
  const height = laneTop(lanes.length);
  // The cursor frames its cycle, so that it crosses no value.
  const cursorBox = {
    x: (cursor - frame.first) * frame.scale,
    y: RULER - 2,
    width: Math.max(0.5, frame.scale),
    height: height - RULER + 1,
  };
  return svg(
    { width, height },
    'Waveform',
    label({ x: left - 8, y: 10 }, `at cycle ${cursor}`, 'end', { ...MUTED, 'font-size': 10 }),
    lanes.map((lane, i) => drawHeading(lane, i, window)),
    el('path', { d: `M${left} 0V${height}`, ...FAINT }),
    el(
      'g',
      { transform: `translate(${left} 0)`, 'pointer-events': 'none' },
      drawSelectedCycles(window),
      drawLanes(wavedrom, lanes, frame),
      cursor >= frame.first &&
        cursor < frame.last &&
        rect(cursorBox, { fill: 'none', stroke: COLOURS.vermilion, 'stroke-width': 1.5 }),
    ),
  );
}
