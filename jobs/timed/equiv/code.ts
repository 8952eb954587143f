import type { JobCode } from '../../job.js';

export const EQUIV_CODE: JobCode = {
  'timed equiv': async () => (await import('./equiv.js')).timedEquiv,
};
