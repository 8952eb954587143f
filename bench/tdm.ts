// All-to-all periods with the default effort. Arguments narrow it down, as in `mesh drained 8 10`.
import type { TdmSummary } from '../jobs/tdm/summary.js';
import { packagePath } from '../jobs/installation.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged, referenceRows, timedWeft } from './timing-support.js';

/** By side, the longest period that passes. */
const TARGETS: Readonly<Record<string, Readonly<Record<number, number>>>> = {
  'mesh drained': { 3: 10, 4: 18, 5: 34, 6: 57, 7: 91, 8: 132, 9: 187, 10: 257, 15: 886 },
  'torus drained': { 3: 10, 4: 18, 5: 27, 6: 40, 7: 55, 8: 72, 9: 100, 10: 134, 15: 455 },
  'mesh cyclic': { 6: 57, 8: 131, 10: 255 },
  'torus cyclic': { 8: 68, 10: 130 },
};
const secondsFor = (side: number): number => (side <= 9 ? 12 : 30);

const words = process.argv.slice(2);
const sides = words.map(Number).filter(Number.isInteger);
const published = referenceRows('tdm/all_to_all.tsv');

console.log(`${HARDWARE}\n`);
printHeader('Network', 'Table', 'Period', 'Lower bound', 'Published', 'Seconds', 'Met');
for (const [name, targets] of Object.entries(TARGETS)) {
  if (!words.every((word) => Number.isInteger(Number(word)) || name.includes(word))) continue;
  const [kind, table] = name.split(' ');
  for (const side of Object.keys(targets)
    .map(Number)
    .filter((each) => sides.length === 0 || sides.includes(each))) {
    const net = [packagePath('examples/mesh.noc.yaml'), `topology={kind: ${kind}, size: [${side}, ${side}]}`];
    const flags = table === 'cyclic' ? ['--all-to-all', '--cyclic'] : ['--all-to-all'];
    const { period, lowerBound, seconds } = timedWeft<TdmSummary>('noc', 'tdm', ...net, ...flags);
    const row = published.find(
      (each) => each.topology === kind.replace('torus', 'bitorus') && each.size === `${side}x${side}`,
    );
    const met = judged(period <= targets[side] && seconds <= secondsFor(side));
    printRow(
      `${side}×${side} ${kind}`,
      table,
      period,
      lowerBound,
      table === 'drained' ? row!.best : '',
      seconds,
      met,
    );
  }
}
