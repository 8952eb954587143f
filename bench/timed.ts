// A route of 10 hops, each between two parameters, and a retry loop: its condition within 5 s. z3 eliminates the
// quantifiers of the same question beside it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../jobs/installation.js';
import type { ConditionSummary } from '../jobs/timed/question.js';
import { Arithmetic } from '../solvers/polyhedra/arithmetic.js';
import { readGuard } from '../spec/timed/read-guard.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged, timedWeft } from './timing-support.js';

const MAX_SECONDS = 5;
const PEER_SECONDS = 10;
const DEADLINE = 1000;
const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));

/** The bounds of one retry: numbers, or those of the first hop. */
type Retry = readonly [string, string];

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

function automaton(hops: number, [least, most]: Retry): string {
  return [
    'automaton Route',
    `parameters ${upTo(hops).flatMap((hop) => [`l${hop}`, `u${hop}`])}`,
    'counts k',
    'initial idle',
    'accepting done',
    'idle -> r0 : send',
    `r0 -> r0 : tau [${least} <= t <= ${most}] repeat <= k`,
    ...upTo(hops).map((hop) => `r${hop - 1} -> r${hop} : tau [l${hop} <= t <= u${hop}]`),
    `r${hops} -> done : deliver [t = 0]`,
  ].join('\n');
}

/** The declarations, and the formula that some run is late. With `n` rounds, the retries take `r` in all. */
function question(hops: number, [least, most]: Retry): { declarations: string; late: string } {
  const all = upTo(hops);
  const declarations = [...all.flatMap((hop) => [`l${hop}`, `u${hop}`]), 'k'].map(
    (name) => `(declare-const ${name} ${name === 'k' ? 'Int' : 'Real'}) (assert (>= ${name} 0))`,
  );
  const late = `(exists ((n Int) (r Real) ${all.map((hop) => `(d${hop} Real)`).join(' ')})
    (and (<= 0 n k) (<= (* ${least} (to_real n)) r (* ${most} (to_real n)))
      ${all.map((hop) => `(<= l${hop} d${hop} u${hop})`).join(' ')}
      (> (+ r ${all.map((hop) => `d${hop}`).join(' ')}) ${DEADLINE})))`;
  return { declarations: declarations.join('\n'), late };
}

/** Safe if a hop cannot be taken at all, or if the upper bounds fit. */
function isRight(condition: string, hops: number, [, most]: Retry): boolean {
  const empty = upTo(hops).map((hop) => `l${hop} > u${hop}`);
  const sum = upTo(hops).map((hop) => `u${hop}`);
  const expected = [...empty, `${sum.join(' + ')} + ${most}*k <= ${DEADLINE}`].join(' or ');
  const arithmetic = new Arithmetic((name) => name === 'k');
  return arithmetic.equals(arithmetic.of(readGuard(condition)), arithmetic.of(readGuard(expected)));
}

function z3(script: string): { output: string; seconds: number } | undefined {
  const start = performance.now();
  const { stdout, error } = spawnSync('z3', ['-in', `-T:${PEER_SECONDS}`], {
    input: script,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (error) return undefined;
  return { output: stdout.replace(/\s+/g, ' ').trim(), seconds: (performance.now() - start) / 1000 };
}

function eliminated(script: string, tactic: string): string {
  const run = z3(`${script}\n(apply ${tactic})`);
  if (!run) return 'not installed';
  if (run.output.includes('timeout')) return `over ${PEER_SECONDS} s`;
  if (/\(error|\(exists/.test(run.output)) return 'gives up';
  return `${run.seconds.toFixed(2)} s, ${run.output.length} characters`;
}

console.log(`${HARDWARE}\n`);
printHeader('Hops', 'A retry takes', 'Seconds', 'Characters', 'z3 qe', 'z3 qe2', 'Right', 'Met');
const [CONSTANT, PARAMETRIC]: Retry[] = [
  ['3', '4'],
  ['l1', 'u1'],
];
for (const [hops, retry] of [
  [10, CONSTANT],
  [10, PARAMETRIC],
  [20, CONSTANT],
  [50, CONSTANT],
] as const) {
  const path = join(folder, 'route.ptia');
  writeFileSync(path, automaton(hops, retry));
  const claim = ['--from', 'send', '--to', 'deliver', '--deadline', String(DEADLINE)];
  const { condition, seconds } = timedWeft<ConditionSummary>('timed', 'params', path, ...claim);
  const { declarations, late } = question(hops, retry);
  const [qe, qe2] = ['qe', 'qe2'].map((tactic) => eliminated(`${declarations}\n(assert ${late})`, tactic));
  const met = hops === 10 ? judged(seconds < MAX_SECONDS) : '';
  printRow(
    hops,
    retry.join(' to '),
    seconds,
    condition!.length,
    qe,
    qe2,
    judged(isRight(condition!, hops, retry)),
    met,
  );
}

console.log();
printHeader('Mesh', 'Routing', 'Hops', 'Seconds for `weft timed derive`');
for (const [side, routing] of [
  [6, 'xy'],
  [6, 'west-first'],
  [16, 'xy'],
  [16, 'west-first'],
] as const) {
  const network = [
    packagePath('examples/mesh.noc.yaml'),
    `topology.size=[${side},${side}]`,
    `routing=${routing}`,
  ];
  const { seconds } = timedWeft(
    'timed',
    'derive',
    ...network,
    '--deadline',
    String(DEADLINE),
    '--retry',
    '40',
  );
  printRow(`${side}×${side}`, routing, 2 * (side - 1), seconds);
}
rmSync(folder, { recursive: true });
