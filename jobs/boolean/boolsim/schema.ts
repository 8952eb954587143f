import { LIMIT_OPTIONS } from '../../check/schema.js';
import type { JobSchema, OptionSchemas } from '../../schema.js';
import { NETWORK_INPUT, NETWORK_OPTIONS, UPDATE_OPTION } from '../schema.js';

const { maxMemory, timeLimit } = LIMIT_OPTIONS;

export const SET_LIMIT_OPTIONS = { maxMemory, timeLimit } as const satisfies OptionSchemas;

const STEPS_OPTION = {
  kind: 'number',
  short: 'n',
  min: 0,
  max: 1e15,
  help: 'take at most this many steps',
} as const;

export const BOOL_REACH = {
  command: 'bool reach',
  summary: 'find the states that a Boolean network can reach from a set of states',
  beforeExample: ['boolsim -f examples/alarm.net -p 3 -o steady'],
  example: 'examples/alarm.net steady_1',
  manual: 'boolean',
  inputs: [
    NETWORK_INPUT,
    { name: 'STATES', help: 'a row for each node: its name, then a 0, 1 or 2 (either) for each state' },
  ],
  options: {
    update: UPDATE_OPTION,
    steps: STEPS_OPTION,
    ...NETWORK_OPTIONS,
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE.txt',
      help: 'write the states here, in the same form',
    },
    ...SET_LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;

export const BOOL_EXPERIMENT = {
  command: 'bool experiment',
  summary: 'hold nodes at 0 or 1 in stages, and find which asynchronous attractor leads to which',
  example: 'examples/alarm.net examples/alarm.exp',
  manual: 'boolean',
  inputs: [
    NETWORK_INPUT,
    { name: 'EXPERIMENT', help: "the stages, in boolSim's format", extensions: ['.exp'] },
  ],
  options: {
    ...NETWORK_OPTIONS,
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: "write report.html and each attractor's states here",
    },
    ...SET_LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;

const IMITATION = {
  imitates: true,
  commandLineOnly: "it is for scripts that call boolSim, and the window has the 'bool' jobs",
} as const;

export const BOOLSIM = {
  command: 'boolsim',
  summary: "attractors, experiments and reachable states, with boolSim's flags, files and messages",
  example: '-f examples/alarm.net -p 3 -o steady',
  manual: 'boolean',
  ...IMITATION,
  inputs: [],
  options: {
    network: { kind: 'text', short: 'f', placeholder: 'FILE', help: 'the Boolean network' },
    mode: {
      kind: 'choice',
      short: 'p',
      choices: ['1', '2', '3'],
      default: '3',
      help: '1 is synchronous, and 2 and 3 are asynchronous',
    },
    experiment: { kind: 'text', short: 'e', placeholder: 'FILE', help: 'run this experiment' },
    initial: { kind: 'text', short: 'i', placeholder: 'FILE', help: 'find the states that these can reach' },
    steps: { ...STEPS_OPTION, help: 'with -i, take at most this many steps' },
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'NAME',
      help: "what the files' names start with; by default the network's name",
    },
    unregulated: NETWORK_OPTIONS.unregulated,
    fix: NETWORK_OPTIONS.fix,
    ...SET_LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;

export const BOOLSIM_SETUTILS = {
  command: 'boolsim-setutils',
  summary: "combine sets of states, as boolSim's boolSim_setutils does",
  beforeExample: ['boolsim -f examples/alarm.net -p 3 -o steady'],
  example: 'union steady_1 steady_2 -o both.txt',
  manual: 'boolean',
  ...IMITATION,
  inputs: [
    { name: 'OPERATION', help: 'union, intersection, difference or partition' },
    { name: 'FILE', help: 'sets of states', rest: true },
  ],
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE',
      help: 'where to write the result; by default it is printed',
    },
    ...SET_LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;
