// What the network benchmarks share: a baseline configuration, and running each simulator as its own process.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../jobs/installation.js';
import type { SimulationSummary } from '../jobs/noc/summary.js';

const BASELINE = {
  topology: 'mesh',
  k: 8,
  routing_function: 'dor',
  num_vcs: 4,
  vc_buf_size: 8,
  vc_allocator: 'separable_input_first',
  sw_allocator: 'separable_input_first',
  packet_size: 4,
  injection_rate_uses_flits: 1,
  warmup_periods: 2,
  sample_period: 2000,
};

const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const configuration = join(folder, 'baseline.cfg');
writeFileSync(
  configuration,
  Object.entries(BASELINE)
    .map(([key, value]) => `${key} = ${value};\n`)
    .join(''),
);

export const HARDWARE = `${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`;

/** CPU time is that of the whole process: start-up, compilation and every thread. */
function timed(command: readonly string[]): { stdout: string; stderr: string; seconds: number } {
  const script = 'TIMEFORMAT="cpu %U %S"; time "$@"';
  const env = { ...process.env, LC_ALL: 'C' };
  const { stdout, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], {
    encoding: 'utf8',
    env,
    maxBuffer: 2 ** 28,
  });
  const [, user, system] = /cpu (\S+) (\S+)\s*$/.exec(stderr)!;
  return { stdout, stderr, seconds: Number(user) + Number(system) };
}

const REPORT_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

export function runWeft(overrides: string): SimulationSummary & { seconds: number; megabytes: number } {
  const weft = [process.execPath, '--import', REPORT_MEMORY, packagePath('dist/weft.js')];
  const { stdout, stderr, seconds } = timed([
    ...weft,
    'noc',
    'sim',
    configuration,
    ...overrides.split(' '),
    '--json',
  ]);
  if (!stdout.includes('"cycles"')) throw new Error(`Weft failed on ${overrides}:\n${stderr}`);
  return {
    ...(JSON.parse(stdout) as SimulationSummary),
    seconds,
    megabytes: Number(/peak (\d+)/.exec(stderr)![1]) / 1024,
  };
}

export function runBookSim(overrides: string): {
  latency: number;
  accepted: number;
  cycles: number;
  seconds: number;
} {
  const program = process.env.BOOKSIM;
  if (!program || !existsSync(program)) {
    console.error('Set BOOKSIM to the path of the booksim program.');
    process.exit(2);
  }
  const { stdout, stderr, seconds } = timed([program, configuration, ...overrides.split(' ')]);
  if (!stdout.includes('Time taken')) throw new Error(`BookSim did not finish ${overrides}:\n${stderr}`);
  const last = (label: string): number =>
    Number([...stdout.matchAll(new RegExp(`${label}[ =]+(\\S+)`, 'g'))].at(-1)![1]);
  return {
    latency: last('Packet latency average'),
    accepted: last('Accepted flit rate average'),
    cycles: last('Time taken is'),
    seconds,
  };
}

export function printRow(...cells: (string | number)[]): void {
  const shown = cells.map((cell) =>
    typeof cell === 'number' ? cell.toLocaleString('en-US', { maximumSignificantDigits: 3 }) : cell,
  );
  console.log(`| ${shown.join(' | ')} |`);
}

export function printHeader(...cells: string[]): void {
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}
