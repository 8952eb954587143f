import type { ElkNode, ElkPort } from 'elkjs/lib/elk-api.js';
import { amount, caption, code, figure, listTable } from '../html.js';
import { boxOf, layOut, routeOf } from '../layout.js';
import { el, fragment, round, type Markup } from '../markup.js';
import { INK } from '../palette.js';
import { arrow, svg } from '../svg.js';
import { symbolOf, type Part, type PartSymbol } from './symbols.js';
import type { DatapathNode, DatapathView } from './view.js';

const MAX_WIRES = 260;
const MAX_LISTED_SOURCES = 12;

interface Schematic {
  readonly parts: Part[];
  /** Indices into `parts`. `pin` counts the target's inputs. */
  readonly wires: { from: number; to: number; pin: number }[];
}

function sourcesByTarget({ nodes, edges }: DatapathView): Map<string, DatapathNode[]> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const sources = new Map<string, DatapathNode[]>(nodes.map((node) => [node.id, []]));
  for (const { from, to } of edges) sources.get(to)!.push(byId.get(from)!);
  return sources;
}

/**
 * Signals flow from the inputs through the registers and the units. What flows back into a register is named
 * at the register's input, as on a schematic, since wires that loop back hide the rest.
 */
function schematicOf(view: DatapathView): Schematic {
  const sources = sourcesByTarget(view);
  const registers = view.nodes.filter((node) => node.kind === 'register');
  const registerMuxes = registers.flatMap(({ id }) => sources.get(id)!).filter((node) => node.kind === 'mux');
  const loading = new Set([...registers, ...registerMuxes]);
  const parts: Part[] = view.nodes.filter((node) => node.kind !== 'constant');
  const indices = new Map(parts.map((part, index) => [part.id, index]));
  const wires: Schematic['wires'] = [];
  for (const target of view.nodes) {
    sources.get(target.id)!.forEach((source, pin) => {
      const loopsBack = loading.has(target) && source.kind !== 'input' && source.kind !== 'mux';
      const from =
        source.kind === 'constant'
          ? parts.push(source) - 1
          : loopsBack
            ? parts.push({ ...source, kind: 'net' }) - 1
            : indices.get(source.id)!;
      wires.push({ from, to: indices.get(target.id)!, pin });
    });
  }
  const named = new Set(parts.filter((part) => part.kind === 'net').map((part) => part.id));
  for (const node of view.nodes.filter(
    ({ id, kind }) => named.has(id) && (kind === 'unit' || kind === 'logic'),
  ))
    wires.push({ from: indices.get(node.id)!, to: parts.push({ ...node, kind: 'net' }) - 1, pin: 0 });
  return { parts, wires };
}

function elkNode({ width, height, pins }: PartSymbol, index: number): ElkNode {
  const port = (name: string | number, x: number, y: number, side: string): ElkPort => ({
    id: `${index}.${name}`,
    x,
    y,
    layoutOptions: { 'elk.port.side': side },
  });
  return {
    id: `${index}`,
    width,
    height,
    ports: [...pins.map((y, pin) => port(pin, 0, y, 'WEST')), port('out', width, height / 2, 'EAST')],
    layoutOptions: { 'elk.portConstraints': 'FIXED_POS' },
  };
}

async function drawSchematic({ parts, wires }: Schematic): Promise<Markup> {
  const symbols = parts.map((part, i) => symbolOf(part, wires.filter((wire) => wire.to === i).length));
  const graph = await layOut({
    layoutOptions: {
      'elk.direction': 'RIGHT',
      'elk.layered.cycleBreaking.strategy': 'GREEDY',
      'elk.separateConnectedComponents': 'false',
      'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
      'elk.layered.spacing.nodeNodeBetweenLayers': '26',
      'elk.layered.spacing.edgeNodeBetweenLayers': '16',
      'elk.layered.spacing.edgeEdgeBetweenLayers': '12',
      'elk.spacing.nodeNode': '8',
      'elk.spacing.edgeNode': '10',
      'elk.spacing.edgeEdge': '8',
    },
    children: symbols.map(elkNode),
    edges: wires.map(({ from, to, pin }, i) => ({
      id: `wire${i}`,
      sources: [`${from}.out`],
      targets: [`${to}.${pin}`],
    })),
  });
  const drawnWires = graph.edges!.map((edge, i) => [
    arrow(routeOf(edge), INK, { 'stroke-width': parts[wires[i].from].width > 1 ? 1.2 : 0.6 }),
    edge.junctionPoints?.map(({ x, y }) => el('circle', { cx: x, cy: y, r: 2.5 })),
  ]);
  const drawnParts = graph
    .children!.map(boxOf)
    .map(({ x, y }, i) => el('g', { transform: `translate(${round(x)} ${round(y)})` }, symbols[i].drawing));
  return svg(boxOf(graph), 'Datapath schematic', el('g', { opacity: 0.7 }, drawnWires), drawnParts);
}

export function datapathTable(view: DatapathView): Markup {
  const sources = sourcesByTarget(view);
  const listed = (nodes: readonly DatapathNode[], name: (node: DatapathNode) => string): string => {
    const more = nodes.length - MAX_LISTED_SOURCES;
    return nodes.slice(0, MAX_LISTED_SOURCES).map(name).join(', ') + (more > 0 ? ` and ${more} more` : '');
  };
  const expanded = (node: DatapathNode): string =>
    node.kind === 'mux'
      ? `mux(${listed(sources.get(node.id)!, (input) => input.label || 'mux')})`
      : node.label;
  const named = view.nodes.filter((node) => node.kind !== 'mux' && node.kind !== 'constant');
  return fragment(
    caption(
      `The datapath has ${amount(named.length, 'part')} and ${amount(view.edges.length, 'connection')}. `,
      'In a design this large it is listed, not drawn.',
    ),
    listTable('part', ['Part', 'Kind', 'Bits', 'Fed by'], named, (node) => [
      code(node.label),
      node.detail ? `${node.kind} ${node.detail}` : node.kind,
      node.width,
      code(listed(sources.get(node.id)!, expanded)),
    ]),
  );
}

export async function drawDatapath(view: DatapathView): Promise<Markup> {
  if (view.edges.length === 0) return caption('The circuit moves no data: it is only a controller.');
  if (Math.max(view.edges.length, view.nodes.length) > MAX_WIRES) return datapathTable(view);
  return fragment(
    caption(
      'A name in italics stands for a wire from the part of that name. ',
      'The controller drives every multiplexer and register; those wires are left out.',
    ),
    figure(await drawSchematic(schematicOf(view))),
  );
}
