import type { JobCode } from '../../job.js';

export const EXPORT_CODE: JobCode = {};
