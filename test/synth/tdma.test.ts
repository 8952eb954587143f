import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decideByNet } from '../../checkers/tdma/by-net.js';
import { atRandom } from '../../simulators/tdma/choices.js';
import { runTdma } from '../../simulators/tdma/run.js';
import { Limits } from '../../solvers/limits.js';
import { PARTS } from '../../spec/tdma/trace.js';
import {
  deadlineMonotonicTables,
  scheduleRouter,
  splitLatencies,
  tightened,
} from '../../synth/tdma/deadline-monotonic.js';
import { optimise } from '../../synth/tdma/optimise.js';
import { releases, sustainedLoad } from '../../synth/tdma/traffic.js';
import { randomMesh } from '../support/random-mesh.js';
import { randomSystem, systemOf } from '../support/random-tdma.js';

/** Each flow is `[route, latency, interval]`, with a source that sends for ever after any `wait`. */
function steady(flows, { wait, ...more } = {}) {
  const entries = flows.map(([route, latency, interval], at) => [
    `f${at}`,
    { from: `s${at}`, to: `d${at}`, route: [...route], latency, interval },
  ]);
  const cores = entries.flatMap(([name, { from, to }]) => [
    [from, { ...(wait && { start: { wait, next: 'go' } }), go: { send: name, next: 'go' } }],
    [to, { go: { receive: name, next: 'go' } }],
  ]);
  const routers = [...new Set(flows.flatMap(([route]) => [...route]))];
  return systemOf({ routers, flows: Object.fromEntries(entries), cores: Object.fromEntries(cores), ...more });
}

const optimised = (system, options = {}) =>
  optimise(system, {
    seed: 1,
    iterations: 10_000,
    integer: false,
    fixedClock: false,
    limits: new Limits(200_000),
    ...options,
  });
const hopTimeOf = ({ table }) => table.system.hopTime / table.system.scale;

describe('the deadline-monotonic loop', () => {
  test('splits a latency of 30 over loads of 1 to 3 as 7.5 and 22.5', () => {
    const system = steady([
      ['AB', 30, 10],
      ['B', 20, 5],
    ]);
    const [[first, second]] = splitLatencies(system, [30, 20]);
    expect([first, second]).toEqual([expect.closeTo(7.5, 12), expect.closeTo(22.5, 12)]);
  });

  test('gives each slot to the waiting flow with the shortest deadline', () => {
    const system = steady(
      [
        ['A', 1, 4],
        ['A', 1, 6],
        ['A', 1, 6],
      ],
      { 'hop-time': 1 },
    );
    const { period, slots } = scheduleRouter({ ...system, hopTime: 1 }, 0, [[2], [6], [4]], 1);
    expect([period, slots.map(({ at, flow }) => `${at}:${flow}`).join(' ')]).toEqual([
      12,
      '0:0 1:2 2:1 4:0 6:2 7:1 8:0',
    ]);
    expect(scheduleRouter(system, 0, [[1], [2], [2]], 1)).toEqual({ misses: 2 });
  });

  test("tightens a flow by its worst competitor's share, and so lifts its priority", () => {
    const system = steady([
      ['AB', 40, 10],
      ['A', 12, 10],
      ['B', 30, 20],
    ]);
    expect(tightened(system, [40, 12, 30], 0)).toBe(28);
    const loop = deadlineMonotonicTables(system, 1, 8);
    const firstInA = [loop.next(), loop.next(0), loop.next(0)].map(({ value }) => value[0].slots[0].flow);
    expect(firstInA).toEqual([1, 1, 0]);
  });

  test('is enough where nothing depends on phases', () => {
    expect(
      optimised(
        steady([
          ['A', 5, 10],
          ['A', 5, 10],
        ]),
      ).table.method,
    ).toBe('deadline-monotonic');
  });
});

describe('the search', () => {
  test('aligns slots along a route, where that loop cannot', () => {
    const { table } = optimised(
      steady([
        ['ABCD', 4, 10],
        ['DCBA', 4, 10],
      ]),
    );
    expect([
      table.method,
      table.system.hopTime,
      table.verification.flows.map((flow) => flow.worstLatency),
    ]).toEqual(['phase-aligned', 1, [4, 4]]);
  });

  test('gives a flow that cannot wait one long slot', () => {
    const camera = systemOf(readFileSync('examples/camera.tdma.yaml', 'utf8'), 'flows.video.latency=2');
    expect(optimised(camera, { fixedClock: true }).table.verification.flows[0].worstLatency).toBe(2);
  });

  test("times a relay's slots by the arrivals that prompt it", () => {
    const system = systemOf(`
      routers: [A, B]
      flows:
        ask: { from: p, to: q, route: [A, B], latency: 2, interval: 9 }
        answer: { from: q, to: p, route: [B, A], latency: 2, interval: 3 }
      cores:
        p: { one: { send: ask, next: two }, two: { receive: answer, next: one } }
        q: { one: { receive: ask, next: two }, two: { wait: 1, next: three }, three: { send: answer, next: one } }`);
    expect(hopTimeOf(optimised(system))).toBe(1);
  });

  test('hands spare time to a flow near its limit', () => {
    const { table } = optimised(steady([['AB', 20, 40]], { wait: [0, 40] }));
    expect(table.verification.flows[0].worstLatency).toBeLessThanOrEqual(16);
  });

  test.each(['separate', 'drifting', 'shared', 'chained'])(
    'solves twelve %s flows on a 4×4 mesh',
    (shape) => {
      const { table } = optimised(systemOf(randomMesh(1, shape)), { fixedClock: true, iterations: 150_000 });
      const run = runTdma(table.system, atRandom(table.system, 1), 5000 * PARTS, { keep: 0 });
      expect(run.violations).toEqual([]);
      expect(run.flows.every((flow) => flow.arrived > 20)).toBe(true);
    },
  );

  test('returns only tables that the time Petri net accepts too', () => {
    let accepted = 0;
    for (let seed = 0; seed < 40; seed++) {
      const system = systemOf({ ...randomSystem(seed), slots: undefined });
      const options = {
        fixedClock: true,
        integer: seed % 2 === 0,
        iterations: 2000,
        limits: new Limits(3000),
      };
      const { table } = optimised(system, options);
      if (!table) continue;
      const { verdict } = decideByNet([table.system], 2000);
      expect(verdict, `seed ${seed}`).not.toBe('fails');
      accepted += Number(verdict === 'holds');
      const times = table.system.wheels.flatMap((wheel) =>
        wheel ? [wheel.period, ...wheel.slots.flatMap(({ at, length }) => [at, length])] : [],
      );
      if (options.integer) expect(times.filter((time) => time % system.scale !== 0)).toEqual([]);
    }
    expect(accepted).toBeGreaterThan(3);
  });
});

describe('the hop time', () => {
  const OVERLOADED = [
    ['A', 10, 2],
    ['A', 10, 2],
    ['A', 10, 2],
    ['A', 10, 2],
  ];

  test('stays where only a slow receiver holds packets up, since idle time can serve them', () => {
    const system = systemOf({
      routers: ['R'],
      buffer: 1,
      flows: { a: { from: 'p', to: 's', route: ['R'], latency: 5, interval: 10 } },
      cores: {
        p: { go: { send: 'a', next: 'go' } },
        s: { boot: { wait: 12, next: 'get' }, get: { receive: 'a', next: 'get' } },
      },
    });
    const { table, optimal } = optimised(system);
    expect([table.system.hopTime / table.system.scale, optimal]).toEqual([1, true]);
  });

  test('is lowered just to what a router or a route allows', () => {
    const results = [steady(OVERLOADED), steady([['ABCD', 3, 10]]), steady(OVERLOADED.slice(1))].map(
      (system) => optimised(system),
    );
    expect(results.map(hopTimeOf)).toEqual([0.5, 0.75, 0.666]);
    expect(results.map(({ optimal }) => optimal)).toEqual([true, true, false]);
  });

  test('is lowered further if the sources keep no phase', () => {
    // Each of the two must leave the router within 2 of any time, and may have just missed its slot: 3d ≤ 2.
    const result = optimised(steady(OVERLOADED.slice(2), { wait: [0, 2] }));
    expect(hopTimeOf(result)).toBeGreaterThanOrEqual(0.66);
    expect(hopTimeOf(result)).toBeLessThan(1);
  });

  test('stays whole for hardware', () => {
    expect(hopTimeOf(optimised(steady([['AB', 5, 10]], { 'hop-time': 4 }), { integer: true }))).toBe(2);
  });

  test('stays if it must, and then the cause is named', () => {
    const obstacle = (system) => optimised(system, { fixedClock: true }).obstacle.reason;
    expect(obstacle(steady(OVERLOADED))).toBe('router A is overloaded: its flows need 200% of its time');
    expect(
      obstacle(
        steady([
          ['AB', 10, 10],
          ['ABC', 2, 10],
        ]),
      ),
    ).toContain('flow f1 is impossible');
  });
});

test("a core's pauses and choices count towards its load and its phases", () => {
  const system = systemOf(`
    routers: [A]
    flows: { f: { from: p, to: q, route: [A], latency: 9, interval: 2 } }
    cores:
      p:
        start: { wait: [1, 2], next: burst }
        burst: [{ send: f, packets: 3, next: rest }, { send: f, next: rest }]
        rest: { wait: 14, next: burst }
      q: { go: { receive: f, next: go } }`);
  expect(sustainedLoad(system, 0)).toBeCloseTo(3 / 20, 8);
  expect(releases(system, 0, 4).list).toEqual([
    [1, 2],
    [3, 4],
  ]);
});
