import { NET_INPUTS } from '../noc/schema.js';
import { ITERATIONS_OPTION, SEARCH_TIME_OPTION, SEED_OPTION, type JobSchema } from '../schema.js';

const SEARCH_OPTIONS = {
  iterations: ITERATIONS_OPTION,
  seed: SEED_OPTION,
  timeLimit: SEARCH_TIME_OPTION,
} as const;

export const NOC_TDM = {
  command: 'noc tdm',
  summary: 'find a contention-free slot table',
  example: 'examples/radar.noc.yaml --cyclic -o out',
  manual: 'tdm',
  inputs: [
    {
      name: 'NET',
      help: 'a .noc.yaml file, a BookSim configuration or a Poseidon platform (.xml)',
      extensions: [...NET_INPUTS[0].extensions, '.xml'],
    },
    { name: 'MORE', help: "key=value overrides, or Poseidon's communication file", rest: true },
  ],
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'the folder for the table as JSON, CSV and C, and a report',
    },
    allToAll: {
      kind: 'flag',
      default: false,
      help: "one flit from each node to each other, in place of the file's traffic",
    },
    cyclic: { kind: 'flag', default: false, help: 'let flits be on their way when the next period begins' },
    pipelined: { kind: 'flag', default: false, help: 'a link takes as many slots as its delay, not one' },
    resolution: {
      kind: 'number',
      default: 32,
      min: 1,
      max: 4096,
      help: 'the most slots for one channel, when bandwidths are only relative',
    },
    exact: {
      kind: 'choice',
      default: 'small',
      choices: ['small', 'always', 'never'],
      help: 'when HiGHS is asked for the optimum',
    },
    compare: {
      kind: 'flag',
      default: false,
      help: "simulate the file's traffic over the table and over wormhole routers",
    },
    ...SEARCH_OPTIONS,
  },
} as const satisfies JobSchema;

export const NOC_MAP = {
  command: 'noc map',
  summary: "place an application's tasks on a network",
  example: 'examples/radar-flows.csv --mesh 3x3 -o placement.json',
  manual: 'tdm',
  inputs: [{ name: 'APP', help: 'a CSV file of src, dst and bandwidth', extensions: ['.csv'] }],
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE.json',
      help: "write the placement, for a network's traffic.placement",
    },
    mesh: { kind: 'text', placeholder: '4x4', help: 'the size of a mesh; by default the squarest that fits' },
    torus: { kind: 'text', placeholder: '4x4', help: 'the size of a torus' },
    net: { kind: 'text', placeholder: 'NET', help: 'a network file, for its topology and faults' },
    ...SEARCH_OPTIONS,
  },
} as const satisfies JobSchema;
