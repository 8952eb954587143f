import { LIMIT_OPTIONS } from '../../check/schema.js';
import type { JobSchema } from '../../schema.js';
import { AUTOMATON_EXTENSIONS } from '../extensions.js';
import { CONDITION_OPTIONS } from '../schema.js';

const MODEL = {
  name: 'MODEL',
  help: 'an automaton or a network (.ptia), or a program (.tprog)',
  extensions: AUTOMATON_EXTENSIONS,
} as const;

export const TIMED_PARAMS = {
  command: 'timed params',
  summary: 'derive the delays and loop counts for which a model is safe',
  example: 'examples/link.ptia --never examples/late.ptia',
  manual: 'timed',
  inputs: [MODEL],
  options: {
    never: { kind: 'text', placeholder: 'CLAIM.ptia', help: 'an automaton of the runs that must not happen' },
    allow: { kind: 'text', placeholder: 'VALID.ptia', help: 'an automaton of the only runs that may happen' },
    deadline: { kind: 'text', placeholder: 'TIME', help: 'in place of a claim: a number, or a parameter' },
    from: { kind: 'list', placeholder: 'ACTION,…', help: 'what starts the deadline; by default the start' },
    to: { kind: 'list', placeholder: 'ACTION,…', help: 'what must not come after the deadline' },
    prefixes: {
      kind: 'flag',
      default: false,
      help: "also judge runs that stop short of the model's accepting states",
    },
    ...CONDITION_OPTIONS,
  },
} as const satisfies JobSchema;

export const TIMED_REDUCE = {
  command: 'timed reduce',
  summary: 'collapse a network, remove hidden steps, determinise or complement',
  example: 'examples/link.ptia',
  manual: 'timed',
  inputs: [MODEL],
  options: {
    visible: { kind: 'list', placeholder: 'ACTION,…', help: 'hide all other actions' },
    determinise: { kind: 'flag', default: false, help: 'give each action and delay exactly one edge' },
    complement: { kind: 'flag', default: false, help: 'accept the finite runs that the model does not' },
    discrete: CONDITION_OPTIONS.discrete,
    output: { kind: 'path', short: 'o', placeholder: 'FILE.ptia', help: 'write the automaton here' },
    ...LIMIT_OPTIONS,
    maxStates: CONDITION_OPTIONS.maxStates,
  },
} as const satisfies JobSchema;

export const TIMED_LINT = {
  command: 'timed lint',
  summary: 'check and draw time-interval automata',
  example: 'examples/memory-read.ptia',
  manual: 'timed',
  inputs: [MODEL],
  options: {},
} as const satisfies JobSchema;

export const PARAMS_JOBS: readonly JobSchema[] = [TIMED_PARAMS, TIMED_REDUCE, TIMED_LINT];
