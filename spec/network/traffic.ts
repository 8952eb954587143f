import type { Topology } from './topology.js';

export const MAX_PACKET_FLITS = 4096;

export const PLAIN_PATTERNS = [
  'uniform',
  'transpose',
  'bitcomp',
  'bitrev',
  'shuffle',
  'tornado',
  'neighbor',
  'diagonal',
  'asymmetric',
  'taper64',
  'bad-dragon',
  'badperm-yarc',
] as const;

export interface Flow {
  readonly source: number;
  readonly destination: number;
  /** Relative to the other flows. */
  readonly bandwidth: number;
}

/** Where packets go. */
export type Pattern = Readonly<
  | { kind: (typeof PLAIN_PATTERNS)[number] }
  | { kind: 'randperm'; seed: number }
  | { kind: 'background'; excluded: readonly number[] }
  /** `fraction` of the packets go to the hotspots, and the rest anywhere. A node of -1 is drawn at random. */
  | { kind: 'hotspot'; nodes: readonly number[]; weights: readonly number[]; fraction: number }
  /** `linkBandwidth`, if it is known, is one flit per cycle in the flows' unit. */
  | { kind: 'flows'; flows: readonly Flow[]; linkBandwidth?: number }
>;

export interface Message {
  readonly flits: number;
  /** An index into the network's classes. */
  readonly class: number;
}

export interface MessageKind extends Message {
  readonly weight: number;
  /** What the destination sends back. */
  readonly reply?: Message;
}

/**
 * A source that is off turns on with probability `start` in each cycle, and one that is on turns off with
 * probability `stop`. While on, it creates a packet with probability `peak`. Exactly one of the three is
 * left out, and follows from the mean rate.
 */
export interface Bursts {
  readonly start?: number;
  readonly stop?: number;
  readonly peak?: number;
}

export interface SyntheticLoad {
  readonly kind: 'synthetic';
  readonly pattern: Pattern;
  /** Flits per node per cycle, replies included. */
  readonly rate: number;
  readonly messages: readonly MessageKind[];
  readonly selfTraffic: boolean;
  readonly bursts?: Bursts;
}

export interface TracedPacket {
  readonly cycle: number;
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
}

export interface TracedLoad {
  readonly kind: 'trace';
  /** In the order of their cycles. */
  readonly packets: readonly TracedPacket[];
  readonly reply?: Message;
}

export interface Replies {
  /** A sink takes no request while this many replies wait at its node. */
  readonly queue: number;
  /** Cycles from a request's arrival to its reply's creation. */
  readonly delay: number;
  /** Whether a reply can overtake a request that is stuck halfway into the network. */
  readonly ownLane: boolean;
}

/** In each cycle from `from` up to `until`, each of the sinks refuses flits with this probability. */
export interface SinkStall {
  readonly nodes: readonly number[];
  readonly probability: number;
  readonly from: number;
  readonly until: number;
}

export interface Traffic {
  readonly load: SyntheticLoad | TracedLoad;
  readonly replies?: Replies;
  readonly stalls: readonly SinkStall[];
  /** Whether latency counts the time before a packet reaches the front of its source's queue. */
  readonly countsQueueing: boolean;
}

/** The flits that one new packet brings on average, its reply included. */
export function meanFlits(messages: readonly MessageKind[]): number {
  const flits = messages.reduce(
    (sum, kind) => sum + kind.weight * (kind.flits + (kind.reply?.flits ?? 0)),
    0,
  );
  return flits / messages.reduce((sum, kind) => sum + kind.weight, 0);
}

/** The different lengths that packets have, in one class or in all. */
export function packetLengths({ load }: Traffic, messageClass?: number): number[] {
  const messages: readonly ({ flits: number; class?: number } | undefined)[] =
    load.kind === 'trace'
      ? [...load.packets, load.reply]
      : load.messages.flatMap((kind) => [kind, kind.reply]);
  const lengths = new Set<number>();
  for (const message of messages)
    if (message && (messageClass ?? message.class ?? 0) === (message.class ?? 0)) lengths.add(message.flits);
  return [...lengths];
}

export function longestPacket(traffic: Traffic, messageClass?: number): number {
  return Math.max(1, ...packetLengths(traffic, messageClass));
}

/** What answers a packet of class 0, which is the class of a trace's packets. */
export function firstReply({ load }: Traffic): Message | undefined {
  return load.kind === 'trace' ? load.reply : load.messages.find((kind) => kind.class === 0)?.reply;
}

/** How much each node sends, relative to the mean. */
export function sourceWeights(pattern: Pattern, nodes: number): Float64Array {
  if (pattern.kind !== 'flows') return new Float64Array(nodes).fill(1);
  const weights = new Float64Array(nodes);
  const total = pattern.flows.reduce((sum, flow) => sum + flow.bandwidth, 0);
  for (const flow of pattern.flows) weights[flow.source] += (nodes * flow.bandwidth) / total;
  return weights;
}

/** The highest mean rate at which no source must create more than one packet in a cycle. */
export function highestRate({ pattern, messages, bursts = {} }: SyntheticLoad, nodes: number): number {
  const { start, stop, peak = 1 } = bursts;
  let packets = peak;
  if (start !== undefined && stop !== undefined) packets = start / (start + stop);
  else if (stop !== undefined) packets = peak / (1 + stop);
  const busiest = sourceWeights(pattern, nodes).reduce((most, weight) => Math.max(most, weight));
  return (packets * meanFlits(messages)) / busiest;
}

/** Why a pattern is not defined on a topology, if it is not. */
export function patternMisfit({ kind }: Pattern, { nodes, size }: Topology): string | undefined {
  const bits = Math.log2(nodes);
  const needs = (what: string): string =>
    `${kind} traffic needs ${what}, and this network has ${nodes} nodes`;
  if (['bitcomp', 'bitrev', 'shuffle'].includes(kind) && !Number.isInteger(bits))
    return needs('a number of nodes that is a power of two');
  const square = size.length === 2 && size[0] === size[1];
  if (kind === 'transpose' && !square && !Number.isInteger(bits / 2))
    return needs('a square grid, or a number of nodes that is a power of four');
  if (kind === 'badperm-yarc' && !square) return needs('a square grid');
  if (kind === 'taper64' && nodes !== 64) return needs('exactly 64 nodes');
  if (kind === 'asymmetric' && nodes < 2) return needs('two nodes or more');
  return undefined;
}
