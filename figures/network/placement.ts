// Where a topology's routers and links go on the page. North is up.
import type { Point, Size } from '../svg.js';
import type { TopologyView } from './view.js';

export interface Placement extends Size {
  readonly centres: readonly Point[];
  readonly radius: number;
  /** Per link, one stroke, or for a link that wraps around, a stub at each end. */
  readonly strokes: readonly (readonly (readonly [Point, Point])[])[];
  readonly captions: readonly (Point & { readonly text: string })[];
}

const PITCH = { least: 9, most: 104 };
const MAX_STRESS_NODES = 150;
const CAPTION_HEIGHT = 22;

export async function place(topology: TopologyView, pageWidth: number): Promise<Placement> {
  if (topology.kind === 'mesh' || topology.kind === 'torus') return placeGrid(topology, pageWidth);
  const nodes = topology.names.length;
  const onCircle = topology.kind === 'ring' || nodes > MAX_STRESS_NODES;
  const turn = (2 * Math.PI) / nodes;
  const points = onCircle
    ? topology.names.map((_, node) => ({ x: Math.sin(node * turn), y: -Math.cos(node * turn) }))
    : await keptLayout(topology);
  return placeFreely(
    topology,
    points,
    pageWidth,
    onCircle ? 2 * Math.sin(Math.min(turn, Math.PI) / 2) : closest(points),
  );
}

/** By the list of names, which the pictures of one network share. A witness is drawn again at every step. */
const layouts = new WeakMap<TopologyView['names'], Promise<Point[]>>();

function keptLayout(topology: TopologyView): Promise<Point[]> {
  if (!layouts.has(topology.names)) layouts.set(topology.names, stressLayout(topology));
  return layouts.get(topology.names)!;
}

async function stressLayout({ names, links }: TopologyView): Promise<Point[]> {
  const { layOut } = await import('../layout.js');
  const graph = await layOut({
    layoutOptions: { 'elk.algorithm': 'stress' },
    children: names.map((_, node) => ({ id: `${node}`, width: 1, height: 1 })),
    edges: links.map(({ from, to }, link) => ({
      id: `link${link}`,
      sources: [`${from}`],
      targets: [`${to}`],
    })),
  });
  return graph.children!.map(({ x = 0, y = 0 }) => ({ x, y }));
}

function closest(points: readonly Point[]): number {
  const gaps = points.flatMap((a, index) =>
    points.slice(index + 1).map((b) => Math.hypot(a.x - b.x, a.y - b.y)),
  );
  return gaps.reduce((least, gap) => Math.min(least, gap), Infinity) || 1;
}

function placeFreely(
  { links }: TopologyView,
  points: readonly Point[],
  pageWidth: number,
  gap: number,
): Placement {
  const extent = (axis: 'x' | 'y'): [least: number, span: number] => {
    const values = Float64Array.from(points, (point) => point[axis]).sort();
    return [values[0], values.at(-1)! - values[0]];
  };
  const [[left, width], [top, height]] = [extent('x'), extent('y')];
  const margin = 30;
  const scale = Math.min(
    PITCH.most / gap,
    (Math.min(pageWidth, 720) - 2 * margin) / Math.max(width, height, 1e-9),
  );
  const radius = Math.max(2, Math.min(19, 0.24 * gap * scale));
  const centres = points.map(({ x, y }) => ({
    x: margin + (x - left) * scale,
    y: margin + (y - top) * scale,
  }));
  const strokes = links.map(({ from, to }) => [
    stroke(centres[from], centres[to], radius, radius, 0.3 * radius),
  ]);
  return {
    width: width * scale + 2 * margin,
    height: height * scale + 2 * margin,
    centres,
    radius,
    strokes,
    captions: [],
  };
}

/** The planes of a grid with more than two axes lie side by side, and links between them are diagonal stubs. */
function placeGrid({ kind, size, names, links }: TopologyView, pageWidth: number): Placement {
  const [columns, rows = 1] = size;
  const planes = names.length / (columns * rows);
  const rim = kind === 'torus' || planes > 1 ? 0.7 : 0.4;
  const [planeWidth, planeHeight] = [columns - 1 + 2 * rim, rows - 1 + 2 * rim];
  const across = Math.min(planes, Math.max(1, Math.floor(pageWidth / (64 * planeWidth))));
  const pitch = Math.max(
    PITCH.least,
    Math.min(PITCH.most, (pageWidth - 2) / (across * planeWidth), 780 / planeHeight),
  );
  const heading = planes > 1 ? CAPTION_HEIGHT : 0;
  const corner = (plane: number): Point => ({
    x: (plane % across) * planeWidth * pitch,
    y: Math.floor(plane / across) * (planeHeight * pitch + heading) + heading,
  });
  const centres = names.map((_, node) => {
    const { x, y } = corner(Math.floor(node / (columns * rows)));
    return {
      x: x + (rim + (node % columns)) * pitch,
      y: y + (rim + rows - 1 - (Math.floor(node / columns) % rows)) * pitch,
    };
  });
  const radius = Math.min(19, 0.23 * pitch);
  const aside = Math.max(0.3 * radius, 1.6);
  const strokes = links.map(({ from, to, port }) => {
    const sign = port % 2 ? -1 : 1;
    const [dx, dy] = [
      [sign, 0],
      [0, -sign],
    ][port >> 1] ?? [0.62 * sign, -0.62 * sign];
    const along = ({ x, y }: Point, steps: number): Point => ({
      x: x + steps * dx * pitch,
      y: y + steps * dy * pitch,
    });
    const [start, end] = [centres[from], centres[to]];
    if (port >= 4) return [stroke(start, along(start, 0.62), radius, 0, 0)];
    if (Math.sign(to - from) === sign) return [stroke(start, end, radius, radius, aside)];
    return [
      stroke(start, along(start, 0.62), radius, 0, aside),
      stroke(along(end, -0.62), end, 0, radius, aside),
    ];
  });
  const captions = Array.from({ length: planes > 1 ? planes : 0 }, (_, plane) => {
    const { x, y } = corner(plane);
    return {
      x: x + (planeWidth * pitch) / 2,
      y: y - heading / 2,
      text: `${size.length > 3 ? 'plane' : 'z ='} ${plane}`,
    };
  });
  const height = Math.ceil(planes / across) * (planeHeight * pitch + heading);
  return { width: across * planeWidth * pitch, height, centres, radius, strokes, captions };
}

/** A line that clears both ends and keeps to the right, so that a link and its reverse lie side by side. */
function stroke(from: Point, to: Point, fromRadius: number, toRadius: number, aside: number): [Point, Point] {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const at = (distance: number): Point => ({
    x: from.x + distance * dx - aside * dy,
    y: from.y + distance * dy + aside * dx,
  });
  return [at(1.08 * fromRadius), at(length - 1.08 * toRadius)];
}
