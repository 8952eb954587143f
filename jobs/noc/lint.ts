import { topologyName } from '../../spec/network/names.js';
import type { Job } from '../job.js';
import { lintResult } from '../lint/result.js';
import { loadNetwork, splitInputs } from './load.js';
import type { NOC_LINT } from './schema.js';
import { topologyView } from './topology-view.js';

/** This job also runs at each keystroke. */
const MOST_NODES_DRAWN = 1024;

/** The window passes a sweep's further networks too, so each is checked. */
export const lintNetwork: Job<typeof NOC_LINT> = async (inputs, _options, context) => {
  const { paths, overrides } = splitInputs(inputs);
  const loaded = await Promise.all(paths.map((path) => loadNetwork(path, overrides, context.read)));
  const result = lintResult(
    ...loaded.map(({ network, warnings }, at) => ({
      path: paths[at],
      holds: topologyName(network.topology),
      warnings,
    })),
  );
  const { topology, faults } = loaded[0].network;
  if (!context.wantsView || topology.nodes > MOST_NODES_DRAWN) return result;
  const faulty = new Set(faults.map(({ link }) => link));
  return { ...result, view: { ...result.view, topology: topologyView(topology, faulty) } };
};
