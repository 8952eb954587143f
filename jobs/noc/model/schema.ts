import { LIMIT_OPTIONS } from '../../check/schema.js';
import type { JobSchema } from '../../schema.js';
import { NET_INPUTS } from '../schema.js';

export const NOC_MODEL = {
  command: 'noc model',
  summary: "check a network's routers and arbiters as concurrent processes",
  example: 'examples/single-fault.noc.yaml',
  manual: 'network-model',
  inputs: NET_INPUTS,
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'the folder for the model, its formulas and the report; without it nothing is written',
    },
    faults: {
      kind: 'number',
      default: 0,
      min: 0,
      max: 1000,
      placeholder: 'K',
      help: 'check every set of K further faulty links',
    },
    packets: {
      kind: 'choice',
      default: 'concrete',
      choices: ['concrete', 'abstract', 'hybrid', 'first-abstract'],
      help: 'whether packets carry their destination: all, none or one; first-abstract hides route failures',
    },
    method: {
      kind: 'choice',
      default: 'auto',
      choices: ['auto', 'minimise', 'pairwise'],
      help: 'how to decide deadlock; auto minimises while the graphs stay small',
    },
    ...LIMIT_OPTIONS,
    maxStates: {
      ...LIMIT_OPTIONS.maxStates,
      default: 5_000_000,
      help: `${LIMIT_OPTIONS.maxStates.help} in one graph`,
    },
  },
} as const satisfies JobSchema;
