import type { JobSchema } from '../../schema.js';

export const TIMED_EXPORT = {
  command: 'timed export',
  summary: 'translate an ATLANTIF module to timed automata for UPPAAL, or to a time Petri net for TINA',
  example: 'examples/watchdog.atlantif --to tina',
  manual: 'atlantif-export',
  inputs: [{ name: 'MODEL', help: 'an ATLANTIF module', extensions: ['.atlantif'] }],
  options: {
    to: {
      kind: 'choice',
      choices: ['uppaal', 'tina'],
      default: 'uppaal',
      help: 'the tool that is to read it',
    },
    output: {
      kind: 'path',
      short: 'o',
      placeholder: 'FILE',
      help: 'where to write it; by default it is printed',
    },
  },
} as const satisfies JobSchema;

export const EXPORT_JOBS: readonly JobSchema[] = [TIMED_EXPORT];
