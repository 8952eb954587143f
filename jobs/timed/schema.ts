import { LIMIT_OPTIONS } from '../check/schema.js';
import type { OptionSchemas } from '../schema.js';

/** Of every job whose answer is a condition on parameters. */
export const CONDITION_OPTIONS = {
  at: { kind: 'list', placeholder: 'NAME=VALUE,…', help: 'check one point, with a timed trace if it fails' },
  fix: { kind: 'list', placeholder: 'NAME=VALUE,…', help: 'give some parameters their values' },
  largest: { kind: 'text', placeholder: 'NAME', help: 'find the largest value of this parameter that works' },
  discrete: { kind: 'flag', default: false, help: 'time and parameters are whole numbers' },
  plot: { kind: 'list', placeholder: 'NAME,NAME', help: 'the two parameters over which the region is drawn' },
  output: { kind: 'path', short: 'o', placeholder: 'DIR', help: 'the folder for a report' },
  ...LIMIT_OPTIONS,
  maxStates: { ...LIMIT_OPTIONS.maxStates, default: 1_000_000 },
} as const satisfies OptionSchemas;
