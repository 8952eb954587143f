import type { JobCode } from '../../job.js';

export const PARAMS_CODE: JobCode = {};
