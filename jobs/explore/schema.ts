import { CIRCUIT_OPTIONS, SIM, SYNTH } from '../circuit/schema.js';
import { SEARCH_TIME_OPTION, SEED_OPTION, type JobSchema } from '../schema.js';

const { units, clock, ...FIXED_OPTIONS } = CIRCUIT_OPTIONS;

export const EXPLORE = {
  command: 'explore',
  summary: 'try unit limits and clock periods, and plot area against latency and throughput',
  example: 'examples/distance.lotos --unit-range mul=1..2 --clocks none',
  manual: 'scheduling',
  inputs: SYNTH.inputs,
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'the folder for points.csv, the plots and a report',
    },
    unitRange: {
      ...units,
      placeholder: 'alu=1..3,mul=1',
      help: 'the limits to try; for a class that is not named, 1, 2, 4 and so on while that helps',
    },
    clocks: {
      kind: 'list',
      placeholder: `5,12.5,none`,
      help: `the periods to try, in ${clock.placeholder.toLowerCase()}; none chains nothing`,
    },
    input: { ...SIM.options.input, help: 'the values to time it on, in place of small random ones' },
    target: SYNTH.options.target,
    ...FIXED_OPTIONS,
    seed: SEED_OPTION,
    timeLimit: SEARCH_TIME_OPTION,
  },
} as const satisfies JobSchema;
