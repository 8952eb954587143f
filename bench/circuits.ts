// npm run bench:circuits: the netlist simulator beside Icarus Verilog, and the time to synthesise.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadSystem } from '../jobs/circuit/load.js';
import { NetlistSimulator } from '../simulators/netlist/simulator.js';
import { Diagnostics } from '../spec/diagnostics.js';
import type { Module, Signal } from '../spec/netlist/netlist.js';
import { range } from '../spec/netlist/verilog-expression.js';
import { printVerilog } from '../spec/netlist/verilog.js';
import { xorshift32 } from '../spec/random.js';
import { Source } from '../spec/source.js';
import { DEFAULT_OPTIONS, synthesise } from '../synth/synthesise.js';
import { LARGE_SPECIFICATIONS } from './large-specifications.js';

const folder = mkdtempSync(join(tmpdir(), 'weft-bench-'));

/** The median of three runs, in seconds. */
function timed<Result>(work: () => Result): [number, Result] {
  const runs = [0, 1, 2].map((): [number, Result] => {
    const start = performance.now();
    const result = work();
    return [(performance.now() - start) / 1000, result];
  });
  return runs.sort(([a], [b]) => a - b)[1];
}

function portsOf({ ports }: Module, wanted: 'input' | 'output'): Signal[] {
  return ports.slice(2).flatMap(({ signal, direction }) => (direction === wanted ? signal : []));
}

// Both simulators draw a new value for every input in every cycle, and hash the low word of every output.

function runWeft(module: Module, cycles: number): number {
  const simulator = new NetlistSimulator(module);
  const { bits } = simulator;
  const withSlot = (signal: Signal): { signal: Signal; slot: number } => ({
    signal,
    slot: signal.width > 32 ? -1 : simulator.slot(signal),
  });
  const [inputs, outputs] = [portsOf(module, 'input').map(withSlot), portsOf(module, 'output').map(withSlot)];
  let [random, hash] = [1, 0];
  for (let cycle = 0; cycle < cycles; cycle++) {
    for (const { signal, slot } of inputs) {
      random = xorshift32(random);
      if (slot < 0) simulator.set(signal, BigInt(random));
      else bits[slot] = random & (-1 >>> (32 - signal.width));
    }
    simulator.settle();
    for (const { signal, slot } of outputs)
      hash =
        (Math.imul(hash, 31) + (slot < 0 ? Number(BigInt.asIntN(32, simulator.get(signal))) : bits[slot])) |
        0;
    simulator.clock();
  }
  return hash >>> 0;
}

function compileIcarus(module: Module, cycles: number): () => number {
  const draw =
    'random = random ^ (random << 13); random = random ^ (random >> 17); random = random ^ (random << 5);';
  const bench = `module bench;
    ${module.ports.map(({ signal, direction }) => `${direction === 'input' ? 'reg' : 'wire'} ${range(signal.width)}${signal.name};`).join('\n')}
    ${module.name} dut (${module.ports.map(({ signal }) => signal.name).join()});
    reg [31:0] random = 1, hash = 0;
    initial begin
      clk = 0; rst = 1; #1 clk = 1; #1 clk = 0; rst = 0;
      repeat (${cycles}) begin
        ${portsOf(module, 'input')
          .map(({ name }) => `${draw} ${name} = random;`)
          .join('\n')}
        #1 ${portsOf(module, 'output')
          .map(({ name }) => `hash = hash * 31 + ${name};`)
          .join('\n')}
        clk = 1; #1 clk = 0;
      end
      $display("%0d", hash);
    end
  endmodule`;
  writeFileSync(join(folder, 'all.v'), `${bench}\n${printVerilog(module)}`);
  execFileSync('iverilog', ['-o', 'sim', 'all.v'], { cwd: folder });
  return () => Number(execFileSync('vvp', ['-n', 'sim'], { cwd: folder, encoding: 'utf8' }));
}

function compareSimulators(design: string, text: string, cycles: number): Record<string, string | number> {
  const diagnostics = new Diagnostics(new Source(design, text));
  const { module } = synthesise(
    loadSystem(diagnostics, { top: undefined, param: [] }),
    DEFAULT_OPTIONS,
    diagnostics,
  ).rtl;
  const [icarus, expected] = timed(compileIcarus(module, cycles));
  const [weft, hash] = timed(() => runWeft(module, cycles));
  if (hash !== expected) throw new Error(`the simulators disagree on ${design}`);
  const rate = (seconds: number): number => Math.round(cycles / seconds / 1000);
  return {
    design,
    cycles,
    'Icarus kHz': rate(icarus),
    'Weft kHz': rate(weft),
    ratio: Math.round(icarus / weft),
  };
}

function timeSynthesis(shape: string, text: string): Record<string, string | number> {
  const path = join(folder, 'large.lotos');
  writeFileSync(path, text);
  const args = ['dist/weft.js', 'synth', path, '-o', join(folder, 'out'), '--no-yosys', '--json'];
  const [seconds, json] = timed(() => execFileSync(process.execPath, args, { encoding: 'utf8' }));
  const { steps, registers } = JSON.parse(json) as Record<string, number>;
  return { shape, steps, registers, seconds: Number(seconds.toFixed(2)) };
}

try {
  console.log(`${cpus()[0].model}, Node ${process.version}. Each figure is the median of three runs.`);
  console.log('\nThe whole of `weft synth --no-yosys` on 2,000 events, with start-up, testbench and report:');
  console.table(Object.entries(LARGE_SPECIFICATIONS).map(([shape, text]) => timeSynthesis(shape, text)));

  console.log("\nSimulation. Weft's time includes compiling the netlist; Icarus's is that of vvp alone:");
  const examples = readdirSync('examples').filter(
    (name) =>
      name.endsWith('.lotos') && /Try: weft (sim|synth)/.test(readFileSync(join('examples', name), 'utf8')),
  );
  console.table([
    ...examples.map((name) => compareSimulators(name, readFileSync(join('examples', name), 'utf8'), 300_000)),
    compareSimulators(
      '64-bit multiply and divide',
      'P (s:int64) := a ?x:int64; b !s * x / (x + 3); P (s + x)',
      300_000,
    ),
    compareSimulators('2,000 events', LARGE_SPECIFICATIONS['one chain of operations'], 30_000),
  ]);
} finally {
  rmSync(folder, { recursive: true });
}
