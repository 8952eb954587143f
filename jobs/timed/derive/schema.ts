import { RESOURCE_OPTIONS } from '../../circuit/resources/schema.js';
import { TOP_OPTIONS } from '../../circuit/schema.js';
import type { JobSchema } from '../../schema.js';
import { AUTOMATON_EXTENSIONS } from '../extensions.js';
import { CONDITION_OPTIONS } from '../schema.js';

export const CIRCUIT_EXTENSIONS = ['.lotos', '.lot'];
export const TDMA_EXTENSIONS = ['.tdma.yaml', '.tdma.yml'];

const { at, fix, plot, discrete, maxStates, maxMemory, timeLimit } = CONDITION_OPTIONS;
const output = {
  kind: 'path',
  short: 'o',
  placeholder: 'FILE.ptia',
  help: 'write the automaton here',
} as const;

export const ABSTRACT = {
  command: 'timed abstract',
  summary: 'remove the internal steps of a timed automaton or program, and keep the timing at its pins',
  example: 'examples/power-gate.tprog',
  manual: 'timed-budgets',
  inputs: [{ name: 'MODEL', help: 'a .ptia or .tprog file without loops', extensions: AUTOMATON_EXTENSIONS }],
  options: { output, discrete, maxStates: { ...maxStates, default: 20_000 }, maxMemory, timeLimit },
} as const satisfies JobSchema;

export const DERIVE = {
  command: 'timed derive',
  summary: "turn a deadline for a packet's route or a circuit's schedule into budgets and a retry limit",
  example: 'examples/mesh.noc.yaml --from 0,0 --to 2,1 --deadline 100 --retry 30',
  manual: 'timed-budgets',
  inputs: [
    {
      name: 'SOURCE',
      help: 'a .noc.yaml file or BookSim configuration, a .tdma.yaml file, or a process specification',
      extensions: ['.noc.yaml', '.noc.yml', '.cfg', ...TDMA_EXTENSIONS, ...CIRCUIT_EXTENSIONS],
    },
    { name: 'OVERRIDE', help: 'key=value, for a network or a TDMA system', rest: true },
  ],
  options: {
    from: {
      kind: 'text',
      placeholder: 'NODE|GATE',
      help: 'where the time starts, instead of the first node or input gate',
    },
    to: {
      kind: 'text',
      placeholder: 'NODE|GATE',
      help: 'where it ends, instead of the last node or output gate',
    },
    flow: { kind: 'text', placeholder: 'NAME', help: "a TDMA system's flow, instead of the first" },
    deadline: {
      kind: 'text',
      placeholder: 'TIME',
      help: "the most time from end to end; by default a TDMA flow's latency, or else a parameter",
    },
    retry: {
      kind: 'text',
      placeholder: 'TIME',
      help: 'let a packet be sent again, at this cost for each attempt that fails',
    },
    at: { ...at, help: 'check the point with these values, and nominal ones for the rest' },
    fix,
    plot,
    output,
    ...TOP_OPTIONS,
    ...RESOURCE_OPTIONS,
    maxStates: { ...maxStates, default: 20_000 },
    maxMemory,
    timeLimit,
  },
} as const satisfies JobSchema;

export const DERIVE_JOBS: readonly JobSchema[] = [ABSTRACT, DERIVE];
