// npm run bench:schedule: every graph and setting whose optimum is known, beside plain list scheduling.
import type { ScheduleSummary } from '../jobs/schedule/schedule.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged, referencePath, referenceRows, timedWeft } from './timing-support.js';

const schedule = (
  graph: string,
  alus: string,
  muls: string,
  ...flags: string[]
): ScheduleSummary & { seconds: number } =>
  timedWeft(
    'schedule',
    referencePath(`hls/express/${graph}.dot`),
    '--units',
    `alu=${alus},mul=${muls}`,
    '--latency',
    'mul=2',
    ...flags,
  );

const runs = referenceRows('hls/expected.tsv').map(
  ({ graph, io, alus, muls, mul_pipelined: pipelined, latency, list }) => ({
    ...schedule(graph, alus, muls, '--io', io, ...(pipelined === '1' ? ['--pipelined', 'mul'] : [])),
    optimum: Number(latency),
    listed: Number(list),
  }),
);
const seconds = runs.map((run) => run.seconds).sort((a, b) => a - b);
const median = seconds[seconds.length >> 1];
const proved = runs.filter(({ latency, optimal, optimum }) => optimal && latency === optimum).length;
const byList = runs.filter(({ listed, optimum }) => listed === optimum).length;
console.log(`${HARDWARE}\n`);
printHeader(
  'Cases',
  'Optimal by list scheduling',
  'Proved optimal by Weft',
  'Median, s',
  'Longest, s',
  'All, and under 1 s',
);
printRow(runs.length, byList, proved, median, seconds.at(-1)!, judged(proved === runs.length && median < 1));

console.log();
printHeader('Graph', 'ALUs', 'Multipliers', 'Cycles', 'Lower bound', 'Seconds');
for (const [graph, alus, muls] of [
  ['invert_matrix_general_dfg__3', '11', '15'],
  ['dag_500', '9', '5'],
  ['dag_1000', '12', '6'],
  ['dag_1500', '13', '7'],
]) {
  const { latency, lowerBound, seconds: time } = schedule(graph, alus, muls);
  printRow(graph, alus, muls, latency, lowerBound, time);
}
