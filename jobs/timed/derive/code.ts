import type { JobCode } from '../../job.js';

export const DERIVE_CODE: JobCode = {};
