import type { JobCode } from '../../job.js';

export const DERIVE_CODE: JobCode = {
  'timed abstract': async () => (await import('./abstract.js')).abstract,
  'timed derive': async () => (await import('./derive.js')).derive,
};
