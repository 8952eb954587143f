import type { Onml, OnmlAttributes } from 'wavedrom';
import { amount, caption, figure } from '../html.js';
import { el, fragment, type Attributes, type Content, type Markup } from '../markup.js';
import { COLOURS, FAINT, INK, MUTED } from '../palette.js';
import { shorten, svg, textWidth } from '../svg.js';
import type { WaveformView } from './view.js';

type Signal = WaveformView['signals'][number];

const MAX_CYCLES = 128;
const MAX_SIGNALS = 40;
const MAX_TEXT = 24;
/** WaveDrom's width of one cycle at scale 1, and the part of it that a value's edges take. */
const CYCLE_WIDTH = 40;
const EDGE_WIDTH = 14;
const BAND_GAP = 14;

const LINE = { fill: 'none', stroke: INK, 'stroke-linecap': 'round' };

/** WaveDrom's classes as attributes, since its style sheet is black on white and would style the whole page. */
const SKIN: Readonly<Record<string, Attributes>> = {
  s1: LINE,
  s2: { ...LINE, ...FAINT },
  s7: { fill: COLOURS.sky, 'fill-opacity': 0.3 },
  info: {},
  muted: { ...MUTED, 'font-size': 10 },
};

/** As an element, so that WaveDrom does not read tags in the text. */
const plainText = (text: string): Onml => ['tspan', {}, shorten(text, MAX_TEXT)];

function lane(name: string, wave: string, data: readonly Onml[] = []): object {
  return {
    name: Object.assign(plainText(name), { textWidth: textWidth(shorten(name, MAX_TEXT)) }),
    wave,
    data,
  };
}

function signalLane({ name, bit, values }: Signal, from: number, to: number): object {
  const shown = values.slice(from, to);
  const changes = (value: string | null, i: number): boolean => i === 0 || value !== shown[i - 1];
  const brick = (value: string | null): string =>
    value === null ? 'x' : !bit ? '2' : value === '0' ? '0' : '1';
  const wave = shown.map((value, i) => (changes(value, i) ? brick(value) : '.')).join('');
  const data = shown.flatMap((value, i) =>
    !bit && value !== null && changes(value, i) ? [plainText(value)] : [],
  );
  return lane(name, wave, data);
}

/** The least stretch of a cycle at which every value fits between its edges. */
function horizontalScale(signals: readonly Signal[], cycles: number): number {
  let scale = 1;
  for (const { values } of signals.filter((signal) => !signal.bit)) {
    for (let start = 0, end = 1; start < cycles; start = end++) {
      while (end < cycles && values[end] === values[start]) end++;
      const needed = textWidth(shorten(values[start] ?? '', MAX_TEXT)) + EDGE_WIDTH;
      scale = Math.max(scale, Math.ceil(needed / (CYCLE_WIDTH * (end - start))));
    }
  }
  return scale;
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

async function drawWaves(signals: readonly Signal[], cycles: number, pageWidth: number): Promise<Markup> {
  const { default: wavedrom } = await import('wavedrom');
  const hscale = horizontalScale(signals, cycles);
  const names = Math.max(...signals.map(({ name }) => textWidth(shorten(name, MAX_TEXT)))) + 50;
  const perBand = Math.max(2, Math.floor((pageWidth - names) / (CYCLE_WIDTH * hscale)));
  const bricks = new Set<string>();
  const size = { width: 0, height: 0 };
  const bands: Markup[] = [];
  for (let from = 0; from < cycles; from += perBand) {
    const to = Math.min(cycles, from + perBand);
    const clock = lane('clk', 'p'.padEnd(to - from, '.'));
    const signal = [clock, ...signals.map((each) => signalLane(each, from, to))];
    const source = { signal, head: { tock: from }, config: { hscale } };
    const { attributes, children } = partsOf(wavedrom.renderAny(0, source, wavedrom.waveSkin));
    bands.push(el('g', { transform: `translate(0 ${size.height})` }, convert(children.at(-1)!, bricks)));
    size.width = Math.max(size.width, Number(attributes.width));
    size.height += Number(attributes.height) + BAND_GAP;
  }
  const library = partsOf(partsOf(wavedrom.waveSkin.default).children[1] as Onml).children as Onml[];
  const definitions = library.map(partsOf).flatMap(({ attributes: { id }, children }) => {
    if (!bricks.has(String(id))) return [];
    const strokes = children.map((child) => convert(child, bricks));
    return el('g', { id: `wave-${id}` }, strokes);
  });
  return svg(size, 'Waveform', el('defs', {}, definitions), bands);
}

export async function drawWaveform(view: WaveformView, pageWidth: number): Promise<Markup> {
  const all = view.signals.filter((signal) => signal.name !== 'clk');
  const signals = all.slice(0, MAX_SIGNALS);
  const recorded = Math.max(0, ...signals.map((signal) => signal.values.length));
  if (recorded === 0) return caption('No cycle was recorded.');
  const cycles = Math.min(recorded, MAX_CYCLES);
  return fragment(
    caption(
      `The first ${amount(cycles, 'clock cycle')}`,
      signals.length < all.length && `, for the first ${signals.length} of ${all.length} signals`,
      '. An event happens at the end of a cycle in which valid and ready are both high.',
    ),
    figure(await drawWaves(signals, cycles, pageWidth)),
  );
}
