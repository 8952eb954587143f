import { LIMIT_OPTIONS } from '../check/schema.js';
import { CIRCUIT_OPTIONS, SYNTH } from '../circuit/schema.js';
import { SEED_OPTION, TIME_LIMIT_OPTION, type JobSchema } from '../schema.js';

export const PROVE = {
  command: 'prove',
  summary: 'prove that a circuit does what its specification says, for all time and at full width',
  example: 'examples/distance.lotos',
  manual: 'prove',
  inputs: SYNTH.inputs,
  options: {
    rtl: {
      kind: 'text',
      placeholder: 'FILE.v',
      help: 'prove this Verilog module, which has the same ports, instead of the synthesised one',
    },
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: "the folder for the report, the handshake assertions, and a failure's waveform and testbench",
    },
    netlist: { kind: 'flag', default: false, help: "also prove Yosys's netlist equal to the Verilog" },
    yosys: {
      kind: 'flag',
      default: true,
      help: "skip Yosys's reading of the synthesised Verilog, and trust that it was printed right",
    },
    ...CIRCUIT_OPTIONS,
    maxStates: {
      ...LIMIT_OPTIONS.maxStates,
      default: 20_000,
      max: 1e8,
      help: `${LIMIT_OPTIONS.maxStates.help} in a search for an invariant; other efforts grow with it`,
    },
    seed: SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;
