import type { JobCode } from '../../job.js';

export const EXPORT_CODE: JobCode = {
  'timed export': async () => (await import('./export.js')).exportModule,
};
