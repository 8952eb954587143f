import type { JobSchema } from '../../schema.js';

export const DERIVE_JOBS: readonly JobSchema[] = [];
