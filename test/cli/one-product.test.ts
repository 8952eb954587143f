// What is the same in every job. The examples' test holds what they print to the same rules.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { progressLine } from '../../cli/terminal.js';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { LIMIT_OPTIONS } from '../../jobs/check/schema.js';
import { jobsForFile } from '../../jobs/for-file.js';
import { createContext } from '../../jobs/context.js';
import { runJob } from '../../jobs/run.js';
import { FORCE_OPTION, SEARCH_TIME_OPTION, SEED_OPTION } from '../../jobs/schema.js';
import { writtenLines } from '../../jobs/wording.js';
import { count } from '../../spec/words.js';
import { scratch, weft } from '../support/command.js';

const run = (command, inputs, options = {}, texts = undefined) =>
  runJob({ command, inputs: [inputs].flat(), options, texts, wantsView: true });
const example = (name) => readFileSync(`examples/${name}`, 'utf8');

describe('flags', () => {
  test.for(JOB_SCHEMAS)('$command words them as all jobs do', ({ summary, options }) => {
    expect(summary).toMatch(/^[a-z].*[^.]$/);
    const shared = { ...LIMIT_OPTIONS, seed: SEED_OPTION, force: FORCE_OPTION };
    for (const [key, { help, kind, placeholder }] of Object.entries(shared)) {
      if (!options[key] || options[key] === SEARCH_TIME_OPTION) continue;
      expect({ ...options[key], help: options[key].help.slice(0, help.length) }).toMatchObject({
        help,
        kind,
      });
      expect(options[key].placeholder).toBe(placeholder);
    }
    if (options.output) expect(options.output.short).toBe('o');
  });

  test('only jobs that translate, or keep a project, have no time limit', () => {
    const without = JOB_SCHEMAS.filter(({ options }) => !options.timeLimit).map(({ command }) => command);
    expect(without.filter((command) => !/^project | (lint|export|convert|generate)$/.test(command))).toEqual(
      [],
    );
  });
});

describe('progress', () => {
  test('a stage gets a capital, and a busy job that says nothing is shown to be working', async () => {
    const stages = [];
    const context = createContext(
      { command: 'sim', inputs: [] },
      { onProgress: ({ stage }) => stages.push(stage) },
    );
    context.checkpoint();
    expect(stages).toEqual([]);
    await new Promise((resolve) => setTimeout(resolve, 1100));
    context.checkpoint();
    context.progress({ stage: 'placing' });
    expect(stages).toEqual(['Working', 'Placing']);
  });

  test("its line fits the terminal's width", () => {
    expect(progressLine({ stage: 'Simulating', fraction: 0.5 }, 12.5, 80)).toBe('Simulating… 50% (12 s)');
    expect(progressLine({ stage: 'x'.repeat(200) }, 0, 40)).toHaveLength(39);
  });
});

test('the command says what it wrote, once, or that it wrote nothing', () => {
  const folder = scratch();
  const synth = (...more) => weft('synth', 'examples/gcd.lotos', '--no-yosys', ...more).stdout;
  const lines = synth('-o', folder)
    .split('\n')
    .filter((line) => line.includes(folder));
  expect(lines.sort()).toEqual(
    readdirSync(folder)
      .map((name) => `wrote ${join(folder, name)}`)
      .sort(),
  );
  expect(synth()).toMatch(/\nNothing was written: name a folder with -o DIR.\n$/);
  const many = Array.from({ length: 1200 }, (_, at) => join('out', `case${at % 2}`, `${at}.json`));
  expect(writtenLines(many)).toEqual(['wrote 1,200 files in out']);
});

test('counts have thousands separators', () => {
  expect([1, 1011].map((n) => count(n, 'class', 'classes'))).toEqual(['1 class', '1,011 classes']);
});

describe('weft lint', () => {
  const KINDS = /\.(\w+\.yaml|\w+)$/;
  const oneOfEach = new Map(readdirSync('examples').map((name) => [KINDS.exec(name)?.[1], name]));
  for (const kind of [undefined, 'lotos', 'v', 'csv', 'exp', 'vcd', 'json', 'md']) oneOfEach.delete(kind);

  test.for([...oneOfEach.values(), 'gcd.lotos', 'radar-flows.csv', 'arbiter-log.csv'])(
    'passes %s, and refuses it when it is damaged',
    async (name) => {
      const path = `examples/${name}`;
      const { status, text, summary } = await run('lint', path);
      expect(status).toBe('done');
      expect(text).toMatch(new RegExp(`^${path}: .+, no errors(, \\d+ warnings?)?$`, 'm'));
      expect(Object.keys(summary)).toEqual(['diagnostics']);
      const whole = example(name);
      const damaged = await run(
        'lint',
        path,
        {},
        { [path]: `${whole.slice(0, whole.length / 2)}\n) "( ] = ,\n` },
      );
      expect([damaged.status, damaged.diagnostics[0].location?.file]).toEqual(['invalid', path]);
    },
  );

  test('passes on overrides, and refuses what means nothing for the file', async () => {
    const mesh = 'examples/mesh.noc.yaml';
    expect((await run('lint', [mesh, 'topology.size=[3,2]'])).text).toContain('3×2 mesh');
    expect((await run('lint', mesh, { top: 'P' })).diagnostics[0].message).toBe(
      `--top means nothing for ${mesh}`,
    );
    expect((await run('lint', ['examples/gcd.lotos', 'a=1'])).status).toBe('invalid');
  });
});

test.for([
  ['sim', 'mesh.noc.yaml', "try 'weft noc sim'"],
  ['synth', 'pipeline.system.yaml', "try 'weft system synth'"],
  ['check', 'camera.tdma.yaml', "try 'weft tdma verify'"],
  ['sim', 'mesh.noc.yaml traffic.rate=0.1', "try 'weft noc sim'"],
  ['check', 'bus.lotos bus.mcl', '--formula'],
  ['noc sim', 'gcd.lotos', "try 'weft sim'"],
  ['schedule', 'arbiter-log.csv', "try 'weft bool infer' or"],
])('weft %s points away from %s', async ([command, name, hint]) => {
  const { status, diagnostics } = await run(command, `examples/${name}`.split(' '));
  expect([status, diagnostics.length]).toEqual(['invalid', 1]);
  expect(diagnostics[0].hint).toContain(hint);
});

test("a file that a job can read is read, whatever other job's name it has", async () => {
  expect((await run('sim', 'gcd.cfg', {}, { 'gcd.cfg': example('gcd.lotos') })).status).toBe('done');
});

test("check and lts take a system's overrides", async () => {
  const texts = {
    'pair.lotos': 'A := o !true; A\nB := x ?v:bool; B',
    'pair.system.yaml':
      'network: { topology: { kind: mesh, size: [2, 1] } }\n' +
      'cores: { a: { file: pair.lotos, process: A }, b: { file: pair.lotos, process: B } }\n' +
      'flows: { f: { from: a.o, to: b.x, depth: 1 } }',
  };
  for (const command of ['check', 'lts']) {
    const statesWith = async (...more) =>
      (await run(command, ['pair.system.yaml', ...more], {}, texts)).summary.states;
    expect(await statesWith('flows.f.depth=3')).toBeGreaterThan(await statesWith());
    expect((await run(command, ['pair.lotos', 'a=1'], {}, texts)).diagnostics[0].hint).toMatch(/only for/);
  }
});

test.for([
  ['noc rtl', ['examples/deadlock.noc.yaml']],
  ['noc rtl', ['examples/camera.tdma.yaml', 'flows.video.latency=5']],
  [
    'system synth',
    ['examples/pipeline.system.yaml', 'network.routing=minimal-adaptive', 'network.router.vcs=1'],
  ],
])('%s refuses %s in the same words, and shows why', async ([command, inputs]) => {
  const { status, text, diagnostics, view } = await run(command, inputs, { yosys: false });
  expect(status).toBe('fails');
  expect(text).toMatch(/^fails: /m);
  expect(diagnostics.at(-1)).toEqual({
    severity: 'warning',
    message: expect.stringMatching(/^nothing was built, since /),
    hint: '--force builds it as it is',
  });
  expect(view.run ?? view.topology).toBeDefined();
});

test('a table starts the job that suits what it holds', () => {
  const first = (name) => jobsForFile(JOB_SCHEMAS, name, example(name))[0].command;
  expect(['radar-flows.csv', 'arbiter-log.csv'].map(first)).toEqual(['noc map', 'bool infer']);
});
