// A system on its network: the cores' nodes, the flows' flits and, under TDM, their slots.
import { InputError, type Diagnostic } from '../../spec/diagnostics.js';
import { nodeName } from '../../spec/network/names.js';
import type { Network } from '../../spec/network/network.js';
import type { LoadedNetwork } from '../../spec/network/reading.js';
import { canDrop } from '../../spec/network/routing/relation.js';
import type { Topology } from '../../spec/network/topology.js';
import type { Source } from '../../spec/source.js';
import type { SystemSettings } from '../../spec/system/reader.js';
import { MAX_DEPTH, type Switching } from '../../spec/system/system.js';
import type { Pair } from '../../spec/tdm/problem.js';
import { withWholePackets } from '../../synth/noc/wormhole/network.js';
import { applicationOf, placeCores } from '../../synth/system/placement.js';
import { planSlots, sustainedRate, type SlotPlan } from '../../synth/system/slots.js';
import { crossingsOf, type Crossing } from '../../synth/system/streams.js';
import { Routes, UNREACHABLE } from '../../synth/tdm/routes.js';
import type { JobContext } from '../job.js';
import { isYaml, loadNetwork } from '../noc/load.js';
import { checkSize } from '../noc/rtl/built.js';
import { withNames } from '../noc/wording.js';
import { platformOf } from '../tdm/load.js';
import { besideFile } from '../files.js';
import type { LoadedSystem } from './load.js';

export interface Layout {
  readonly switching: Switching;
  readonly network: Network;
  readonly routes: Routes;
  /** The links of a shortest route. */
  readonly hopsBetween: (pair: Pair) => number;
  /** By core. */
  readonly placement: readonly number[];
  readonly crossings: readonly Crossing[];
  readonly slots?: SlotPlan;
  readonly warnings: readonly Diagnostic[];
}

/** The searches are limited by counts and have one seed, so every command builds the same system from a file. */
const SEED = 1;
const MAPPING_MOVES = 2_000_000;
/** A rate is an average over finitely many events. */
const RATE_TOLERANCE = 0.999;

export function nodeLabel(topology: Topology, node: number): string {
  return topology.names?.[node] ?? nodeName(topology, node);
}

export async function layOut(
  path: string,
  { settings, plan }: LoadedSystem,
  context: JobContext,
): Promise<Layout> {
  const { network: written, warnings } = await readNetwork(path, settings, context);
  // Values and credits are one class of messages, since neither ever waits for the other.
  const classes = [{ name: 'packet', firstVc: 0, vcs: written.router.vcs }];
  const network = withWholePackets({ ...written, classes });
  const { topology, router, failedRouters = [] } = network;
  const { switching } = settings.value;
  const routes = new Routes(platformOf(network, true));
  const given = settings.nodes(topology);
  given.forEach((node, core) => {
    if (node !== undefined && failedRouters.includes(node))
      plan.cores[core].place.refuse(
        `the router at ${nodeLabel(topology, node)} has failed`,
        'put this core on another node',
      );
  });
  const usable = Array.from({ length: topology.nodes }, (_, node) => node).filter(
    (node) => !failedRouters.includes(node),
  );
  if (usable.length === 0) settings.at('network').refuse('every router of this network has failed');
  const limits = { seed: SEED, poll: context.checkpoint };
  const application = applicationOf(plan, router.flitBits);
  const placement = placeCores(application, given, usable, routes, { ...limits, iterations: MAPPING_MOVES });

  const crossings = crossingsOf(plan.flows, placement, router.flitBits);
  for (const { flow, values, credits } of crossings) {
    const cut = [values, credits].find((stream) => routes.transit(stream) === UNREACHABLE);
    if (cut)
      flow.place.refuse(
        `no working route leads from ${nodeLabel(topology, cut.source)} to ${nodeLabel(topology, cut.destination)}`,
        cut === credits ? "a flow's credits need a way back" : 'move one of its cores',
      );
  }
  const unit = new Routes(platformOf(network, false));
  const hopsBetween = (pair: Pair): number => unit.transit(pair);
  const layout = { switching, network, routes, hopsBetween, placement, crossings, warnings };
  if (crossings.length === 0) return layout;
  if (switching === 'wormhole') {
    refuseLosses(network, settings);
    settings.blaming(['network'], () => checkSize(network));
    return layout;
  }
  context.progress({ stage: 'Making the slot table' });
  const slots = await planSlots(crossings, routes, { ...limits, exact: 'never' });
  if (!('overload' in slots))
    return {
      ...layout,
      slots,
      warnings: [...warnings, ...crossings.flatMap((each) => shortfall(slots, each))],
    };
  const percent = Number((100 * slots.overload.slots).toPrecision(4));
  return settings
    .keyAt('flows')
    .refuse(
      `no slot table exists: with their credits, the flows fill ${percent}% of ${withNames(slots.overload.cause, topology)}`,
      'lower a bandwidth, widen the flits, or deepen the queues so that credits go back less often',
    );
}

async function readNetwork(
  path: string,
  settings: SystemSettings,
  context: JobContext,
): Promise<LoadedNetwork> {
  const { network } = settings.value;
  // The file's traffic plays no part, and may name files that are not there.
  const ownTraffic = typeof network !== 'string' || isYaml(network) ? ['traffic={}'] : [];
  const overrides = [...settings.networkOverrides, ...ownTraffic];
  if (typeof network === 'string')
    return loadNetwork(settings.open(network, 'network').path, overrides, context.read);
  const { readNetworkYaml } = await import('../../spec/network/yaml/reader.js');
  const open = (name: string, besideSource: boolean): Source =>
    context.read(besideSource ? besideFile(path, name) : name);
  // The excerpt of the file has lost what stood before the keys on their line.
  const { source } = settings.at('network');
  const restored = ({ location, ...rest }: Diagnostic): Diagnostic => ({
    ...rest,
    location: location?.file === path ? { ...location, lineText: source.line(location.line) } : location,
  });
  try {
    const loaded = await readNetworkYaml({ source: settings.inlineNetwork(), overrides, open });
    return { ...loaded, warnings: loaded.warnings.map(restored) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.diagnostics.map(restored)) : error;
  }
}

/** A flow sends nothing twice, so one lost flit would stop it for ever. */
function refuseLosses({ routing, faults }: Network, settings: SystemSettings): void {
  const { refuse } = settings.at('network');
  if (canDrop(routing))
    refuse(
      `${routing.name} routing can drop packets, and a flow must lose nothing`,
      "use 'routing: up-down', which avoids lasting faults, or 'switching: tdm'",
    );
  if (faults.some(({ from, until }) => from > 0 || until < Infinity))
    refuse(
      'a link that fails or recovers during the run can cost packets, and a flow must lose nothing',
      "remove 'from' and 'until' from the faults, or use 'switching: tdm', which avoids those links",
    );
}

function shortfall(slots: SlotPlan, crossing: Crossing): Diagnostic[] {
  const { name, depth, bandwidth = 0, place } = crossing.flow;
  const suffices = (places: number): boolean =>
    sustainedRate(slots, crossing, places) >= RATE_TOLERANCE * bandwidth;
  if (suffices(depth)) return [];
  let enough = depth + 1;
  while (enough < MAX_DEPTH && !suffices(enough)) enough++;
  const rate = Number(sustainedRate(slots, crossing).toPrecision(3));
  return [
    place.diagnostic(
      'warning',
      `the flow '${name}' reaches ${rate} of its ${bandwidth} events per cycle, since it waits for credits`,
      `raise its depth to about ${enough}`,
    ),
  ];
}
