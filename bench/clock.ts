// npm run bench:clock: the delay model beside nextpnr's timing of the same circuits on an iCE40 HX8K.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadSystem } from '../jobs/circuit/load.js';
import { yosys } from '../jobs/yosys.js';
import { Diagnostics } from '../spec/diagnostics.js';
import { printVerilog } from '../spec/netlist/verilog.js';
import { Source } from '../spec/source.js';
import { criticalPath } from '../synth/bind/critical-path.js';
import { elaborate } from '../synth/flow/elaborate.js';
import { generateRtl } from '../synth/rtl/generate.js';
import { UNLIMITED } from '../synth/schedule/resources.js';
import { scheduleAndBind } from '../synth/stages.js';
import { DEFAULT_OPTIONS } from '../synth/synthesise.js';

/** Both operands and the result are in registers, since nextpnr's frequency leaves out paths from and to pins. */
const between = (type: string, formula: string): string =>
  `P := a ?p:${type} ?q:${type}; Q (p, q)  Q (p, q : ${type}) := R (${formula})  R (r:${type}) := y !r; P`;

const CASES: Readonly<Record<string, string>> = {
  '16-bit +': between('uint16', 'p + q'),
  '64-bit +': between('uint64', 'p + q'),
  'three 16-bit in a chain': between('uint16', '((p + q) xor p) - q'),
  '32-bit shift': between('uint32', 'p shl q[4:0]'),
  '16-bit *': between('uint16', 'p * q'),
  '32-bit *': between('uint32', 'p * q'),
  '32-bit /': between('int32', 'p / q'),
  ...Object.fromEntries(
    ['gcd', 'crc', 'distance', 'dma', 'echo'].map((name) => [
      name,
      readFileSync(`examples/${name}.lotos`, 'utf8'),
    ]),
  ),
};

const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));

async function compare(design: string, text: string): Promise<Record<string, string | number>> {
  const source = new Source(design, text);
  const diagnostics = new Diagnostics(source);
  const flow = elaborate(loadSystem(diagnostics, { top: undefined, param: [] }), diagnostics);
  const binding = scheduleAndBind(flow, { ...UNLIMITED, clock: 30 });
  const files = { 'design.v': printVerilog(generateRtl('Top', source, binding, DEFAULT_OPTIONS).module) };
  const mapped = await yosys.run({ script: 'read_verilog design.v; synth_ice40 -json design.json', files });
  writeFileSync(join(folder, 'design.json'), mapped['design.json']);
  const args = ['--hx8k', '--package', 'ct256', '--json', 'design.json', '--seed', '1'];
  const { stderr, error } = spawnSync('nextpnr-ice40', args, { cwd: folder, encoding: 'utf8' });
  if (error) throw new Error('this needs nextpnr-ice40 on the path');
  const routed = 1000 / Number([...stderr.matchAll(/Max frequency.*?: ([\d.]+) MHz/g)].at(-1)![1]);
  const { period } = criticalPath(binding);
  return { design, 'model ns': period, 'nextpnr ns': routed.toFixed(1), ratio: (routed / period).toFixed(2) };
}

try {
  const rows = [];
  for (const [design, text] of Object.entries(CASES)) rows.push(await compare(design, text));
  console.table(rows);
} finally {
  rmSync(folder, { recursive: true });
}
