// The reference applications: proved optima within 5 s, and the annealed figures within 30 s.
import type { MappingSummary } from '../jobs/tdm/summary.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged, referencePath, referenceRows, timedWeft } from './timing-support.js';

console.log(`${HARDWARE}\n`);
printHeader('Graph', 'Tasks', 'Mesh', 'Cost', 'Proved', 'Reference', 'Seconds', 'Met');
for (const { graph, tasks, mesh, best_cost: best, method } of referenceRows('apps/index.tsv')) {
  const { cost, optimal, seconds } = timedWeft<MappingSummary>(
    'noc',
    'map',
    referencePath(`apps/${graph}.csv`),
    '--mesh',
    mesh,
  );
  const met = judged(
    method === 'optimal' ? cost === Number(best) && seconds < 5 : cost <= Number(best) && seconds < 30,
  );
  printRow(
    graph,
    tasks,
    mesh,
    String(cost),
    optimal ? 'yes' : 'no',
    `${Number(best)} (${method})`,
    seconds,
    met,
  );
}
