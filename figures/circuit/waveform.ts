import type { Onml, OnmlAttributes } from 'wavedrom';
import { amount, caption, figure } from '../html.js';
import { el, fragment, type Attributes, type Content, type Markup } from '../markup.js';
import { COLOURS, FAINT, INK, MUTED } from '../palette.js';
import { label, shorten, svg, textWidth } from '../svg.js';
import type { WaveformView } from './view.js';

type Signal = WaveformView['signals'][number];

const MAX_SIGNALS = 40;
const MAX_TEXT = 24;
/** WaveDrom draws with bricks, two to a cycle at scale 1. A browser lays out this many at once. */
const MAX_BRICKS = 16_000;
/** WaveDrom's geometry: a cycle at scale 1, the part of it that a value's edges take, and the lanes. */
const CYCLE_WIDTH = 40;
const EDGE_WIDTH = 14;
const LANE = { left: 26, firstCentre: 36, pitch: 30 };
/** A steady value is written again about this often, in pixels, so that it is in sight wherever one scrolls. */
const REPEAT_WIDTH = 240;

const LINE = { fill: 'none', stroke: INK, 'stroke-linecap': 'round' };

/** WaveDrom's classes as attributes, since its style sheet is black on white and would style the whole page. */
const SKIN: Readonly<Record<string, Attributes>> = {
  s1: LINE,
  s2: { ...LINE, ...FAINT },
  s7: { fill: COLOURS.sky, 'fill-opacity': 0.3 },
  muted: { ...MUTED, 'font-size': 10 },
};

/** The stretches of cycles over which a signal is steady. */
function runsOf(
  { values }: Signal,
  cycles: number,
): { value: string | null; start: number; length: number }[] {
  const runs: ReturnType<typeof runsOf> = [];
  values.slice(0, cycles).forEach((value, start) => {
    if (runs.at(-1)?.value === value) runs.at(-1)!.length++;
    else runs.push({ value, start, length: 1 });
  });
  return runs;
}

function laneOf(signal: Signal, cycles: number): { wave: string } {
  const level = (value: string): string => (!signal.bit ? '2' : value === '0' ? '0' : '1');
  const runs = runsOf(signal, cycles).map(({ value, length }) =>
    (value === null ? 'x' : level(value)).padEnd(length, '.'),
  );
  return { wave: runs.join('') };
}

/** The least stretch of a cycle at which every value fits between its edges. */
function horizontalScale(signals: readonly Signal[], cycles: number): number {
  const scales = signals
    .flatMap((signal) => runsOf(signal, cycles))
    .map(
      ({ value, length }) =>
        (textWidth(shorten(value ?? '', MAX_TEXT)) + EDGE_WIDTH) / (CYCLE_WIDTH * length),
    );
  return Math.ceil(Math.max(1, ...scales));
}

/** Written here and not by WaveDrom, which would read tags in them and put each only midway along its run. */
function drawValues(signal: Signal, lane: number, cycles: number, hscale: number): Markup[] {
  const y = LANE.firstCentre + LANE.pitch * lane;
  return runsOf(signal, cycles).flatMap(({ value, start, length }) => {
    if (signal.bit || value === null) return [];
    const [left, width] = [start, length].map((count) => count * CYCLE_WIDTH * hscale);
    const copies = Math.max(1, Math.floor(width / REPEAT_WIDTH));
    return Array.from({ length: copies }, (_, i) =>
      label({ x: LANE.left + left + (width * (i + 0.5)) / copies, y }, shorten(value, MAX_TEXT), 'middle'),
    );
  });
}

function partsOf([name, ...rest]: Onml): {
  name: string;
  attributes: OnmlAttributes;
  children: (Onml | string)[];
} {
  const hasAttributes = typeof rest[0] === 'object' && !Array.isArray(rest[0]);
  const attributes = hasAttributes ? (rest.shift() as OnmlAttributes) : {};
  return { name, attributes, children: rest as (Onml | string)[] };
}

/** Rebuilds WaveDrom's drawing as markup, and collects the names of the bricks that it uses. */
function convert(node: Onml | string, bricks: Set<string>): Content {
  if (!Array.isArray(node)) return node;
  const { name, attributes, children } = partsOf(node);
  // The only rectangle is the white background.
  if (name === 'rect') return undefined;
  const { class: className, style, 'xlink:href': reference, ...kept } = attributes;
  const brick = reference === undefined ? undefined : String(reference).slice(1);
  if (brick) bricks.add(brick);
  const look = style === undefined ? SKIN[className] : FAINT;
  const content = children.map((child) => convert(child, bricks));
  return el(name, { ...kept, id: undefined, href: brick && `#wave-${brick}`, ...look }, content);
}

async function drawWaves(signals: readonly Signal[], cycles: number, hscale: number): Promise<Markup> {
  const { default: wavedrom } = await import('wavedrom');
  const signal = [{ wave: 'p'.padEnd(cycles, '.') }, ...signals.map((each) => laneOf(each, cycles))];
  const drawing = partsOf(
    wavedrom.renderAny(0, { signal, head: { tock: 0 }, config: { hscale } }, wavedrom.waveSkin),
  );
  const size = { width: Number(drawing.attributes.width), height: Number(drawing.attributes.height) };
  const bricks = new Set<string>();
  const waves = convert(drawing.children.at(-1)!, bricks);
  const library = partsOf(partsOf(wavedrom.waveSkin.default).children[1] as Onml).children as Onml[];
  const definitions = library.map(partsOf).flatMap(({ attributes: { id }, children }) => {
    if (!bricks.has(String(id))) return [];
    const strokes = children.map((child) => convert(child, bricks));
    return el('g', { id: `wave-${id}` }, strokes);
  });
  const values = signals.map((each, i) => drawValues(each, i + 1, cycles, hscale));
  return svg(size, 'Waveform', el('defs', {}, definitions), waves, values);
}

/** Apart from the waves, so that the names stay in sight while those scroll. */
function drawNames(signals: readonly Signal[]): Markup {
  const names = ['clk', ...signals.map(({ name }) => shorten(name, MAX_TEXT))];
  const x = Math.max(...names.map((name) => textWidth(name)));
  return svg(
    { width: x + 6, height: LANE.firstCentre + LANE.pitch * (names.length - 0.5) },
    'Signal names',
    names.map((name, i) => label({ x, y: LANE.firstCentre + LANE.pitch * i }, name, 'end')),
  );
}

export async function drawWaveform(view: WaveformView, maxCycles: number): Promise<Markup> {
  const signals = view.signals.slice(0, MAX_SIGNALS);
  const recorded = Math.min(maxCycles, Math.max(0, ...signals.map((signal) => signal.values.length)));
  if (recorded === 0) return caption('No cycle was recorded.');
  const scale = horizontalScale(signals, recorded);
  const cycles = Math.min(recorded, Math.floor(MAX_BRICKS / (2 * scale * signals.length)));
  return fragment(
    caption(
      `The first ${amount(cycles, 'clock cycle')}`,
      signals.length < view.signals.length &&
        `, for the first ${signals.length} of ${view.signals.length} signals`,
      '. An event happens at the end of a cycle in which valid and ready are both high.',
    ),
    el('div', { class: 'waves' }, drawNames(signals), figure(await drawWaves(signals, cycles, scale))),
  );
}
