import { count } from '../../spec/diagnostics.js';
import type { Job } from '../job.js';
import { loadSync } from './load.js';
import type { SYNC_LINT } from './schema.js';

export const lintSync: Job<typeof SYNC_LINT> = async ([path], { param }, context) => {
  const { program, properties, diagnostics } = loadSync(path, param, context);
  const size = `${count(program.length, 'automaton', 'automata')}, ${count(properties.length, 'property', 'properties')}`;
  return {
    status: 'done',
    summary: { diagnostics: diagnostics.all },
    text: `${path}: ${size}, no errors`,
    diagnostics: diagnostics.all,
    files: [],
  };
};
