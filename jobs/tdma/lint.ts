import { readSystem } from '../../spec/tdma/reader.js';
import type { Job } from '../job.js';
import type { TDMA_LINT } from './schema.js';
import { systemTitle } from './wording.js';

export const lintSystem: Job<typeof TDMA_LINT> = async ([path, ...overrides], _options, context) => {
  const { system, warnings: diagnostics } = readSystem(context.read(path), overrides);
  return {
    status: 'done',
    summary: { diagnostics },
    text: `${path}: ${systemTitle(system)}, no errors`,
    diagnostics,
    files: [],
  };
};
