import { count } from '../../spec/words.js';
import type { Job } from '../job.js';
import { lintResult } from '../lint/result.js';
import { layOut } from './layout.js';
import { loadSystemFile } from './load.js';
import type { SYSTEM_LINT } from './schema.js';

export const lintSystem: Job<typeof SYSTEM_LINT> = async (inputs, _, context) => {
  const loaded = await loadSystemFile(inputs, {}, context);
  const layout = await layOut(inputs[0], loaded, context);
  const { cores, flows, ports } = loaded.plan;
  const warnings = [...loaded.warnings, ...layout.warnings];
  const parts = `${count(cores.length, 'core')}, ${count(flows.length, 'flow')} and ${count(ports.length, 'port')}`;
  return lintResult({ path: inputs[0], holds: parts, warnings, notes: loaded.caveats });
};
