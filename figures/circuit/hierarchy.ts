// The processes of a concurrent circuit, inside the modules that hold them, and the gates between them.
import type { ElkNode } from 'elkjs/lib/elk-api.js';
import { caption, figure } from '../html.js';
import { boxOf, layOut, routeOf } from '../layout.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED, tinted } from '../palette.js';
import { arrow, label, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import type { NetworkView } from './view.js';

const MAX_MEMBERS = 40;
const MAX_TEXT = 28;
const SMALL = { 'font-size': 11 };
const COLOUR = { controller: COLOURS.sky, pipeline: COLOURS.orange, fifo: COLOURS.green };

const widthOf = (...texts: string[]): number =>
  Math.max(...texts.map((text) => textWidth(shorten(text, MAX_TEXT)))) + 20;

export async function drawNetwork({ members, links }: NetworkView): Promise<Markup> {
  if (members.length > MAX_MEMBERS)
    return caption(`With ${members.length} processes, the network is listed but not drawn.`);
  const root: ElkNode = { id: '', children: [] };
  const scopes = new Map([['', root]]);
  const scopeOf = (path: readonly string[]): ElkNode => {
    const id = path.join('.');
    if (!scopes.has(id)) {
      scopes.set(id, {
        id,
        children: [],
        layoutOptions: { 'elk.padding': '[top=28,left=12,bottom=12,right=12]' },
      });
      scopeOf(path.slice(0, -1)).children!.push(scopes.get(id)!);
    }
    return scopes.get(id)!;
  };
  for (const { path, name, detail } of members)
    scopeOf(path.slice(0, -1)).children!.push({
      id: path.join('.'),
      width: widthOf(name, detail),
      height: 44,
    });

  // A port, or a gate with more than two ends, is a node of its own.
  const junctions = new Map<string, string>();
  const wires = links.flatMap(({ gate, visible, senders, receivers }, i) => {
    const text = shorten(gate, MAX_TEXT);
    if (!visible && senders.length === 1 && receivers.length === 1)
      return [{ from: senders[0], to: receivers[0], text }];
    const id = `gate ${i}`;
    junctions.set(id, text);
    root.children!.push({ id, width: widthOf(gate) - 8, height: 20 });
    return [
      ...senders.map((from) => ({ from, to: id, text: '' })),
      ...receivers.map((to) => ({ from: id, to, text: '' })),
    ];
  });
  const graph = await layOut({
    layoutOptions: {
      'elk.direction': 'RIGHT',
      'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
      'elk.hierarchyHandling': 'INCLUDE_CHILDREN',
      'elk.json.shapeCoords': 'ROOT',
      'elk.json.edgeCoords': 'ROOT',
      'elk.layered.spacing.nodeNodeBetweenLayers': '18',
    },
    children: root.children,
    edges: wires.map(({ from, to, text }, i) => ({
      id: `wire ${i}`,
      sources: [from],
      targets: [to],
      labels: text ? [{ text, width: textWidth(text, 11), height: 13 }] : [],
    })),
  });

  const nodes = [...graph.children!];
  for (const node of nodes) nodes.push(...(node.children ?? []));
  const shapes = nodes.map((node) => {
    const box = boxOf(node);
    const at = (y: number): { x: number; y: number } => ({ x: box.x + box.width / 2, y: box.y + y });
    const member = members.find(({ path }) => path.join('.') === node.id);
    if (member)
      return withTooltip(
        node.id,
        rect(box, { ...tinted(COLOUR[member.kind]), rx: 6 }),
        label(at(14), shorten(member.name, MAX_TEXT), 'middle', { 'font-weight': 700 }),
        label(at(31), member.detail, 'middle', { ...SMALL, ...MUTED }),
      );
    if (junctions.has(node.id))
      return el(
        'g',
        {},
        rect(box, { ...tinted(COLOURS.grey), rx: 10 }),
        label(at(10), junctions.get(node.id), 'middle', SMALL),
      );
    const outline = { fill: 'none', stroke: INK, 'stroke-opacity': 0.4, 'stroke-dasharray': '4 3', rx: 8 };
    return el(
      'g',
      {},
      rect(box, outline),
      label({ x: box.x + 10, y: box.y + 13 }, shorten(node.id.split('.').at(-1)!, MAX_TEXT), 'start', {
        ...SMALL,
        ...MUTED,
      }),
    );
  });
  const arrows = graph.edges!.map((edge) => [
    arrow(routeOf(edge), INK),
    edge.labels!.map(({ x, y, text }) => label({ x: x!, y: y! + 6.5 }, text, 'start', SMALL)),
  ]);
  return fragment(
    caption(
      'Each box runs at its own pace, and each arrow is a handshake. A dashed frame is a module that holds others.',
    ),
    figure(svg(boxOf(graph), 'Processes and the gates between them', shapes, arrows)),
  );
}
