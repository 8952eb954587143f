// How users write nodes, links and ports, and how Weft writes them back.
import { didYouMean } from '../diagnostics.js';
import { coordinatesOf, linksBetween, linksFrom, localPort, nodeAt, type Topology } from './topology.js';

/** Stops reading with an error at the place that the caller knows. */
export type Refuse = (message: string, hint?: string) => never;

const DIRECTIONS = ['east', 'west', 'north', 'south', 'up', 'down'];

export function portName(topology: Topology, port: number): string {
  if (port === localPort(topology)) return 'local';
  if (topology.kind === 'custom') return `port${port}`;
  return DIRECTIONS[port] ?? `${port % 2 ? 'minus' : 'plus'}${port >> 1}`;
}

export function portNames(topology: Topology): string[] {
  return Array.from({ length: topology.ports }, (_, port) => portName(topology, port));
}

export function nodeName(topology: Pick<Topology, 'size'>, node: number): string {
  return coordinatesOf(topology, node).join(',');
}

export function linkName(topology: Topology, link: number): string {
  const { from, to } = topology.links[link];
  return `${nodeName(topology, from)}>${nodeName(topology, to)}`;
}

/** Such as "4×4 mesh". */
export function topologyName({ kind, size, oneWay, nodes }: Topology): string {
  if (kind === 'custom') return `graph of ${nodes} nodes`;
  const name = `${oneWay ? 'one-way ' : ''}${kind}`;
  return size.length === 1 ? `${name} of ${nodes}` : `${size.join('×')} ${name}`;
}

/** A node from its name in a custom graph, its number, or its coordinates with or without brackets. */
export function parseNode(topology: Topology, written: string, refuse: Refuse): number {
  const text = written.trim();
  const named = topology.names?.indexOf(text.normalize()) ?? -1;
  if (named >= 0) return named;
  const parts = text.replace(/^[[(]\s*(.*?)\s*[\])]$/, '$1').split(/\s*,\s*|\s+/);
  const last = topology.nodes - 1;
  const range = `nodes run from ${nodeName(topology, 0)} to ${nodeName(topology, last)}, or from 0 to ${last}`;
  if (!parts.every((part) => /^-?\d+(\.0+)?$/.test(part)))
    refuse(`'${text}' is not a node`, didYouMean(text, topology.names ?? []) ?? range);
  const numbers = parts.map(Number);
  const sides = numbers.length === 1 ? [topology.nodes] : [...topology.size, 1];
  const axes = numbers.length === 1 || numbers.length === Math.max(2, topology.size.length);
  if (!axes || numbers.some((coordinate, axis) => coordinate < 0 || coordinate >= sides[axis]))
    refuse(`the ${topologyName(topology)} has no node ${text}`, range);
  return numbers.length === 1 ? numbers[0] : nodeAt(topology, numbers);
}

/** Splits `a>b`, which is one link, or `a<>b`, which is a link each way. */
export function splitLink(text: string, refuse: Refuse): { from: string; to: string; bothWays: boolean } {
  const parts = text.split(/(<->|<>|↔|->|>|→)/).map((part) => part.trim());
  if (parts.length !== 3 || !parts[0] || !parts[2])
    refuse(`'${text}' is not a link`, `write "1,0>0,0" in quotes, or "1,0<>0,0" for both ways`);
  return { from: parts[0], to: parts[2], bothWays: /^[<↔]/.test(parts[1]) };
}

export function parseLinks(topology: Topology, text: string, refuse: Refuse): number[] {
  const ends = splitLink(text, refuse);
  const [from, to] = [ends.from, ends.to].map((end) => parseNode(topology, end, refuse));
  const links = requireLinks(topology, from, to, refuse);
  return ends.bothWays ? [...links, ...requireLinks(topology, to, from, refuse)] : links;
}

export function requireLinks(topology: Topology, from: number, to: number, refuse: Refuse): number[] {
  const links = linksBetween(topology, from, to);
  if (links.length > 0) return links;
  const others = linksFrom(topology, from).map((link) => linkName(topology, link));
  return refuse(
    `there is no link from ${nodeName(topology, from)} to ${nodeName(topology, to)}`,
    others.length > 0 ? `the links from there are ${others.join('  ')}` : undefined,
  );
}
