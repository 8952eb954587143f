import { describe, expect, test } from 'vitest';
import { guarantees, tableFault } from '../../checkers/tdm/table.js';
import { TdmRouters } from '../../simulators/tdm/routers.js';
import { customTopology, gridTopology } from '../../spec/network/topology.js';
import { Random } from '../../spec/random.js';
import { allToAll } from '../../spec/tdm/problem.js';
import { Switching } from '../../spec/tdm/switching.js';
import { proportionalChannels, scheduleRates } from '../../synth/tdm/bandwidths.js';
import { Bounds } from '../../synth/tdm/bounds.js';
import { solveExactly } from '../../synth/tdm/exact.js';
import { Instance } from '../../synth/tdm/instance.js';
import { Routes } from '../../synth/tdm/routes.js';
import { schedule } from '../../synth/tdm/schedule.js';
import { symmetriesOf } from '../../synth/tdm/symmetry.js';

const NO_LIMITS = { nodes: Infinity, seconds: Infinity };

function gridProblem(kind, size, cyclic = false, oneWay = false) {
  const topology = gridTopology({ kind, size, oneWay });
  return { topology, faulty: new Set(), cyclic, channels: allToAll([...Array(topology.nodes).keys()]) };
}

async function solved(problem, options = {}) {
  const found = await schedule(problem, new Routes(problem), { seed: 1, exact: 'never', ...options });
  expect(tableFault(problem, found.table, problem.channels)).toBeUndefined();
  return found;
}

/** A ring with chords, some slow and one faulty, and a few channels. */
function randomProblem(random, channels) {
  const nodes = 3 + random.below(3);
  const other = (node) => (node + 1 + random.below(nodes - 1)) % nodes;
  const ring = Array.from({ length: nodes }, (_, from) => ({ from, to: (from + 1) % nodes, delay: 1 }));
  const chords = ring.map(({ from }) => ({ from, to: other(from), delay: 1 + random.below(2) }));
  return {
    topology: customTopology(nodes, [...ring, ...chords]),
    faulty: new Set([nodes + random.below(nodes)]),
    cyclic: random.chance(0.5),
    channels: Array.from({ length: channels }, () => {
      const source = random.below(nodes);
      const [packets, flits] = [0.2, 0.2].map((chance) => 1 + Number(random.chance(chance)));
      return { source, destination: other(source), packets, flits };
    }),
  };
}

function quickestRoutes({ topology: { links }, faulty }, source, destination) {
  const found = [];
  const walk = (route, time) => {
    if (route.at(-1) === destination) return found.push({ route, time });
    const working = links.filter((link, index) => link.from === route.at(-1) && !faulty.has(index));
    for (const to of new Set(working.map((link) => link.to)))
      if (!route.includes(to)) walk([...route, to], time + working.find((link) => link.to === to).delay);
  };
  walk([source], 0);
  const least = Math.min(...found.map(({ time }) => time));
  return found.filter(({ time }) => time === least).map(({ route }) => route);
}

function fitsByBruteForce(problem, period) {
  const wanted = problem.channels.flatMap((channel) => Array(channel.packets).fill(channel));
  const extend = (packets) => {
    if (tableFault(problem, { period, cyclic: problem.cyclic, packets })) return false;
    if (packets.length === wanted.length) return true;
    const { source, destination, flits } = wanted[packets.length];
    return quickestRoutes(problem, source, destination).some((route) =>
      [...Array(period).keys()].some((slot) => extend([...packets, { slot, flits, route }])),
    );
  };
  return extend([]);
}

describe('all-to-all periods', () => {
  test.each([
    ['mesh', 3, false, 10],
    ['mesh', 4, false, 18],
    ['mesh', 6, false, 56],
    ['mesh', 8, false, 131],
    ['mesh', 6, true, 56],
    ['torus', 4, false, 18],
    ['torus', 6, false, 40],
    ['torus', 8, false, 70],
    ['torus', 8, true, 66],
  ])('%s of side %i, cyclic %s: at most %i', async (kind, side, cyclic, period) => {
    const options = side <= 4 ? { exact: 'small' } : { iterations: 20_000 };
    const { table, lowerBound } = await solved(gridProblem(kind, [side, side], cyclic), options);
    expect(table.period).toBeLessThanOrEqual(period);
    expect(lowerBound.slots).toBeLessThanOrEqual(table.period);
  });

  test.each([
    ['mesh', [4, 2]],
    ['mesh', [3, 4]],
    ['mesh', [2, 2, 2]],
    ['mesh', [4, 1]],
    ['torus', [2, 3]],
    ['torus', [3, 3, 2]],
    ['ring', [6]],
  ])('every symmetry of a %s of %j gives right tables', async (kind, size) => {
    for (const cyclic of [false, true]) {
      const problem = gridProblem(kind, size, cyclic);
      expect(symmetriesOf(problem).length).toBeGreaterThan(1);
      await solved(problem, { iterations: 0 });
      await solved(problem, { iterations: 3000 });
    }
  });

  test.each([
    ['mesh', 5, 32],
    ['mesh', 6, 56],
    ['torus', 9, 94],
  ])('the links of a %s of side %i take time to fill and drain, so it needs %i', (kind, side, slots) => {
    const problem = gridProblem(kind, [side, side]);
    expect(new Bounds(new Routes(problem), problem.channels).period(problem.channels, false).slots).toBe(
      slots,
    );
  });

  test.each([false, true])(
    'packets of several flits stay apart as a table shrinks, cyclic %s',
    async (cyclic) => {
      const problem = gridProblem('mesh', [3, 3], cyclic);
      const channels = problem.channels.map((channel, at) => ({
        ...channel,
        packets: 1 + (at % 2),
        flits: 1 + 3 * (at % 3),
      }));
      const period = async (iterations) =>
        (await solved({ ...problem, channels }, { iterations })).table.period;
      expect(await period(1000)).toBeLessThan(await period(0));
    },
  );

  test('a seed fixes the table', async () => {
    const run = (seed) => solved(gridProblem('mesh', [5, 5]), { seed, iterations: 2000 });
    expect(await run(1)).toEqual(await run(1));
    expect(await run(1)).not.toEqual(await run(2));
  });
});

test('the optimum, the bounds and HiGHS agree with brute force', async () => {
  let gaps = 0;
  for (let seed = 0; seed < 120; seed++) {
    const problem = randomProblem(new Random(seed), 4);
    let optimum = 1;
    while (!fitsByBruteForce(problem, optimum)) optimum++;
    const routes = new Routes(problem);
    const bound = new Bounds(routes, problem.channels).period(problem.channels, problem.cyclic).slots;
    expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum);
    gaps += Number(bound < optimum);
    // With no steps of search, whatever first fit leaves is up to HiGHS.
    const { table, lowerBound } = await solved(problem, { exact: 'small', iterations: 0 });
    expect(lowerBound.slots, `seed ${seed}`).toBeLessThanOrEqual(optimum);
    if (!problem.cyclic) expect([table.period, lowerBound.slots], `seed ${seed}`).toEqual([optimum, optimum]);
    const instance = new Instance(problem, routes, symmetriesOf(problem)[0]);
    const exact = instance.table(optimum, await solveExactly(instance, optimum, NO_LIMITS));
    expect(tableFault(problem, exact, problem.channels)).toBeUndefined();
  }
  expect(gaps).toBeGreaterThan(0);
});

test('routers that follow the switch tables attain each worst latency, and never exceed it', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const drawn = randomProblem(new Random(seed), 8);
    const problem = { ...drawn, channels: drawn.channels.map((channel) => ({ ...channel, flits: 1 })) };
    const { table } = await solved(problem, { iterations: 500 });
    const switching = new Switching(problem, table);
    for (const { source, destination, worstLatency } of guarantees(problem, table)) {
      const latencies = Array.from({ length: table.period }, (_, created) => {
        let [isSent, arrived] = [false, undefined];
        const routers = new TdmRouters(problem.topology, switching, {
          take(from, to) {
            if (from !== source || to !== destination || isSent || routers.now < created) return 'other';
            isSent = true;
            return 'probe';
          },
          deliver: (flit, node) => flit === 'probe' && node === destination && (arrived = routers.now),
        });
        while (routers.now < 3 * table.period + 10) routers.step();
        return arrived - created;
      });
      expect(Math.max(...latencies)).toBe(worstLatency);
    }
  }
});

describe('the checker', () => {
  const platform = { topology: gridTopology({ kind: 'mesh', size: [3, 2] }), faulty: new Set() };
  const packet = (slot, route, flits = 1) => ({ slot, route, flits });
  test.each([
    [false, [packet(0, [0, 1, 2]), packet(1, [1, 2, 5])], 'both use the link 1,0>2,0 in slot 1'],
    [false, [packet(0, [0, 1]), packet(0, [0, 3])], 'both use the source of 0,0'],
    [false, [packet(0, [0, 1]), packet(0, [2, 1])], 'both use the sink of 1,0 in slot 1'],
    [false, [packet(0, [0, 1], 2), packet(1, [0, 3])], 'both use the source of 0,0 in slot 1'],
    [true, [packet(3, [0, 1, 2]), packet(0, [1, 2, 5])], 'both use the link 1,0>2,0 in slot 0'],
    [false, [packet(2, [0, 1, 2])], 'has not arrived when the period ends'],
    [true, [packet(4, [0, 1])], 'starts outside the period'],
    [true, [packet(0, [0, 2])], 'where no link works'],
    [true, [packet(0, [0])], 'takes no link'],
  ])('cyclic %s, %j: %s', (cyclic, packets, fault) => {
    expect(tableFault(platform, { period: 4, cyclic, packets })).toContain(fault);
  });

  test('minds faults, and counts packets', () => {
    const table = { period: 4, cyclic: false, packets: [packet(0, [0, 1])] };
    const channel = { source: 0, destination: 1, packets: 1, flits: 1 };
    expect(tableFault(platform, table, [channel])).toBeUndefined();
    expect(tableFault({ ...platform, faulty: new Set([0]) }, table)).toContain('no link works');
    expect(tableFault(platform, table, [{ ...channel, packets: 2 }])).toContain('too few');
    expect(tableFault(platform, table, [])).toContain('too many');
  });
});

describe('bandwidths', () => {
  const streams = (...bandwidths) =>
    bandwidths.map((bandwidth, at) => ({ source: 0, destination: at + 1, bandwidth }));

  test('relative ones keep their exact ratios where the resolution allows', () => {
    const slots = (resolution, ...bandwidths) =>
      proportionalChannels(streams(...bandwidths), resolution).map((channel) => channel.packets);
    expect(slots(32, 200, 300, 500)).toEqual([2, 3, 5]);
    expect(slots(32, 0.1, 0.3)).toEqual([1, 3]);
    expect(slots(8, 1, 333, 1000)).toEqual([1, 3, 8]);
  });

  test('absolute ones get the shortest period that meets them, or the overloaded place', async () => {
    const platform = gridProblem('mesh', [2, 2]);
    const run = (cyclic, ...rates) =>
      scheduleRates(platform, new Routes(platform), streams(...rates), cyclic, { seed: 1, exact: 'small' });
    expect((await run(true, 0.3, 0.7)).table.period).toBe(10);
    expect((await run(false, 0.25, 0.5)).table.period).toBe(4);
    expect((await run(true, 0.5, 0.3, 0.3)).overload.cause).toBe('the source of 0,0');
  });

  test("a channel's slots are spread over the period", async () => {
    const channels = [
      { source: 0, destination: 1, packets: 4, flits: 1 },
      { source: 2, destination: 3, packets: 16, flits: 1 },
    ];
    const problem = { ...gridProblem('mesh', [2, 2], true), channels };
    expect(guarantees(problem, (await solved(problem)).table)[0].worstLatency).toBeLessThanOrEqual(6);
  });
});
