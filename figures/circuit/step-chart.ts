// Bars over control steps, one row per resource. Like a score, the chart wraps into bands that fit the page.
import { el, type Markup } from '../markup.js';
import { FAINT, INK, MUTED, tinted } from '../palette.js';
import { selectable } from '../selection.js';
import { label, legend, polyline, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import type { RegionView } from './view.js';

export interface Bar {
  readonly row: string;
  readonly firstStep: number;
  readonly lastStep: number;
  readonly label: string;
  /** The branch outcomes that the bar depends on. */
  readonly when: readonly string[];
  readonly colour: string;
  readonly tooltip: string;
  readonly line: number;
  readonly key: string;
}

export interface StepChart {
  readonly description: string;
  /** From top to bottom. A band shows only the rows that it uses. */
  readonly rows: readonly string[];
  /** In the order of their first steps. */
  readonly bars: readonly Bar[];
  readonly lastStep: number;
  readonly regions: readonly RegionView[];
  readonly legend: readonly (readonly [name: string, colour: string])[];
}

/** `edges` holds the left edge of each step's column, then the right edge of the last. */
interface Band {
  readonly firstStep: number;
  readonly lastStep: number;
  readonly edges: readonly number[];
}

const MAX_LABEL = 30;
const MIN_COLUMN = 44;
const SMALL_FONT = 10;
const HEADER = 40;
const BAND_GAP = 22;
const GAP = 3;
const PADDING = 6;

const condition = (bar: Bar): string =>
  bar.when.length === 0 ? '' : `if ${bar.when.length > 1 ? '… ' : ''}${bar.when.at(-1)}`;

const barHeight = (bar: Bar): number => (bar.when.length > 0 ? 34 : 22);

function fitted(text: string, width: number, fontSize?: number): string {
  const needed = textWidth(text, fontSize);
  return needed <= width + 0.01 ? text : shorten(text, Math.floor((text.length * width) / needed));
}

/** Columns are as wide as their labels need, and share what is left of a page that they do not fill. */
function columnWidths({ bars, lastStep, regions }: StepChart, room: number): number[] {
  const widths = new Array<number>(lastStep).fill(MIN_COLUMN);
  const widen = (first: number, last: number, text: number): void => {
    const share = (text + 2 * (PADDING + GAP)) / (last - first + 1);
    for (let step = first; step <= Math.min(last, lastStep); step++)
      widths[step - 1] = Math.max(widths[step - 1], share);
  };
  for (const bar of bars) {
    widen(bar.firstStep, bar.lastStep, textWidth(shorten(bar.label, MAX_LABEL)));
    widen(bar.firstStep, bar.lastStep, textWidth(shorten(condition(bar), MAX_LABEL), SMALL_FONT));
  }
  for (const { name, firstStep, lastStep } of regions)
    widen(firstStep, lastStep, textWidth(shorten(name, MAX_LABEL)));
  const spare = Math.floor((room - widths.reduce((sum, width) => sum + width, 0)) / lastStep);
  return widths.map((width) => width + Math.min(60, Math.max(0, spare)));
}

function wrap(widths: readonly number[], left: number, right: number): Band[] {
  const bands: Band[] = [];
  for (let step = 1; step <= widths.length;) {
    const firstStep = step;
    const edges = [left];
    do edges.push(edges.at(-1)! + widths[step++ - 1]);
    while (step <= widths.length && edges.at(-1)! + widths[step - 1] <= right);
    bands.push({ firstStep, lastStep: step - 1, edges });
  }
  return bands;
}

type Steps = Pick<Band, 'firstStep' | 'lastStep'>;

const overlap = (a: Steps, b: Steps): boolean => a.firstStep <= b.lastStep && b.firstStep <= a.lastStep;

/** The part of a band that some steps cover. */
function extent(band: Band, steps: Steps): { x: number; width: number } {
  const x = band.edges[Math.max(steps.firstStep, band.firstStep) - band.firstStep];
  return { x, width: band.edges[Math.min(steps.lastStep, band.lastStep) - band.firstStep + 1] - x };
}

/** Bars that share a row and a step, as those of different branches do, go one under the other. */
function lanesOf(bars: readonly Bar[]): Bar[][] {
  const lanes: Bar[][] = [];
  for (const bar of bars) {
    const free = lanes.find((lane) => lane.at(-1)!.lastStep < bar.firstStep);
    if (free) free.push(bar);
    else lanes.push([bar]);
  }
  return lanes;
}

function drawBar(bar: Bar, band: Band, y: number, height: number): Markup {
  const span = extent(band, bar);
  const [x, width] = [span.x + GAP, span.width - 2 * GAP];
  const conditional = bar.when.length > 0;
  const outline = { ...tinted(bar.colour), rx: 4, 'stroke-dasharray': conditional ? '4 2' : undefined };
  const room = width - 2 * PADDING;
  return el(
    'g',
    selectable({ line: bar.line, key: bar.key }),
    el('title', {}, bar.tooltip),
    rect({ x, y, width, height }, outline),
    label({ x: x + PADDING, y: y + (conditional ? 11 : height / 2) }, fitted(bar.label, room)),
    conditional &&
      label({ x: x + PADDING, y: y + 25 }, fitted(condition(bar), room, SMALL_FONT), 'start', {
        ...MUTED,
        'font-size': SMALL_FONT,
      }),
  );
}

function drawHeader(band: Band, regions: readonly RegionView[], top: number): Markup[] {
  const names = regions
    .filter((region) => overlap(region, band))
    .map((region) => {
      const { x, width } = extent(band, region);
      return withTooltip(
        region.name,
        rect({ x: x + 1, y: top, width: width - 2, height: 18 }, { 'fill-opacity': 0.08, rx: 3 }),
        label({ x: x + GAP + PADDING, y: top + 9 }, fitted(region.name, width - 2 * (GAP + PADDING))),
      );
    });
  const y = top + 30;
  const numbers = band.edges
    .slice(1)
    .map((right, i) =>
      label({ x: (band.edges[i] + right) / 2, y }, band.firstStep + i, 'middle', { 'font-weight': 600 }),
    );
  return [...names, label({ x: band.edges[0] - 10, y }, 'step', 'end', MUTED), ...numbers];
}

function drawBand(chart: StepChart, band: Band, top: number): { parts: Markup[]; bottom: number } {
  const rule = (x1: number, y1: number, x2: number, y2: number, strong = false): Markup =>
    polyline(
      [
        { x: x1, y: y1 },
        { x: x2, y: y2 },
      ],
      strong ? { stroke: INK, 'stroke-opacity': 0.45 } : FAINT,
    );
  const [left, right] = [band.edges[0], band.edges.at(-1)!];
  const shown = chart.bars.filter((bar) => overlap(bar, band));
  const parts = drawHeader(band, chart.regions, top);
  let y = top + HEADER;
  const grid = [rule(0, y, right, y)];
  for (const row of chart.rows) {
    const lanes = lanesOf(shown.filter((bar) => bar.row === row));
    if (lanes.length === 0) continue;
    const rowTop = y;
    for (const lane of lanes) {
      const height = Math.max(...lane.map(barHeight));
      parts.push(...lane.map((bar) => drawBar(bar, band, y + GAP, height)));
      y += height + GAP;
    }
    y += GAP;
    parts.push(label({ x: left - 10, y: (rowTop + y) / 2 }, shorten(row, MAX_LABEL), 'end'));
    grid.push(rule(0, y, right, y));
  }
  const startsRegion = (i: number): boolean =>
    chart.regions.some((region) => region.firstStep === band.firstStep + i);
  grid.push(...band.edges.map((x, i) => rule(x, top + 22, x, y, startsRegion(i))));
  return { parts: [...grid, ...parts], bottom: y };
}

export function drawStepChart(chart: StepChart, pageWidth: number): Markup {
  const left = 14 + Math.max(...['step', ...chart.rows].map((row) => textWidth(shorten(row, MAX_LABEL))));
  const bands = wrap(columnWidths(chart, pageWidth - left - 1), left, pageWidth - 1);
  let y = 0;
  const drawn = bands.map((band) => {
    const { parts, bottom } = drawBand(chart, band, y);
    y = bottom + BAND_GAP;
    return parts;
  });
  const used = chart.legend.filter(([, colour]) => chart.bars.some((bar) => bar.colour === colour));
  const key = legend({ x: left, y }, used);
  const width = Math.max(left + key.width, ...bands.map((band) => band.edges.at(-1)! + 1));
  return svg(
    { width, height: used.length > 0 ? y + 10 : y - BAND_GAP + 1 },
    chart.description,
    drawn,
    key.markup,
  );
}
