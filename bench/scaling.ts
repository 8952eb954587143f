// Each job at its usual size and at ten times that. An argument picks the jobs whose name it matches.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findRuntime } from '../cli/runtime.js';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { packagePath } from '../jobs/installation.js';
import { hasSqlite } from '../jobs/project/database.js';
import { count } from '../spec/words.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { SCALING_CASES, type ScalingCase } from './scaling/jobs.js';
import { judged } from './timing-support.js';

const FACTOR = 10;
/** Logarithms, caches and the collector take this much more than the power says. */
const SLACK = 1.5;
const PATIENCE_SECONDS = 90;
/** Loaded before the command, to report on all its threads. */
const METER = `data:text/javascript,${encodeURIComponent(
  `import { writeSync } from 'node:fs'; import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`,
)}`;

interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

/** Throws unless the command gives an answer. */
function costOf(words: string, cwd: string): Cost {
  const args = ['--import', METER, packagePath('dist/weft.js'), ...words.trim().split(/ +/)];
  const node = (words.startsWith('project') && !hasSqlite() && findRuntime()) || process.execPath;
  const { status, output } = spawnSync(node, args, {
    cwd,
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    timeout: 1000 * PATIENCE_SECONDS,
    killSignal: 'SIGKILL',
  });
  if (status === null) throw new Error(`no answer in ${PATIENCE_SECONDS} s`);
  if (status > 1) throw new Error(output[2]!.split('\n')[0] || 'unknown');
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3]!) as NodeJS.ResourceUsage;
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

function measure({ job, at }: ScalingCase, size: number): Cost {
  const { files = {}, first = [], args } = at(size);
  const folder = mkdtempSync(join(tmpdir(), 'weft-scaling-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    for (const words of first) costOf(words, folder);
    return costOf(`${job} ${args}`, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const wanted = new RegExp(process.argv[2] ?? '');
console.log(`${HARDWARE}\n`);
printHeader('Job', 'Usual size', 'CPU s', 'at 10×', 'MB', 'at 10×', 'Growth', 'Needed', 'Within');
for (const each of SCALING_CASES.filter(({ job }) => wanted.test(job))) {
  const { job, usual, unit, needs: [power, reason] = [1, ''] } = each;
  const start = [`\`${job}\``, count(usual, unit.slice(0, -1), unit)];
  try {
    const [small, large] = [measure(each, usual), measure(each, FACTOR * usual)];
    const [growth, needed] = [large.seconds / small.seconds, FACTOR ** power];
    printRow(
      ...start,
      ...[small, large].map(({ seconds }) => seconds.toFixed(2)),
      ...[small, large].map(({ megabytes }) => Math.round(megabytes)),
      `${growth.toFixed(1)}×`,
      `${Math.round(needed)}×${reason && `: ${reason}`}`,
      judged(Math.max(growth, large.megabytes / small.megabytes) <= SLACK * needed),
    );
  } catch (error) {
    printRow(...start, '', '', '', '', '', (error as Error).message, judged(false));
  }
}
const left = JOB_SCHEMAS.filter(({ command }) => !SCALING_CASES.some(({ job }) => job === command));
console.log(`\nNot measured: ${left.map(({ command }) => command).join(', ')}`);
