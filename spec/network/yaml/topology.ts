import type { Source } from '../../source.js';
import { graphTopology, type Graph } from '../graphs/graph.js';
import { nodeName, parseLinks, splitLink } from '../names.js';
import { customTopology, gridTopology, hopsFrom, MAX_NODES, type Topology } from '../topology.js';
import type { NetworkSettings } from './context.js';

export async function readTopology(settings: NetworkSettings): Promise<Topology> {
  const { kind, delays } = settings.value.topology;
  const topology = kind === 'custom' ? await readCustom(settings) : readGrid(settings, kind);
  const links = [...topology.links];
  for (const [name, delay] of Object.entries(delays)) {
    for (const link of parseLinks(topology, name, settings.at('topology', 'delays', name).refuse))
      links[link] = { ...links[link], delay };
  }
  return { ...topology, links };
}

function readGrid(settings: NetworkSettings, kind: 'mesh' | 'torus' | 'ring'): Topology {
  const written = settings.value.topology;
  for (const key of ['links', 'file', 'both-ways'] as const)
    if (written[key])
      settings.at('topology', key).refuse(`a ${kind} takes no '${key}'`, "write 'kind: custom'");
  if (written['one-way'] && kind === 'mesh')
    settings.at('topology', 'one-way').refuse('a mesh cannot be one-way', "write 'kind: torus'");

  const { refuse } = settings.at('topology', 'size');
  const example = kind === 'ring' ? "write 'size: 8'" : "write 'size: [4, 4]' or 'size: [4, 4, 2]'";
  const sides = [written.size ?? refuse(`a ${kind} needs a size`, example)].flat();
  const size = kind === 'ring' && sides.length === 2 && sides[1] === 1 ? [sides[0]] : sides;
  if ((kind === 'ring') !== (size.length === 1))
    refuse(`a ${kind} has ${kind === 'ring' ? 'one side' : 'two or three sides'}`, example);
  const nodes = size.reduce((product, side) => product * side);
  if (nodes > MAX_NODES) refuse(`this is ${nodes} nodes, and the limit is ${MAX_NODES}`);
  return gridTopology({ kind, size, oneWay: written['one-way'], delay: written['link-delay'] });
}

async function readCustom(settings: NetworkSettings): Promise<Topology> {
  const { links, file, size, ...written } = settings.value.topology;
  const { refuse } = settings.at('topology', file ? 'file' : 'links');
  if (!links === !file) refuse("a custom topology takes either 'links' or 'file'");
  if (written['one-way'])
    settings
      .at('topology', 'one-way')
      .refuse("a custom topology takes no 'one-way'", 'write each link as "a>b"');
  const edges = (links ?? []).map((item, index) => {
    const { link, delay } = typeof item === 'string' ? { link: item, delay: undefined } : item;
    const place = settings.at('topology', 'links', index);
    return { ...splitLink(link.normalize(), place.refuse), delay, refuse: place.refuse };
  });
  // Custom nodes are written `i,0` elsewhere, so that form is taken here too.
  const numbered = (name: string): string => name.replace(/^(\d+)\s*,\s*0$/, '$1');
  const graph: Graph = file
    ? await readGraph(settings.open(file, 'topology', 'file'))
    : {
        nodes: [],
        edges: edges.map((edge) => ({ ...edge, from: numbered(edge.from), to: numbered(edge.to) })),
      };
  settings.warnings.push(...(graph.warnings ?? []));
  const topology = graphTopology(
    graph,
    { delay: written['link-delay'], bothWays: written['both-ways'] },
    refuse,
  );
  if (size !== undefined && [size].flat().reduce((product, side) => product * side) !== topology.nodes)
    settings.at('topology', 'size').refuse(`the links join ${topology.nodes} nodes`, "remove 'size'");
  warnIfCut(settings, topology);
  return topology;
}

async function readGraph(source: Source): Promise<Graph> {
  if (/\.(dot|gv)$/i.test(source.path)) return (await import('../graphs/dot.js')).readDot(source);
  if (/\.(graphml|xml)$/i.test(source.path))
    return (await import('../graphs/graphml.js')).readGraphml(source);
  return (await import('../graphs/link-list.js')).readLinkList(source);
}

function warnIfCut(settings: NetworkSettings, topology: Topology): void {
  const reversed = customTopology(
    topology.nodes,
    topology.links.map((link) => ({ ...link, from: link.to, to: link.from })),
  );
  const [unreached, unreaching] = [topology, reversed].map((each) => hopsFrom(each, 0).indexOf(-1));
  if (unreached < 0 && unreaching < 0) return;
  const ends = unreached >= 0 ? [0, unreached] : [unreaching, 0];
  const [from, to] = ends.map((node) => topology.names?.[node] ?? nodeName(topology, node));
  settings.warn(
    ['topology', 'kind'],
    `no path leads from ${from} to ${to}`,
    "if each link is listed once, add 'both-ways: true'",
  );
}
