import type { JobSchema } from './schema.js';

/** Every job, in the order that help lists them. `run.ts` holds their code. */
export const JOB_SCHEMAS = [] as readonly JobSchema[];
