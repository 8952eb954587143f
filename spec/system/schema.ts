// The keys of a `.system.yaml` file. Its checks, its defaults and the JSON schema for editors all come from here.
import { z } from 'zod';
import { NETWORK_FILE, NODE } from '../network/yaml/schema.js';
import { whole } from '../network/yaml/whole.js';
import { MAX_DEPTH } from './system.js';

const perClass = (max: number): z.ZodType<{ alu?: number; mul?: number; div?: number }> =>
  z.strictObject({
    alu: whole(1, max).optional(),
    mul: whole(1, max).optional(),
    div: whole(1, max).optional(),
  });
const scalar = z.union([z.int(), z.boolean(), z.string()]);
const gate = (help: string): z.ZodString => z.string().describe(`${help}, as core.gate`);

const synth = z.strictObject({
  units: perClass(1_000_000).optional().describe('the most units of each class'),
  latency: perClass(64).optional().describe('the steps that an operation of each class takes'),
  pipelined: z
    .array(z.enum(['alu', 'mul', 'div']))
    .default([])
    .describe('classes whose units start an operation in every step'),
  clock: z.number().positive().optional().describe('chain operations within a step, up to these nanoseconds'),
  ram: whole(2, 1_000_000).default(64).describe('keep arrays of at least this many elements in RAM'),
  control: z
    .enum(['single', 'concurrent'])
    .default('single')
    .describe('one controller for all processes, or one for each parallel process'),
  fifo: z
    .record(z.string(), whole(1, MAX_DEPTH))
    .default({})
    .describe('with concurrent control, the depths of FIFOs on hidden gates'),
  ii: whole(1, 4096).optional().describe('pipeline the innermost loops, to start an iteration this often'),
});

const core = z.strictObject({
  file: z.string().min(1).describe('its .lotos file'),
  process: z.string().optional().describe('the process to start from, instead of the first'),
  params: z
    .record(z.string(), z.union([scalar, z.array(scalar)]))
    .default({})
    .describe("the first values of that process's parameters; by default 0"),
  node: NODE.optional().describe('such as "1,0"; without it, from the placement or else mapped by Weft'),
  synth: synth.prefault({}).describe("the options of 'weft synth'"),
});

const flow = z.strictObject({
  from: gate('an output gate'),
  to: gate('an input gate that carries the same types'),
  depth: whole(1, MAX_DEPTH).default(4).describe('how many events the sender can be ahead of the receiver'),
  bandwidth: z
    .number()
    .positive()
    .max(1)
    .optional()
    .describe('events per cycle: slots are reserved for them under TDM, and they weigh in the mapping'),
  visible: z.boolean().default(false).describe('shows the checker its events, as NAME_put and NAME_get'),
});

export const SYSTEM_FILE = z
  .strictObject({
    name: z.string().optional().describe("the top module's name; by default the file's"),
    network: z
      .union([z.string().min(1), NETWORK_FILE])
      .describe("a .noc.yaml file or a BookSim configuration, or a .noc.yaml file's keys"),
    switching: z
      .enum(['wormhole', 'tdm'])
      .default('wormhole')
      .describe("the network file's routers, or bufferless ones with a slot table made for the flows"),
    placement: z.string().min(1).optional().describe("a file from 'weft noc map' with nodes for the cores"),
    cores: z.record(z.string(), core).describe('by name'),
    flows: z
      .record(z.string(), flow)
      .default({})
      .describe('by name; each is a bounded queue between two gates'),
    ports: z
      .record(z.string(), gate('a gate that no flow binds'))
      .default({})
      .describe("other names for the top module's ports than core_gate"),
  })
  .meta({ title: 'Weft system' });

export type SystemFile = z.output<typeof SYSTEM_FILE>;
export type WrittenCore = z.output<typeof core>;
