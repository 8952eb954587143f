import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lfsrPhase, lfsrStates } from '../../../simulators/network/lfsr.js';
import { mesh, replay, torus } from '../../support/network.js';

const latencyOf = async (router, flits) =>
  (await replay({ topology: mesh(3, 1), router }, [[0, 0, 2, flits]])).latency.mean;
const moves = (log, node) => log.filter((each) => each.event === 'switch' && each.node === node);

test("three routers take BookSim's 20 cycles, 17 with look-ahead and 14 with speculation", async () => {
  const routers = [{}, { 'look-ahead': true }, { 'look-ahead': true, speculative: true }];
  expect(await Promise.all(routers.map((router) => latencyOf({ buffer: 8, ...router }, 4)))).toEqual([
    20, 17, 14,
  ]);
});

test("buffers shorter than the credit loop throttle a long packet as BookSim's do", async () => {
  expect(await Promise.all([1, 2, 3, 4, 5].map((buffer) => latencyOf({ buffer }, 20)))).toEqual([
    112, 63, 48, 40, 36,
  ]);
});

test('zero-load latency is exact for any stage delays, link delay, distance and length', async () => {
  const upTo = (min, max) => fc.integer({ min, max });
  const settings = fc.record({
    stages: fc.tuple(upTo(0, 3), upTo(1, 3), upTo(1, 3), upTo(0, 3)),
    speculative: fc.boolean(),
    link: upTo(1, 9),
    flits: upTo(1, 12),
    to: fc.tuple(upTo(0, 2), upTo(0, 2), upTo(0, 1)),
  });
  const exact = async ({
    stages: [routing, vc, crossbar, traversal],
    speculative,
    link,
    flits,
    to: [x, y, z],
  }) => {
    const router = {
      buffer: 16,
      speculative,
      'routing-delay': routing,
      'vc-allocation-delay': vc,
      'switch-allocation-delay': crossbar,
      'traversal-delay': traversal,
    };
    const { latency } = await replay({ topology: { ...mesh(3, 3, 2), 'link-delay': link }, router }, [
      [7, 0, x + 3 * y + 9 * z, flits],
    ]);
    const perRouter = routing + (speculative ? Math.max(vc, crossbar) : vc + crossbar) + traversal;
    const links = x + y + z;
    expect(latency.mean).toBe(2 + (links + 1) * perRouter + links * link + 1 + (flits - 1));
  };
  await fc.assert(fc.asyncProperty(settings, exact), { seed: 1, numRuns: 60 });
});

test('a single slow link adds just its own cycles', async () => {
  const { latency } = await replay({ topology: { ...mesh(3, 1), delays: { '1,0>2,0': 6 } } }, [[0, 0, 2, 1]]);
  expect(latency.mean).toBe(17 + 5);
});

test('the next head in a channel leaves three cycles after the tail before it', async () => {
  const { log } = await replay({ topology: mesh(2, 1), router: { vcs: 1, buffer: 8 } }, [
    [0, 0, 1, 2],
    [0, 0, 1, 2],
  ]);
  expect(moves(log, 0).map((each) => each.cycle)).toEqual([4, 5, 8, 9]);
});

test('input speed-up lets two channels of one port leave in the same cycle', async () => {
  const packets = [
    [0, 0, 2, 30],
    [0, 0, 4, 30],
  ];
  const together = async (speedup) => {
    const stalls = [{ nodes: [2], until: 60 }];
    const router = { buffer: 12, 'input-speedup': speedup };
    const cycles = moves(
      (await replay({ topology: mesh(3, 2), router, traffic: { stalls } }, [[0, 0, 2, 24], ...packets])).log,
      1,
    ).map((each) => each.cycle);
    return cycles.length - new Set(cycles).size;
  };
  expect(await together(1)).toBe(0);
  expect(await together(2)).toBeGreaterThan(0);
});

test("a tie on a torus follows a bit of the router's own LFSR in the cycle of routing", async () => {
  const cycles = Array.from({ length: 40 }, (_, index) => 50 * index);
  const { log } = await replay(
    { topology: torus(4, 4), run: { seed: 9 } },
    cycles.map((cycle) => [cycle, 5, 7, 1]),
  );
  const states = lfsrStates();
  const arrivals = log.filter((each) => each.event === 'inject');
  const coins = arrivals.map(
    ({ cycle, port, vc }) => (states[(lfsrPhase(9, 5) + cycle + 3) % 65535] >> (2 * port + vc)) & 1,
  );
  expect(moves(log, 5).map((each) => each.port)).toEqual(coins.map((coin) => 1 - coin));
  expect([new Set(coins).size, new Set(states).size]).toEqual([2, 65535]);
});
