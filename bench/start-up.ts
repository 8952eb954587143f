// How long the command takes from start to exit, beside a Node that does nothing.
import { spawnSync } from 'node:child_process';
import { packagePath } from '../jobs/installation.js';
import { judged } from './timing-support.js';

const ROUNDS = 31;
const HELP_GOAL_MS = 150;
const WEFT = 'dist/weft.js';
const CALLS = [
  ['-e', '0'],
  [WEFT, '--help'],
  [WEFT, 'lint', 'examples/gcd.lotos'],
  [WEFT, 'noc', 'lint', 'examples/mesh.noc.yaml'],
];

/** Bash's `time` gives a child's CPU time, which Node does not, and which a busy machine disturbs less. */
function measure(args: readonly string[]): { wall: number; cpu: number } {
  const script = 'TIMEFORMAT="%R %U %S"; time "$@"';
  const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', process.execPath, ...args], {
    cwd: packagePath('.'),
    env: { ...process.env, LC_ALL: 'C' },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  const [wall, user, system] = stderr.trim().split(/\s/).slice(-3).map(Number);
  return { wall: 1000 * wall, cpu: 1000 * (user + system) };
}

const median = (values: number[]): number => Math.round(values.sort((a, b) => a - b)[values.length >> 1]);

// The calls take turns, so that a change in the machine's load falls on all alike.
const rounds = Array.from({ length: ROUNDS }, () => CALLS.map(measure));
console.log(`Node ${process.version}, the median of ${ROUNDS} runs`);
if (process.env.NODE_EXTRA_CA_CERTS)
  console.log('NODE_EXTRA_CA_CERTS is set, which slows every start of Node.');
console.log(`\n| Command | Wall, ms | CPU, ms | Under ${HELP_GOAL_MS} ms |\n|---|---|---|---|`);
CALLS.forEach((args, at) => {
  const [wall, cpu] = (['wall', 'cpu'] as const).map((clock) =>
    median(rounds.map((round) => round[at][clock])),
  );
  const name = ['node', ...args].join(' ').replace(`node ${WEFT}`, 'weft');
  console.log(
    `| \`${name}\` | ${wall} | ${cpu} | ${args.includes('--help') ? judged(wall < HELP_GOAL_MS) : ''} |`,
  );
});
