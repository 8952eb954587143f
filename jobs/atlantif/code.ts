import type { JobCode } from '../job.js';

export const ATLANTIF_CODE: JobCode = {
  'timed sim': async () => (await import('./sim.js')).simulate,
};
