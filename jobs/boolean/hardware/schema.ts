import { CIRCUIT_OPTIONS } from '../../circuit/schema.js';
import { LIMIT_OPTIONS, MODEL_OPTIONS } from '../../check/schema.js';
import { TIME_LIMIT_OPTION, type JobSchema } from '../../schema.js';
import { NETWORK_INPUT, NETWORK_OPTIONS } from '../schema.js';

const { units, latency, pipelined, clock, control, fifo, ii } = CIRCUIT_OPTIONS;

export const BOOL_FAULTS = {
  command: 'bool faults',
  summary: "find a circuit's lock-ups, the flipped bits that lead into them, and what stuck bits do",
  example: 'examples/ring-counter.v',
  manual: 'boolean',
  inputs: [NETWORK_INPUT],
  options: {
    registers: {
      kind: 'list',
      placeholder: 'state,u0.*',
      help: "study only these, or 'all'; by default all of Verilog's, and a specification's but for its data",
    },
    free: {
      kind: 'list',
      placeholder: 'timer',
      help: 'leave these registers out: they may hold anything in each cycle',
    },
    initial: {
      ...MODEL_OPTIONS.initial,
      help: "the state after reset, in place of a circuit's own or a network's 0; x alone is a missing reset",
    },
    stuckAt: { kind: 'flag', default: true, help: 'skip the stuck-at faults' },
    ...NETWORK_OPTIONS,
    unreset: MODEL_OPTIONS.unreset,
    ...{ units, latency, pipelined, clock, control, fifo, ii },
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'DIR',
      help: 'write report.html here, and each witness as a .vcd file',
    },
    maxMemory: LIMIT_OPTIONS.maxMemory,
    timeLimit: { ...TIME_LIMIT_OPTION, default: 120 },
  },
} as const satisfies JobSchema;
