// npm run bench:area: generated circuits beside the plain Verilog in bench/plain/, in cells and in cycles.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadSystem } from '../jobs/circuit/load.js';
import { yosys } from '../jobs/yosys.js';
import { Diagnostics } from '../spec/diagnostics.js';
import type { Circuit, GatePort } from '../spec/netlist/ports.js';
import { range } from '../spec/netlist/verilog-expression.js';
import { printVerilog } from '../spec/netlist/verilog.js';
import { Source } from '../spec/source.js';
import { UNLIMITED } from '../synth/schedule/resources.js';
import { DEFAULT_OPTIONS, synthesise } from '../synth/synthesise.js';

const DESIGNS = ['gcd', 'fir', 'crc', 'uart'];
/** The plain designs chain whatever they can, so ours are built with a clock that allows as much, and without one. */
const CLOCKS = [25, undefined];
const TARGETS = ['generic', 'ice40'] as const;
/** The values that each input gate is given. */
const INPUTS = 200;
/** A frame on a level output: ten bits of eight cycles, from a falling edge on. */
const FRAME = 80;

const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));

function circuitOf(name: string, clock: number | undefined): Circuit {
  const path = join('examples', `${name}.lotos`);
  const diagnostics = new Diagnostics(new Source(path, readFileSync(path, 'utf8')));
  const system = loadSystem(diagnostics, { top: undefined, param: [] });
  return synthesise(system, { ...DEFAULT_OPTIONS, resources: { ...UNLIMITED, clock } }, diagnostics).rtl;
}

/** Each input's values depend on nothing but their number, and each output's are printed. */
function driver({ name, direction, handshake, data }: GatePort, seed: number): string {
  const show = (value: string): string => `begin $display("${name} %h", ${value}); last = cycle; end`;
  if (!handshake)
    return `reg [${FRAME - 1}:0] frame = -1;
      always @(posedge clk) if (!rst) begin
        frame = {frame, ${data!.name}};
        if (!frame[${FRAME - 1}]) begin ${show('frame')} frame = -1; end
      end`;
  const [valid, ready] = [handshake.valid.name, handshake.ready.name];
  const goes = `{$random} % 100 >= stall`;
  if (direction === 'output')
    return `always @(posedge clk) begin if (${valid} && ${ready}) ${show(data!.name)} ${ready} <= ${goes}; end`;
  return `integer ${name}_seed = ${seed}, ${name}_left = ${INPUTS};
    always @(posedge clk) if (!${valid} || ${ready}) begin
      ${valid} <= 0;
      if (${name}_left > 0 && ${goes}) begin
        ${valid} <= 1; ${data!.name} <= $random(${name}_seed) >> 8; ${name}_left = ${name}_left - 1;
      end
    end`;
}

/** What a module with the circuit's ports puts out in Icarus, and the cycle of the last of it. */
function simulate(
  { module, gates }: Circuit,
  verilog: string,
  stall: number,
): { outputs: string; cycles: number } {
  const declared = module.ports.map(({ signal: { name, width }, direction }) =>
    direction === 'input'
      ? `reg ${range(width)}${name} = ${Number(name === 'rst')};`
      : `wire ${range(width)}${name};`,
  );
  const bench = `module bench;
    ${declared.join('\n')}
    integer cycle = 0, last = 0, stall = ${stall};
    ${module.name} dut (${module.ports.map(({ signal: { name } }) => `.${name}(${name})`).join()});
    always #1 clk = !clk;
    always @(posedge clk) begin
      rst <= 0; cycle <= cycle + 1;
      if (cycle > last + 2000) begin $display("%0d", last); $finish; end
    end
    ${gates.map(driver).join('\n')}
  endmodule`;
  writeFileSync(join(folder, 'all.v'), `${bench}\n${verilog}`);
  execFileSync('iverilog', ['-o', 'sim', 'all.v'], { cwd: folder });
  const lines = execFileSync('vvp', ['-n', 'sim'], { cwd: folder, encoding: 'utf8' }).split('\n');
  const outputs = lines.filter((line) => /^\w+ [\da-f]+$/.test(line));
  if (outputs.length < INPUTS / 4) throw new Error(`${module.name} gave only ${outputs.length} outputs`);
  return { outputs: outputs.join(), cycles: Number(lines.find((line) => /^\d+$/.test(line))) };
}

async function compare(name: string, clock: number | undefined): Promise<Record<string, string | number>> {
  const circuit = circuitOf(name, clock);
  const both = [printVerilog(circuit.module), readFileSync(join('bench', 'plain', `${name}.v`), 'utf8')];
  const runs = [0, 40].flatMap((stall) => both.map((verilog) => simulate(circuit, verilog, stall)));
  if (runs.some(({ outputs }) => outputs !== runs[0].outputs))
    throw new Error(`the two ${name} circuits differ`);
  const beside = (ours: number, plain: number): string => `${ours} / ${plain} = ${(ours / plain).toFixed(2)}`;
  const row: Record<string, string | number> = { design: name, '--clock': clock ?? 'none' };
  for (const target of TARGETS) {
    const [ours, plain] = [await yosys.map(both[0], target), await yosys.map(both[1], target)];
    row[`${target} cells`] = beside(ours.cells, plain.cells);
  }
  return { ...row, cycles: beside(runs[0].cycles, runs[1].cycles) };
}

try {
  console.log(`Weft / plain Verilog. Cycles are for ${INPUTS} values on each input, with no stall.`);
  const rows = [];
  for (const clock of CLOCKS) for (const name of DESIGNS) rows.push(await compare(name, clock));
  console.table(rows);
} finally {
  rmSync(folder, { recursive: true });
}
