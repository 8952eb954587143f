// npm run bench:prove: the time to prove each example, and the verdicts on seeded mutations of their circuits.
// An argument such as 1-50 runs only those mutations.
import { readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename, join } from 'node:path';
import { loadDesign } from '../jobs/circuit/load.js';
import { CIRCUIT_OPTIONS } from '../jobs/circuit/schema.js';
import { packagePath } from '../jobs/installation.js';
import { resolveOptions } from '../jobs/options.js';
import type { ProveSummary } from '../jobs/prove/prove.js';
import { createContext } from '../jobs/context.js';
import { runJob } from '../jobs/run.js';
import { printVerilog } from '../spec/netlist/verilog.js';
import { mutate, observedChange } from './mutations.js';
import { judged, referencePath, timedWeft } from './timing-support.js';

const [first, last] = (process.argv[2] ?? '1-200').split('-').map(Number);
const examples = readdirSync(packagePath('examples'))
  .map((name) => join(packagePath('examples'), name))
  .filter((path) => path.endsWith('.lotos') && /Try: weft (sim|synth)/.test(readFileSync(path, 'utf8')));
const formula = referencePath('../examples/formula.lotos');
const named = (name: string): string => join(packagePath('examples'), name);

console.log(`${cpus()[0].model}, Node ${process.version}`);
if (process.argv[2] === undefined) {
  const runs = [
    ...[...examples, formula].map((path) => [path]),
    [formula, '--units', 'alu=1,mul=1', '--latency', 'mul=3'],
    [named('fir16.lotos'), '--ii', '1'],
    [named('queue.lotos'), '--control', 'concurrent', '--fifo', 'first=4'],
  ];
  console.table(
    runs.map(([path, ...flags]) => {
      const { verdict, states, seconds } = timedWeft<ProveSummary>('prove', path, ...flags);
      return {
        example: [basename(path), ...flags].join(' '),
        verdict,
        states,
        seconds,
        'under 10 s': judged(seconds < 10),
      };
    }),
  );
}

const targets = [...examples, formula];
const tally = {
  changed: { holds: 0, fails: 0, unknown: 0 },
  'not seen to change': { holds: 0, fails: 0, unknown: 0 },
};
const seconds: number[] = [];
for (let seed = first; seed <= last; seed++) {
  const path = targets[seed % targets.length];
  const request = { command: 'prove', inputs: [path] };
  const [design] = await loadDesign(path, resolveOptions(CIRCUIT_OPTIONS, {}), createContext(request, {}));
  const { module, kind, target } = mutate(design.rtl.module, seed);
  const change = observedChange(design, module, 5, 10_000);
  const start = performance.now();
  const texts = { 'mutant.v': printVerilog(module) };
  const { summary } = await runJob({ ...request, options: { rtl: 'mutant.v', timeLimit: 60 }, texts });
  seconds.push((performance.now() - start) / 1000);
  const { verdict, reason, limit } = summary as ProveSummary;
  if (!verdict) throw new Error(`mutant ${seed} of ${basename(path)} was refused`);
  tally[change ? 'changed' : 'not seen to change'][verdict]++;
  if (verdict !== (change ? 'fails' : 'holds'))
    console.log(
      `${seed} ${basename(path)}, ${kind} in ${target}: ${change ?? 'no change seen'}; ${verdict}: ${reason ?? limit ?? ''}`,
    );
}
console.table(tally);
const { holds, fails, unknown } = tally.changed;
seconds.sort((a, b) => a - b);
console.log(
  `Seconds for a mutant: median ${seconds[seconds.length >> 1].toFixed(2)}, most ${seconds.at(-1)!.toFixed(1)}`,
);
console.log(
  `No changed circuit holds: ${judged(holds === 0)}. At least 95% of them fail: ${judged(fails >= 0.95 * (holds + fails + unknown))}.`,
);
