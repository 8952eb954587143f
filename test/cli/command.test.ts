import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, weft } from '../support/command.js';

const ECHO = 'Echo := a ?x:int8; b !-x; Echo';

function withSpec(text = ECHO, name = 'echo.lotos') {
  const folder = scratch({ [name]: text });
  return { folder, spec: join(folder, name) };
}

test('synth writes its files and prints one JSON object', () => {
  const { folder, spec } = withSpec();
  const { status, stdout } = weft('synth', spec, '-o', join(folder, 'a b/out'), '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    top: 'Echo',
    steps: 3,
    registers: 1,
    cells: expect.any(Number),
  });
  expect(readdirSync(join(folder, 'a b/out')).sort()).toEqual([
    'Echo.netlist.v',
    'Echo.scheduled.lotos',
    'Echo.v',
    'Echo_tb.v',
    'report.html',
  ]);
});

test('sim prints signed outputs and writes a waveform', () => {
  const { folder, spec } = withSpec();
  const { stdout } = weft(
    'sim',
    spec,
    '--input',
    'a=5,-128',
    '--input',
    'a=0x10',
    '--vcd',
    join(folder, 'run.vcd'),
    '--json',
  );
  expect(JSON.parse(stdout)).toMatchObject({ outputs: { b: ['-5', '-128', '-16'] }, end: 'idle' });
  const vcd = readFileSync(join(folder, 'run.vcd'), 'utf8');
  const [, code] = /\$var wire 8 (\S+) b_data \[7:0\] \$end/.exec(vcd);
  expect(vcd.split('\n#20\n')[1].split('#')[0]).toContain(`b11111011 ${code}\n`);
});

test('sim stops at --cycles, and --top and --param choose the start', () => {
  const { spec } = withSpec(`${ECHO}\nCount (n:uint8) := y !n; Count (n + 1)`);
  const { stdout } = weft('sim', spec, '--top', 'Count', '--param', 'n=254', '--cycles', '3', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ outputs: { y: ['254', '255', '0'] }, end: 'limit' });
});

test('a time limit gives unknown', () => {
  const { spec } = withSpec('Spin (n:uint64) := [n <> 1] -> Spin (n + 2)');
  const { status, stdout } = weft('sim', spec, '--cycles', '1e12', '--time-limit', '0.2', '--json');
  expect([status, JSON.parse(stdout).verdict]).toEqual([3, 'unknown']);
});

test('bad input exits with 2, names its place and writes nothing', () => {
  const { folder, spec } = withSpec('P := a ?x:int;\n  b !y; P');
  const { status, stdout, stderr } = weft('synth', spec, '-o', join(folder, 'out'), '--json');
  expect(status).toBe(2);
  expect(stderr).toContain(`${spec}:2:6: unknown value 'y'\n  2 |   b !y; P\n    |      ^`);
  expect(JSON.parse(stdout).diagnostics).toHaveLength(1);
  expect(existsSync(join(folder, 'out'))).toBe(false);
});

test.each([
  [['synth', 'missing.lotos'], 'there is no such file'],
  [['synth'], 'missing required argument'],
  [['sinth', 'SPEC'], 'Did you mean synth?'],
  [['synth', 'SPEC', '--units', 'fpu=1'], "no class of units 'fpu'"],
  [['synth', 'SPEC', '--units', 'mul=0'], 'must be from 1'],
  [['synth', 'SPEC', '--target', 'asic'], 'one of generic'],
  [['synth', 'SPEC', '--top', 'Ecko'], "did you mean 'Echo'?"],
  [['synth', 'SPEC', '--param', 'n=1'], "no parameter 'n'"],
  [['synth', 'SPEC', '--no-yosys', '-o', 'SPEC'], 'cannot write'],
  [['sim', 'SPEC', '--input', 'b=1'], 'not an input gate'],
  [['sim', 'SPEC', '--input', 'a=128'], 'int8 holds -128 to 127'],
  [['sim', 'SPEC', '--cycles', 'many'], 'a whole number'],
])('weft %j is refused: %s', (args, cause) => {
  const { spec } = withSpec();
  const { status, stderr } = weft(...args.map((arg) => (arg === 'SPEC' ? spec : arg)));
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test("a file's name stays a comment in the Verilog", () => {
  const { folder, spec } = withSpec(ECHO, 'x\n`include "y" *é.lotos');
  expect(weft('synth', spec, '-o', folder, '--no-yosys').status).toBe(0);
  expect(readFileSync(join(folder, 'Echo.v'), 'utf8').split('\n')[0]).toContain(
    'from x ?include "y" *?.lotos.',
  );
});

test('the library exports only what it promises', async () => {
  const library = await import('../../dist/library.js');
  expect(Object.keys(library).sort()).toEqual(['formatDiagnostic', 'runJob']);
  const { summary } = await library.runJob({
    command: 'sim',
    inputs: ['e.lotos'],
    texts: { 'e.lotos': ECHO },
    options: { input: ['a=3'] },
  });
  expect(summary.outputs).toEqual({ b: ['-3'] });
});
