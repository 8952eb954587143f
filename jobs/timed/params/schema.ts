import type { JobSchema } from '../../schema.js';

export const PARAMS_JOBS: readonly JobSchema[] = [];
