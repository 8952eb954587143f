// npm run demo: from a specification to Verilog and a Yosys netlist, then a simulation.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

const SPEC = 'examples/distance.lotos';
const OUTPUT = 'build/demo';

function weft(...args: string[]): void {
  console.log(`\n$ weft ${args.join(' ')}`);
  const { status } = spawnSync(process.execPath, ['dist/weft.js', ...args], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

console.log(`${SPEC} reads two points and gives the distance between them.`);
weft('synth', SPEC, '-o', OUTPUT);
weft('sim', SPEC, '--input', 'x=1,4,-60,60', '--input', 'y=-2,2,0,50', '--vcd', `${OUTPUT}/Distance.vcd`);
console.log(`\nThe report is ${resolve(OUTPUT, 'report.html')}\nFor the window, run: npm start`);
