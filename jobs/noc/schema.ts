import {
  ITERATIONS_OPTION,
  FILE_SEED_OPTION,
  TIME_LIMIT_OPTION,
  type JobSchema,
  type OptionSchema,
} from '../schema.js';

export const NET_INPUTS = [
  {
    name: 'NET',
    help: 'a .noc.yaml file or a BookSim configuration',
    extensions: ['.noc.yaml', '.noc.yml', '.cfg'],
  },
  { name: 'OVERRIDE', help: 'key=value, such as topology.size=[8,8] or injection_rate=0.2', rest: true },
] as const;

const OUTPUT = {
  kind: 'path',
  short: 'o',
  placeholder: 'DIR',
  help: 'the folder for CSV, SVG and HTML files; without it nothing is written',
} as const satisfies OptionSchema;

const THREADS = {
  kind: 'number',
  min: 1,
  max: 1024,
  help: 'how many runs go on at once; by default one for each core',
} as const satisfies OptionSchema;

const AREA = {
  kind: 'flag',
  default: false,
  help: 'build each network through Yosys too, and plot its cells against its saturation point',
} as const satisfies OptionSchema;

export const NOC_SIM = {
  command: 'noc sim',
  summary: 'simulate a network cycle by cycle',
  example: 'examples/mesh.noc.yaml traffic.rate=0.1',
  manual: 'networks',
  inputs: NET_INPUTS,
  options: {
    output: OUTPUT,
    rate: {
      kind: 'number',
      min: 0,
      max: 1,
      fractional: true,
      placeholder: 'LOAD',
      help: "replaces the file's offered load, in flits per node per cycle",
    },
    top: {
      kind: 'number',
      default: 5,
      min: 0,
      max: 1e9,
      help: 'how many of the worst links and flows to list',
    },
    log: { kind: 'path', placeholder: 'FILE.csv', help: 'write every move of every flit here' },
    replay: {
      kind: 'text',
      placeholder: 'WITNESS.json',
      help: "run the faults, packets and stalls of a witness from 'noc verify'",
    },
    tdm: {
      kind: 'text',
      placeholder: 'TABLE.json',
      help: "run the traffic over a slot table from 'noc tdm'",
    },
    seed: FILE_SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const NOC_SWEEP = {
  command: 'noc sweep',
  summary: 'find the load-latency curve and the saturation point',
  example: 'examples/tile.noc.yaml --vary router.vcs=1,2 -o out',
  manual: 'network-sweeps',
  inputs: [
    NET_INPUTS[0],
    { name: 'MORE', help: 'more networks to overlay, and key=value overrides for all', rest: true },
  ],
  options: {
    output: OUTPUT,
    vary: { kind: 'list', placeholder: 'routing=xy,odd-even', help: 'one curve for each value of a key' },
    rates: {
      kind: 'text',
      placeholder: '0.1,0.2|FROM:TO:STEP',
      help: 'run just these loads, in flits per node per cycle',
    },
    area: AREA,
    shard: {
      kind: 'text',
      placeholder: 'I/N',
      commandLineOnly: true,
      help: "run part I of N, from 1, and keep its points in DIR for 'noc merge'",
    },
    resume: {
      kind: 'flag',
      default: false,
      commandLineOnly: true,
      help: 'keep each finished point in DIR, and skip those already there',
    },
    threads: THREADS,
    seed: FILE_SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

const SCRIPTS = {
  ...ITERATIONS_OPTION,
  help: 'about how many simulations may try to turn a cycle into a deadlock, in each case',
} as const satisfies OptionSchema;

export const NOC_VERIFY = {
  command: 'noc verify',
  summary: 'prove that every packet arrives, with no deadlock or livelock',
  example: 'examples/two-faults.noc.yaml --faults 1',
  manual: 'network-proofs',
  inputs: NET_INPUTS,
  options: {
    output: { ...OUTPUT, help: 'the folder for the report, and the certificate or the witnesses' },
    faults: {
      kind: 'number',
      default: 0,
      min: 0,
      max: 256,
      placeholder: 'K',
      help: 'check every set of K further faulty links',
    },
    routers: {
      kind: 'number',
      default: 0,
      min: 0,
      max: 256,
      placeholder: 'K',
      help: 'check every set of K further failed routers',
    },
    maxCases: {
      kind: 'number',
      min: 1,
      max: 5e6,
      help: 'with more sets than this, check a random sample of this many; by default a number that suits the network',
    },
    certificate: {
      kind: 'text',
      placeholder: 'FILE.json',
      help: 'search for nothing, and only check this certificate',
    },
    iterations: SCRIPTS,
    shard: {
      ...NOC_SWEEP.options.shard,
      help: "run part I of N, from 1, and keep its cases in DIR for 'noc merge'",
    },
    resume: {
      ...NOC_SWEEP.options.resume,
      help: 'keep the finished cases in DIR, and skip those already there',
    },
    threads: THREADS,
    seed: FILE_SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const NOC_REPAIR = {
  command: 'noc repair',
  summary: 'make a routing table that is proved to work, and say what else would mend the routing',
  example: 'examples/damaged.noc.yaml -o out',
  manual: 'network-proofs',
  inputs: [
    { name: 'NET', help: 'a .noc.yaml file', extensions: ['.noc.yaml', '.noc.yml'], alsoReads: ['.cfg'] },
    NET_INPUTS[1],
  ],
  options: {
    output: { ...OUTPUT, help: 'the folder for the tables and the report; without it nothing is written' },
    simulation: { kind: 'flag', default: true, help: 'do not simulate to find the saturation points' },
    seed: FILE_SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const NOC_MERGE = {
  command: 'noc merge',
  summary: 'join the shards of a sweep or of a fault campaign',
  beforeExample: [
    'noc verify examples/two-faults.noc.yaml --faults 1 --shard 1/2 -o out',
    'noc verify examples/two-faults.noc.yaml --faults 1 --shard 2/2 -o out',
  ],
  example: 'out',
  manual: 'network-sweeps',
  commandLineOnly: 'it joins what runs of the command have left in a folder',
  inputs: [{ name: 'DIR', help: 'the folder that the shards wrote to' }],
  options: { area: AREA, threads: THREADS, timeLimit: TIME_LIMIT_OPTION },
} as const satisfies JobSchema;

export const NOC_LINT = {
  command: 'noc lint',
  summary: 'report the errors in a network file',
  example: 'examples/mesh.noc.yaml',
  manual: 'networks',
  inputs: NET_INPUTS,
  options: {},
} as const satisfies JobSchema;
