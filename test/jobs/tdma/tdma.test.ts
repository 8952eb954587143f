import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { describe, expect, test } from 'vitest';
import { runJob } from '../../../jobs/run.js';
import { jsonSchemaOf } from '../../../spec/network/yaml/explain.js';
import { SYSTEM_FILE } from '../../../spec/tdma/schema.js';
import { scratch, weft } from '../../support/command.js';
import { referenceData } from '../../support/judges.js';
import { systemOf } from '../../support/random-tdma.js';

const CAMERA = 'examples/camera.tdma.yaml';
const CAMERA_TEXT = readFileSync(CAMERA, 'utf8');
const json = (...args) => {
  const { status, stdout } = weft(...args, '--json');
  return { status, ...JSON.parse(stdout) };
};
const run = (command, text, options = {}, ...overrides) =>
  runJob({ command, inputs: ['s.tdma.yaml', ...overrides], options, texts: { 's.tdma.yaml': text } });

test("the reference camera's worst latencies are 12 and 3", (context) => {
  expect(json('tdma', 'verify', referenceData(context, '../examples/camera.tdma.yaml'))).toMatchObject({
    status: 0,
    verdict: 'holds',
    flows: { video: { worstLatency: 12 }, control: { worstLatency: 3 } },
    net: { verdict: 'holds' },
  });
});

test.each([
  ['latency', 'flows.video.latency=11.5'],
  ['throughput', 'slots.R1.period=20'],
  ['deadlock', 'cores.host.poll={send: control}'],
])('a failure of %s replays in the simulator, and is a deadlock of the exported net', (kind, override) => {
  const folder = scratch();
  const found = json('tdma', 'verify', CAMERA, override, '-o', folder);
  expect(found).toMatchObject({ status: 1, verdict: 'fails', violation: { kind } });
  writeFileSync(join(folder, 'found.json'), JSON.stringify(found));
  const replayed = json(
    'tdma',
    'sim',
    CAMERA,
    override,
    '--replay',
    join(folder, 'found.json'),
    '-o',
    join(folder, 'sim'),
  );
  expect([replayed.status, replayed.violations[0]]).toEqual([1, found.violation]);
  expect(JSON.parse(readFileSync(join(folder, 'sim/trace.json'), 'utf8')).trace).toEqual(found.trace);
  expect(json('check', join(folder, 'system.net'), '--deadlock').trace.at(-1)).toMatch(/^(late|overrun)\./);
});

test('the net of a system that holds has no deadlock, and a witness comes near the supremum', () => {
  const folder = scratch();
  const { trace } = json('tdma', 'verify', CAMERA, '--witness', 'video', '-o', folder);
  expect(trace.findLast(({ event }) => event === 'arrive').latency).toBe(11.99);
  expect(json('check', join(folder, 'system.net'), '--deadlock').verdict).toBe('holds');
});

test('a trace that the cores cannot follow is refused', async () => {
  const replay = async (event) => {
    const texts = {
      't.json': JSON.stringify({ trace: [{ time: 0, event: 'enter', core: 'camera', ...event }] }),
    };
    return (await runJob({ command: 'tdma sim', inputs: [CAMERA], options: { replay: 't.json' }, texts }))
      .diagnostics[0]?.message;
  };
  expect(await replay({ wait: 10 })).toBeUndefined();
  expect(await replay({ wait: 10.5 })).toBe('this wait lasts from 0 to 10');
  expect(await replay({ state: 'frame' })).toBe("'camera' enters 'start' here, not 'frame'");
});

test('the vehicle is optimised in whole cycles, keeps its comments, and verifies', () => {
  const output = join(scratch(), 'out.tdma.yaml');
  const found = json('tdma', 'optimise', 'examples/vehicle.tdma.yaml', '--integer', '-o', output);
  expect(found).toMatchObject({ status: 0, hopTime: 1, lowered: false });
  expect(readFileSync(output, 'utf8')).toContain('# Twelve flows');
  expect(json('tdma', 'verify', output, '--net-classes', '0')).toMatchObject({
    verdict: 'holds',
    flows: found.flows,
  });

  const { flows, cores } = systemOf(readFileSync(output, 'utf8'));
  const crowd = (router) => flows.filter(({ route }) => route.includes(router)).length;
  expect(
    flows.filter(({ route }) => route.length >= 3 && route.some((router) => crowd(router) >= 3)),
  ).toHaveLength(12);
  expect(
    flows.filter(({ from }) => cores[from].states[0].actions[0].kind === 'wait').length,
  ).toBeGreaterThanOrEqual(4);
});

test('a lowered hop time is reported and written, and with a fixed clock nothing is', () => {
  const output = join(scratch(), 'out.tdma.yaml');
  const command = ['tdma', 'optimise', CAMERA, 'flows.video.latency=1.5', '-o', output];
  expect(json(...command, '--fixed-clock')).toMatchObject({ status: 1, verdict: 'fails', flow: 'video' });
  expect(existsSync(output)).toBe(false);
  expect(json(...command)).toMatchObject({ status: 0, hopTime: 0.75, lowered: true, optimal: true });
  expect(json('tdma', 'verify', output).flows.video).toMatchObject({ worstLatency: 1.5, limit: 1.5 });
});

test('no table is returned for a system that deadlocks whatever its slots', async () => {
  const result = await run(
    'tdma optimise',
    CAMERA_TEXT,
    { output: 'x', iterations: 500 },
    'cores.host.poll={send: control}',
  );
  expect(result).toMatchObject({ status: 'unknown', summary: { flow: 'video' }, files: [] });
});

test("users' names stay text in the net, the chart, the report and the optimised file", async () => {
  const name = '<b>} -> {x\\.&';
  const text = CAMERA_TEXT.replaceAll('video', `'${name}'`).replaceAll('R2', "'null'");
  const { files } = await run('tdma verify', text, { output: 'out' });
  const fileText = (ending) => files.find(({ path }) => path.endsWith(ending)).text;
  for (const ending of ['.svg', '.html']) expect(fileText(ending)).not.toContain('<b>');
  const checked = await runJob({ command: 'check', inputs: ['n.net'], texts: { 'n.net': fileText('.net') } });
  expect(checked.summary.verdict).toBe('holds');
  const optimised = await run('tdma optimise', text, { output: 'x' });
  expect(systemOf(optimised.files[0].text).flows[0].name).toBe(name);
});

describe('.tdma.yaml', () => {
  test('keeps fractions exact', async () => {
    const thirds = ['hop-time=1/3', 'cores.camera.start.wait=[0.1, 0.3]'];
    expect((await run('tdma verify', CAMERA_TEXT, {}, ...thirds)).summary.flows.video.worstLatency).toBe(
      31 / 30 + 0.2,
    );
  });

  test('takes the first state as written, even among numbers', () => {
    const text = CAMERA_TEXT.replace('start:', '7:').replaceAll('frame', '1');
    expect(systemOf(text).cores[0].states.map((state) => state.name)).toEqual(['7', '1']);
  });

  test.each([
    ['route: [R1, R2]', 'route: [R1, R3]', "there is no router 'R3'"],
    ['route: [R1, R2]', 'route: [R1, R2, R1]', "'R1' is in this list twice"],
    ['send: control', 'send: video', "'video' goes from 'camera', not from 'host'"],
    ['next: poll', 'next: pol', "there is no state 'pol'"],
    ['wait: [0, 10]', 'wait: [10, 0]', 'a wait gives its least time first'],
    ['wait: [0, 10], next: frame', 'wait: 0, next: start', 'time could never pass'],
    ['wait: [0, 10]', 'wait: 1, send: video', 'an action has just one of'],
    ['at: 2, length: 1', 'at: 1.5, length: 1', 'this slot overlaps another, which ends at 2'],
    ['at: 2, length: 1', 'at: 9.5, length: 1', 'this slot ends at 10.5, after the period of 10'],
    ['interval: 20', 'interval: 0', "'interval' must be more than 0"],
    ['interval: 20', 'interval: 0.3333333333', 'need a tick finer than'],
    ['interval: 20', 'interval: 20ns', "'20ns' is not a time"],
    ['hop-time: 1', 'hoptime: 1', "unknown key 'hoptime'"],
  ])('%s as %s is refused at its line', async (right, wrong, message) => {
    const [{ message: said, location }] = (await run('tdma lint', CAMERA_TEXT.replace(right, wrong)))
      .diagnostics;
    expect([said, location.lineText]).toEqual([
      expect.stringContaining(message),
      expect.stringContaining(wrong),
    ]);
  });

  test("the editors' schema is the one that is checked", async () => {
    const text = await format(JSON.stringify(jsonSchemaOf(SYSTEM_FILE)), { parser: 'json', printWidth: 110 });
    await expect(text).toMatchFileSnapshot('../../../schemas/tdma.schema.json');
  });
});
