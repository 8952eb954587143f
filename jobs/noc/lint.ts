import { topologyName } from '../../spec/network/names.js';
import type { Job } from '../job.js';
import { loadNetwork, splitInputs } from './load.js';
import type { NOC_LINT } from './schema.js';

/** The window passes a sweep's further networks too, so each is checked. */
export const lintNetwork: Job<typeof NOC_LINT> = async (inputs, _options, context) => {
  const { paths, overrides } = splitInputs(inputs);
  const loaded = await Promise.all(paths.map((path) => loadNetwork(path, overrides, context.read)));
  const diagnostics = loaded.flatMap(({ warnings }) => warnings);
  const lines = loaded.map(
    ({ network }, index) => `${paths[index]}: ${topologyName(network.topology)}, no errors`,
  );
  return { status: 'done', summary: { diagnostics }, text: lines.join('\n'), diagnostics, files: [] };
};
