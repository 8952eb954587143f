import { LIMIT_OPTIONS } from '../../check/schema.js';
import { CIRCUIT_OPTIONS, SYNTH } from '../../circuit/schema.js';
import { FORCE_OPTION, TIME_LIMIT_OPTION, type JobSchema } from '../../schema.js';
import { TDMA_VERIFY } from '../../tdma/schema.js';
import { NET_INPUTS, NOC_SIM } from '../schema.js';

export const NOC_RTL = {
  command: 'noc rtl',
  summary: 'build a network as Verilog, with a netlist and a testbench',
  example: 'examples/tile.noc.yaml -o out --no-yosys',
  manual: 'network-hardware',
  inputs: [
    {
      name: 'NET',
      help: 'a .noc.yaml file, a BookSim configuration, a Poseidon platform (.xml) or a .tdma.yaml system',
      extensions: [...NET_INPUTS[0].extensions, '.xml', '.tdma.yaml', '.tdma.yml'],
    },
    NET_INPUTS[1],
  ],
  options: {
    output: SYNTH.options.output,
    tdm: { ...NOC_SIM.options.tdm, help: "build bufferless routers for this slot table from 'noc tdm'" },
    replay: {
      ...NOC_SIM.options.replay,
      help: "give the testbench a witness from 'noc verify', with its faults",
    },
    router: { kind: 'text', placeholder: 'x,y', help: 'write only this router, as router.v' },
    force: FORCE_OPTION,
    ports: CIRCUIT_OPTIONS.ports,
    outSrc: { kind: 'flag', default: false, help: 'add the port out_src, with the node that sent each flit' },
    interleave: {
      kind: 'flag',
      default: false,
      help: "keep the file's several ejection channels, and add the port out_vc to tell their packets apart",
    },
    reset: CIRCUIT_OPTIONS.reset,
    resetActive: CIRCUIT_OPTIONS.resetActive,
    packets: {
      kind: 'number',
      min: 0,
      max: 1e6,
      help: "how many packets of the file's traffic the testbench holds; by default 8 for each node, or a whole trace",
    },
    target: SYNTH.options.target,
    yosys: SYNTH.options.yosys,
    seed: NOC_SIM.options.seed,
    maxStates: {
      ...TDMA_VERIFY.options.maxStates,
      help: `${LIMIT_OPTIONS.maxStates.help} in the proof of a TDMA system`,
    },
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;
