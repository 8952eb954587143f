import { CIRCUIT_OPTIONS, SIM, SYNTH } from '../circuit/schema.js';
import { FORCE_OPTION, SEED_OPTION, TIME_LIMIT_OPTION, type JobSchema } from '../schema.js';

const INPUTS = [
  { name: 'SYSTEM', help: 'a .system.yaml file', extensions: ['.system.yaml', '.system.yml'] },
  { name: 'OVERRIDE', help: 'key=value, such as switching=tdm or network.routing=odd-even', rest: true },
];

export const SYSTEM_SIM = {
  command: 'system sim',
  summary: "run a system's circuit on given inputs, and measure its flows",
  example: 'examples/pipeline.system.yaml --input start=4,2,8',
  manual: 'systems',
  inputs: INPUTS,
  options: {
    input: SIM.options.input,
    cycles: SIM.options.cycles,
    vcd: SIM.options.vcd,
    stall: { ...SIM.options.stall, help: "how often each of the system's ports stalls, at random" },
    force: FORCE_OPTION,
    seed: SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const SYSTEM_SYNTH = {
  command: 'system synth',
  summary:
    'build cores, interfaces and network as one Verilog module, with a netlist, a testbench and a report',
  example: 'examples/pipeline.system.yaml -o out --no-yosys',
  manual: 'systems',
  inputs: INPUTS,
  options: {
    output: SYNTH.options.output,
    force: FORCE_OPTION,
    reset: CIRCUIT_OPTIONS.reset,
    resetActive: CIRCUIT_OPTIONS.resetActive,
    ports: CIRCUIT_OPTIONS.ports,
    target: SYNTH.options.target,
    yosys: SYNTH.options.yosys,
    seed: SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const SYSTEM_LINT = {
  command: 'system lint',
  summary: 'report the errors in a system, its cores and its network',
  example: 'examples/pipeline.system.yaml',
  manual: 'systems',
  inputs: INPUTS,
  options: { timeLimit: TIME_LIMIT_OPTION },
} as const satisfies JobSchema;

export const SYSTEM_JOBS: readonly JobSchema[] = [SYSTEM_SIM, SYSTEM_SYNTH, SYSTEM_LINT];
