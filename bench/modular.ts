// Proofs on projections, beside the same properties on the whole product.
import type { CheckSummary } from '../jobs/check/check.js';
import { packagePath } from '../jobs/installation.js';
import type { ModularOutcome } from '../jobs/modular/finding.js';
import { runJob } from '../jobs/run.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged } from './timing-support.js';

interface Case {
  readonly file: string;
  readonly param: string;
  readonly property: string;
  readonly verdict: string;
  readonly whole?: boolean;
}

const MAX_COMPONENTS = 4;
const RING = { file: 'token-ring.sync', property: 'served', verdict: 'holds' };
const MESH = { file: 'router.sync', property: 'lossless', verdict: 'holds' };
const CASES: readonly Case[] = [
  { ...RING, param: 'n=14', whole: true },
  { ...RING, param: 'n=14' },
  { ...RING, param: 'n=50' },
  { ...RING, param: 'n=1000' },
  { ...RING, param: 'n=50,jabber=17', verdict: 'fails' },
  { ...MESH, param: 'width=8,height=8' },
  { ...MESH, param: 'width=8,height=8,spare=1', verdict: 'fails' },
];

console.log(`${HARDWARE}\n`);
printHeader('Example', 'Options', 'Verdict', 'Most automata', 'Most states', 'CPU seconds', 'Met');
for (const { file, param, property, verdict, whole = false } of CASES) {
  const start = process.cpuUsage();
  const { summary } = await runJob({
    command: 'check',
    inputs: [packagePath(`examples/${file}`)],
    options: { param: [param], property: [property], whole },
  });
  const { user, system } = process.cpuUsage(start);
  const found = summary as CheckSummary & ModularOutcome;
  const automata = Math.max(...found.instances.map(({ components }) => components.length));
  const states = Math.max(...found.instances.map((instance) => instance.states));
  printRow(
    file,
    `\`--param ${param}${whole ? ' --whole' : ''}\``,
    found.verdict,
    ...(found.verdict === 'holds' ? [automata, states.toLocaleString('en-US')] : ['', '']),
    (user + system) / 1e6,
    judged(found.verdict === verdict && (whole || automata <= MAX_COMPONENTS)),
  );
}
