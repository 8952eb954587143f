import { el, type Content, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED } from '../palette.js';
import {
  FONT_SIZE,
  label,
  polygon,
  polyline,
  rect,
  shorten,
  svg,
  textWidth,
  withTooltip,
  type Point,
} from '../svg.js';
import { place, type Placement } from './placement.js';
import type { TopologyView } from './view.js';

export interface LinkStyle {
  readonly colour: string;
  /** From 0 to 1. */
  readonly weight: number;
  readonly dashed?: boolean;
  readonly note?: string;
}

export interface TopologyStyle {
  readonly description: string;
  /** Whether a click on a link breaks it. Each link then carries `data-link`, its index. */
  readonly breakable?: boolean;
  link(link: number): LinkStyle;
  node?(node: number): { readonly colour: string; readonly note: string } | undefined;
  /** Drawn over the links and routers. */
  overlay?(placement: Placement): Content;
  readonly key?: { readonly width: number; readonly height: number; draw(origin: Point): Content };
}

/** Below this radius there is no room for names or arrowheads. */
const DETAILED_RADIUS = 7;
const SMALLEST_FONT = 7.5;

/** As the key `faults` takes it. */
export function linkName({ names, links }: TopologyView, link: number): string {
  return `${names[links[link].from]}>${names[links[link].to]}`;
}

export async function drawTopology(
  topology: TopologyView,
  style: TopologyStyle,
  pageWidth: number,
): Promise<Markup> {
  const placement = await place(topology, pageWidth);
  const { names } = topology;
  const { key } = style;
  const links = topology.links.map((_, link) => {
    const look = style.link(link);
    const lines = placement.strokes[link].map((stroke) => drawStroke(stroke, look, placement.radius));
    const attributes = { 'data-link': style.breakable ? link : undefined };
    const title = el('title', {}, linkName(topology, link), look.note && `: ${look.note}`);
    const cross =
      look.dashed && drawCross(placement.strokes[link][0], Math.max(3.5, 0.22 * placement.radius));
    if (placement.radius < DETAILED_RADIUS)
      return style.breakable ? el('g', attributes, title, lines, cross) : [lines, cross];
    // A thin or dashed line is hard to hit, so an unpainted wide one lies under it.
    const reach = placement.strokes[link].map((stroke) =>
      polyline(stroke, {
        class: 'reach',
        'stroke-width': 0.6 * placement.radius,
        'pointer-events': 'stroke',
      }),
    );
    return el('g', attributes, title, style.breakable && reach, lines, cross);
  });
  return svg(
    { width: Math.max(placement.width, key?.width ?? 0), height: placement.height + (key?.height ?? 0) },
    style.description,
    links,
    drawNodes(names, placement, style),
    style.overlay?.(placement),
    placement.captions.map((caption) => label(caption, caption.text, 'middle', MUTED)),
    key?.draw({ x: 0, y: placement.height }),
  );
}

function drawCross([start, end]: readonly [Point, Point], arm: number): Content {
  const [x, y] = [(start.x + end.x) / 2, (start.y + end.y) / 2];
  const corners = (side: number): Point[] => [-arm, arm].map((by) => ({ x: x + by, y: y + side * by }));
  return [1, -1].map((side) => polyline(corners(side), { stroke: INK, 'stroke-width': 1.8 }));
}

function drawStroke(
  [start, end]: readonly [Point, Point],
  { colour, weight, dashed }: LinkStyle,
  radius: number,
): Content {
  const width = Math.max(1.2, 0.3 * radius * (0.25 + 0.75 * weight), radius < DETAILED_RADIUS ? 2.2 : 0);
  const line = { stroke: colour, 'stroke-width': width, 'stroke-dasharray': dashed ? '3 3' : undefined };
  if (radius < DETAILED_RADIUS) return polyline([start, end], line);
  const length = Math.hypot(end.x - start.x, end.y - start.y) || 1;
  const [dx, dy] = [(end.x - start.x) / length, (end.y - start.y) / length];
  const half = width / 2 + 0.13 * radius;
  const base = { x: end.x - 1.7 * half * dx, y: end.y - 1.7 * half * dy };
  const corners = [half, -half].map((side) => ({ x: base.x - side * dy, y: base.y + side * dx }));
  return [polyline([start, base], line), polygon([end, ...corners], { fill: colour })];
}

function drawNodes(names: readonly string[], { centres, radius }: Placement, style: TopologyStyle): Content {
  const room = Math.floor((1.8 * radius) / textWidth('0', SMALLEST_FONT));
  const longest = names.reduce((most, name) => Math.max(most, name.length), 1);
  const fontSize = Math.min(
    FONT_SIZE - 1,
    (1.75 * radius) / textWidth('0'.repeat(Math.min(longest, room)), 1),
  );
  const showsNames = room >= Math.min(longest, 5);
  return centres.map(({ x, y }, node) => {
    const look = style.node?.(node);
    const paint = look ? { fill: look.colour, 'fill-opacity': 0.45 } : { fill: INK, 'fill-opacity': 0.06 };
    const circle = el('circle', { cx: x, cy: y, r: radius, ...paint, stroke: INK, 'stroke-opacity': 0.35 });
    if (radius < DETAILED_RADIUS) return circle;
    const name =
      showsNames && label({ x, y }, shorten(names[node], room), 'middle', { 'font-size': fontSize });
    return withTooltip(look ? `${names[node]}: ${look.note}` : names[node], circle, name);
  });
}

/** From cool to hot. No step is so pale or so dark that it is lost on a light or a dark page. */
const RAMP = [
  [158, 190, 218],
  [86, 180, 233],
  [240, 200, 70],
  [230, 130, 0],
  [205, 30, 30],
];

function heatColour(share: number): string {
  const position = Math.min(1, share) * (RAMP.length - 1);
  const step = Math.min(RAMP.length - 2, Math.floor(position));
  const mixed = RAMP[step].map((low, channel) =>
    Math.round(low + (RAMP[step + 1][channel] - low) * (position - step)),
  );
  return `rgb(${mixed.join(',')})`;
}

export interface Heat {
  readonly unit: string;
  readonly links: readonly number[];
  /** For the way from each router to its sink, unless `nodesAre` says otherwise. */
  readonly nodes?: readonly number[];
  readonly nodesAre?: string;
  /** Other values that the scale must cover. */
  readonly beside?: readonly number[];
}

const KEY = { steps: 40, stepWidth: 5, margin: 12 };

export function drawHeatMap(topology: TopologyView, heat: Heat, pageWidth: number): Promise<Markup> {
  const highest =
    [...heat.links, ...(heat.nodes ?? []), ...(heat.beside ?? [])].reduce(
      (most, value) => Math.max(most, value),
      0,
    ) || 1;
  const shown = (value: number): string => String(Number(value.toPrecision(3)));
  const barWidth = KEY.steps * KEY.stepWidth;
  const unit = topology.links.some((link) => link.faulty) ? `${heat.unit}; × is faulty` : heat.unit;
  const drawKey = ({ y }: Point): Content => [
    Array.from({ length: KEY.steps }, (_, step) => {
      const box = { x: KEY.margin + step * KEY.stepWidth, y: y + 8, width: KEY.stepWidth + 0.5, height: 10 };
      return rect(box, { fill: heatColour(step / (KEY.steps - 1)) });
    }),
    label({ x: KEY.margin, y: y + 29 }, '0', 'start', MUTED),
    label({ x: KEY.margin + barWidth, y: y + 29 }, shown(highest), 'end', MUTED),
    label({ x: 2 * KEY.margin + barWidth, y: y + 13 }, unit),
  ];
  const style: TopologyStyle = {
    description: `The topology, coloured by ${heat.unit}`,
    breakable: true,
    link(link) {
      const [value, dashed] = [heat.links[link], topology.links[link].faulty];
      const colour = value > 0 ? heatColour(value / highest) : dashed ? COLOURS.grey : `${COLOURS.grey}55`;
      return {
        colour,
        weight: value / highest,
        dashed,
        note: `${shown(value)} ${heat.unit}${dashed ? ', faulty' : ''}`,
      };
    },
    node(node) {
      const value = heat.nodes?.[node];
      return value
        ? {
            colour: heatColour(value / highest),
            note: `${shown(value)} ${heat.unit} ${heat.nodesAre ?? 'at the sink'}`,
          }
        : undefined;
    },
    key: { width: 3 * KEY.margin + barWidth + textWidth(unit), height: 40, draw: drawKey },
  };
  return drawTopology(topology, style, pageWidth);
}
