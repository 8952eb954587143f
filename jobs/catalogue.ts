import { LINT, SIM, SYNTH } from './circuit/schema.js';
import type { JobSchema } from './schema.js';

/** Every job, in the order that help lists them. `run.ts` holds their code. */
export const JOB_SCHEMAS: readonly JobSchema[] = [SYNTH, SIM, LINT];
