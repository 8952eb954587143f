// The keys of a `.noc.yaml` file. Its checks, its defaults and the JSON schema for editors all come from here.
import { z } from 'zod';
import { ALLOCATORS, MAX_BUFFER, MAX_CYCLES, MAX_DELAY, MAX_VCS } from '../network.js';
import { ROUTING_NAMES } from '../routing/builtin.js';
import { MAX_NODES } from '../topology.js';
import { MAX_PACKET_FLITS, PLAIN_PATTERNS } from '../traffic.js';
import { whole } from './whole.js';

const MAX_RULES = 200;

const flag = (help: string, fallback = false): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(fallback).describe(help);
const file = (help: string): z.ZodOptional<z.ZodString> => z.string().min(1).optional().describe(help);
const picojoules = (help: string): z.ZodDefault<z.ZodNumber> => z.number().min(0).default(0).describe(help);

const share = z.number().min(0).max(1);
const flits = whole(1, MAX_PACKET_FLITS);
const linkDelay = whole(1, MAX_DELAY);
export const NODE = z.union([whole(0, MAX_NODES), z.string(), z.array(whole(0, MAX_NODES)).min(2).max(3)]);
const link = z.string().describe('"1,0>0,0" is one link, and "1,0<>0,0" a link each way');
const interval = {
  from: whole(0, MAX_CYCLES).default(0).describe('the first cycle'),
  until: whole(1, MAX_CYCLES).optional().describe('the cycle after the last; without it, for ever'),
};

const topology = z.strictObject({
  kind: z.enum(['mesh', 'torus', 'ring', 'custom']).default('mesh'),
  size: z
    .union([z.array(whole(1, MAX_NODES)).min(1).max(3), whole(1, MAX_NODES)])
    .optional()
    .describe('nodes along x, y and z; for a ring, its nodes'),
  'one-way': flag('a torus or ring with links only towards east, north and up'),
  'link-delay': linkDelay.default(1).describe('cycles on each link'),
  delays: z.record(z.string(), linkDelay).default({}).describe('the cycles of single links, by link'),
  links: z
    .array(z.union([link, z.strictObject({ link, delay: linkDelay.optional() })]))
    .optional()
    .describe('the links of a custom topology, between nodes with any names'),
  file: file('a custom topology as a link list (.csv), DOT (.dot, .gv) or GraphML (.graphml)'),
  'both-ways': flag('gives each link of a custom topology its reverse'),
});

const rule = z.strictObject({
  when: z.union([z.string(), z.boolean()]).optional().describe('the guard, such as dx > 0 and working(east)'),
  go: z.string().describe('the direction, such as east'),
  vcs: z
    .union([z.string(), whole(0, MAX_VCS - 1)])
    .optional()
    .describe('a channel, or first .. last'),
  escape: flag('taken only when no other offer is free'),
  'drop-if-busy': z
    .union([z.string(), z.boolean()])
    .optional()
    .describe('when the packet is dropped rather than wait'),
  continue: flag('later rules may add offers'),
});

const router = z.strictObject({
  vcs: whole(1, MAX_VCS).default(2).describe('virtual channels per port'),
  buffer: whole(1, MAX_BUFFER).default(4).describe('flits per virtual channel'),
  'flit-bits': whole(1, 4096).default(32).describe("a flit's payload"),
  'ejection-vcs': whole(1, MAX_VCS)
    .default(1)
    .describe("channels to the sink, per class; 1 keeps a packet's flits together"),
  'vc-allocator': z.enum(ALLOCATORS).default('separable-input-first'),
  'switch-allocator': z.enum(ALLOCATORS).default('separable-input-first'),
  iterations: whole(1, 32).default(1).describe("iSLIP's rounds in each cycle"),
  'routing-delay': whole(0, MAX_DELAY).default(1),
  'vc-allocation-delay': whole(1, MAX_DELAY).default(1),
  'switch-allocation-delay': whole(1, MAX_DELAY).default(1),
  'traversal-delay': whole(0, MAX_DELAY).default(1),
  'credit-delay': whole(0, MAX_DELAY).default(0),
  'look-ahead': flag('routes one hop early, so routing takes no cycle'),
  speculative: flag('overlaps the two allocations'),
  'input-speedup': whole(1, MAX_VCS).default(1).describe('crossbar inputs per port'),
  'wait-for-tail-credit': flag('grants a channel only when its buffer is empty'),
  'vc-needs-credit': flag('grants a channel only when it has a credit'),
  'hold-switch': flag('a packet keeps the crossbar while its flits follow each other'),
  selection: z
    .enum(['credits', 'order'])
    .default('credits')
    .describe('how a head picks among several offers'),
  unroutable: z
    .enum(['drop', 'wait'])
    .default('drop')
    .describe('what a head does when no working link is offered'),
});

const traffic = z.strictObject({
  pattern: z
    .enum([...PLAIN_PATTERNS, 'randperm', 'background', 'hotspot', 'application', 'trace'])
    .optional()
    .describe('uniform, unless application or trace names a file'),
  rate: z.number().min(0).max(1).default(0.2).describe('flits per node per cycle, replies included'),
  packet: z
    .union([
      flits,
      z.array(z.union([flits, z.strictObject({ flits, weight: z.number().positive().default(1) })])).min(1),
    ])
    .default(4)
    .describe('flits per packet, or a list of sizes to mix'),
  'self-traffic': flag('whether a node may send to itself', true),
  hotspots: z.array(NODE).min(1).optional().describe("the hotspot pattern's nodes"),
  'hotspot-fraction': share
    .default(0.2)
    .describe('the share of packets for the hotspots; the rest are uniform'),
  excluded: z.array(NODE).optional().describe('the nodes that the background pattern avoids'),
  'permutation-seed': whole(0, 2 ** 30 - 3)
    .default(0)
    .describe("picks randperm's permutation"),
  application: file('a CSV file of src, dst and bandwidth'),
  placement: z
    .union([z.record(z.string(), NODE), z.string()])
    .optional()
    .describe("each task's node, or a JSON or YAML file with that key; without it the nth task is on node n"),
  'link-bandwidth': z
    .number()
    .positive()
    .optional()
    .describe("one flit per cycle in the application's unit; it replaces rate"),
  trace: file('a CSV file of cycle, src, dst and flits'),
  bursts: z
    .strictObject({ on: z.number().min(1), off: z.number().min(1) })
    .optional()
    .describe('the mean lengths, in cycles, of the times when a source is on and off'),
  replies: z
    .strictObject({
      packet: flits.default(4),
      vcs: z
        .enum(['separate', 'shared'])
        .default('separate')
        .describe('separate gives replies the upper half'),
      queue: whole(1, 2 ** 16)
        .default(4)
        .describe('a node takes no request while this many replies wait'),
      delay: whole(0, 2 ** 16)
        .default(0)
        .describe('cycles from a request to its reply'),
    })
    .optional()
    .describe('makes each packet a request that gets a reply'),
  stalls: z
    .array(z.strictObject({ nodes: z.array(NODE).optional(), probability: share.default(1), ...interval }))
    .default([])
    .describe('when sinks refuse flits; without nodes, all of them'),
});

const run = z.strictObject({
  warmup: whole(0, MAX_CYCLES / 10)
    .default(3000)
    .describe('cycles before measurement'),
  cycles: whole(1, MAX_CYCLES / 2)
    .default(10_000)
    .describe('cycles in which the measured packets are created'),
  'latency-limit': z.number().positive().optional().describe('the mean latency that counts as saturated'),
  seed: whole(0, 2 ** 32 - 1).default(1),
});

const energy = z.strictObject({
  'buffer-write': picojoules('per flit'),
  'buffer-read': picojoules('per flit'),
  crossbar: picojoules('per flit'),
  link: picojoules('per flit'),
  allocation: picojoules('per bid for a channel or the switch'),
  'router-cycle': picojoules('clock and leakage, per router and cycle'),
});

export const NETWORK_FILE = z
  .strictObject({
    topology,
    routing: z
      .enum([...ROUTING_NAMES, 'table', 'rules'])
      .optional()
      .describe('xy, unless table or rules is given; up-down on a custom topology'),
    table: file('a routing table: a CSV file of node, dst and next'),
    rules: z
      .array(rule)
      .min(1)
      .max(MAX_RULES)
      .optional()
      .describe('guarded routing rules; the first that applies is used'),
    router: router.prefault({}),
    faults: z
      .array(z.union([link, z.strictObject({ link, ...interval })]))
      .default([])
      .describe('faulty links'),
    'failed-routers': z.array(NODE).default([]).describe('routers that have failed, with all their links'),
    traffic: traffic.prefault({}),
    run: run.prefault({}),
    energy: energy.optional().describe('picojoules for one of each activity'),
  })
  .meta({ title: 'Weft network' });

export type NetworkFile = z.output<typeof NETWORK_FILE>;
export type NodeText = z.output<typeof NODE>;
