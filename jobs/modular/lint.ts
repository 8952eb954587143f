import { count } from '../../spec/words.js';
import type { Job } from '../job.js';
import { lintResult } from '../lint/result.js';
import { loadSync } from './load.js';
import type { SYNC_LINT } from './schema.js';

export const lintSync: Job<typeof SYNC_LINT> = async ([path], { param }, context) => {
  const { program, properties, diagnostics } = loadSync(path, param, context);
  const size = `${count(program.length, 'automaton', 'automata')}, ${count(properties.length, 'property', 'properties')}`;
  return lintResult({ path, holds: size, warnings: diagnostics.all });
};
