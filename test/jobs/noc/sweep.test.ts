import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { runJob } from '../../../jobs/run.js';
import { shardsOfCurve } from '../../../jobs/noc/sweep/plan.js';
import { curveOf, searchCurve } from '../../../jobs/noc/sweep/search.js';
import { scratch, weft } from '../../support/command.js';
import { needProgram, referenceData } from '../../support/judges.js';

const SMALL =
  'topology: { size: [4, 4] }\ntraffic: { pattern: transpose }\nrun: { warmup: 500, cycles: 2000 }\n';
const results = (folder) =>
  ['sweep.csv', 'sweep.svg', 'sweep.html'].map((name) => readFileSync(join(folder, name), 'utf8'));

test.each([0.003, 0.0731, 0.42, 0.97])(
  'the search brackets a knee at %f, whatever its width and however poor its estimate',
  async (knee) => {
    const search = async (width, estimate) => {
      const measure = async (rate) => ({
        rate,
        status: rate <= knee ? 'stable' : 'saturated',
        latency: 10,
        peakLoad: rate / estimate,
      });
      return curveOf(
        '',
        await searchCurve({ highestRate: 1, planned: { measure, width }, further: { measure, width } }),
      );
    };
    for (const estimate of [knee / 3, 1.5 * knee]) {
      const curve = await search(1, estimate);
      expect(curve.saturation).toBeLessThanOrEqual(knee);
      expect(curve.saturation).toBeGreaterThan(0.98 * knee);
      expect(await search(5, estimate)).toEqual(curve);
    }
  },
);

test('every curve has a shard and every shard a curve', () => {
  for (const [curves, shards] of [
    [1, 5],
    [3, 8],
    [8, 3],
    [4, 4],
  ]) {
    const all = Array.from({ length: curves }, (_, curve) => shardsOfCurve(curve, curves, shards));
    expect([
      Math.min(...all.map((own) => own.length)) > 0,
      new Set(all.flat()).size,
      Math.max(...all.flat()),
    ]).toEqual([true, shards, shards - 1]);
  }
});

test("the saturation point of the baseline mesh is BookSim's", (context) => {
  const { status, stdout } = weft(
    'noc',
    'sweep',
    referenceData(context, 'booksim/mesh8_uniform_4vc_p4.cfg'),
    '--json',
  );
  expect(status).toBe(0);
  expect(Math.abs(JSON.parse(stdout).saturation - 0.405)).toBeLessThan(0.01);
});

test('curves are overlaid, fill in as they run, and keep a name that looks like a formula as text', async () => {
  const views = [];
  const texts = { '=a.noc.yaml': SMALL, 'b.noc.yaml': `${SMALL}routing: xy-yx` };
  const request = {
    command: 'noc sweep',
    inputs: Object.keys(texts),
    options: { vary: ['router.vcs=2,4'], rates: '0.1:0.4:0.3', output: '.' },
    texts,
  };
  const { summary, files } = await runJob(request, { onProgress: ({ view }) => views.push(view) });
  expect(
    summary.curves.map(({ name, saturation }) => [name, saturation]).filter((_, index) => index % 2),
  ).toEqual([
    ['=a router.vcs=4', 0.1],
    ['b router.vcs=4', null],
  ]);
  expect(views.map((view) => view.curves.flatMap((curve) => curve.points).length)).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8,
  ]);
  expect(files[0].text).toContain(`\n"'=a router.vcs=2",0.1,stable,`);
});

test.for([2, 5])(
  '%i shards under GNU parallel, interrupted and resumed, merge to the bytes of one run',
  (shards, context) => {
    needProgram(context, 'parallel');
    const folder = scratch({ 'a.noc.yaml': SMALL });
    const [whole, parts] = ['whole', 'parts'].map((name) => join(folder, name));
    const sweep = ['noc', 'sweep', join(folder, 'a.noc.yaml'), '--vary', 'routing=xy,odd-even'];
    const runShards = () => {
      const command = [
        process.execPath,
        resolve('dist/weft.js'),
        ...sweep,
        '-o',
        parts,
        '--threads',
        '1',
        '--json',
        '--shard',
        `{}/${shards}`,
      ];
      const numbers = Array.from({ length: shards }, (_, index) => `${index + 1}`);
      const { status, stdout } = spawnSync(
        'parallel',
        ['--quote', '--jobs', '2', ...command, ':::', ...numbers],
        { encoding: 'utf8' },
      );
      expect(status).toBe(0);
      return stdout
        .trim()
        .split('\n')
        .reduce((sum, line) => sum + JSON.parse(line).simulated, 0);
    };
    expect(weft(...sweep, '-o', whole).status).toBe(0);
    expect(runShards()).toBeGreaterThan(10);

    const points = readdirSync(join(parts, 'points')).filter((name) => name.endsWith('-0.16.json'));
    rmSync(join(parts, 'points', points[0]));
    writeFileSync(join(parts, 'points', points[1]), '{"version":1,"ra');
    expect(weft('noc', 'merge', parts)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no shard has run'),
    });
    expect(runShards()).toBe(2);

    rmSync(join(folder, 'a.noc.yaml'));
    expect(weft('noc', 'merge', parts).status).toBe(0);
    expect(results(parts)).toEqual(results(whole));
  },
);

test('a resumed sweep reuses its points, unless the network has changed', async () => {
  const output = scratch();
  const simulated = async (text) => {
    let count = 0;
    const request = {
      command: 'noc sweep',
      inputs: ['a.noc.yaml'],
      options: { rates: '0.1,0.2', resume: true, output },
      texts: { 'a.noc.yaml': text },
    };
    await runJob(request, { onProgress: () => count++ });
    return count;
  };
  expect([await simulated(SMALL), await simulated(SMALL), await simulated(`${SMALL}routing: yx`)]).toEqual([
    2, 0, 2,
  ]);
});

test('a folder of version 1 still merges, and one of a later version is refused', () => {
  const folder = scratch();
  cpSync('test/jobs/noc/fixtures/sweep-v1', folder, { recursive: true });
  const [curve] = JSON.parse(weft('noc', 'merge', folder, '--json').stdout).curves;
  expect(curve.points.map(({ rate, status }) => [rate, status])).toEqual([
    [0.1, 'stable'],
    [0.9, 'saturated'],
  ]);
  writeFileSync(join(folder, 'sweep.json'), '{"format":"weft-sweep","version":2}');
  expect(weft('noc', 'merge', folder).stderr).toContain('a later Weft');
});

test.each([
  [{ shard: '0/4', output: 'x' }, 'I from 1 to N'],
  [{ shard: '1/4' }, 'needs a folder'],
  [{ rates: '0.5:0.1:0.1' }, '--rates takes'],
  [{ vary: ['routing=xy,zz'] }, "not 'zz'"],
])('%j is refused', async (options, message) => {
  const { status, diagnostics } = await runJob({
    command: 'noc sweep',
    inputs: ['examples/mesh.noc.yaml'],
    options,
  });
  expect([status, diagnostics[0].message]).toEqual(['invalid', expect.stringContaining(message)]);
});

test('a sweep that meets a deadlock fails', () => {
  expect(weft('noc', 'sweep', 'examples/deadlock.noc.yaml')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('deadlocks at'),
  });
});
