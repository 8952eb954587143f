import { lastingFaults, routerFaults } from '../faults.js';
import { parseLinks, parseNode } from '../names.js';
import { routerDelay, separateClasses } from '../network.js';
import type { Allocator, Fault, MessageClass, Network, Router, Run } from '../network.js';
import type { LoadedNetwork, NetworkInput } from '../reading.js';
import { builtinRouting } from '../routing/builtin.js';
import { canDrop, mostOffers, type RoutingRelation } from '../routing/relation.js';
import { parseRule } from '../routing/rules.js';
import { hopsFrom, type Topology } from '../topology.js';
import { longestPacket, type Traffic } from '../traffic.js';
import { NetworkSettings } from './context.js';
import { readTopology } from './topology.js';
import { readTraffic } from './traffic.js';

const MAX_OFFERS = 255;
const LEAST_LATENCY_LIMIT = 500;

export async function readNetworkYaml(input: NetworkInput): Promise<LoadedNetwork> {
  const settings = new NetworkSettings(input);
  const topology = await readTopology(settings);
  const router = readRouter(settings);
  const classes = readClasses(settings);
  const failedRouters = settings.value['failed-routers'].map((node, index) =>
    parseNode(topology, String(node), settings.at('failed-routers', index).refuse),
  );
  const faults = [...readFaults(settings, topology), ...routerFaults(topology, failedRouters)];
  const routing = await readRouting(settings, topology, classes, faults);
  const traffic = await readTraffic(settings, topology);
  if (mostOffers(routing) > MAX_OFFERS)
    settings.at('table').refuse(`a head can have at most ${MAX_OFFERS} offers`);
  if (canDrop(routing) && longestPacket(traffic) > router.buffer) {
    const message = `a packet longer than the buffer of ${router.buffer} flits is dropped at every turn that must not wait`;
    settings.warn(['traffic', 'packet'], message, `set router.buffer to ${longestPacket(traffic)} or more`);
  }
  const run = readRun(settings, topology, router, traffic);
  const energy = readEnergy(settings);
  const network = { topology, routing, router, classes, faults, failedRouters, traffic, run, energy };
  return { network, warnings: settings.warnings };
}

function readRouter(settings: NetworkSettings): Router {
  const written = settings.value.router;
  const { vcs, iterations } = written;
  for (const key of ['ejection-vcs', 'input-speedup'] as const)
    if (written[key] > vcs)
      settings.at('router', key).refuse(`'${key}' cannot be more than 'vcs', which is ${vcs}`);
  const kinds = [written['vc-allocator'], written['switch-allocator']];
  if (iterations > 1 && !kinds.includes('islip'))
    settings.at('router', 'iterations').refuse('only iSLIP iterates', "add 'switch-allocator: islip'");
  const [vcAllocator, switchAllocator] = kinds.map((kind): Allocator => ({
    kind,
    iterations: kind === 'islip' ? iterations : 1,
  }));
  return {
    vcs,
    buffer: written.buffer,
    flitBits: written['flit-bits'],
    ejectionVcs: written['ejection-vcs'],
    vcAllocator,
    switchAllocator,
    delays: {
      routing: written['look-ahead'] ? 0 : written['routing-delay'],
      vcAllocation: written['vc-allocation-delay'],
      switchAllocation: written['switch-allocation-delay'],
      traversal: written['traversal-delay'],
      credit: written['credit-delay'],
    },
    speculative: written.speculative,
    inputSpeedup: written['input-speedup'],
    waitForTailCredit: written['wait-for-tail-credit'],
    vcNeedsCredit: written['vc-needs-credit'],
    holdSwitch: written['hold-switch'],
    selection: written.selection,
    unroutable: written.unroutable,
  };
}

function readClasses(settings: NetworkSettings): MessageClass[] {
  const { router, traffic } = settings.value;
  const all = { firstVc: 0, vcs: router.vcs };
  if (!traffic.replies) return [{ name: 'packet', ...all }];
  if (traffic.replies.vcs === 'shared') return ['request', 'reply'].map((name) => ({ name, ...all }));
  if (router.vcs < 2)
    settings
      .at('router', 'vcs')
      .refuse(
        'requests and replies need a virtual channel each',
        "raise it, or set traffic.replies.vcs to 'shared'",
      );
  return separateClasses(router.vcs);
}

function readFaults(settings: NetworkSettings, topology: Topology): Fault[] {
  return settings.value.faults.flatMap((item, index) => {
    const fault = typeof item === 'string' ? { link: item, from: 0 } : item;
    const interval = settings.interval(fault, 'faults', index);
    return parseLinks(topology, fault.link, settings.at('faults', index, 'link').refuse).map((link) => ({
      link,
      ...interval,
    }));
  });
}

async function readRouting(
  settings: NetworkSettings,
  topology: Topology,
  classes: readonly MessageClass[],
  faults: readonly Fault[],
): Promise<RoutingRelation> {
  const { routing, table, rules } = settings.value;
  const { refuse } = settings.at('routing');
  const given = (['table', 'rules'] as const).filter((key) => settings.value[key]);
  if (!routing && given.length > 1)
    settings.at('table').refuse("with both 'table' and 'rules', 'routing' must pick one");
  const name = routing ?? given.at(0) ?? (topology.kind === 'custom' ? 'up-down' : 'xy');
  for (const key of given)
    if (key !== name && (settings.isOverridden(key) || !settings.isOverridden('routing')))
      settings.warn([key], `${name} routing does not use '${key}'`, `write 'routing: ${key}'`);
  const counts = classes.map((each) => each.vcs);
  if (name === 'table') {
    const { readRoutingTable } = await import('../routing/table.js');
    const file = table ?? refuse('table routing needs a file', "add 'table: routes.csv'");
    return readRoutingTable(settings.open(file, 'table'), topology, Math.max(...counts));
  }
  if (name === 'rules') {
    const parsed = (rules ?? refuse("this routing needs a list under 'rules'")).map((rule, index) =>
      parseRule(rule, topology, (field, span, message, hint) =>
        settings.at('rules', index, field).narrowed(String(rule[field]), span).refuse(message, hint),
      ),
    );
    return { kind: 'rules', name, rules: parsed };
  }
  return builtinRouting(name, { topology, vcs: Math.min(...counts), faulty: lastingFaults(faults) }, refuse);
}

function readRun(settings: NetworkSettings, topology: Topology, router: Router, traffic: Traffic): Run {
  const { warmup, cycles, seed, 'latency-limit': limit } = settings.value.run;
  // Several times what a packet takes to cross the idle network, so that a large one is not saturated at once.
  const farthest = hopsFrom(topology, 0).reduce((most, hops) => Math.max(most, hops));
  const slowestLink = topology.links.reduce((most, link) => Math.max(most, link.delay), 1);
  const creditLoop = routerDelay(router) + 2 * slowestLink + router.delays.credit;
  const serialisation = longestPacket(traffic) * Math.max(1, creditLoop / router.buffer);
  const crossing = (farthest + 1) * (routerDelay(router) + slowestLink) + serialisation;
  return {
    schedule: traffic.load.kind === 'trace' ? { kind: 'whole' } : { kind: 'fixed', warmup, cycles },
    latencyLimit: limit ?? Math.max(LEAST_LATENCY_LIMIT, Math.ceil(4 * crossing)),
    seed,
  };
}

function readEnergy({ value: { energy } }: NetworkSettings): Network['energy'] {
  if (!energy) return undefined;
  const { crossbar, link, allocation } = energy;
  return {
    bufferWrite: energy['buffer-write'],
    bufferRead: energy['buffer-read'],
    crossbar,
    link,
    allocation,
    routerCycle: energy['router-cycle'],
  };
}
