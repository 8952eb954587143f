import type { JobSchema } from '../../schema.js';
import { AUTOMATON_EXTENSIONS } from '../extensions.js';
import { CONDITION_OPTIONS } from '../schema.js';

const extensions = ['.lotost', '.tslts', ...AUTOMATON_EXTENSIONS];

export const TIMED_EQUIV = {
  command: 'timed equiv',
  summary: 'derive for which delays two timed models are equivalent',
  example: 'examples/bridge.lotost examples/bridge-pipelined.lotost',
  manual: 'timed-equivalence',
  inputs: [
    {
      name: 'A',
      help: 'a LOTOS/T behaviour, a symbolic timed system, an automaton or a program',
      extensions,
    },
    { name: 'B', help: 'another; a parameter of the same name is the same parameter', extensions },
  ],
  options: {
    untimed: { kind: 'flag', default: false, help: 'an action may be matched at another time' },
    persistent: {
      kind: 'flag',
      default: false,
      help: 'a LOTOS/T choice waits only until its first deadline, not its last',
    },
    ...CONDITION_OPTIONS,
    maxStates: { ...CONDITION_OPTIONS.maxStates, default: 100_000 },
    maxRounds: {
      kind: 'number',
      default: 30,
      min: 1,
      max: 1e6,
      help: 'give up on a loop that has not settled after this many rounds',
    },
  },
} as const satisfies JobSchema;

export const EQUIV_JOBS: readonly JobSchema[] = [TIMED_EQUIV];
