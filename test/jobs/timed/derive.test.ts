import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DERIVATION_SECTIONS } from '../../../figures/timed/derived.js';
import { runJob } from '../../../jobs/run.js';
import { Arithmetic } from '../../../solvers/polyhedra/arithmetic.js';
import { readGuard } from '../../../spec/timed/read-guard.js';

const run = (command, inputs, options = {}, texts = {}) =>
  runJob({ command: `timed ${command}`, inputs, options, texts, wantsView: true });

/** The two agree wherever `assuming` holds. */
function expectCondition({ summary }, expected, assuming = 'true') {
  const arithmetic = new Arithmetic((name) => /^(retries|waits|rounds)/.test(name));
  const [found, wanted] = [summary.condition, expected].map((text) =>
    arithmetic.of(readGuard(`(${text}) and ${assuming}`)),
  );
  expect(arithmetic.equals(found, wanted), summary.condition).toBe(true);
}

const largest = ({ summary }) =>
  Object.fromEntries(summary.budgets.map((row) => [row.parameter, row.largest]));
const ROUTE = { from: '0,0', to: '2,1', deadline: '100', retry: '30' };

test('a deadline for a route becomes budgets for its hops and a retry limit', async () => {
  const result = await run('derive', ['examples/mesh.noc.yaml'], { ...ROUTE, output: 'route.ptia' });
  expectCondition(result, 'inject + hop1 + hop2 + hop3 + eject + 30*retries <= 100');
  expect([result.summary.verdict, result.summary.latency]).toEqual(['holds', '25']);
  expect(largest(result)).toMatchObject({ inject: '77', hop2: '80', retries: '2' });
  expect(String(await DERIVATION_SECTIONS[0].draw(result.view, 800))).toContain('<td>80</td>');

  const question = { from: ['send'], to: ['deliver'], deadline: '100' };
  const again = await run('params', ['route.ptia'], question, { 'route.ptia': result.files[0].text });
  expect(again.summary.condition).toBe(result.summary.condition);
});

test('a point takes nominal values for the rest, and fails just past the largest value', async () => {
  const at = (point) => run('derive', ['examples/mesh.noc.yaml'], { ...ROUTE, at: [point] });
  expect((await at('hop2=20,retries=2')).status).toBe('done');
  const { status, summary } = await at('hop2=20.5,retries=2');
  expect([status, summary.latency, summary.trace.at(-1).action]).toEqual(['fails', '100.5', 'deliver']);
});

test('the routes of an adaptive network share their budgets', async () => {
  const result = await run('derive', ['examples/mesh.noc.yaml', 'routing=west-first'], { to: '2,1' });
  expectCondition(result, 'inject + hop1 + hop2 + hop3 + eject <= deadline');
  expect(result.summary.verdict).toBeUndefined();
});

test("a TDMA flow's deadline is its latency", async () => {
  const result = await run('derive', ['examples/camera.tdma.yaml'], { flow: 'video', retry: '10' });
  expectCondition(result, 'hop1 + hop2 + 10*retries <= 30');
  expect([result.summary.latency, largest(result).retries]).toEqual(['12', '1']);
});

test("a circuit's deadline bounds its clock, its partners' waits and its rounds", async () => {
  const result = await run('derive', ['examples/gcd.lotos'], { deadline: '2000', fix: ['clock=10'] });
  expectCondition(result, 'wait_b + wait_result + 180*rounds_Euclid + 20 <= 2000');
  expect([largest(result).rounds_Euclid, result.summary.verdict]).toEqual(['11', undefined]);

  const at = async (point) =>
    (await run('derive', ['examples/gcd.lotos'], { deadline: '2000', at: [point] })).summary.verdict;
  expect([await at('clock=10'), await at('clock=10,rounds_Euclid=12')]).toEqual([undefined, 'fails']);

  const interval = await run('derive', ['examples/uart.lotos'], {
    to: 'data',
    fix: ['clock=1,rounds_Send=10'],
  });
  expectCondition(interval, `wait_data + ${interval.summary.latency} <= deadline`);
});

test.each([
  ['mesh.noc.yaml', { to: '9,9' }, /--to: the .* has no node 9,9/],
  ['mesh.noc.yaml', { deadline: '-1' }, /--deadline: '-1' is not a time/],
  ['mesh.noc.yaml', { clock: 5 }, /--clock does not apply to a network/],
  ['camera.tdma.yaml', { flow: 'vidoe' }, /there is no flow 'vidoe'/],
  ['gcd.lotos', { retry: '3' }, /--retry does not apply to a circuit/],
  ['gcd.lotos', { to: 'c' }, /there is no gate 'c'/],
  ['pipeline.system.yaml', {}, /no single route/],
])('%s with %j is refused', async (file, options, message) => {
  const { status, diagnostics } = await run('derive', [`examples/${file}`], options);
  expect([status, diagnostics[0].message]).toEqual(['invalid', expect.stringMatching(message)]);
});

test('the bus is safe while its answer falls in the window of the watchdog', async () => {
  const result = await run('params', ['examples/watched-bus.ptia'], {
    never: 'examples/watched-bus-bite.ptia',
  });
  expectCondition(
    result,
    'window <= 1 + access and arbitrate + 2*waits + access <= timeout',
    'arbitrate >= 1',
  );
});

test('the link is safe while its retries fit the deadline', async () => {
  const question = { from: ['send'], to: ['deliver'], deadline: '100' };
  const result = await run('params', ['examples/retrying-link.tprog'], question);
  expectCondition(result, '5 + flight + retries*(2*flight + pause) <= 100');
  const fixed = { ...question, fix: ['flight=8,pause=5'], largest: 'retries' };
  expect((await run('params', ['examples/retrying-link.tprog'], fixed)).summary.largest.value).toBe('4');
});

test('the power-gated block is safe under one condition, with its internal steps or without', async () => {
  const abstracted = await run('abstract', ['examples/power-gate.tprog'], { output: 'pins.ptia' });
  const texts = { 'pins.ptia': abstracted.files[0].text };
  expect(texts['pins.ptia']).not.toContain('tau');
  for (const model of ['examples/power-gate.tprog', 'pins.ptia'])
    expectCondition(
      await run('params', [model], { never: 'examples/power-gate-unsafe.ptia' }, texts),
      '11 <= 3*stage + restore <= 36 and 11 <= 3*stage + boot <= 32',
    );
});

test('an automaton with a loop is not abstracted', async () => {
  const { status, diagnostics } = await run('abstract', ['examples/watched-bus.ptia']);
  const line = readFileSync('examples/watched-bus.ptia', 'utf8').split('\n')[
    diagnostics[0].location.line - 1
  ];
  expect([status, line]).toEqual(['invalid', expect.stringContaining('repeat <= waits')]);
});
