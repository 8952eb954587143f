import { LIMIT_OPTIONS } from '../check/schema.js';
import { ITERATIONS_OPTION, SEED_OPTION, TIME_LIMIT_OPTION, type JobSchema } from '../schema.js';

const SYSTEM_INPUTS = [
  { name: 'SYSTEM', help: 'a .tdma.yaml file', extensions: ['.tdma.yaml', '.tdma.yml'] },
  { name: 'OVERRIDE', help: 'key=value, such as hop-time=2 or flows.video.latency=11', rest: true },
] as const;

const MAX_STATES = { ...LIMIT_OPTIONS.maxStates, default: 2_000_000 } as const;

export const TDMA_VERIFY = {
  command: 'tdma verify',
  summary: "prove a TDMA system's latency and throughput, and that it cannot deadlock",
  example: 'examples/camera.tdma.yaml',
  manual: 'tdma',
  inputs: SYSTEM_INPUTS,
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'the folder for the time Petri net (system.net), the trace, its chart and a report',
    },
    witness: { kind: 'text', placeholder: 'FLOW', help: "give the trace of this flow's worst case" },
    netClasses: {
      kind: 'number',
      default: 100_000,
      min: 0,
      max: 2 ** 31 - 1,
      help: 'the most state classes for the second opinion of the time Petri net',
    },
    statesAfterFailure: {
      ...MAX_STATES,
      default: 100_000,
      min: 0,
      help: 'how far a part that fails is still explored, for its worst latencies',
    },
    maxStates: MAX_STATES,
    maxMemory: LIMIT_OPTIONS.maxMemory,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const TDMA_SIM = {
  command: 'tdma sim',
  summary: 'simulate a TDMA system',
  example: 'examples/camera.tdma.yaml -o out',
  manual: 'tdma',
  inputs: SYSTEM_INPUTS,
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'the folder for the trace, its Gantt chart and a report',
    },
    until: {
      kind: 'number',
      min: 0,
      max: 1e9,
      fractional: true,
      placeholder: 'TIME',
      help: 'when to stop; by default after 20 rounds of the slowest core',
    },
    replay: {
      kind: 'text',
      placeholder: 'TRACE.json',
      help: "take the cores' choices from a trace, not at random",
    },
    seed: SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const TDMA_OPTIMISE = {
  command: 'tdma optimise',
  summary: 'find verified slot tables for a TDMA system',
  example: 'examples/vehicle.tdma.yaml --integer -o slots.tdma.yaml',
  manual: 'tdma',
  inputs: SYSTEM_INPUTS,
  options: {
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE.tdma.yaml',
      isProduct: true,
      help: 'write the system with its slots',
    },
    integer: { kind: 'flag', default: false, help: 'slots of whole cycles, for hardware' },
    fixedClock: { kind: 'flag', default: false, help: 'never lower hop-time' },
    iterations: {
      ...ITERATIONS_OPTION,
      default: 150_000,
      help: 'the most steps of the search at each hop time',
    },
    maxStates: MAX_STATES,
    maxMemory: LIMIT_OPTIONS.maxMemory,
    seed: SEED_OPTION,
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const TDMA_LINT = {
  command: 'tdma lint',
  summary: 'report the errors in a TDMA system',
  example: 'examples/camera.tdma.yaml',
  manual: 'tdma',
  inputs: SYSTEM_INPUTS,
  options: {},
} as const satisfies JobSchema;
