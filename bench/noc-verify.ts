// Proofs and repairs of routings, by the wall clock. Each proof includes the check of its certificate.
import { packagePath } from '../jobs/installation.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged, timedWeft } from './timing-support.js';

const CASES: readonly (readonly [name: string, words: string, mostSeconds?: number])[] = [
  ['XY, 32×32', 'verify topology.size=[32,32]', 5],
  ['fault-tolerant, 8×8, every single fault', 'verify routing=fault-tolerant --faults 1', 5],
  ['the same on one thread', 'verify routing=fault-tolerant --faults 1 --threads 1'],
  ['escape-vc, 32×32', 'verify topology.size=[32,32] routing=escape-vc'],
  [
    'a table for 16×16 with three faults',
    'repair topology.size=[16,16] faults=["3,3>4,3","9,9<>9,10"] --no-simulation',
  ],
];

console.log(`${HARDWARE}\n`);
printHeader('Job', 'Cases', 'Verdict', 'Seconds', 'In time');
for (const [name, words, mostSeconds] of CASES) {
  const [command, ...rest] = words.split(' ');
  const {
    verdict,
    cases = 1,
    seconds,
  } = timedWeft<{ verdict: string; cases?: number }>(
    'noc',
    command,
    packagePath('examples/mesh.noc.yaml'),
    ...rest,
  );
  printRow(name, cases, verdict, seconds, mostSeconds ? judged(seconds < mostSeconds) : '');
}
