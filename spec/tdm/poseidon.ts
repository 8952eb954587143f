// The platform and communication files of Poseidon, T-CREST's scheduler, in their present and older forms.
import type { Element } from '@xmldom/xmldom';
import { didYouMean, type Diagnostic } from '../diagnostics.js';
import { parseNode, requireLinks } from '../network/names.js';
import { MAX_DELAY } from '../network/network.js';
import { gridTopology, withLinks, type Link, type Topology } from '../network/topology.js';
import { MAX_PACKET_FLITS } from '../network/traffic.js';
import type { Source } from '../source.js';
import { descendants, XmlFile } from '../xml.js';
import { allToAll, MAX_PERIOD, MAX_TDM_FLITS, MAX_TDM_NODES, type Channel } from './problem.js';

export interface PoseidonProblem {
  readonly topology: Topology;
  readonly channels: readonly Channel[];
  /** The most slots that the hardware's tables hold. */
  readonly available?: number;
  readonly warnings: readonly Diagnostic[];
}

const RECONFIGURATION_FLITS = 2;

class PoseidonFile extends XmlFile {
  constructor(source: Source) {
    super(source, { manyRoots: true });
  }

  first(...names: string[]): Element | undefined {
    return names.flatMap((name) => descendants(this.document, name))[0];
  }

  whole(element: Element, name: string, min: number, max: number, fallback?: number): number {
    if (fallback !== undefined && !element.hasAttribute(name)) return fallback;
    const text = this.attribute(element, name).trim();
    if (/^\d+(\.0*)?$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    return this.placeOf(element).refuse(`${name} takes a whole number from ${min} to ${max}, not '${text}'`);
  }

  type(element: Element, alias: string, choices: readonly string[], fallback?: string): string {
    const type = element.getAttribute(alias) ?? element.getAttribute('type') ?? fallback ?? '';
    if (choices.includes(type)) return type;
    const message = `the type of a <${element.localName}> is one of ${choices.join(', ')}, not '${type}'`;
    return this.placeOf(element).refuse(message, didYouMean(type, choices));
  }

  node(element: Element, name: string, topology: Topology): number {
    return parseNode(topology, this.attribute(element, name), this.placeOf(element).refuse);
  }
}

/** The channels are those of `communication` if it is given, else the platform file's own, else all-to-all. */
export function readPoseidon(platform: Source, communication?: Source): PoseidonProblem {
  const file = new PoseidonFile(platform);
  const topology = readPlatform(file);
  const traffic = communication ? new PoseidonFile(communication) : file;
  const list = traffic.first('communication', 'channels');
  if (communication && !list) traffic.placeOf().refuse('this file holds no <communication>');
  const timeslots = file.first('timeslots');
  const isLimited = timeslots?.hasAttribute('available') && timeslots.getAttribute('available') !== '-1';
  const responding = descendants(traffic.document, 'channel').find(
    (each) => each.getAttribute('response') === 'true',
  );
  const warning = "'response' is not read: list the channel back as well";
  return {
    topology,
    channels: readChannels(traffic, list, topology),
    available: isLimited ? file.whole(timeslots!, 'available', 1, MAX_PERIOD) : undefined,
    warnings: responding ? [traffic.placeOf(responding).diagnostic('warning', warning)] : [],
  };
}

function readPlatform(file: PoseidonFile): Topology {
  const frame =
    file.first('platform', 'topology') ??
    file.placeOf().refuse('this file holds no <platform>', "a Poseidon file's platform comes first");
  const graph =
    file.first('graph', 'topology') ?? file.placeOf(frame).refuse('this <platform> has no <topology>');
  const size = ['width', 'height'].map((side) => file.whole(frame, side, 1, MAX_TDM_NODES));
  if (size[0] * size[1] > MAX_TDM_NODES)
    file.placeOf(frame).refuse(`this is ${size[0] * size[1]} nodes, and the limit is ${MAX_TDM_NODES}`);
  const type = file.type(graph, 'topoType', ['mesh', 'bitorus', 'custom', 'arbitrary']);
  const routerDepth = file.whole(graph, 'routerDepth', 1, MAX_DELAY, 1);
  const linkDepth = file.whole(graph, 'linkDepth', 0, MAX_DELAY, 0);
  const grid = gridTopology({
    kind: type === 'mesh' ? 'mesh' : 'torus',
    size,
    delay: routerDepth + linkDepth,
  });
  if (type === 'mesh' || type === 'bitorus') return grid;

  const links = new Map<number, Link>();
  for (const element of descendants(graph, 'link')) {
    const [from, to] = ['source', 'sink'].map((end) => file.node(element, end, grid));
    const [link] = requireLinks(grid, from, to, () =>
      file.placeOf(element).refuse('a link joins neighbours in the grid, or the two ends of a row or column'),
    );
    links.set(link, {
      ...grid.links[link],
      delay: routerDepth + file.whole(element, 'depth', 0, MAX_DELAY, linkDepth),
    });
  }
  if (links.size === 0) file.placeOf(graph).refuse('this custom topology has no <link>');
  return withLinks(grid, [...links.values()]);
}

function readChannels(file: PoseidonFile, list: Element | undefined, topology: Topology): Channel[] {
  // A position of a custom grid that no link touches holds no router.
  const routers = [...new Set(topology.links.flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
  const everyPair = (packets: number, flits: number): Channel[] => {
    if (routers.length * (routers.length - 1) <= MAX_TDM_FLITS) return allToAll(routers, packets, flits);
    return file
      .placeOf(list)
      .refuse(`all-to-all traffic here is over ${MAX_TDM_FLITS} flits, which is the limit`);
  };
  if (!list) return everyPair(1, 1);
  const flits = file.whole(list, 'phits', 1, MAX_PACKET_FLITS, 1);
  const packets = file.whole(list, 'bandwidth', 1, MAX_PERIOD, 1);
  const listed = descendants(list, 'channel');
  const type = file.type(
    list,
    'comType',
    ['all2all', 'custom', 'arbitrary'],
    listed.length ? 'custom' : 'all2all',
  );
  const readChannel = (element: Element): Channel => {
    const [source, destination] = ['from', 'to'].map((end) => file.node(element, end, topology));
    if (source === destination) file.placeOf(element).refuse('this channel ends where it starts');
    return {
      source,
      destination,
      packets: file.whole(element, 'bandwidth', 1, MAX_PERIOD, packets),
      flits: file.whole(element, 'phits', 1, MAX_PACKET_FLITS, flits),
    };
  };
  const channels = type === 'all2all' ? everyPair(packets, flits) : listed.map(readChannel);
  if (!list.hasAttribute('reconfig') || /-1\s*,\s*-1/.test(list.getAttribute('reconfig')!)) return channels;
  const source = file.node(list, 'reconfig', topology);
  const slaves = routers.filter((node) => node !== source);
  return [
    ...channels,
    ...slaves.map((destination) => ({ source, destination, packets: 1, flits: RECONFIGURATION_FLITS })),
  ];
}
