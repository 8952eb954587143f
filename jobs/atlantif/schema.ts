import { SEED_OPTION, TIME_LIMIT_OPTION, type JobSchema } from '../schema.js';

export const TIMED_SIM = {
  command: 'timed sim',
  summary: 'run an ATLANTIF module, at random or by a script of delays and events',
  example: 'examples/watchdog.atlantif --script "2, request, 1, hang, 7, bark"',
  manual: 'atlantif',
  inputs: [{ name: 'MODEL', help: 'an ATLANTIF module', extensions: ['.atlantif'] }],
  options: {
    script: {
      kind: 'text',
      placeholder: 'STEPS',
      help: 'the delays and events to take, such as "3, put !1, 0.5, get"',
    },
    steps: { kind: 'number', default: 20, min: 0, max: 100_000, help: 'the most events of a random run' },
    seed: SEED_OPTION,
    output: { kind: 'path', short: 'o', placeholder: 'DIR', help: 'the folder for a report' },
    timeLimit: TIME_LIMIT_OPTION,
  },
} as const satisfies JobSchema;

export const ATLANTIF_JOBS: readonly JobSchema[] = [TIMED_SIM];
