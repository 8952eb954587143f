import { RESOURCE_OPTIONS } from '../circuit/resources/schema.js';
import { ITERATIONS_OPTION, SEARCH_TIME_OPTION, SEED_OPTION, type JobSchema } from '../schema.js';

export const SCHEDULE = {
  command: 'schedule',
  summary: 'find the shortest schedule of a data-flow graph',
  example: 'examples/butterflies.dot --units alu=1,mul=2 --latency mul=2',
  manual: 'scheduling',
  inputs: [{ name: 'GRAPH', help: 'a DOT graph whose labels name operations', extensions: ['.dot', '.gv'] }],
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'the folder for schedule.csv and a report',
    },
    units: RESOURCE_OPTIONS.units,
    latency: RESOURCE_OPTIONS.latency,
    pipelined: RESOURCE_OPTIONS.pipelined,
    io: {
      kind: 'choice',
      choices: ['free', 'alu'],
      default: 'free',
      help: 'what the nodes labelled imp, exp, MemR and MemW cost',
    },
    iterations: { ...ITERATIONS_OPTION, help: 'the most schedules to try before HiGHS is asked' },
    seed: SEED_OPTION,
    timeLimit: SEARCH_TIME_OPTION,
  },
} as const satisfies JobSchema;
