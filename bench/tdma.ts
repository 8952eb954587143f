// The 4×4 example with twelve flows, optimised and then verified, within 60 s together.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../jobs/installation.js';
import type { OptimiseSummary } from '../jobs/tdma/optimise.js';
import type { VerifySummary } from '../jobs/tdma/verify.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged, timedWeft } from './timing-support.js';

const MAX_SECONDS = 60;
const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));
const output = join(folder, 'vehicle.tdma.yaml');

console.log(`${HARDWARE}\n`);
printHeader('Given hop time', 'Found', 'Seconds to optimise', 'Symbolic states', 'Seconds to verify', 'Met');
for (const given of [1, 2]) {
  const system = [packagePath('examples/vehicle.tdma.yaml'), `hop-time=${given}`];
  const found = timedWeft<OptimiseSummary>('tdma', 'optimise', ...system, '-o', output);
  const { states, seconds } = timedWeft<VerifySummary>('tdma', 'verify', output);
  printRow(
    given,
    found.hopTime!,
    found.seconds,
    String(states),
    seconds,
    judged(found.seconds + seconds < MAX_SECONDS),
  );
}
rmSync(folder, { recursive: true });
