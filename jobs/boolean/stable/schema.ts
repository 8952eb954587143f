import { LIMIT_OPTIONS, MODEL_OPTIONS } from '../../check/schema.js';
import type { JobSchema } from '../../schema.js';
import { NETWORK_EXTENSIONS, NETWORK_INPUT, NETWORK_OPTIONS, UPDATE_OPTION } from '../schema.js';

const LIST_OPTION = { kind: 'number', min: 0, max: 10_000_000 } as const;
const CLINGO_OPTION = {
  kind: 'path',
  placeholder: 'FILE.lp',
  help: 'also write the question as a logic program for clingo',
} as const;
const { maxMemory, timeLimit } = LIMIT_OPTIONS;

export const BOOL_FIXED = {
  command: 'bool fixed',
  summary: 'count and list the fixed points of a Boolean network or a circuit',
  example: 'examples/muller-pipeline.bnet',
  manual: 'boolean-stable',
  inputs: [NETWORK_INPUT],
  options: {
    method: {
      kind: 'choice',
      choices: ['auto', 'and-not', 'count', 'asp'],
      default: 'auto',
      help: 'enumerate after AND-NOT reduction, count by parts after it, or enumerate stable models',
    },
    list: { ...LIST_OPTION, help: 'the most states to list; by default 100,000, or fewer if they are long' },
    reducedDynamics: {
      kind: 'flag',
      default: false,
      help: 'let a negative feedback vertex set move one way only, so that each asynchronous attractor holds a fixed point',
    },
    clingo: CLINGO_OPTION,
    ...NETWORK_OPTIONS,
    ...LIMIT_OPTIONS,
  },
} as const satisfies JobSchema;

export const BOOL_REDUCE = {
  command: 'bool reduce',
  summary: 'make a small AND-NOT network that has the same fixed points',
  example: 'examples/muller-pipeline.bnet -o reduced.bnet',
  manual: 'boolean-stable',
  inputs: [NETWORK_INPUT],
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE.bnet',
      help: 'where to write it, with the equations of the removed nodes as comments',
    },
    ...NETWORK_OPTIONS,
    maxMemory,
    timeLimit,
  },
} as const satisfies JobSchema;

export const BOOL_PATHS = {
  command: 'bool paths',
  summary: "list a Boolean network's paths of a given length",
  example: 'examples/muller-pipeline.bnet --update async --steps 4 --initial 0,request=1 --final c4=1',
  manual: 'boolean-stable',
  inputs: [NETWORK_INPUT],
  options: {
    steps: { kind: 'number', default: 4, min: 0, max: 100_000, help: 'the length of each path' },
    update: UPDATE_OPTION,
    initial: MODEL_OPTIONS.initial,
    final: { ...MODEL_OPTIONS.initial, help: 'the same for where a path ends' },
    list: { ...LIST_OPTION, default: 20, help: 'the most paths to list' },
    clingo: CLINGO_OPTION,
    ...NETWORK_OPTIONS,
    maxMemory,
    timeLimit,
  },
} as const satisfies JobSchema;

export const BOOL_ASP = {
  command: 'bool asp',
  summary: "list the stable and extra-stable models of a logic program, or of a ring's",
  example: 'examples/grants.lp',
  manual: 'boolean-stable',
  inputs: [
    {
      name: 'PROGRAM',
      help: 'a ground normal logic program (.lp), or a Boolean network that is one ring',
      extensions: ['.lp', '.bnet'],
      alsoReads: NETWORK_EXTENSIONS,
    },
  ],
  options: {
    list: { ...LIST_OPTION, default: 1000, help: 'the most models of each kind to list' },
    clingo: CLINGO_OPTION,
    maxMemory,
    timeLimit,
  },
} as const satisfies JobSchema;

export const STABLE_JOBS: readonly JobSchema[] = [BOOL_FIXED, BOOL_REDUCE, BOOL_PATHS, BOOL_ASP];
