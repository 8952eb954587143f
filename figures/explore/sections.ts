// The circuits of one specification, as area against speed.
import { withCommas } from '../../spec/words.js';
import { CHART_MARGIN, drawAxes } from '../axes.js';
import { caption, code, figure, table } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS, MUTED } from '../palette.js';
import type { Section } from '../section.js';
import { label, polyline, svg, withTooltip, type Point } from '../svg.js';

export interface DesignPoint {
  readonly units: readonly string[];
  readonly clock?: number;
  readonly cells: number;
  /** In nanoseconds, by the delay model. */
  readonly period: number;
  /** The cycles to the first output, and from one output to the next. */
  readonly cycles: number;
  readonly interval: number;
  /** In nanoseconds, and in outputs per microsecond. */
  readonly latency: number;
  readonly throughput: number;
  /** Whether no other is at least as good in area, latency and throughput, and better in one. */
  readonly pareto: boolean;
}

export interface ExploreView {
  readonly target: string;
  /** By rising area. */
  readonly points: readonly DesignPoint[];
  readonly refused: readonly (readonly [flags: string, reason: string])[];
}

const TITLES = { latency: 'latency (ns)', throughput: 'throughput (outputs/µs)' };
const [HEIGHT, MAX_WIDTH] = [230, 820];
/** A point's number is left out where it would fall on another's. */
const NUMBER_ROOM = 15;

export function flagsOf({ units, clock }: Pick<DesignPoint, 'units' | 'clock'>): string {
  const flags = [units.length > 0 && `--units ${units.join()}`, clock !== undefined && `--clock ${clock}`];
  return flags.filter(Boolean).join(' ') || 'the defaults';
}

export function drawTradeOff(
  { target, points }: ExploreView,
  speed: keyof typeof TITLES,
  pageWidth: number,
): Markup {
  const width = Math.max(360, Math.min(MAX_WIDTH, pageWidth));
  const highest = (key: typeof speed | 'cells'): number =>
    1.05 * Math.max(1, ...points.map((point) => point[key]));
  const { markup, at } = drawAxes(
    { title: TITLES[speed], top: highest(speed) },
    { title: `area (${target} cells)`, top: highest('cells') },
    width,
    HEIGHT,
  );
  const spotOf = (point: DesignPoint): Point => at(point[speed], point.cells);
  const sign = speed === 'latency' ? -1 : 1;
  const front: DesignPoint[] = [];
  for (const point of points)
    if (front.length === 0 || sign * point[speed] > sign * front.at(-1)![speed]) front.push(point);

  const numbered: Point[] = [];
  const marks = [...points.entries()]
    .sort(([, a], [, b]) => Number(b.pareto) - Number(a.pareto))
    .map(([index, point]) => {
      const { x, y } = spotOf(point);
      const hasRoom = numbered.every((other) => Math.hypot(other.x - x, other.y - y) > NUMBER_ROOM);
      if (hasRoom) numbered.push({ x, y });
      const colour = point.pareto ? COLOURS.blue : COLOURS.grey;
      const tip = `${index + 1}. ${flagsOf(point)}: ${withCommas(point.cells)} cells, ${point.latency} ns, ${point.throughput} outputs/µs`;
      return el(
        'g',
        { 'data-point': index, cursor: 'pointer' },
        withTooltip(
          tip,
          el('circle', {
            cx: x,
            cy: y,
            r: 4.5,
            stroke: colour,
            fill: colour,
            'fill-opacity': point.pareto ? 1 : 0.15,
          }),
          hasRoom &&
            label({ x: x + 6, y: y - 10 }, index + 1, 'start', {
              'font-size': 10,
              ...(!point.pareto && MUTED),
            }),
        ),
      );
    });
  return svg(
    { width, height: CHART_MARGIN.top + HEIGHT + CHART_MARGIN.bottom },
    `Area against ${speed}`,
    markup,
    polyline(front.map(spotOf), { stroke: COLOURS.blue, 'stroke-dasharray': '4 3' }),
    marks.reverse(),
  );
}

export const EXPLORE_SECTIONS: readonly Section<ExploreView>[] = [
  {
    title: 'Trade-offs',
    draw: (view, pageWidth) =>
      fragment(
        caption(
          'No other circuit beats a blue one. The numbers are those of the list of circuits. Area is from Yosys, cycles from simulation, and the period from the delay model.',
        ),
        figure(drawTradeOff(view, 'latency', pageWidth)),
        figure(drawTradeOff(view, 'throughput', pageWidth)),
      ),
  },
  {
    title: 'Circuits',
    draw: ({ points, refused }) =>
      fragment(
        caption(
          'No other circuit beats one with a tick. Times are in ns, and the clock is the one asked for.',
        ),
        figure(
          table(
            ['', '', 'Units', 'Clock', 'Cells', 'Period', 'Cycles', 'Latency', 'Outputs/µs'],
            points.map((point, index) => [
              index + 1,
              point.pareto ? '✓' : '',
              point.units.length > 0 ? code(point.units.join()) : 'any',
              String(point.clock ?? 'none'),
              ...[point.cells, point.period, point.cycles, point.latency, point.throughput],
            ]),
            points.map(({ pareto }, index) => ({ 'data-point': index, class: pareto ? undefined : 'muted' })),
          ),
        ),
        refused.length > 0 && [
          el('h3', {}, 'Cannot be met'),
          table(
            ['Setting', 'Why'],
            refused.map(([flags, reason]) => [el('code', { class: 'unbroken' }, flags), reason]),
          ),
        ],
      ),
  },
];
