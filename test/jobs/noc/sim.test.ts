import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runJob } from '../../../jobs/run.js';
import { scratch, weft } from '../../support/command.js';

const SMALL = ['topology.size=[3,3]', 'run.cycles=2000'];
const sim = (...args) => weft('noc', 'sim', ...args);

test.each(readdirSync('examples').filter((name) => name.endsWith('.noc.yaml')))(
  '%s runs, with a warning only if it is the damaged one',
  async (name) => {
    const { summary, diagnostics } = await runJob({ command: 'noc sim', inputs: [`examples/${name}`] });
    expect(summary.status).toBe(/^(deadlock|adaptive)/.test(name) ? 'deadlock' : 'stable');
    expect(diagnostics).toHaveLength(Number(name.startsWith('damaged')));
  },
);

test('stable and saturated exit 0, deadlock 1, bad input 2 and a time limit 3', () => {
  const outcome = (...args) => {
    const { status, stdout } = sim(...args, '--json');
    return [status, JSON.parse(stdout).status];
  };
  expect(outcome('examples/mesh.noc.yaml', ...SMALL)).toEqual([0, 'stable']);
  expect(outcome('examples/mesh.noc.yaml', 'traffic.rate=1', 'run.warmup=500')).toEqual([0, 'saturated']);
  expect(outcome('examples/deadlock.noc.yaml')).toEqual([1, 'deadlock']);
  expect(outcome('examples/mesh.noc.yaml', 'router.vcs=0')).toEqual([2, undefined]);
  expect(outcome('examples/mesh.noc.yaml', '--time-limit', '0')).toEqual([3, undefined]);
});

test('a deadlock is printed as its cycle of packets and channels', () => {
  expect(sim('examples/deadlock.noc.yaml').stdout).toMatch(
    /from \d,0 to \d,0 +\d,0>\d,0 VC 0 +a virtual channel/,
  );
});

test('a BookSim file of any name and encoding runs, and says what it does not do', () => {
  const text = '\ufefftopology = mesh;\r\nk = 3;\r\nrouting_function = dor;\r\nsim_power = 1;\r\n';
  const { status, stdout, stderr } = sim(
    join(scratch({ meshconfig: Buffer.from(text, 'utf16le') }), 'meshconfig'),
    'injection_rate=0.2',
    '--json',
  );
  expect([status, JSON.parse(stdout).offered]).toEqual([0, 0.2]);
  expect(stderr).toMatch(/meshconfig:4:13: warning: .*sim_power/);
});

test('the same seed gives the same bytes, and another seed other figures', () => {
  const outputs = (seed) => {
    const folder = scratch();
    const { stdout } = sim(
      'examples/radar.noc.yaml',
      'run.cycles=500',
      '--seed',
      seed,
      '-o',
      folder,
      '--log',
      join(folder, 'flits.csv'),
    );
    return {
      stdout: stdout.replaceAll(folder, ''),
      ...Object.fromEntries(
        readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
      ),
    };
  };
  const first = outputs('4');
  expect(Object.keys(first)).toEqual([
    'stdout',
    'flits.csv',
    'flows.csv',
    'links.csv',
    'load.svg',
    'report.html',
  ]);
  expect(outputs('4')).toEqual(first);
  expect(outputs('5')['flows.csv']).not.toEqual(first['flows.csv']);
});

test('the flit log names every move', async () => {
  const texts = {
    'a.noc.yaml': 'topology: { size: [2, 1] }\ntraffic: { trace: t.csv }',
    't.csv': 'cycle,src,dst,flits\n3,0,1,1',
  };
  const { files } = await runJob({
    command: 'noc sim',
    inputs: ['a.noc.yaml'],
    options: { log: 'log.csv' },
    texts,
  });
  expect(files[0].text.split('\n')).toEqual([
    'cycle,event,packet,flit,flits,src,dst,node,port,vc',
    '3,inject,0,0,1,0,1,0,local,0',
    '7,switch,0,0,1,0,1,0,east,0',
    '12,switch,0,0,1,0,1,1,local,0',
    '15,eject,0,0,1,0,1,1,local,0',
    '',
  ]);
});

test("a node's name stays text in figures and on the terminal", async () => {
  const texts = {
    'a.noc.yaml': 'topology: { kind: custom, file: g.csv, both-ways: true }',
    'g.csv': 'src,dst\n<script>,a&b\u001b',
  };
  const { files, text } = await runJob({
    command: 'noc sim',
    inputs: ['a.noc.yaml'],
    options: { output: 'out' },
    texts,
  });
  for (const drawn of files.filter(({ path }) => /svg|html/.test(path))) {
    expect(drawn.text).toContain('&lt;script&gt;');
    expect(drawn.text).not.toContain('<script');
  }
  expect(text).toContain('a&b\uFFFD');
});

test('packets without a route are counted and warned of', async () => {
  const { summary, diagnostics } = await runJob({
    command: 'noc sim',
    inputs: ['examples/mesh.noc.yaml', ...SMALL, 'faults=["1,0>0,0"]'],
  });
  expect(summary.packets.unroutable).toBeGreaterThan(0);
  expect(diagnostics[0].message).toMatch(/had no route .* from [12],0 to 0,\d/);
});
