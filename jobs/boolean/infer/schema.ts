import { SEED_OPTION, TIME_LIMIT_OPTION, type JobSchema } from '../../schema.js';

const UPDATE = {
  kind: 'choice',
  choices: ['sync', 'rounds'],
  default: 'sync',
  help: 'whether a step updates all nodes at once, or each once in a random order',
} as const;

export const INFER = {
  command: 'bool infer',
  summary: 'recover the rules of a Boolean network, or the logic of a block, from its traces',
  example: 'examples/arbiter-log.csv --inputs want_a,want_b -o arbiter.bnet',
  manual: 'boolean-inference',
  inputs: [
    {
      name: 'TRACE',
      help: 'a CSV file of states or of input-output pairs, or a VCD waveform',
      extensions: ['.csv', '.tsv', '.vcd'],
    },
  ],
  options: {
    update: UPDATE,
    output: { kind: 'path', short: 'o', placeholder: 'FILE.bnet', help: 'write the rules here' },
    verilog: { kind: 'path', placeholder: 'FILE.v', help: 'write them as a Verilog module too' },
    inputs: {
      kind: 'list',
      placeholder: 'a,b',
      help: 'signals that are driven from outside, and get no rule',
    },
    ignore: { kind: 'list', placeholder: 'a,b', help: 'columns or signals to leave out' },
    scope: {
      kind: 'text',
      placeholder: 'tb.dut',
      help: "the block in a waveform; by default the testbench's only one",
    },
    clock: {
      kind: 'text',
      placeholder: 'NAME',
      help: "a waveform's clock, if it is not named like one; NAME=0 for the falling edge",
    },
    reset: {
      kind: 'text',
      placeholder: 'NAME',
      help: 'the reset input, NAME=0 if it is active low, or none; in a waveform it is found by its name',
    },
    maxParents: {
      kind: 'number',
      min: 0,
      max: 24,
      help: 'the most nodes that a rule is sought over; by default 16, and 5 for rounds',
    },
    noisy: {
      kind: 'flag',
      default: false,
      help: 'prefer a short rule with a few contradictions to a long one without',
    },
    against: { kind: 'text', placeholder: 'NET', help: 'score the result against this network or circuit' },
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const GENERATE = {
  command: 'bool generate',
  summary: 'make a random Boolean network, and traces of it to infer from',
  example: '--nodes 16 --parents 2 -o known.bnet --trace pairs.csv',
  manual: 'boolean-inference',
  commandLineOnly: 'it starts from no file',
  inputs: [],
  options: {
    nodes: { kind: 'number', default: 16, min: 1, max: 4_000_000, help: 'how many nodes' },
    rules: {
      kind: 'choice',
      choices: ['table', 'xor', 'and-not'],
      default: 'table',
      help: 'random truth tables, parities, or AND-NOT rules whose numbers of parents follow a power law',
    },
    parents: {
      kind: 'text',
      default: '3',
      placeholder: 'K',
      help: 'the parents of each table or parity: a number, or a range such as 0..5',
    },
    gamma: {
      kind: 'number',
      default: 3,
      min: 1,
      max: 10,
      fractional: true,
      help: 'the exponent of the power law',
    },
    from: { kind: 'text', placeholder: 'NET', help: 'take this network instead of a random one' },
    output: { kind: 'path', short: 'o', placeholder: 'FILE.bnet', help: 'write the network here' },
    trace: {
      kind: 'path',
      placeholder: 'FILE.csv',
      help: 'write runs from random states here; runs of one step are written as pairs',
    },
    update: UPDATE,
    runs: { kind: 'number', default: 100, min: 1, max: 10_000_000, help: 'how many runs' },
    steps: { kind: 'number', default: 1, min: 1, max: 10_000_000, help: 'the steps of each run' },
    complete: { kind: 'flag', default: false, help: 'start one run from every state' },
    seed: SEED_OPTION,
  },
} as const satisfies JobSchema;

export const INFER_JOBS: readonly JobSchema[] = [INFER, GENERATE];
