import type { JobCode } from '../../job.js';

export const EQUIV_CODE: JobCode = {};
