// A condition over two parameters, or along one.
import { CHART_MARGIN, drawAxes, ticks, type Axes } from '../axes.js';
import { el, type Content, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED } from '../palette.js';
import { label, legend, polygon, polyline, rect, svg, type Point } from '../svg.js';
import type { ConditionView, Piece, Plane, PlaneAxis } from './view.js';

const STRIP_HEIGHT = 36;

/** The values that can be clicked: a few between each two ticks. */
function gridOf({ top, isWhole }: PlaneAxis): number[] {
  const step = ticks(top)[1];
  const fine = step / (String(step).includes('5') ? 5 : String(step).includes('2') ? 4 : 2);
  const pitch = isWhole && !Number.isInteger(fine) ? Math.max(1, Math.floor(fine)) : fine;
  return Array.from({ length: Math.floor(top / pitch + 1e-9) + 1 }, (_, at) =>
    Number((at * pitch).toPrecision(9)),
  );
}

/** Whether a side runs along the edge of the chart, or through the inside of another piece. */
function isBorder(from: Point, to: Point, others: readonly Piece[], far: Point): boolean {
  if ((from.x === far.x && to.x === far.x) || (from.y === far.y && to.y === far.y)) return false;
  const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  return !others.some(
    ({ corners }) =>
      corners.length > 2 &&
      corners.every((a, at) => {
        const b = corners[(at + 1) % corners.length];
        return (b.x - a.x) * (middle.y - a.y) - (b.y - a.y) * (middle.x - a.x) > 1e-9 * far.x * far.y;
      }),
  );
}

function drawPieces(pieces: readonly Piece[], colour: string, { at }: Axes, far: Point): Content {
  const placed = ({ x, y }: Point): Point => at(x, y);
  const areas = pieces.filter(({ corners }) => corners.length > 2);
  const outlines = pieces.map((piece) => {
    const { corners, isOpen } = piece;
    if (corners.length === 1)
      return el('circle', { cx: placed(corners[0]).x, cy: placed(corners[0]).y, r: 3.5, fill: colour });
    if (corners.length === 2) return polyline(corners.map(placed), { stroke: colour, 'stroke-width': 3.5 });
    return corners.map((from, index) => {
      const to = corners[(index + 1) % corners.length];
      const stroke = {
        stroke: colour,
        'stroke-width': 1.6,
        'stroke-dasharray': isOpen[index] ? '5 4' : undefined,
      };
      return isBorder(from, to, areas, far) && polyline([from, to].map(placed), stroke);
    });
  });
  // As one layer, so that pieces which overlap are no darker.
  return [
    el(
      'g',
      { opacity: 0.25, fill: colour },
      areas.map(({ corners }) => polygon(corners.map(placed), {})),
    ),
    outlines,
  ];
}

function drawStrip({ parameter, top }: PlaneAxis, width: number): Axes {
  const [left, bottom] = [CHART_MARGIN.right, CHART_MARGIN.top + STRIP_HEIGHT];
  const at: Axes['at'] = (x, y) => ({
    x: left + (x / top) * (width - 2 * left),
    y: bottom - y * STRIP_HEIGHT,
  });
  const markup = [
    polyline([at(0, 0), at(top, 0)], { stroke: INK, 'stroke-opacity': 0.5 }),
    ticks(top).map((x) => label({ x: at(x, 0).x, y: bottom + 14 }, x, 'middle', MUTED)),
    label({ x: width / 2, y: bottom + 33 }, parameter, 'middle'),
  ];
  return { markup, at };
}

export function drawPlane(plane: Plane, { inside }: ConditionView, pageWidth: number): Markup {
  const { across, up, checked } = plane;
  const width = Math.min(620, Math.max(380, pageWidth));
  const height = up ? Math.round(0.58 * width) : STRIP_HEIGHT;
  const axes = up
    ? drawAxes(
        { title: across.parameter, top: across.top },
        { title: up.parameter, top: up.top },
        width,
        height,
      )
    : drawStrip(across, width);
  const far = { x: across.top, y: up?.top ?? 1 };
  const [xs, ys] = [gridOf(across), up ? gridOf(up) : [0.5]];
  const cell = {
    width: axes.at(xs[1], 0).x - axes.at(0, 0).x,
    height: axes.at(0, 0).y - axes.at(0, ys[1] ?? 1).y,
  };
  const cells = xs.flatMap((x) =>
    ys.map((y) => {
      const centre = axes.at(x, y);
      const values = `${across.parameter}=${x}${up ? `,${up.parameter}=${y}` : ''}`;
      return el(
        'g',
        { 'data-at': values },
        el('title', {}, values),
        rect({ x: centre.x - cell.width / 2, y: centre.y - cell.height / 2, ...cell }, { 'fill-opacity': 0 }),
        el('circle', { cx: centre.x, cy: centre.y, r: 4, 'fill-opacity': 0 }),
      );
    }),
  );
  const point = checked && axes.at(checked.x, up ? checked.y : 0.5);
  const bottom = CHART_MARGIN.top + height + CHART_MARGIN.bottom;
  const key = legend({ x: axes.at(0, 0).x, y: bottom + 6 }, [
    [inside, COLOURS.green],
    ...(plane.vacuous.length > 0 ? [['only by an empty interval', COLOURS.orange] as const] : []),
  ]);
  return svg(
    { width, height: bottom + 18 },
    `Where it is ${inside}`,
    axes.markup,
    drawPieces(plane.pieces, COLOURS.green, axes, far),
    drawPieces(plane.vacuous, COLOURS.orange, axes, far),
    point &&
      el('circle', {
        cx: point.x,
        cy: point.y,
        r: 5.5,
        fill: checked.holds ? COLOURS.green : COLOURS.vermilion,
        stroke: INK,
      }),
    key.markup,
    cells,
  );
}
