import { edgeHops } from '../../checkers/tdm/placement.js';
import type { MappingView } from '../../figures/tdm/view.js';
import { InputError, LimitError } from '../../spec/diagnostics.js';
import { count, withCommas } from '../../spec/words.js';
import { readApplication } from '../../spec/network/application.js';
import { nodeName, topologyName } from '../../spec/network/names.js';
import { coordinatesOf, gridTopology } from '../../spec/network/topology.js';
import { MAX_TDM_NODES, type Platform } from '../../spec/tdm/problem.js';
import { mapApplication } from '../../synth/mapping/map.js';
import type { Job, JobContext } from '../job.js';
import { searchLimits } from '../limits.js';
import { loadNetwork } from '../noc/load.js';
import { printable, textTable } from '../tables.js';
import { topologyView } from '../noc/topology-view.js';
import { platformOf } from './load.js';
import type { NOC_MAP } from './schema.js';
import type { MappingSummary } from './summary.js';

/** Without the dust that sums of decimal fractions gather. */
const tidy = (sum: number): number => Number(sum.toPrecision(14));

export const mapTasks: Job<typeof NOC_MAP, MappingSummary, MappingView> = async (
  [path],
  options,
  context,
) => {
  const limits = searchLimits(options, context);
  const application = readApplication(context.read(path));
  const { tasks, edges } = application;
  const platform = await targetOf(options, tasks.length, context);
  const { topology } = platform;
  if (tasks.length > topology.nodes)
    throw InputError.of(
      `the application has ${tasks.length} tasks, and the ${topologyName(topology)} ${count(topology.nodes, 'node')}`,
      'each task needs a node of its own',
    );
  context.progress({ stage: 'placing' });
  const found = mapApplication(application, platform, limits);
  const hops = edgeHops(application, platform, found.placement);
  const cut = edges.find(({ bandwidth }, edge) => bandwidth > 0 && hops[edge] < 0);
  if (cut)
    throw new LimitError(
      `no placement was found in which ${printable(tasks[cut.from])} reaches ${printable(tasks[cut.to])}`,
    );
  const cost = tidy(edges.reduce((sum, { bandwidth }, edge) => sum + bandwidth * hops[edge], 0));
  if (Math.abs(cost - found.cost) > 1e-9 * cost)
    throw new Error(`the placement costs ${cost}, not ${found.cost}`);

  const { optimal } = found;
  const lowerBound = tidy(
    edges.reduce((sum, { from, to, bandwidth }) => sum + (from === to ? 0 : bandwidth), 0),
  );
  const placement = Object.fromEntries(
    tasks.map((task, index) => [task, coordinatesOf(topology, found.placement[index])]),
  );
  const summary = { cost, optimal, lowerBound, size: topology.size, placement };
  const title = `${count(tasks.length, 'task')} on a ${topologyName(topology)}`;
  const quality = optimal
    ? 'which is optimal'
    : `the best found; one hop for every edge would cost ${withCommas(lowerBound)}`;
  const rows = found.placement.map((node, task) => [
    tasks[task],
    topology.names?.[node] ?? nodeName(topology, node),
  ]);
  return {
    status: 'done',
    summary,
    text: [
      title,
      `cost ${withCommas(cost)}, ${quality}`,
      '',
      ...textTable([['task', 'node'], ...rows], 2),
    ].join('\n'),
    diagnostics: application.warnings,
    files:
      options.output === undefined ? [] : [{ path: options.output, text: `${JSON.stringify(summary)}\n` }],
    view: {
      title,
      cost,
      optimal,
      lowerBound,
      topology: topologyView(topology, platform.faulty),
      tasks: tasks.map((name, task) => ({ name, node: found.placement[task] })),
      edges: edges.map((edge, index) => ({ ...edge, hops: hops[index] })),
    },
  };
};

async function targetOf(
  { mesh, torus, net }: { mesh?: string; torus?: string; net?: string },
  tasks: number,
  context: JobContext,
): Promise<Platform> {
  if ([mesh, torus, net].filter((given) => given !== undefined).length > 1)
    throw InputError.of('give only one of --mesh, --torus and --net');
  if (net !== undefined) {
    // The file may name the very placement that is about to be written, so its traffic is set aside.
    const overrides = /\.(ya?ml|json)$/i.test(net) ? ['traffic={}'] : [];
    return platformOf((await loadNetwork(net, overrides, context.read)).network, false);
  }
  const kind = torus === undefined ? 'mesh' : 'torus';
  const width = Math.ceil(Math.sqrt(tasks));
  const text = mesh ?? torus ?? `${width}x${Math.ceil(tasks / width)}`;
  if (!/^\s*[1-9]\d*(\s*[x×*,]\s*[1-9]\d*){1,2}\s*$/i.test(text))
    throw InputError.of(`--${kind} cannot read '${text}'`, `write it as --${kind} 4x4, or 4x4x2`);
  const size = text.match(/\d+/g)!.map(Number);
  if (size.reduce((product, side) => product * side) > MAX_TDM_NODES)
    throw InputError.of(`a ${kind} of ${text} is over ${MAX_TDM_NODES} nodes, which is the limit`);
  return { topology: gridTopology({ kind, size }), faulty: new Set() };
}
