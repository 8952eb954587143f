import { MODEL_OPTIONS } from '../../check/schema.js';
import { TIME_LIMIT_OPTION, type JobSchema } from '../../schema.js';
import { BOOL_EXPERIMENT, BOOL_REACH, BOOLSIM, BOOLSIM_SETUTILS } from '../boolsim/schema.js';
import { BOOL_FAULTS } from '../hardware/schema.js';
import { NETWORK_INPUT, NETWORK_OPTIONS, UPDATE_OPTION } from '../schema.js';

export const BOOL_LINT = {
  command: 'bool lint',
  summary: 'read a Boolean network, and report its size and its mistakes',
  example: 'examples/mutex.bnet',
  manual: 'boolean',
  inputs: [NETWORK_INPUT],
  options: { ...NETWORK_OPTIONS, timeLimit: TIME_LIMIT_OPTION },
} as const satisfies JobSchema;

export const BOOL_CONVERT = {
  command: 'bool convert',
  summary: "write a Boolean network or a circuit as .bnet, boolSim's .net, SBML-qual or Verilog",
  example: 'examples/mutex.bnet -o mutex.v',
  manual: 'boolean',
  inputs: [NETWORK_INPUT],
  options: {
    to: {
      kind: 'choice',
      choices: ['auto', 'bnet', 'boolsim', 'sbml', 'verilog'],
      default: 'auto',
      help: "the format; auto goes by the output's name, and is otherwise bnet",
    },
    update: {
      ...UPDATE_OPTION,
      help: 'for Verilog: with async, an input says which nodes update in each cycle',
    },
    initial: { ...MODEL_OPTIONS.initial, help: 'for Verilog: the state after reset, where it is not 0' },
    ...NETWORK_OPTIONS,
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE.bnet',
      help: 'where to write it; by default it is printed',
    },
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const BOOLEAN_MODEL_JOBS: readonly JobSchema[] = [
  BOOL_FAULTS,
  BOOL_REACH,
  BOOL_EXPERIMENT,
  BOOL_CONVERT,
  BOOL_LINT,
  BOOLSIM,
  BOOLSIM_SETUTILS,
];
