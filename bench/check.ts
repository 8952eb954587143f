// npm run bench:check: the deadlock search beside SPIN's, and how minimisation grows with the graph.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { writeAut } from '../spec/lts/aut.js';
import { buildLts } from '../spec/lts/lts.js';
import { Random } from '../spec/random.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';

const CYCLERS = 16;
const STATES = 3 * CYCLERS * 2 ** (CYCLERS - 1) + 1;
const SCHEDULER = resolve('examples/scheduler.lotos');
const PEAK =
  "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";
const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

function timed(program: string, ...args: string[]): { seconds: number; stdout: string; stderr: string } {
  const start = performance.now();
  const { stdout, stderr, status } = spawnSync(program, args, { cwd: folder, encoding: 'utf8' });
  if (status !== 0)
    throw new Error(`${program} failed; this benchmark needs Debian's spin and gcc.\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

function weft(...args: string[]): {
  seconds: number;
  bytes: number;
  states: number;
  largest: { transitions: number };
} {
  const { seconds, stdout, stderr } = timed(
    process.execPath,
    '--import',
    PEAK,
    resolve('dist/weft.js'),
    ...args,
    '--json',
  );
  return { ...JSON.parse(stdout), seconds, bytes: 1024 * Number(/peak (\d+)/.exec(stderr)![1]) };
}

/** The same states as one loop of atomic steps over an array, which SPIN runs twice as fast as rendezvous channels. */
function promela(): string {
  const cyclers = Array.from({ length: CYCLERS }, (_, i) => {
    const [own, next] = [`s[${i}]`, `s[${(i + 1) % CYCLERS}]`];
    const alone = [
      [1, 2],
      [2, 3],
      [4, 0],
    ].map(([from, to]) => `${own} == ${from} -> ${own} = ${to}`);
    const passing = [
      [2, 4],
      [3, 0],
    ].map(([from, to]) => `${own} == ${from} && ${next} == 0 -> ${own} = ${to}; ${next} = 1`);
    return [...alone, ...passing];
  });
  const steps = ['!started -> started = 1; s[0] = 1', ...cyclers.flat()];
  return `byte s[${CYCLERS}]; bit started;\nactive proctype ring() { do\n${steps.map((step) => `:: d_step { ${step} }\n`).join('')}od }\n`;
}

function spin(...flags: string[]): { compile: number; search: number } {
  writeFileSync(join(folder, 'ring.pml'), promela());
  const generate = timed('spin', '-a', 'ring.pml');
  const compile = timed(
    'gcc',
    '-w',
    '-DSAFETY',
    '-DNOREDUCE',
    '-DNOFAIR',
    '-DNOBOUNDCHECK',
    ...flags,
    '-o',
    'pan',
    'pan.c',
  );
  const search = timed('./pan', '-m1000000', '-w22', '-n');
  if (!search.stdout.includes(`${STATES} states, stored`) || !search.stdout.includes('errors: 0'))
    throw new Error(`SPIN explored another model:\n${search.stdout}`);
  return { compile: generate.seconds + compile.seconds, search: search.seconds };
}

function deadlockSearch(): void {
  printHeader('Tool', 'Compile, s', 'Search, s', 'Text to verdict, s');
  const theirs = [['-O2'], ['-O2', '-DBFS'], ['-O1', '-DBFS']].map((flags) => {
    const { compile, search } = spin(...flags);
    printRow(`SPIN, ${flags.join(' ')}`, compile, search, compile + search);
    return compile + search;
  });
  const [, ours] = [0, 1, 2]
    .map(() => weft('check', SCHEDULER, '--param', `n=${CYCLERS}`))
    .sort((a, b) => a.seconds - b.seconds);
  if (ours.states !== STATES) throw new Error(`Weft found ${ours.states} states`);
  printRow('Weft, median of 3', '', '', ours.seconds);
  const perState = (ours.bytes - weft('check', SCHEDULER).bytes) / STATES;
  const ratio = Math.min(...theirs) / ours.seconds;
  console.log(
    `\n${ratio.toFixed(1)} times SPIN's best. Peak memory above that of a tiny model: ${perState.toFixed(1)} bytes a state.\n`,
  );
  if (ratio < 2 || perState > 40) process.exitCode = 1;
}

/** Few states are equivalent here, and most transitions lead far away: the opposite of the scheduler. */
function randomGraph(states: number): string {
  const random = new Random(1);
  const labels = ['i', 'a', 'b', 'c', 'd', 'e', 'f', 'g'];
  const lts = buildLts(
    { initial: 0, labels },
    () => states,
    (state, transitions) => {
      transitions.add(1, (state + 1) % states);
      for (let more = 0; more < 4; more++) transitions.add(random.below(labels.length), random.below(states));
    },
  );
  writeFileSync(join(folder, 'random.aut'), writeAut(lts));
  return 'random.aut';
}

function minimisation(): void {
  printHeader('Graph', 'Transitions', 'Minimal states', 'Seconds', 'µs per transition');
  const report = (name: string, ...args: string[]): void => {
    const { seconds, states, largest } = weft('lts', ...args, '--reduce', 'branching');
    printRow(name, largest.transitions, states, seconds, (1e6 * seconds) / largest.transitions);
    if (seconds > 30) process.exitCode = 1;
  };
  for (const n of [13, 16]) report(`Scheduler of ${n}, generated`, SCHEDULER, '--param', `n=${n}`);
  for (const states of [200_000, 2_000_000]) report('Random, read from .aut', randomGraph(states));
}

console.log(`${HARDWARE}. Times are by the clock, for the whole command.\n`);
deadlockSearch();
minimisation();
