import type { ElkNode, ElkPort } from 'elkjs/lib/elk-api.js';
import { count } from '../../spec/words.js';
import { caption, code, figure, listTable } from '../html.js';
import { boxOf, layOut, routeOf } from '../layout.js';
import { el, fragment, round, type Markup } from '../markup.js';
import { INK } from '../palette.js';
import { selectable } from '../selection.js';
import { arrow, svg } from '../svg.js';
import { symbolOf, type Part, type PartSymbol } from './symbols.js';
import type { DatapathNode, DatapathView } from './view.js';

const MAX_WIRES = 260;
const MAX_LISTED_SOURCES = 12;

/** From left to right. */
const COLUMNS = { loading: 0, registers: 1, computing: 2, outputs: 3 };

interface Schematic {
  readonly parts: (Part & { readonly column: number })[];
  /** Indices into `parts`. `pin` counts the target's inputs. */
  readonly wires: { from: number; to: number; pin: number }[];
}

/** Numbers the pieces of logic that share a label, since a wire may be named after one. */
function withDistinctLabels({ nodes, edges }: DatapathView): DatapathView {
  const namesakes = new Map<string, number>();
  const renamed = nodes.map((node) => {
    if (node.kind !== 'logic') return node;
    const earlier = namesakes.get(node.label) ?? 0;
    namesakes.set(node.label, earlier + 1);
    return earlier === 0 ? node : { ...node, label: `${node.label} #${earlier + 1}` };
  });
  return { nodes: renamed, edges };
}

function sourcesByTarget({ nodes, edges }: DatapathView): Map<string, DatapathNode[]> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const sources = new Map<string, DatapathNode[]>(nodes.map((node) => [node.id, []]));
  for (const { from, to } of edges) sources.get(to)!.push(byId.get(from)!);
  return sources;
}

/**
 * Signals flow from the inputs through the registers and the units. What flows back into a register is named
 * at the register's input, as on a schematic, since wires that loop back hide the rest. A pipeline is laid out stage
 * after stage, and names only what closes a loop or is merely passed on.
 */
function schematicOf(view: DatapathView, isPipeline: boolean): Schematic {
  const sources = sourcesByTarget(view);
  const registers = view.nodes.filter((node) => node.kind === 'register' || node.kind === 'memory');
  const registerMuxes = registers.flatMap(({ id }) => sources.get(id)!).filter((node) => node.kind === 'mux');
  const loading = new Set(registerMuxes);
  const columnOf = (node: DatapathNode): number => {
    if (node.kind === 'register' || node.kind === 'memory') return COLUMNS.registers;
    if (node.kind === 'input' || loading.has(node)) return COLUMNS.loading;
    return node.kind === 'output' || node.kind === 'controller' ? COLUMNS.outputs : COLUMNS.computing;
  };
  const isNamed = (source: DatapathNode, target: DatapathNode): boolean => {
    if (columnOf(source) === COLUMNS.loading) return false;
    if (!isPipeline || source.kind === 'register') return true;
    const upstream = new Set([source]);
    for (const { id } of upstream) for (const node of sources.get(id)!) upstream.add(node);
    return upstream.has(target);
  };
  const parts: Schematic['parts'] = view.nodes
    .filter((node) => node.kind !== 'constant')
    .map((node) => ({ ...node, column: columnOf(node) }));
  const indices = new Map(parts.map((part, index) => [part.id, index]));
  const add = (part: Part, column: number): number => parts.push({ ...part, column }) - 1;
  const wires: Schematic['wires'] = [];
  const named = new Set<DatapathNode>();
  for (const target of view.nodes) {
    const loads = columnOf(target) <= COLUMNS.registers;
    const before = loads ? COLUMNS.loading : COLUMNS.computing;
    sources.get(target.id)!.forEach((source, pin) => {
      let from = indices.get(source.id)!;
      if (source.kind === 'constant') from = add(source, before);
      else if (loads && isNamed(source, target)) {
        from = add({ ...source, kind: 'net' }, before);
        named.add(source);
      }
      wires.push({ from, to: indices.get(target.id)!, pin });
    });
  }
  for (const source of [...named].filter((node) => columnOf(node) === COLUMNS.computing))
    wires.push({
      from: indices.get(source.id)!,
      to: add({ ...source, kind: 'net' }, COLUMNS.outputs),
      pin: 0,
    });
  return { parts, wires };
}

function elkNode({ width, height, pins }: PartSymbol, index: number, column: number): ElkNode {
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
    layoutOptions: { 'elk.portConstraints': 'FIXED_POS', 'elk.partitioning.partition': `${column}` },
  };
}

async function drawSchematic({ parts, wires }: Schematic, isPipeline: boolean): Promise<Markup> {
  const symbols = parts.map((part, i) => symbolOf(part, wires.filter((wire) => wire.to === i).length));
  const graph = await layOut({
    layoutOptions: {
      'elk.direction': 'RIGHT',
      'elk.layered.cycleBreaking.strategy': 'GREEDY',
      'elk.partitioning.activate': String(!isPipeline),
      'elk.separateConnectedComponents': 'false',
      'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
      'elk.layered.spacing.nodeNodeBetweenLayers': '26',
      'elk.layered.spacing.edgeNodeBetweenLayers': '16',
      'elk.layered.spacing.edgeEdgeBetweenLayers': '12',
      'elk.spacing.nodeNode': '8',
      'elk.spacing.edgeNode': '10',
      'elk.spacing.edgeEdge': '8',
    },
    children: symbols.map((symbol, i) => elkNode(symbol, i, parts[i].column)),
    edges: wires.map(({ from, to, pin }, i) => ({
      id: `wire${i}`,
      sources: [`${from}.out`],
      targets: [`${to}.${pin}`],
    })),
  });
  const drawnWires = graph.edges!.map((edge, i) => {
    const [from, to] = [parts[wires[i].from], parts[wires[i].to]];
    return el(
      'g',
      { class: 'wire', ...selectable({ key: `${from.id}>${to.id}` }) },
      arrow(routeOf(edge), INK, { 'stroke-width': from.width > 1 ? 1.2 : 0.6 }),
      edge.junctionPoints?.map(({ x, y }) => el('circle', { cx: x, cy: y, r: 2.5 })),
    );
  });
  const drawnParts = graph
    .children!.map(boxOf)
    .map(({ x, y }, i) =>
      el(
        'g',
        { transform: `translate(${round(x)} ${round(y)})`, ...selectable({ key: parts[i].id }) },
        symbols[i].drawing,
      ),
    );
  return svg(boxOf(graph), 'Datapath schematic', el('g', { opacity: 0.7 }, drawnWires), drawnParts);
}

export function datapathTable(datapath: DatapathView): Markup {
  const view = withDistinctLabels(datapath);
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
      `The datapath has ${count(named.length, 'part')} and ${count(view.edges.length, 'connection')}. `,
      'In a design this large it is listed, not drawn.',
    ),
    listTable(
      'part',
      ['Part', 'Kind', 'Bits', 'Fed by'],
      named,
      (node) => [
        code(node.label),
        node.detail ? `${node.kind} ${node.detail}` : node.kind,
        node.width,
        code(listed(sources.get(node.id)!, expanded)),
      ],
      ({ id }) => selectable({ key: id }),
    ),
  );
}

export async function drawDatapath(view: DatapathView, isPipeline = false): Promise<Markup> {
  if (view.edges.length === 0) return caption('The circuit moves no data: it is only a controller.');
  if (Math.max(view.edges.length, view.nodes.length) > MAX_WIRES) return datapathTable(view);
  return fragment(
    caption(
      'A name in italics stands for a wire from the part of that name. ',
      'Control wires are left out, and so are slices, casts and other logic that takes no step.',
      view.nodes.some(({ kind }) => kind === 'memory') &&
        ' A RAM takes, from the top, the address to read, the address to write and the word.',
    ),
    figure(await drawSchematic(schematicOf(withDistinctLabels(view), isPipeline), isPipeline)),
  );
}
