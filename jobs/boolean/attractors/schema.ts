import { LIMIT_OPTIONS } from '../../check/schema.js';
import { SEED_OPTION, type JobSchema } from '../../schema.js';
import { NETWORK_INPUT, NETWORK_OPTIONS, UPDATE_OPTION } from '../schema.js';

export const ATTRACTORS_SCHEMA = {
  command: 'bool attractors',
  summary: 'find where a Boolean network or a circuit settles: its fixed points and oscillations',
  example: 'examples/mutex.bnet --update async',
  manual: 'boolean-attractors',
  inputs: [NETWORK_INPUT],
  options: {
    update: UPDATE_OPTION,
    method: {
      kind: 'choice',
      choices: ['auto', 'monolithic', 'enumerative', 'decomposed', 'sat', 'fvs', 'symbolic', 'asp'],
      default: 'auto',
      help: 'how to search; fvs and symbolic are asynchronous, and asp omits complex attractors',
    },
    order: {
      kind: 'choice',
      choices: ['auto', 'parents', 'children'],
      default: 'auto',
      help: 'the order of the BDD variables: by closeness, or each node followed by its parents or its children',
    },
    list: {
      kind: 'number',
      default: 1000,
      min: 0,
      max: 1_000_000,
      help: 'list at most this many; all are counted',
    },
    sizes: { kind: 'flag', default: false, help: 'measure every listed attractor, however long that takes' },
    basins: { kind: 'flag', default: false, help: 'count the states that lead to each listed attractor' },
    stimulate: {
      kind: 'list',
      placeholder: 'node',
      help: 'tabulate where this node ends up when one or two inputs are on',
    },
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'write report.html and attractors.csv here',
    },
    ...NETWORK_OPTIONS,
    ...LIMIT_OPTIONS,
    maxNodes: {
      kind: 'number',
      default: 30_000_000,
      min: 100,
      max: 110_000_000,
      help: 'give up past this many BDD nodes',
    },
    seed: SEED_OPTION,
  },
} as const satisfies JobSchema;

export const ATTRACTOR_JOBS: readonly JobSchema[] = [ATTRACTORS_SCHEMA];
