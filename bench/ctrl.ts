// CTRL beside MCL, on the same properties of a specification and of a circuit.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CheckSummary } from '../jobs/check/check.js';
import { packagePath } from '../jobs/installation.js';
import { withCommas } from '../spec/words.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { timedWeft } from './timing-support.js';

interface Case {
  readonly model: string;
  readonly parameter: string;
  readonly property: string;
  readonly mcl: string;
  readonly ctrl: string;
}

/** Each holds. The crossing's ticks list tick_a, tick_b, send, word, busy, arrived and copy. */
const CASES: readonly Case[] = [
  {
    model: 'scheduler.lotos',
    parameter: 'n=13',
    property: 'a start stays possible',
    mcl: '[true*] <true*> <{start ...}> true',
    ctrl: 'AG EF enabled(start)',
  },
  {
    model: 'crossing.v',
    parameter: 'WIDTH=4',
    property: 'busy after a send',
    mcl: '[true* . {tick !1 ?any !1 ?any !0 ...} . {tick ?any ?any ?any ?any !0 ...}] false',
    ctrl: 'AG{true* . (tick_a and send and not busy)} busy',
  },
];

const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));
console.log(`${HARDWARE}\n`);
printHeader('Model', 'Property', 'Logic', 'States', 'Transitions', 'Seconds');
for (const { model, parameter, property, ...formulas } of CASES) {
  for (const [logic, formula] of Object.entries(formulas)) {
    const file = join(folder, `formula.${logic}`);
    writeFileSync(file, formula);
    const args = [packagePath(`examples/${model}`), '--param', parameter, '--formula', file, '--no-vacuity'];
    const { states, transitions, seconds } = timedWeft<CheckSummary>('check', ...args);
    printRow(
      `\`${model}\`, ${parameter}`,
      property,
      logic.toUpperCase(),
      withCommas(Number(states)),
      withCommas(transitions!),
      seconds,
    );
  }
}
rmSync(folder, { recursive: true });
