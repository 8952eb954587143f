import type { JobSchema } from '../schema.js';

export const ATLANTIF_JOBS: readonly JobSchema[] = [];
