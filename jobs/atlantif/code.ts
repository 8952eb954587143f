import type { JobCode } from '../job.js';

export const ATLANTIF_CODE: JobCode = {};
