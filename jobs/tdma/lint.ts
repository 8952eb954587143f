import { readSystem } from '../../spec/tdma/reader.js';
import type { Job } from '../job.js';
import { lintResult } from '../lint/result.js';
import type { TDMA_LINT } from './schema.js';
import { systemTitle } from './wording.js';

export const lintSystem: Job<typeof TDMA_LINT> = async ([path, ...overrides], _options, context) => {
  const { system, warnings } = readSystem(context.read(path), overrides);
  return lintResult({ path, holds: systemTitle(system), warnings });
};
