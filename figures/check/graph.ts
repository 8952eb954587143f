import { INTERNAL } from '../../spec/lts/state-space.js';
import { boxOf, layOut, routeOf } from '../layout.js';
import { el, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED, tinted } from '../palette.js';
import { arrow, label, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import type { GraphView } from './view.js';

const NODE = { width: 34, height: 32 };
const SMALL_FONT = 11;
const LINE = 13;
const MAX_LINES = 4;
const MAX_TEXT = 28;

/** Transitions between the same two states share an arrow. */
export async function drawGraph({ edges = [] }: GraphView): Promise<Markup> {
  const bundles = new Map<string, { from: number; to: number; labels: string[] }>();
  for (const [from, text, to] of edges) {
    if (!bundles.has(`${from} ${to}`)) bundles.set(`${from} ${to}`, { from, to, labels: [] });
    bundles.get(`${from} ${to}`)!.labels.push(text);
  }
  const links = [...bundles.values()].map((link) => {
    const lines = link.labels.map((text) => shorten(text, MAX_TEXT));
    return {
      ...link,
      lines:
        lines.length > MAX_LINES
          ? [...lines.slice(0, MAX_LINES - 1), `${lines.length - MAX_LINES + 1} more`]
          : lines,
    };
  });
  const states = 1 + Math.max(0, ...links.map(({ to }) => to));
  const graph = await layOut({
    layoutOptions: {
      // Labels are wide, so they stack best along edges that run sideways.
      'elk.direction': 'RIGHT',
      'elk.layered.edgeLabels.sideSelection': 'ALWAYS_UP',
      'elk.layered.spacing.edgeEdgeBetweenLayers': '7',
      'elk.spacing.edgeEdge': '6',
      'elk.layered.spacing.nodeNodeBetweenLayers': '14',
      'elk.spacing.nodeNode': '16',
      'elk.spacing.edgeLabel': '1',
      'elk.spacing.nodeSelfLoop': '14',
    },
    children: Array.from({ length: states }, (_, state) => ({ id: `s${state}`, ...NODE })),
    edges: links.map(({ from, to, lines }, i) => ({
      id: `e${i}`,
      sources: [`s${from}`],
      targets: [`s${to}`],
      labels: [
        {
          text: lines[0],
          width: Math.max(...lines.map((line) => textWidth(line, SMALL_FONT))),
          height: LINE * lines.length,
        },
      ],
    })),
  });

  const arrows = graph.edges!.map((edge, i) => {
    const { labels, lines } = links[i];
    const { x, y } = boxOf(edge.labels![0]);
    const silent = labels.every((text) => text === INTERNAL);
    return withTooltip(
      labels.join('\n'),
      silent
        ? arrow(routeOf(edge), COLOURS.grey, { 'stroke-dasharray': '4 3' })
        : arrow(routeOf(edge), INK, { 'stroke-opacity': 0.75 }),
      lines.map((line, row) =>
        label({ x, y: y + LINE * (row + 0.5) }, line, 'start', {
          'font-size': SMALL_FONT,
          ...(silent && MUTED),
        }),
      ),
    );
  });
  const nodes = graph.children!.map(boxOf).map((box, state) => {
    const isSink = !links.some(({ from }) => from === state);
    const colour = isSink ? COLOURS.vermilion : state === 0 ? COLOURS.green : COLOURS.sky;
    return el(
      'g',
      {},
      rect(box, {
        ...tinted(colour),
        rx: isSink ? 0 : 11,
        'stroke-width': state === 0 ? 2.5 : 1,
      }),
      label({ x: box.x + box.width / 2, y: box.y + box.height / 2 }, state, 'middle'),
    );
  });
  return svg(boxOf(graph), 'The state graph', arrows, nodes);
}
