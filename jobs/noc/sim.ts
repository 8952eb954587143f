import { join } from 'node:path';
import { drawLoad, SIMULATION_SECTIONS } from '../../figures/network/sections.js';
import type { SimulationView } from '../../figures/network/view.js';
import { PAGE_WIDTH } from '../../figures/page.js';
import { expectedCycles } from '../../simulators/network/schedules.js';
import { simulate, type Simulation } from '../../simulators/network/simulate.js';
import { MAX_FLOWS } from '../../simulators/statistics/flows.js';
import { InputError, type Diagnostic } from '../../spec/diagnostics.js';
import { count, withCommas } from '../../spec/words.js';
import { nodeName, topologyName } from '../../spec/network/names.js';
import { ACTIVITIES, type Network } from '../../spec/network/network.js';
import type { Source } from '../../spec/source.js';
import type { Job, OutputFile } from '../job.js';
import { FlitLog } from './flit-log.js';
import { isYaml, networkToSimulate } from './load.js';
import { reportPage } from '../report.js';
import type { NOC_SIM } from './schema.js';
import { linkOf, namedOutputs, slowestFlows, summarise, type SimulationSummary } from './summary.js';
import { csvTable } from '../tables.js';
import { faultViews, topologyView } from './topology-view.js';
import {
  ACTIVITY_NAMES,
  blockedRow,
  explanation,
  networkTitle,
  simulationText,
  withNames,
} from './wording.js';

const SHOWN_FLOWS = 50;

export const simulateNetwork: Job<typeof NOC_SIM, SimulationSummary, SimulationView> = async (
  [path, ...overrides],
  options,
  context,
) => {
  const { network, warnings } = await networkToSimulate([path, ...overrides], options, context);
  const log = options.log === undefined ? undefined : new FlitLog(network.topology);
  const expected = expectedCycles(network.run);
  const onProgress = (cycles: number): void => {
    context.checkpoint();
    context.progress({ stage: 'simulating', fraction: expected && Math.min(1, cycles / expected) });
  };
  if (log && options.tdm !== undefined) throw InputError.of('--log is for wormhole routers, not for --tdm');
  const { simulation, title } =
    options.tdm === undefined
      ? { simulation: simulate(network, { onFlit: log?.add, onProgress }), title: networkTitle(network) }
      : await overTable(network, context.read(options.tdm), onProgress);
  const summary = summarise(simulation, network, options.top);
  const view = { ...viewOf(simulation, summary, network, isYaml(path)), title };
  const files =
    options.output === undefined ? [] : await resultFiles(options.output, simulation, network, view);
  return {
    status: simulation.deadlock ? 'fails' : 'done',
    summary,
    text: simulationText(summary, network, title),
    diagnostics: [...warnings, ...cautions(simulation, network, options.output !== undefined)],
    files: log ? [...files, { path: options.log!, text: log.text() }] : files,
    view,
  };
};

async function overTable(
  network: Network,
  source: Source,
  onProgress: (cycles: number) => void,
): Promise<{ simulation: Simulation; title: string }> {
  const { platform, table } = (await import('../tdm/load.js')).loadTable(source, network);
  const { simulateTdm } = await import('../../simulators/tdm/simulate.js');
  return {
    simulation: simulateTdm(network, platform, table, onProgress),
    title: `${topologyName(network.topology)}, TDM with a period of ${table.period}`,
  };
}

function cautions({ packets, flows }: Simulation, { topology }: Network, writesFlows: boolean): Diagnostic[] {
  const found: Diagnostic[] = [];
  if (packets.unroutablePair) {
    const [from, to] = packets.unroutablePair.map((node) => withNames(nodeName(topology, node), topology));
    const message = `${count(packets.unroutable, 'packet')} had no route and left the network, the first from ${from} to ${to}`;
    found.push({ severity: 'warning', message, hint: 'the latency counts only delivered packets' });
  }
  if (!flows.isComplete && writesFlows)
    found.push({
      severity: 'warning',
      message: `flows.csv holds only the first ${withCommas(MAX_FLOWS)} pairs that were seen`,
    });
  return found;
}

function viewOf(
  simulation: Simulation,
  summary: SimulationSummary,
  network: Network,
  hasFaults: boolean,
): SimulationView {
  const { status, latency, accepted, measuredCycles, links, ejections, activity, energy, deadlock } =
    simulation;
  const { topology } = network;
  const named = (node: readonly number[]): string => topology.names?.[node[0]] ?? node.join();
  return {
    title: networkTitle(network),
    status,
    explanation: explanation(summary, network),
    topology: topologyView(topology, new Set(network.faults.map((fault) => fault.link))),
    faults: hasFaults ? faultViews(network) : undefined,
    seed: network.run.seed,
    lost: summary.packets.dropped + summary.packets.unroutable,
    latency,
    offered: summary.offered ?? undefined,
    accepted,
    measuredCycles,
    links,
    ejections,
    slowestFlows: slowestFlows(simulation, topology, SHOWN_FLOWS).map((flow) => {
      return { ...flow, source: named(flow.source), destination: named(flow.destination) };
    }),
    blocked: (deadlock?.cycle ?? []).map((blocked, index) => {
      return { ...blockedRow(summary.deadlock!.cycle[index], topology), link: linkOf(blocked, topology) };
    }),
    activity: ACTIVITIES.map((name) => ({
      name: ACTIVITY_NAMES[name],
      count: activity[name],
      picojoules: energy?.[name],
    })),
  };
}

async function resultFiles(
  folder: string,
  simulation: Simulation,
  { topology }: Network,
  view: SimulationView,
): Promise<OutputFile[]> {
  const links = namedOutputs(simulation, topology).map(({ link, load, buffer, stalls }) => {
    return [link, load, buffer, stalls.noChannel, stalls.lostChannel, stalls.noCredit, stalls.lostSwitch];
  });
  const flows = slowestFlows(simulation, topology, MAX_FLOWS).map((flow) => {
    return [
      flow.source.join(),
      flow.destination.join(),
      flow.packets,
      flow.throughput,
      flow.latency,
      flow.maxLatency,
    ];
  });
  const texts = {
    'links.csv': await csvTable([
      ['link', 'load', 'buffer', 'no_channel', 'lost_channel', 'no_credit', 'lost_switch'],
      ...links,
    ]),
    'flows.csv': await csvTable([
      ['src', 'dst', 'packets', 'throughput', 'latency', 'max_latency'],
      ...flows,
    ]),
    'load.svg': `${await drawLoad(view, PAGE_WIDTH)}\n`,
    'report.html': await reportPage(view.title, SIMULATION_SECTIONS, view),
  };
  return Object.entries(texts).map(([name, text]) => ({ path: join(folder, name), text }));
}
