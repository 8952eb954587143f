import type { JobCode } from '../../job.js';

export const PARAMS_CODE: JobCode = {
  'timed params': async () => (await import('./params.js')).deriveParameters,
  'timed reduce': async () => (await import('./reduce.js')).reduceAutomaton,
  'timed lint': async () => (await import('./lint.js')).lintAutomata,
};
