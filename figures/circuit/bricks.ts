// WaveDrom draws a lane as a row of references to small bricks. A browser is slow to lay out thousands of
// those, so each lane's bricks are joined here into one path for each kind of stroke.
import type { Onml, OnmlAttributes } from 'wavedrom';
import { el, round, type Attributes, type Content } from '../markup.js';
import { COLOURS, FAINT, INK } from '../palette.js';
import type { Point } from '../svg.js';

export type WaveDrom = (typeof import('wavedrom'))['default'];

export const loadWaveDrom = async (): Promise<WaveDrom> => (await import('wavedrom')).default;

/** The width of a cycle at WaveDrom's own scale 1. */
export const BRICK_CYCLE = 40;

export const LINE: Attributes = { fill: 'none', stroke: INK, 'stroke-linecap': 'round' };
export const BUS: Attributes = { fill: COLOURS.sky, 'fill-opacity': 0.3 };

/** WaveDrom's classes, in the order of painting. Its own style sheet is black on white. */
const SKIN: Readonly<Record<string, Attributes>> = { s7: BUS, s2: { ...LINE, ...FAINT }, s1: LINE };

interface Stroke {
  readonly className: string;
  readonly points: readonly Point[];
}

function partsOf([, ...rest]: Onml): { attributes: OnmlAttributes; children: Onml[] } {
  const attributes = typeof rest[0] === 'object' && !Array.isArray(rest[0]) ? rest[0] : {};
  return { attributes, children: rest.filter(Array.isArray) as Onml[] };
}

/** The bricks of the wave characters `p01x2.` are polylines: one `M` or `m`, and then points. */
function strokeOf(path: Onml): Stroke {
  const { d, class: className } = partsOf(path).attributes;
  const points: Point[] = [];
  for (const [, x, y] of String(d).matchAll(/(-?[\d.]+),(-?[\d.]+)/g)) {
    const origin = (String(d).startsWith('m') && points.at(-1)) || { x: 0, y: 0 };
    points.push({ x: origin.x + Number(x), y: origin.y + Number(y) });
  }
  return { className: String(className), points };
}

let library: ReadonlyMap<string, readonly Stroke[]> | undefined;

function strokesOf({ waveSkin }: WaveDrom, reference: string): readonly Stroke[] {
  library ??= new Map(
    partsOf(partsOf(waveSkin.default).children[1])
      .children.map(partsOf)
      .map(({ attributes, children }) => [`#${attributes.id}`, children.map(strokeOf)]),
  );
  return library.get(reference)!;
}

function laneDrawings(node: Onml): Onml[] {
  const { attributes, children } = partsOf(node);
  return String(attributes.id).startsWith('wavelane_draw_') ? [node] : children.flatMap(laneDrawings);
}

/** One drawing for each of WaveDrom's wave strings, at `scale` pixels to a cycle. It is never given a user's text. */
export function drawBricks(wavedrom: WaveDrom, waves: readonly string[], scale: number): Content[] {
  const hscale = Math.ceil(scale / BRICK_CYCLE);
  const squeeze = scale / (hscale * BRICK_CYCLE);
  const source = { signal: waves.map((wave) => ({ wave })), config: { hscale } };
  const drawing = partsOf(wavedrom.renderAny(0, source, wavedrom.waveSkin)).children.at(-1)!;
  return laneDrawings(drawing).map((lane) => {
    const paths: Record<string, string> = {};
    for (const { attributes } of partsOf(lane).children.map(partsOf)) {
      const left = Number(/[\d.]+/.exec(String(attributes.transform ?? 0))![0]);
      for (const { className, points } of strokesOf(wavedrom, String(attributes['xlink:href'])))
        paths[className] =
          `${paths[className] ?? ''}M${points.map(({ x, y }) => `${round((left + x) * squeeze)},${y}`).join(' ')}`;
    }
    return Object.entries(SKIN).map(
      ([name, look]) => name in paths && el('path', { class: `brick-${name}`, d: paths[name], ...look }),
    );
  });
}
