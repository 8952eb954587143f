import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runJob } from '../../../jobs/run.js';
import { scratch, weft } from '../../support/command.js';
import { mesh } from '../../support/network.js';
import { noc, verified } from '../../support/noc-jobs.js';

const FIXTURES = 'test/jobs/noc/fixtures/verify-v1';
const TOLERANT = { topology: mesh(3, 3), routing: 'fault-tolerant' };
const fileOf = ({ files }, name) => files.find(({ path }) => path.endsWith(name)).text;

test('the command gives its verdict as its exit status, and writes a witness that replays', () => {
  const [folder, file] = [scratch(), 'examples/adaptive.noc.yaml'];
  const { status, stdout } = weft('noc', 'verify', file, '-o', folder, '--json');
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    verdict: 'fails',
    cases: 1,
    deadlock: [{ faults: [], witness: {} }],
    livelock: [],
    unroutable: [],
    drops: [],
  });
  expect(weft('noc', 'sim', file, '--replay', join(folder, 'deadlock.json')).stdout).toMatch(/^deadlock/m);
  expect(weft('noc', 'verify', file, '--iterations', '0').status).toBe(3);
});

test('a certificate is checked alone, and a corrupted one is rejected', async () => {
  const made = await noc('verify', TOLERANT, { faults: 1, output: 'out' });
  const check = async (change, description = TOLERANT) => {
    const certificate = JSON.parse(fileOf(made, 'certificate.json'));
    change(certificate);
    const files = { 'c.json': JSON.stringify(certificate) };
    const { status, diagnostics } = await noc(
      'verify',
      description,
      { faults: 1, certificate: 'c.json' },
      files,
    );
    return diagnostics[0]?.message ?? status;
  };
  const unchanged = () => undefined;
  expect(await check(unchanged)).toBe('done');
  expect(await check(({ cases }) => cases[7].ranks.reverse())).toMatch(
    /rejected: with .* faulty, .* relies on/,
  );
  expect(await check(({ cases }) => cases[23].ranks.fill(0))).toMatch(/relies on/);
  expect(await check(({ cases }) => cases[0].ranks.fill(null))).toMatch(/not a whole number/);
  expect(await check(({ cases }) => cases[0].ranks.pop())).toMatch(/ranks 83 channels/);
  expect(await check(({ cases }) => cases.pop())).toMatch(/has no case with 2,2>2,1 faulty/);
  expect(await check((all) => delete all.cases)).toMatch(/'cases' is missing/);
  expect(await check(unchanged, { ...TOLERANT, routing: 'xy' })).toMatch(/has no route/);
  expect(await check(unchanged, { ...TOLERANT, traffic: { packet: 9 } })).toMatch(/too long/);
  expect(await check(unchanged, { ...TOLERANT, topology: mesh(3, 4) })).toMatch(/another topology/);
});

test('a campaign tells a cut network from a failing rule, and ranks the links', async () => {
  const bridged = { topology: { kind: 'custom', links: ['a<>b', 'b<>c', 'c<>a', 'c<>d'] } };
  const { unroutable, criticalLinks, affected, pairs } = await verified(bridged, { faults: 1 });
  expect(unroutable.filter(({ cut }) => cut).map(({ faults, cutPairs }) => `${faults} ${cutPairs}`)).toEqual([
    '2,0>3,0 3',
    '3,0>2,0 3',
  ]);
  expect([affected.cut, pairs]).toEqual([{ cases: 2, pairs: 6 }, 8 * 12]);
  expect(
    criticalLinks
      .slice(0, 2)
      .map(({ link }) => link)
      .sort(),
  ).toEqual(['2,0>3,0', '3,0>2,0']);

  // XY loses every pair whose one way has the link: most in the middle of a row or column.
  const plain = await verified({ topology: mesh(4, 4) }, { faults: 1 });
  expect(plain.affected).toMatchObject({ cut: { cases: 0 }, unroutable: { cases: 48, pairs: 640 } });
  expect(plain.criticalLinks[0]).toMatchObject({ link: '1,0>2,0', lostPairs: 16 });
});

test('further faults come on top of those of the file', async () => {
  const { cases, livelock } = await verified({ ...TOLERANT, faults: ['0,0>0,1'] }, { faults: 1 });
  expect([cases, livelock.map(({ faults }) => faults)]).toEqual([23, [['1,0>1,1']]]);
  const { diagnostics } = await noc('verify', TOLERANT, { faults: 25 });
  expect(diagnostics[0].message).toBe('--faults is 25, and the network has 24 working links');
});

test('a failed router neither sends nor receives, in the proof and in the simulator', async () => {
  const described = { topology: mesh(3, 3), routing: 'up-down' };
  expect(await verified(described, { routers: 1 })).toMatchObject({
    verdict: 'holds',
    cases: 9,
    pairs: 9 * 56,
  });
  const { cases, unroutable } = await verified(described, { routers: 2 });
  // Two neighbours of a corner cut it off.
  expect([cases, unroutable.map(({ cut }) => cut)]).toEqual([36, [true, true, true, true]]);
  expect(unroutable[0].routers.join(' ')).toBe('1,0 0,1');
  const { summary } = await noc('sim', { ...described, 'failed-routers': ['1,1'] }, { top: 100 });
  expect([summary.status, summary.packets.unroutable, summary.flows.length]).toEqual(['stable', 0, 64]);
});

test('a sample says that it is one, and never holds', async () => {
  const options = { faults: 1, maxCases: 10 };
  const { status, summary, text } = await noc('verify', TOLERANT, options);
  expect(summary).toMatchObject({ verdict: 'unknown', sampled: true, cases: 10, possibleCases: 24 });
  expect([status, text]).toEqual(['unknown', expect.stringContaining('a random sample of the 24')]);
  const sample = async (seed) => {
    const { unroutable, possibleCases } = await verified(
      { topology: mesh(6, 6) },
      { faults: 30, maxCases: 20, seed },
    );
    expect(possibleCases).toBe('16974538760797408909460074096');
    return unroutable.map(({ faults }) => String([...new Set(faults)].length === 30 && faults));
  };
  const [first, again, other] = [await sample(1), await sample(1), await sample(2)];
  expect(first).toEqual(again);
  expect(new Set([...first, ...other]).size).toBe(40);
});

test('threads and shards give the same bytes, and a damaged or missing batch is noticed', async () => {
  const folder = scratch({ 'a.noc.yaml': JSON.stringify({ ...TOLERANT, topology: mesh(4, 4) }) });
  const [input, output] = [join(folder, 'a.noc.yaml'), join(folder, 'out')];
  const run = (options) =>
    runJob({ command: 'noc verify', inputs: [input], options: { faults: 2, ...options } });
  const merge = () => runJob({ command: 'noc merge', inputs: [output] });
  await run({ output, shard: '2/2', threads: 1 });
  expect((await merge()).diagnostics[0].message).toContain('lacks cases of shard 1/2');
  await run({ output, shard: '1/2', threads: 1 });
  const [batch] = readdirSync(join(output, 'cases')).map((name) => join(output, 'cases', name));
  writeFileSync(batch, readFileSync(batch, 'utf8').replace('"pairs":240', '"pairs":241'));
  expect((await merge()).status).toBe('invalid');
  expect((await run({ output, shard: '1/2' })).summary.checked).toBe(18);
  const merged = await merge();
  expect(JSON.stringify(merged.summary)).toBe(JSON.stringify((await run({ threads: 3 })).summary));
  expect(fileOf(merged, 'cases.csv').split('\n')).toHaveLength(1128 + 2);
});

test('a campaign that runs out of time proves nothing', async () => {
  const summary = await verified({ ...TOLERANT, topology: mesh(16, 16) }, { faults: 1, timeLimit: 0.3 });
  expect(summary).toMatchObject({ verdict: 'unknown', limit: 'the time limit of 0.3 s passed' });
});

test("a user's names stay text in the report", async () => {
  const topology = { kind: 'custom', file: 'g.dot' };
  const files = { 'g.dot': 'digraph { "<i>a" -> b; b -> "=c" }' };
  const result = await noc('verify', { topology }, { faults: 1, output: 'out' }, files);
  expect(fileOf(result, 'report.html')).toContain('&lt;i&gt;a');
  expect(fileOf(result, 'report.html')).not.toContain('<i>a');
});

test('the files of version 1 still work', async () => {
  const at = (name) => join(FIXTURES, name);
  const status = async (command, inputs, options) => (await runJob({ command, inputs, options })).status;
  expect(await status('noc verify', [at('a.noc.yaml')], { certificate: at('certificate.json') })).toBe(
    'done',
  );
  expect(
    await status('noc sim', [at('a.noc.yaml'), 'routing=minimal-adaptive'], { replay: at('deadlock.json') }),
  ).toBe('fails');
  const folder = scratch();
  cpSync(at('campaign'), folder, { recursive: true });
  expect((await runJob({ command: 'noc merge', inputs: [folder] })).summary.cases).toBe(4);
});
