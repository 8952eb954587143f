import type { OptionSchemas } from '../../schema.js';

/** What a datapath may be built from. */
export const RESOURCE_OPTIONS = {
  units: { kind: 'list', placeholder: 'alu=2,mul=1', help: 'the most units of each class: alu, mul, div' },
  latency: { kind: 'list', placeholder: 'mul=2', help: 'the steps that an operation of each class takes' },
  pipelined: {
    kind: 'list',
    placeholder: 'mul',
    help: 'classes whose units start an operation in every step',
  },
  clock: {
    kind: 'number',
    min: 0,
    max: 1_000_000,
    fractional: true,
    placeholder: 'NS',
    help: 'chain operations within a step, up to this clock period',
  },
  ram: {
    kind: 'number',
    default: 64,
    min: 2,
    max: 1_000_000,
    placeholder: 'WORDS',
    help: 'keep arrays of at least this many elements in RAM',
  },
} as const satisfies OptionSchemas;
