// Simulated cycles per CPU-second, side by side with BookSim. Usage: noc-speed.ts [REPEATS [ROW…]], with rows from 1
import { HARDWARE, printHeader, printRow, runBookSim, runWeft } from './noc-support.js';

const FLOOR = 10;
const SHORT_PERIOD = 2000;
const CASES = [
  { name: '8×8 at 0.02', overrides: 'injection_rate=0.02', period: 200_000 },
  { name: '8×8 at 0.2', overrides: 'injection_rate=0.2', period: 50_000 },
  { name: '8×8 at 0.36', overrides: 'injection_rate=0.36', period: 30_000 },
  { name: '16×16 at 0.11', overrides: 'k=16 injection_rate=0.11', period: 10_000 },
];

const repeats = Number(process.argv[2] ?? 3);
const rows = process.argv.slice(3).map(Number);
const cases = CASES.filter((_, index) => rows.length === 0 || rows.includes(index + 1));
const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

function compare(isLong: boolean): number {
  printHeader('Network', 'Cycles', 'BookSim, cycles/s', 'Weft, cycles/s', 'Ratio', 'Latency in both');
  const ratios = cases.map(({ name, overrides, period }) => {
    const settings = `${overrides} sample_period=${isLong ? period : SHORT_PERIOD}`;
    // The two take turns, so that a slow spell of the machine meets both.
    const runs = Array.from({ length: repeats }, () => [runBookSim(settings), runWeft(settings)] as const);
    const [theirs, ours] = [0, 1].map((side) =>
      median(runs.map((pair) => pair[side].cycles / pair[side].seconds)),
    );
    const latencies = new Set(runs[0].map(({ latency }) => latency!.toFixed(3)));
    printRow(name, runs[0][1].cycles, theirs, ours, ours / theirs, [...latencies].join(' and '));
    return ours / theirs;
  });
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  console.log(`Geometric mean: ${mean.toFixed(1)}\n`);
  return mean;
}

console.log(`${HARDWARE}; the median of ${repeats} runs\n\nLong runs`);
if (compare(true) < FLOOR) process.exitCode = 1;
console.log('Short runs, most of which is start-up in Weft');
compare(false);
