// Reads a BookSim configuration of a mesh or torus as a network.
import { MAX_BUFFER, MAX_CYCLES, MAX_DELAY, MAX_VCS } from '../network.js';
import type { Allocator, MessageClass, Router, Run, Tolerances } from '../network.js';
import type { LoadedNetwork, NetworkInput } from '../reading.js';
import { builtinRouting, type RoutingName } from '../routing/builtin.js';
import type { RoutingRelation } from '../routing/relation.js';
import { gridTopology, MAX_NODES, MAX_PORTS, type Topology } from '../topology.js';
import { Configuration } from './configuration.js';
import { MAX_SEED, readClasses, readTraffic } from './traffic.js';

const ROUTINGS: Readonly<Record<string, Readonly<Record<string, RoutingName>>>> = {
  mesh: { dor: 'xy', dim_order: 'xy', xy_yx: 'xy-yx', min_adapt: 'escape-vc' },
  torus: { dim_order: 'xy', min_adapt: 'escape-vc' },
};

export function readBookSim({ source, overrides }: NetworkInput): LoadedNetwork {
  const configuration = new Configuration(source, overrides);
  const topology = readTopology(configuration);
  const router = readRouter(configuration);
  const classes = readClasses(configuration, router.vcs);
  const routing = readRouting(configuration, topology, classes);
  const traffic = readTraffic(configuration, topology);
  const network = { topology, routing, router, classes, faults: [], traffic, run: readRun(configuration) };
  return { network, warnings: configuration.warnings };
}

function readTopology(configuration: Configuration): Topology {
  const kind = configuration.choice('topology', { mesh: 'mesh', torus: 'torus' } as const);
  const side = configuration.whole('k', 1, MAX_NODES);
  const axes = configuration.whole('n', 1, (MAX_PORTS - 1) / 2);
  if (side ** axes > MAX_NODES)
    configuration.at('k').refuse(`k and n give ${side ** axes} nodes, and the limit is ${MAX_NODES}`);
  // A torus is laid out folded, so each link spans two nodes.
  const delay = configuration.flag('use_noc_latency') && kind === 'torus' ? 2 : 1;
  return gridTopology({ kind, size: Array<number>(axes).fill(side), delay });
}

function readRouting(
  configuration: Configuration,
  topology: Topology,
  classes: readonly MessageClass[],
): RoutingRelation {
  const key = 'routing_function';
  const { refuse } = configuration.at(key);
  const choices = ROUTINGS[topology.kind];
  if (configuration.text(key) === 'none')
    refuse(`${key} is not set`, `a ${topology.kind} takes ${Object.keys(choices).join(', ')}`);
  const name = configuration.choice(key, choices);
  if (name === 'escape-vc')
    configuration.warn(
      key,
      "BookSim's min_adapt does not adapt; Weft runs its escape-vc routing, which does, so the figures differ",
    );
  const splitsVcs = name === 'xy-yx' || (name === 'xy' && topology.kind === 'torus');
  if (splitsVcs && classes.some(({ vcs }) => vcs > 1 && vcs % 2 === 1))
    configuration.warn(
      'num_vcs',
      'BookSim puts the middle of an odd number of channels in both halves, which can deadlock; Weft gives it to the upper',
    );
  return builtinRouting(name, { topology, vcs: Math.min(...classes.map((each) => each.vcs)) }, refuse);
}

function readAllocator(configuration: Configuration, key: string): Allocator {
  const { name, args } = configuration.call(key);
  const kinds = {
    islip: 'islip',
    separable_input_first: 'separable-input-first',
    separable_output_first: 'separable-output-first',
  } as const;
  const kind = configuration.choice(key, kinds, name);
  if (kind === 'islip') return { kind, iterations: configuration.whole(key, 1, 64, args[0] ?? '1') };
  configuration.choice(key, { round_robin: true }, args[0] ?? 'round_robin');
  return { kind, iterations: 1 };
}

function readRouter(configuration: Configuration): Router {
  const delay = (key: string, least: number): number => {
    const cycles = configuration.whole(key, least, MAX_DELAY);
    if (cycles > 1 && key !== 'credit_delay')
      configuration.warn(
        key,
        `Weft pipelines the ${cycles} cycles of ${key} and BookSim does not, so BookSim's latencies are higher`,
      );
    return cycles;
  };
  const vcs = configuration.whole('num_vcs', 1, MAX_VCS);
  const iterations = configuration.whole('alloc_iters', 1, 64);
  if (iterations > 1) {
    const message =
      "BookSim's router never reads alloc_iters, and Weft gives the same figures: one iteration";
    configuration.warn(
      'alloc_iters',
      message,
      `to iterate in both, write sw_allocator = islip(${iterations})`,
    );
  }
  return {
    vcs,
    buffer: configuration.whole('vc_buf_size', 1, MAX_BUFFER),
    flitBits: configuration.whole('channel_width', 1, 4096),
    ejectionVcs: vcs,
    vcAllocator: readAllocator(configuration, 'vc_allocator'),
    switchAllocator: readAllocator(configuration, 'sw_allocator'),
    delays: {
      routing: delay('routing_delay', 0),
      vcAllocation: delay('vc_alloc_delay', 1),
      switchAllocation: delay('sw_alloc_delay', 1),
      traversal: delay('st_prepare_delay', 0) + delay('st_final_delay', 0),
      credit: delay('credit_delay', 0),
    },
    speculative: configuration.flag('speculative'),
    inputSpeedup: configuration.whole('input_speedup', 1, MAX_VCS),
    waitForTailCredit: configuration.flag('wait_for_tail_credit'),
    vcNeedsCredit: configuration.flag('vc_busy_when_full'),
    holdSwitch: configuration.flag('hold_switch_for_packet'),
    selection: 'credits',
    unroutable: 'drop',
  };
}

function readRun(configuration: Configuration): Run {
  const threshold = (key: string): number => configuration.number(key, -Infinity, Infinity);
  const tolerances = (key: string): Tolerances => ({
    latency: threshold(key),
    accepted: threshold(`acc_${key}`),
  });
  const period = configuration.whole('sample_period', 1, MAX_CYCLES / 2);
  const maxPeriods = configuration.whole('max_samples', 2, MAX_CYCLES);
  const warmupPeriods = configuration.whole('warmup_periods', 0, MAX_CYCLES);
  if (warmupPeriods >= maxPeriods)
    configuration
      .at('max_samples')
      .refuse(`max_samples counts the ${warmupPeriods} warmup_periods too, so nothing would be measured`);
  if (configuration.text('seed') === 'time')
    configuration
      .at('seed')
      .refuse(
        'seed = time is not supported',
        'the same input always gives the same result, so give a number',
      );
  const limit = threshold('latency_thres');
  return {
    schedule: {
      kind: 'sampled',
      period,
      warmupPeriods,
      maxPeriods,
      warmupTolerances: tolerances('warmup_thres'),
      stopTolerances: tolerances('stopping_thres'),
      testsLatency: configuration.choice('sim_type', { latency: true, throughput: false }),
      repeats: configuration.whole('sim_count', 1, 10_000),
    },
    latencyLimit: limit < 0 ? Infinity : limit,
    seed: configuration.whole('seed', -MAX_SEED, MAX_SEED),
  };
}
