// The lanes of a waveform, for some of its cycles. Close up WaveDrom draws them; from afar, one path each.
import { el, round, type Content } from '../markup.js';
import { COLOURS, FAINT, INK, MUTED } from '../palette.js';
import { label, shorten, textWidth } from '../svg.js';
import { BUS, drawBricks, LINE, type WaveDrom } from './bricks.js';
import type { WaveformView, WaveSignal } from './view.js';
import { isHigh, stretchesOf, valueText, type Radix, type Stretch } from './wave-values.js';

/** The cycles from `first` to before `last`, at `scale` pixels each. */
export interface Frame {
  readonly first: number;
  readonly last: number;
  readonly scale: number;
  /** The cycles from this one on are shaded, since they repeat for ever. */
  readonly loop?: number;
}

/** Without a signal, a lane is the clock. */
export interface Lane {
  readonly signal?: WaveSignal;
  readonly radix: Radix;
}

export function lanesOf(
  { unclocked }: WaveformView,
  signals: readonly WaveSignal[],
  radixOf: (name: string) => Radix,
): Lane[] {
  return [...(unclocked ? [] : [undefined]), ...signals].map((signal) => ({
    signal,
    radix: radixOf(signal?.name ?? ''),
  }));
}

export const RULER = 22;
export const LANE_PITCH = 26;
/** That of WaveDrom's bricks. */
const HEIGHT = 20;
/** The least scale at which WaveDrom draws, and the least width of a change that is shown by itself. */
const LEAST = { bricks: 20, change: 3 };
/** The room that a value's edges take from its text. */
export const EDGE_WIDTH = 14;
/** A steady value is written again about this often, in pixels, so that it is in sight wherever one scrolls. */
const REPEAT_WIDTH = 400;

export const laneTop = (lane: number): number => RULER + LANE_PITCH * lane;

function waveOf({ signal }: Lane, { first, last }: Frame): string {
  if (!signal) return 'p'.padEnd(last - first, '.');
  const level = (change: number): string =>
    signal.idle[change] ? 'x' : signal.fields.length > 0 ? '2' : isHigh(signal, change) ? '1' : '0';
  return stretchesOf(signal, first, last)
    .map(({ start, end, change }) => level(change!).padEnd(end - start, '.'))
    .join('');
}

function visibleStretches(signal: WaveSignal | undefined, { first, last, scale }: Frame): Stretch[] {
  return signal ? stretchesOf(signal, first, last, LEAST.change / scale) : [{ start: first, end: last }];
}

/** A solid block stands for changes that are too close to tell apart. */
function drawOverview({ signal }: Lane, frame: Frame): Content {
  const paths = { line: '', bus: '', busy: '' };
  for (const { start, end, change } of visibleStretches(signal, frame)) {
    const [left, right] = [start, end].map((cycle) => round((cycle - frame.first) * frame.scale));
    const box = `M${left} 0H${right}V${HEIGHT}H${left}z`;
    if (!signal || change === undefined) paths.busy += box;
    else if (signal.idle[change]) paths.line += `M${left} ${HEIGHT / 2}H${right}`;
    else if (signal.fields.length > 0) paths.bus += box;
    else
      paths.line += `M${left} ${start > frame.first ? `0V${HEIGHT}M${left} ` : ''}${isHigh(signal, change) ? 0 : HEIGHT}H${right}`;
  }
  return [
    el('path', { d: paths.busy, 'fill-opacity': signal ? 0.45 : 0.15 }),
    el('path', { d: paths.bus, ...BUS, stroke: INK }),
    el('path', { d: paths.line, ...LINE }),
  ];
}

function drawValues({ signal, radix }: Lane, frame: Frame): Content {
  if (!signal?.fields.length) return [];
  const edge = Math.min(EDGE_WIDTH, 4 + frame.scale / 4);
  return visibleStretches(signal, frame).map(({ start, end, change }) => {
    const width = (end - start) * frame.scale;
    const room = Math.floor((Math.min(width, REPEAT_WIDTH) - edge) / textWidth('0', 11));
    const text = change === undefined || room < 1 ? '' : valueText(signal, change, radix);
    if (text === '' || (room < 2 && text.length > room)) return [];
    const copies = Math.max(1, Math.floor(width / REPEAT_WIDTH));
    const left = (start - frame.first) * frame.scale + (frame.scale < LEAST.bricks ? 0 : edge / 3);
    return Array.from({ length: copies }, (_, i) =>
      label({ x: left + (width * (i + 0.5)) / copies, y: HEIGHT / 2 }, shorten(text, room), 'middle', {
        'font-size': 11,
      }),
    );
  });
}

function drawRuler({ first, last, scale }: Frame, height: number): Content {
  const needed = (textWidth(String(last), 10) + 14) / scale;
  const decade = 10 ** Math.floor(Math.log10(Math.max(1, needed)));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((each) => each >= needed)!;
  const marks: Content[] = [];
  let grid = '';
  for (let cycle = Math.ceil(first / step) * step; cycle < last; cycle += step) {
    const x = (cycle - first) * scale;
    grid += `M${round(x)} 4V${height}`;
    if (x + textWidth(String(cycle), 10) + 4 <= (last - first) * scale)
      marks.push(label({ x: x + 4, y: 10 }, cycle, 'start', { ...MUTED, 'font-size': 10 }));
  }
  return [el('path', { d: grid, fill: 'none', ...FAINT }), marks];
}

function drawLoop({ first, last, scale, loop = last }: Frame, height: number): Content {
  const [left, right] = [Math.max(first, loop), last].map((cycle) => round((cycle - first) * scale));
  const look = { class: 'loop', fill: COLOURS.blue, 'fill-opacity': 0.14 };
  return loop < last && el('path', { d: `M${left} 0H${right}V${height}H${left}z`, ...look });
}

/** The ruler and the lanes, drawn from the origin. */
export function drawLanes(wavedrom: WaveDrom, lanes: readonly Lane[], frame: Frame): Content {
  const waves =
    frame.scale >= LEAST.bricks
      ? drawBricks(
          wavedrom,
          lanes.map((lane) => waveOf(lane, frame)),
          frame.scale,
        )
      : lanes.map((lane) => drawOverview(lane, frame));
  const top = (lane: number): number => laneTop(lane) + (LANE_PITCH - HEIGHT) / 2 + 0.5;
  return [
    drawLoop(frame, laneTop(lanes.length)),
    drawRuler(frame, laneTop(lanes.length)),
    lanes.map((lane, i) =>
      el('g', { transform: `translate(0 ${top(i)})` }, waves[i], drawValues(lane, frame)),
    ),
  ];
}
