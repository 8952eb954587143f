import { ARC_KINDS, type ArcKind } from '../../spec/petri/net.js';
import { intervalText } from '../../spec/petri/write-tina.js';
import { boxOf, layOut, routeOf } from '../layout.js';
import { el, type Content, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED, tinted } from '../palette.js';
import { arrow, label, polyline, rect, shorten, svg, textWidth, withTooltip, type Point } from '../svg.js';
import type { PetriView } from './view.js';

export const MOST_DRAWN = { nodes: 120, arcs: 300 };
const [PLACE_HEIGHT, TRANSITION_HEIGHT, DOT] = [26, 36, 3.5];

/** Places are rounded and transitions square, each with its name inside. */
export async function drawNet({ net, isDead }: PetriView): Promise<Markup> {
  const places = net.places.map(({ name, tokens }) =>
    `${shorten(name, 24)}${tokens > 3 ? ` ${tokens}×●` : ` ${'●'.repeat(tokens)}`}`.trim(),
  );
  const transitions = net.transitions.map(({ name, interval }) => [
    shorten(name, 24),
    intervalText(interval),
  ]);
  const arcs = net.transitions.flatMap((transition, at) =>
    ARC_KINDS.flatMap((kind) =>
      transition[kind].map(({ place, weight }) => ({ kind, weight, ends: [`p${place}`, `t${at}`] })),
    ),
  );
  const graph = await layOut({
    layoutOptions: {
      'elk.direction': 'DOWN',
      'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
      'elk.layered.spacing.nodeNodeBetweenLayers': '24',
    },
    children: [
      ...places.map((text, at) => ({ id: `p${at}`, width: textWidth(text) + 26, height: PLACE_HEIGHT })),
      ...transitions.map((texts, at) => {
        return {
          id: `t${at}`,
          width: Math.max(...texts.map((text) => textWidth(text))) + 18,
          height: TRANSITION_HEIGHT,
        };
      }),
    ],
    edges: arcs.map(({ kind, weight, ends }, at) => {
      const [source, target] = kind === 'outputs' ? ends.toReversed() : ends;
      const labels =
        weight === 1 ? [] : [{ text: String(weight), width: textWidth(String(weight)), height: 12 }];
      return { id: `a${at}`, sources: [source], targets: [target], labels };
    }),
  });
  const nodes = graph.children!.map((child, at) => {
    const box = boxOf(child);
    const centre = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    if (at < places.length)
      return withTooltip(
        net.places[at].name,
        rect(box, { ...tinted(COLOURS.blue), rx: 11 }),
        label(centre, places[at], 'middle'),
      );
    const transition = at - places.length;
    const [name, interval] = transitions[transition];
    return withTooltip(
      net.transitions[transition].name,
      rect(box, tinted(isDead?.[transition] ? COLOURS.vermilion : COLOURS.grey)),
      label({ ...centre, y: centre.y - 7 }, name, 'middle'),
      label({ ...centre, y: centre.y + 8 }, interval, 'middle', { ...MUTED, 'font-size': 10 }),
    );
  });
  const lines = graph.edges!.map((edge, at) => [
    drawArc(arcs[at].kind, routeOf(edge)),
    edge.labels!.map(({ x = 0, y = 0, text }) => label({ x, y: y + 6 }, text)),
  ]);
  return svg(boxOf(graph), 'The Petri net', lines, nodes);
}

function drawArc(kind: ArcKind, points: readonly Point[]): Content {
  if (kind === 'inputs' || kind === 'outputs') return arrow(points, INK);
  const [before, tip] = points.slice(-2);
  const back = (by: number): Point => ({
    x: tip.x - by * Math.sign(tip.x - before.x),
    y: tip.y - by * Math.sign(tip.y - before.y),
  });
  const { x, y } = back(DOT);
  return [
    polyline([...points.slice(0, -1), back(2 * DOT)], { stroke: INK }),
    el('circle', { cx: x, cy: y, r: DOT, stroke: INK, fill: kind === 'reads' ? INK : 'none' }),
  ];
}
