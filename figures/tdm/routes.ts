// Routes as coloured lines over a topology. Those that share a link run side by side.
import { el, type Content, type Markup } from '../markup.js';
import { place, type Placement } from '../network/placement.js';
import type { TopologyView } from '../network/view.js';
import { INK } from '../palette.js';
import { arrow, label, polyline, shorten, svg, textWidth, withTooltip, type Point } from '../svg.js';
import { colourKey } from './colours.js';

export interface RouteLine {
  readonly name: string;
  readonly colour: string;
  readonly start: number;
  /** It may fork, as a channel's packets may take several routes. */
  readonly links: readonly number[];
}

const LANE = 4.5;

export async function drawRoutes(
  topology: TopologyView,
  routes: readonly RouteLine[],
  pageWidth: number,
): Promise<Markup> {
  const placement = await place(topology, pageWidth);
  const { strokes, centres, radius } = placement;
  const users = topology.links.map((_, link) => routes.filter((route) => route.links.includes(link)));
  const lines = routes.map((route) => {
    const hops = route.links.flatMap((link) => {
      const gap = Math.min(LANE, radius / users[link].length);
      const aside =
        gap * users[link].indexOf(route) - Math.min(0.15 * radius, (gap * (users[link].length - 1)) / 2);
      return strokes[link].map((stroke) =>
        arrow(shifted(stroke, aside), route.colour, { 'stroke-width': Math.min(2.4, 0.7 * gap) }),
      );
    });
    const angle = Math.PI * (1.25 + routes.filter((other) => other.start === route.start).indexOf(route) / 2);
    const { x, y } = centres[route.start];
    const dot = el('circle', {
      cx: x + radius * Math.cos(angle),
      cy: y + radius * Math.sin(angle),
      r: 4.5,
      fill: route.colour,
    });
    return withTooltip(route.name, hops, dot);
  });
  const idle = topology.links.map(
    ({ faulty }, link) => users[link].length === 0 && drawIdleLink(placement, link, faulty),
  );
  const width = Math.max(placement.width, Math.min(pageWidth, 640));
  const key = colourKey(
    { x: 0, y: placement.height + 4 },
    routes.map(({ name, colour }) => [name, colour]),
    width,
  );
  const size = { width, height: placement.height + key.height + 4 };
  return svg(size, 'Routes on the topology', idle, drawRouters(topology, placement), lines, key.markup);
}

export function drawIdleLink({ strokes }: Placement, link: number, isFaulty: boolean): Content {
  const line = {
    stroke: INK,
    'stroke-opacity': isFaulty ? 0.5 : 0.13,
    'stroke-dasharray': isFaulty ? '3 3' : undefined,
  };
  return strokes[link].map((stroke) => polyline(stroke, line));
}

function drawRouters({ names }: TopologyView, { centres, radius }: Placement): Content {
  const room = Math.floor((1.8 * radius) / textWidth('0', 9));
  return centres.map(({ x, y }, node) =>
    withTooltip(
      names[node],
      el('circle', {
        cx: x,
        cy: y,
        r: radius,
        fill: INK,
        'fill-opacity': 0.06,
        stroke: INK,
        'stroke-opacity': 0.35,
      }),
      room >= Math.min(4, names[node].length) &&
        label({ x, y }, shorten(names[node], room), 'middle', { 'font-size': 9 }),
    ),
  );
}

/** To the right of its direction. */
function shifted([start, end]: readonly [Point, Point], by: number): Point[] {
  const length = Math.hypot(end.x - start.x, end.y - start.y) || 1;
  const [dx, dy] = [(start.y - end.y) / length, (end.x - start.x) / length];
  return [start, end].map(({ x, y }) => ({ x: x + by * dx, y: y + by * dy }));
}
