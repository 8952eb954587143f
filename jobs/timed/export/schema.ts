import type { JobSchema } from '../../schema.js';

export const EXPORT_JOBS: readonly JobSchema[] = [];
