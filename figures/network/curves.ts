// Latency and accepted throughput against offered load.
import { withCommas } from '../../spec/words.js';
import { CHART_MARGIN as MARGIN, drawAxes } from '../axes.js';
import { el, type Content, type Markup } from '../markup.js';
import { COLOURS, MUTED, seriesColour } from '../palette.js';
import { label, polyline, shorten, svg, textWidth, withTooltip, type Point } from '../svg.js';
import type { Curve, SweepPoint } from './view.js';

const PLOT_HEIGHT = 320;
const KEY_ROW = 19;
const MAX_WIDTH = 820;
/** The latency axis ends at this many times the idle latency, or the knee would be a corner at its foot. */
const LATENCY_SPAN = 4;
const DASHES = [undefined, '7 3', '2 3'];

interface Chart {
  readonly title: string;
  readonly top: number;
  value(point: SweepPoint): number | null;
  margin?(point: SweepPoint): number | null;
}

export function drawLatencyCurves(curves: readonly Curve[], pageWidth: number): Markup {
  const highest = (values: readonly (number | null)[]): number =>
    values.reduce((most: number, value) => Math.max(most, value ?? 0), 1);
  const top = LATENCY_SPAN * highest(curves.map((curve) => curve.zeroLoadLatency));
  const value = (point: SweepPoint): number | null => (point.status === 'stable' ? point.latency : Infinity);
  return drawChart(
    curves,
    { title: 'mean latency (cycles)', top, value, margin: (point) => point.margin },
    pageWidth,
  );
}

export function drawThroughputCurves(curves: readonly Curve[], pageWidth: number): Markup {
  const top = curves
    .flatMap((curve) => curve.points)
    .reduce((most, point) => Math.max(most, point.accepted), 1e-3);
  return drawChart(
    curves,
    { title: 'accepted (flits/node/cycle)', top, value: (point) => point.accepted },
    pageWidth,
  );
}

export const hasAreas = (curves: readonly Curve[]): boolean => curves[0].cells !== undefined;

/** A network that did not saturate is an open circle at the highest load that it bore. */
export function drawAreas(curves: readonly Curve[], pageWidth: number): Markup {
  const width = Math.max(360, Math.min(MAX_WIDTH, pageWidth));
  const load = ({ saturation, points }: Curve): number => saturation ?? points.at(-1)!.rate;
  const thousands = (curve: Curve): number => curve.cells! / 1000;
  const top = (value: (curve: Curve) => number): number => 1.08 * Math.max(1e-3, ...curves.map(value));
  const { markup: axes, at } = drawAxes(
    { title: 'saturation throughput (flits/node/cycle)', top: top(load) },
    { title: 'area (thousands of generic cells)', top: top(thousands) },
    width,
    PLOT_HEIGHT,
  );
  const keyTop = MARGIN.top + PLOT_HEIGHT + MARGIN.bottom + KEY_ROW / 2;
  const marks = curves.map((curve, index) => {
    const dot = ({ x, y }: Point): Content => [
      el('circle', {
        cx: x,
        cy: y,
        r: 5,
        stroke: seriesColour(index),
        fill: seriesColour(index),
        'fill-opacity': curve.saturation === null ? 0 : 1,
      }),
      label({ x: x + 8, y }, index + 1, 'start', { 'font-size': 10 }),
    ];
    const figures = `${withCommas(curve.cells!)} cells, depth ${curve.depth}`;
    const [x, y] = [MARGIN.left + 32, keyTop + index * KEY_ROW];
    const name = shorten(
      curve.name,
      Math.floor((width - MARGIN.right - x - textWidth(`  ${figures}`)) / textWidth('0')),
    );
    return withTooltip(
      `${curve.name}: ${figures}, at ${load(curve)}`,
      dot(at(load(curve), thousands(curve))),
      dot({ x: MARGIN.left, y }),
      label({ x, y }, name),
      label({ x: x + textWidth(`${name}  `), y }, figures, 'start', MUTED),
    );
  });
  return svg(
    { width, height: keyTop + KEY_ROW * curves.length },
    'Area against saturation throughput',
    axes,
    marks,
  );
}

function drawChart(curves: readonly Curve[], chart: Chart, pageWidth: number): Markup {
  const width = Math.max(360, Math.min(MAX_WIDTH, pageWidth));
  const top = curves
    .flatMap((curve) => curve.points)
    .reduce((most, point) => Math.max(most, point.rate), 1e-3);
  const { markup: axes, at } = drawAxes(
    { title: 'offered load (flits/node/cycle)', top },
    chart,
    width,
    PLOT_HEIGHT,
  );
  const [right, bottom] = [width - MARGIN.right, MARGIN.top + PLOT_HEIGHT];
  const keyTop = bottom + MARGIN.bottom + KEY_ROW / 2;
  return svg(
    { width, height: keyTop + KEY_ROW * curves.length },
    `${chart.title} against offered load`,
    axes,
    curves.map((curve, index) => drawCurve(curve, index, chart, at)),
    curves.map((curve, index) => drawKeyRow(curve, index, keyTop + index * KEY_ROW, right)),
  );
}

function lineStyle(index: number): Record<string, string | number | undefined> {
  const round = Math.floor(index / Object.keys(COLOURS).length);
  return {
    stroke: seriesColour(index),
    'stroke-width': 2,
    'stroke-dasharray': DASHES[round % DASHES.length],
  };
}

function drawCurve(
  { name, points, saturation }: Curve,
  index: number,
  chart: Chart,
  at: (rate: number, value: number) => Point,
): Content {
  const colour = seriesColour(index);
  const known = points.filter((point) => chart.value(point) !== null);
  const spot = (point: SweepPoint): Point => at(point.rate, chart.value(point)!);
  // The line stops where it leaves the chart.
  const exit = known.findIndex((point) => spot(point).y <= MARGIN.top && chart.value(point)! > chart.top);
  const shown = exit < 0 ? known : known.slice(0, exit + 1);
  const marks = shown.map((point, order) => {
    const { x, y } = spot(point);
    const margin = order === exit ? 0 : (chart.margin?.(point) ?? 0);
    const whisker =
      margin > 0 &&
      polyline(
        [-margin, margin].map((by) => at(point.rate, chart.value(point)! + by)),
        { stroke: colour },
      );
    const dot = el('circle', {
      cx: x,
      cy: y,
      r: 3,
      stroke: colour,
      fill: colour,
      'fill-opacity': point.status === 'stable' && order !== exit ? 1 : 0,
    });
    const latency = point.latency === null ? '' : `, latency ${point.latency.toFixed(1)}`;
    return withTooltip(
      `${name} at ${point.rate}: ${point.status}${latency}, accepted ${point.accepted.toFixed(3)}`,
      whisker,
      dot,
    );
  });
  const knee =
    saturation !== null &&
    polyline([at(saturation, 0), at(saturation, Infinity)], {
      stroke: colour,
      'stroke-dasharray': '3 4',
      'stroke-opacity': 0.7,
    });
  return [knee, polyline(shown.map(spot), { ...lineStyle(index), 'stroke-linejoin': 'round' }), marks];
}

/** A point of 0 means that even the lowest load was too much. */
export function saturationText(saturation: number, points: Curve['points']): string {
  return saturation > 0 ? `saturates at ${saturation}` : `saturates below ${points[0].rate}`;
}

function drawKeyRow({ name, points, saturation }: Curve, index: number, y: number, right: number): Content {
  const deadlock = points.find((point) => point.status === 'deadlock');
  const note = deadlock
    ? `deadlocks at ${deadlock.rate}`
    : saturation === null
      ? ''
      : saturationText(saturation, points);
  const x = MARGIN.left + 32;
  const text = shorten(name, Math.floor((right - x - textWidth(`  ${note}`)) / textWidth('0')));
  return [
    polyline(
      [
        { x: MARGIN.left, y },
        { x: x - 8, y },
      ],
      lineStyle(index),
    ),
    withTooltip(name, label({ x, y }, text)),
    label({ x: x + textWidth(`${text}  `), y }, note, 'start', MUTED),
  ];
}
