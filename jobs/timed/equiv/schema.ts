import type { JobSchema } from '../../schema.js';

export const EQUIV_JOBS: readonly JobSchema[] = [];
