// Memory, and the cost of one flit-hop, from 8×8 to 64×64. Each load is half of its mesh's saturation point.
import { HARDWARE, printHeader, printRow, runWeft } from './noc-support.js';

const MAX_MEGABYTES = 500;
const MAX_COST_RATIO = 2;
const CASES = {
  '8×8 at 0.2': 'k=8 injection_rate=0.2 sample_period=200000',
  '16×16 at 0.1': 'k=16 injection_rate=0.1 sample_period=50000',
  '32×32 at 0.05': 'k=32 injection_rate=0.05 sample_period=12000',
  '64×64 at 0.025': 'k=64 injection_rate=0.025 sample_period=3000',
  '64×64 at 1.0': 'k=64 injection_rate=1.0',
};

console.log(`${HARDWARE}\n`);
printHeader('Network', 'Status', 'Cycles', 'CPU seconds', 'ns per flit-hop', 'Peak MB');
const runs = Object.entries(CASES).map(([name, overrides]) => {
  const { status, cycles, seconds, flitHops, megabytes } = runWeft(overrides);
  const cost = (1e9 * seconds) / flitHops;
  printRow(name, status, cycles, seconds, cost, megabytes);
  return { status, cost, megabytes };
});
const [small, , , large, overloaded] = runs;
console.log(`A flit-hop on 64×64 costs ${(large.cost / small.cost).toFixed(2)} times one on 8×8.`);
const fits = runs.every((run) => run.megabytes < MAX_MEGABYTES);
if (!fits || large.cost > MAX_COST_RATIO * small.cost || overloaded.status !== 'saturated')
  process.exitCode = 1;
