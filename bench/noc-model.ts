// The experiments of Zhang and others on 2×2, within 2 minutes together, and then larger meshes.
import { spawnSync } from 'node:child_process';
import { packagePath } from '../jobs/installation.js';
import type { ModelSummary } from '../jobs/noc/model/summary.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged } from './timing-support.js';

const MAX_SECONDS = 120;

/** The cases with a deadlock, a livelock and a route failure, by following the routing from every source. */
type Expected = readonly [number, number, number];

function measure(side: number, faults: number, method: string, expected: Expected): number {
  const net = [packagePath('examples/single-fault.noc.yaml'), `topology.size=[${side},${side}]`];
  const flags = ['--faults', `${faults}`, '--method', method, '--json'];
  const start = performance.now();
  const { stdout } = spawnSync(
    process.execPath,
    [packagePath('dist/weft.js'), 'noc', 'model', ...net, ...flags],
    {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    },
  );
  const seconds = (performance.now() - start) / 1000;
  const summary = JSON.parse(stdout) as ModelSummary;
  const found = [summary.deadlock, summary.livelock, summary.unroutable].map(({ length }) => length);
  const isDecided = !summary.limit && summary.properties.every(({ unknown }) => unknown === 0);
  const counts = [summary.cases, summary.runs, ...found, summary.minimised, summary.largest].map(String);
  printRow(
    `${side}×${side}`,
    faults,
    method,
    ...counts,
    seconds,
    judged(isDecided && `${found}` === `${expected}`),
  );
  return seconds;
}

console.log(`${HARDWARE}\n`);
printHeader(
  ...['Mesh', 'Faults', 'Method', 'Cases', 'Livelock runs', 'Deadlocks', 'Livelocks', 'Route failures'],
  ...['Minimised', 'Largest graph', 'Seconds', 'As expected'],
);
const seconds =
  measure(2, 0, 'minimise', [0, 0, 0]) +
  measure(2, 1, 'minimise', [0, 0, 0]) +
  measure(2, 2, 'minimise', [0, 0, 12]);
measure(3, 0, 'auto', [0, 0, 0]);
measure(3, 1, 'auto', [0, 0, 0]);
measure(3, 2, 'pairwise', [0, 4, 42]);
measure(4, 1, 'pairwise', [0, 0, 0]);
measure(8, 0, 'auto', [0, 0, 0]);
console.log(
  `\nAll of 2×2 took ${seconds.toFixed(1)} s. Within ${MAX_SECONDS} s: ${judged(seconds < MAX_SECONDS)}`,
);
