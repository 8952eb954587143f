import { ATTRACTOR_JOBS } from './boolean/attractors/schema.js';
import { INFER_JOBS } from './boolean/infer/schema.js';
import { BOOLEAN_MODEL_JOBS } from './boolean/models/schema.js';
import { STABLE_JOBS } from './boolean/stable/schema.js';
import { CHECK, COMPARE, LTS } from './check/schema.js';
import { SIM, SYNTH } from './circuit/schema.js';
import { EXPLORE } from './explore/schema.js';
import { LINT } from './lint/schema.js';
import { SYNC_EXPORT, SYNC_LINT } from './modular/schema.js';
import { NOC_MODEL } from './noc/model/schema.js';
import { NOC_RTL } from './noc/rtl/schema.js';
import { NOC_LINT, NOC_MERGE, NOC_REPAIR, NOC_SIM, NOC_SWEEP, NOC_VERIFY } from './noc/schema.js';
import { PETRI_CLASSES, PETRI_CONVERT } from './petri/schema.js';
import { PROJECT_JOBS } from './project/schema.js';
import { PROVE } from './prove/schema.js';
import { SCHEDULE } from './schedule/schema.js';
import { EQUIV_JOBS } from './timed/equiv/schema.js';
import { PARAMS_JOBS } from './timed/params/schema.js';
import { DERIVE_JOBS } from './timed/derive/schema.js';
import { ATLANTIF_JOBS } from './atlantif/schema.js';
import { EXPORT_JOBS } from './timed/export/schema.js';
import type { JobSchema } from './schema.js';
import { SYSTEM_JOBS } from './system/schema.js';
import { NOC_MAP, NOC_TDM } from './tdm/schema.js';
import { TDMA_LINT, TDMA_OPTIMISE, TDMA_SIM, TDMA_VERIFY } from './tdma/schema.js';

/** Every job, in the order that help lists them. `code.ts` holds their code. */
export const JOB_SCHEMAS: readonly JobSchema[] = [
  SYNTH,
  SIM,
  PROVE,
  EXPLORE,
  SCHEDULE,
  LINT,
  ...SYSTEM_JOBS,
  CHECK,
  LTS,
  COMPARE,
  NOC_SIM,
  NOC_SWEEP,
  NOC_VERIFY,
  NOC_REPAIR,
  NOC_MERGE,
  NOC_MODEL,
  NOC_TDM,
  NOC_MAP,
  TDMA_VERIFY,
  TDMA_SIM,
  TDMA_OPTIMISE,
  // After those, so that a TDMA system's first job is its verification.
  NOC_RTL,
  NOC_LINT,
  TDMA_LINT,
  ...PARAMS_JOBS,
  ...EQUIV_JOBS,
  ...ATLANTIF_JOBS,
  ...EXPORT_JOBS,
  ...DERIVE_JOBS,
  PETRI_CLASSES,
  PETRI_CONVERT,
  SYNC_EXPORT,
  SYNC_LINT,
  ...ATTRACTOR_JOBS,
  ...STABLE_JOBS,
  ...INFER_JOBS,
  ...BOOLEAN_MODEL_JOBS,
  ...PROJECT_JOBS,
];
