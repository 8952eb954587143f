import { expect, test } from 'vitest';
import { runJob } from '../../../jobs/run.js';
import { exhaust, randomNetwork } from '../../support/configurations.js';
import { loadFiles, mesh, torus } from '../../support/network.js';
import { noc } from '../../support/noc-jobs.js';
import { flood } from '../../support/random-routing.js';

/** Repairs a network, and reads each remedy back as a user would. */
async function repaired(description, files = {}, simulation = false) {
  const result = await noc('repair', description, { output: 'out', simulation }, files);
  const all = { 'a.noc.yaml': description, ...files };
  for (const { path, text } of result.files) all[path] = text;
  const remedies = [];
  for (const remedy of result.summary.remedies) {
    const { network } = await loadFiles(all, ...remedy.overrides, 'run.latency-limit=100000000');
    const { status, packets } = flood(network, 1, 30);
    expect([status, packets.unroutable], remedy.overrides.join(' ')).toEqual(['stable', 0]);
    remedies.push({ ...remedy, network });
  }
  return { ...result.summary, text: result.text, status: result.status, remedies };
}

test('every remedy for a random table passes the exhaustive search', async () => {
  const kinds = new Set();
  for (let seed = 1; seed <= 15; seed++) {
    const { description, files } = await randomNetwork(seed);
    const { remedies } = await repaired({ ...description, faults: [] }, files);
    for (const { kind, network } of remedies) {
      expect(exhaust(network), `seed ${seed}, ${kind}`).toEqual({ stuck: 0, looping: 0, deadlock: false });
      kinds.add(kind);
    }
  }
  expect([...kinds]).toEqual(expect.arrayContaining(['table', 'forbid-turns', 'add-channels']));
});

test('a table gets around faults, with its cost, and spreads the load better than up-down', async () => {
  const described = {
    topology: mesh(5, 5),
    faults: ['2,2>3,2', '1,0<>1,1'],
    run: { warmup: 200, cycles: 500 },
  };
  const { verdict, before, costs } = await repaired(described, {}, true);
  expect([verdict, before]).toEqual(['holds', 'fails']);
  const [whole, table] = costs;
  expect(whole).toMatchObject({ routing: 'without-faults', longestHops: 8, stretch: 1, bound: 0.8 });
  expect(whole.meanHops).toBeCloseTo(10 / 3);
  expect(table.stretch).toBeLessThan(1.05);
  expect(table.saturation).toBeGreaterThan(0.5 * whole.saturation);
  expect(table.saturation).toBeLessThan(table.bound);
  const [, upDown, better] = (await repaired({ ...described, routing: 'up-down' })).costs;
  expect(better.bound).toBeGreaterThan(1.15 * upDown.bound);
});

test('one-way links that up-down cannot use get one channel where that is possible, and else two', async () => {
  const vcsFor = async (topology) =>
    (await repaired({ topology, routing: 'up-down', router: { vcs: 1 } })).remedies[0].network.router.vcs;
  expect(await vcsFor({ ...torus(3, 3), 'one-way': true })).toBe(1);
  expect(await vcsFor({ kind: 'ring', size: 5, 'one-way': true })).toBe(2);
});

test('it names the turns to forbid and the channels to add', async () => {
  const adaptive = await repaired({ topology: mesh(4, 4), routing: 'minimal-adaptive', router: { vcs: 1 } });
  expect(adaptive.text).toContain('turns: south into east at 9 routers; south into west at 9 routers');
  expect(adaptive.remedies.map(({ overrides }) => overrides.join(' '))).toEqual([
    'routing=table table=out/repaired.csv',
    'routing=escape-vc router.vcs=2',
    'routing=table table=out/forbidden-turns.csv',
    'router.vcs=2 routing=table table=out/added-channels.csv',
  ]);
  const second = async (description) => (await repaired(description)).remedies[1].overrides;
  expect(await second({ topology: torus(5, 2), router: { vcs: 1 } })).toEqual(['router.vcs=2']);
  expect(
    await second({ topology: mesh(2, 2), router: { vcs: 1 }, traffic: { replies: { vcs: 'shared' } } }),
  ).toEqual(['traffic.replies.vcs=separate', 'router.vcs=2']);
  const long = {
    topology: mesh(2, 2),
    routing: 'fault-tolerant',
    faults: ['1,0>0,0'],
    traffic: { packet: 6 },
  };
  expect(await second(long)).toEqual(['router.buffer=6']);
});

test('a network that is cut apart fails, with a table for its largest part', async () => {
  const { status, cutOff, remedies } = await repaired({
    topology: mesh(3, 3),
    faults: ['0,0>1,0', '0,0>0,1'],
  });
  expect([status, cutOff, remedies[0].overrides[0]]).toEqual(['fails', [[0, 0]], 'failed-routers=["0,0"]']);
  const { diagnostics } = await noc('repair', { topology: mesh(2, 1), faults: ['0>1'] });
  expect(diagnostics[0].message).toContain('no two nodes');
});

test('any names and parallel links survive the table', async () => {
  const dot =
    'graph { local -- "=1+1" -- "a,b" -- "*" -- port0 -- "3" -- local; local -- port0; local -- port0 }';
  const { verdict } = await repaired({ topology: { kind: 'custom', file: 'g.dot' } }, { 'g.dot': dot });
  expect(verdict).toBe('holds');
});

test('a BookSim configuration is refused, with the way out', async () => {
  const texts = { 'a.cfg': 'topology = mesh; k = 2; routing_function = dor;' };
  const { diagnostics } = await runJob({ command: 'noc repair', inputs: ['a.cfg'], texts });
  expect(diagnostics[0].hint).toBe('describe the network in a .noc.yaml file');
});
