import { SEED_OPTION, TIME_LIMIT_OPTION, type JobSchema, type OptionSchemas } from '../schema.js';
import { RESOURCE_OPTIONS } from './resources/schema.js';

const MAX_INTERVAL = 4096;
export const SPEC_INPUT = { name: 'SPEC', help: 'a process specification', extensions: ['.lotos', '.lot'] };

export const TOP_OPTIONS = {
  top: { kind: 'text', placeholder: 'PROCESS', help: 'the process to start from, instead of the first' },
  param: { kind: 'list', placeholder: 'n=3', help: "the first value of one of the top process's parameters" },
} as const satisfies OptionSchemas;

/** The options that decide which circuit is built. */
export const CIRCUIT_OPTIONS = {
  ...TOP_OPTIONS,
  ...RESOURCE_OPTIONS,
  control: {
    kind: 'choice',
    choices: ['single', 'concurrent'],
    default: 'single',
    help: 'one controller for all processes, or one for each parallel process',
  },
  fifo: {
    kind: 'list',
    placeholder: 'g=4',
    help: 'with --control concurrent, a FIFO of this depth on a hidden gate',
  },
  ii: {
    kind: 'number',
    min: 1,
    max: MAX_INTERVAL,
    placeholder: 'CYCLES',
    help: 'pipeline the innermost loops, to start an iteration this often',
  },
  reset: { kind: 'choice', choices: ['sync', 'async'], default: 'sync', help: 'when reset acts' },
  resetActive: {
    kind: 'choice',
    choices: ['high', 'low'],
    default: 'high',
    help: 'low names the port rst_n',
  },
  ports: {
    kind: 'choice',
    choices: ['plain', 'axi'],
    default: 'plain',
    help: 'axi gives AXI4-Stream port names',
  },
} as const satisfies OptionSchemas;

export const SYNTH = {
  command: 'synth',
  summary: 'synthesise a specification to Verilog, a netlist, a testbench and a report',
  example: 'examples/fir.lotos -o out --units mul=1',
  manual: 'circuits',
  inputs: [SPEC_INPUT],
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      isProduct: true,
      help: 'the folder to write to; without it nothing is written',
    },
    ...CIRCUIT_OPTIONS,
    target: {
      kind: 'choice',
      choices: ['generic', 'ice40', 'ecp5', 'xilinx'],
      default: 'generic',
      help: 'the cells that Yosys maps to',
    },
    yosys: { kind: 'flag', default: true, help: 'skip Yosys, and so the netlist and the cell counts' },
    seed: SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const SIM = {
  command: 'sim',
  summary: 'run the synthesised circuit on given inputs',
  example: 'examples/gcd.lotos --input a=48,17 --input b=18,5',
  manual: 'circuits',
  inputs: [SPEC_INPUT],
  options: {
    input: { kind: 'list', placeholder: 'a=5,7', help: 'the values offered on one input gate, in order' },
    cycles: { kind: 'number', default: 100_000, min: 1, max: 1e12, help: 'the most clock cycles to run' },
    vcd: { kind: 'path', placeholder: 'FILE', help: 'write the waveform here' },
    stall: {
      kind: 'number',
      default: 0,
      min: 0,
      max: 99,
      placeholder: 'PERCENT',
      help: 'how often each gate stalls, at random',
    },
    ...CIRCUIT_OPTIONS,
    seed: SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;
