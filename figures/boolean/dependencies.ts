// Which node reads which.
import { nodeLiteral, regulators, type BooleanNetwork, type Regulator } from '../../spec/boolean/network.js';
import { count } from '../../spec/words.js';
import type { Span } from '../../spec/source.js';
import { caption, figure, listTable } from '../html.js';
import { boxOf, layOut, routeOf } from '../layout.js';
import { el, fragment, type Content, type Markup } from '../markup.js';
import { COLOURS, INK, tinted } from '../palette.js';
import { selectable } from '../selection.js';
import { arrow, label, polyline, rect, shorten, svg, textWidth, type Point } from '../svg.js';

export interface DependentNode {
  readonly name: string;
  /** Set if it only holds its value. */
  readonly isInput: boolean;
  readonly reads: readonly Regulator[];
  readonly span?: Span;
}

/** Plain data, for a job's view. */
export interface Dependencies {
  /** Those of a huge network stop short. */
  readonly nodes: readonly DependentNode[];
  readonly names: readonly string[];
}

const MOST = { nodes: 150, edges: 400, listed: 5000 };
const [HEIGHT, BAR] = [24, 5];

export function dependenciesOf(network: BooleanNetwork, spanOf?: (node: number) => Span): Dependencies {
  const { names, rules } = network;
  const nodes = regulators(network)
    .slice(0, MOST.listed)
    .map((reads, node) => {
      const isInput = rules[node] === nodeLiteral(node);
      return { name: names[node], isInput, reads: isInput ? [] : reads, span: spanOf?.(node) };
    });
  return { nodes, names };
}

/** The graph with its caption, or a table if it is too dense to read. `marked` nodes are orange. */
export async function dependencyGraph(data: Dependencies, marked: readonly number[] = []): Promise<Markup> {
  const { nodes } = data;
  const edges = nodes.flatMap(({ reads }, target) => reads.map((read) => ({ ...read, target })));
  if (nodes.length > MOST.nodes || edges.length > MOST.edges) return dependencyTable(data);
  const texts = nodes.map(({ name }) => shorten(name, 24));
  const graph = await layOut({
    layoutOptions: {
      'elk.direction': 'DOWN',
      'elk.layered.cycleBreaking.strategy': 'GREEDY',
      'elk.layered.nodePlacement.strategy': edges.length > 150 ? 'BRANDES_KOEPF' : 'NETWORK_SIMPLEX',
      'elk.layered.spacing.nodeNodeBetweenLayers': '26',
      'elk.layered.spacing.edgeNodeBetweenLayers': '14',
      'elk.layered.spacing.edgeEdgeBetweenLayers': '6',
      'elk.spacing.nodeSelfLoop': '14',
    },
    children: texts.map((text, at) => ({
      id: `n${at}`,
      width: Math.max(
        textWidth(text) + 22,
        8 * (edges.filter(({ node, target }) => node === at || target === at).length + 2),
        13 * nodes[at].reads.length,
      ),
      height: HEIGHT,
    })),
    edges: edges.map(({ node, target }, at) => ({
      id: `e${at}`,
      sources: [`n${node}`],
      targets: [`n${target}`],
    })),
  });
  const boxes = graph.children!.map((child, at) => {
    const { name, isInput, span } = nodes[at];
    const box = boxOf(child);
    const colour = marked.includes(at) ? COLOURS.orange : isInput ? COLOURS.grey : COLOURS.blue;
    return el(
      'g',
      selectable({ key: `node ${name}`, span }),
      el('title', {}, name),
      rect(box, { ...tinted(colour), rx: isInput ? 0 : 10 }),
      label({ x: box.x + box.width / 2, y: box.y + box.height / 2 }, texts[at], 'middle'),
    );
  });
  const lines = graph.edges!.map((edge, at) => drawEdge(edges[at].sign, routeOf(edge)));
  return fragment(
    figure(svg(boxOf(graph), 'Which node reads which', lines, boxes)),
    caption(
      'An arrow activates, a bar inhibits, and a dashed arrow can do either.',
      nodes.some(({ isInput }) => isInput) && ' Square nodes are inputs.',
    ),
  );
}

function drawEdge(sign: Regulator['sign'], points: readonly Point[]): Content {
  if (sign === 1) return arrow(points, INK);
  if (sign === 0) return arrow(points, COLOURS.purple, { 'stroke-dasharray': '4 3' });
  const [before, tip] = points.slice(-2);
  const [dx, dy] = [Math.sign(Math.round(tip.x - before.x)), Math.sign(Math.round(tip.y - before.y))];
  const end = { x: tip.x - 3 * dx, y: tip.y - 3 * dy };
  const bar = [-BAR, BAR].map((side) => ({ x: end.x + side * dy, y: end.y + side * dx }));
  return [
    polyline([...points.slice(0, -1), end], { stroke: COLOURS.vermilion }),
    polyline(bar, { stroke: COLOURS.vermilion, 'stroke-width': 2 }),
  ];
}

function dependencyTable({ nodes, names }: Dependencies): Markup {
  const having = ({ reads }: DependentNode, wanted: number): string =>
    reads.flatMap(({ node, sign }) => (sign === wanted ? names[node] : [])).join(', ');
  return fragment(
    caption(
      `A graph is drawn up to ${MOST.nodes} nodes and ${MOST.edges} edges.`,
      nodes.length < names.length && ` These are the first of ${count(names.length, 'node')}.`,
    ),
    listTable(
      'node',
      ['Node', 'Activated by', 'Inhibited by', 'Either'],
      nodes,
      (node) => [node.name, having(node, 1), having(node, -1), having(node, 0)],
      ({ name, span }) => selectable({ key: `node ${name}`, span }),
    ),
  );
}
