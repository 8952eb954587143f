// CTRL beside MCL on the same properties of one model, and on a circuit.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CheckSummary } from '../jobs/check/check.js';
import { packagePath } from '../jobs/installation.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { timedWeft } from './timing-support.js';

const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));
const SCHEDULER = [packagePath('examples/scheduler.lotos'), '--param', 'n=13'];
const CROSSING = [packagePath('examples/crossing.v'), '--param', 'WIDTH=7'];
const CASES: readonly (readonly [title: string, model: readonly string[], file: string, formula: string])[] =
  [
    ['scheduler, n=13', SCHEDULER, 'a.mcl', '[true*] <true*> <{start ...}> true'],
    ['scheduler, n=13', SCHEDULER, 'a.ctrl', 'AG EF enabled(start)'],
    ['scheduler, n=13', SCHEDULER, 'a.ctrl', 'AFinf{true* . enabled(start)}'],
    [
      'crossing, WIDTH=7',
      CROSSING,
      'a.ctrl',
      'AG{true* . (accept and word = 5) . (not capture)* . capture} copy = 5',
    ],
  ];

console.log(`${HARDWARE}\n`);
printHeader('Model', 'Formula', 'States', 'Transitions', 'Seconds');
for (const [title, model, file, formula] of CASES) {
  writeFileSync(join(folder, file), formula);
  const { states, transitions, seconds } = timedWeft<CheckSummary>(
    'check',
    ...model,
    '--formula',
    join(folder, file),
    '--no-vacuity',
  );
  printRow(title, `\`${formula}\``, String(states), String(transitions), seconds);
}
rmSync(folder, { recursive: true });
