// Arrays in RAM. WEFT_RANDOM_SPECS and WEFT_RANDOM_FIRST work as in random.test.ts.
import { expect, test } from 'vitest';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { withoutMemories } from '../../spec/netlist/without-memories.js';
import { checkSchedule } from '../../synth/schedule/check.js';
import { printScheduled } from '../../synth/schedule/print-lotos.js';
import { Bench } from '../support/bench.js';
import { build, designOf, done, example, job, outputs, verilatorLint } from '../support/circuits.js';
import { againstIcarus, againstInterpreter, fellSilent } from '../support/differential.js';
import { needProgram } from '../support/judges.js';
import { randomRamSpecification } from '../support/random-ram.js';
import { randomOptions } from '../support/random-specification.js';

test.each([
  ['ice40', 'SB_RAM40_4K', 4],
  ['ecp5', 'DP16KD', 1],
  ['xilinx', 'RAMB18E1', 1],
])('1,024 words of 16 bits map to block RAM on %s', async (target, cell, blocks) => {
  const { cellsByType, cells } = await build(example('echo.lotos'), { yosys: true, target });
  expect(cellsByType[cell]).toBe(blocks);
  expect(cells).toBeLessThan(400);
});

test('the echo mixes in earlier outputs, and silence before the first', async () => {
  const sample = '100:2,8:2,0:2,0:1,0:1000,0:3';
  expect(await outputs(example('echo.lotos'), { sample }, { stall: 40 })).toEqual({
    mixed: '100,8,50,25,0,25',
  });
});

const SWAP = `P (m:array [64] of uint8) := a ?j:uint7 ?k:uint7 ?v:uint8;
  y !m[j] !m[k] !m[j := v][k]; P (m[j := m[k]][k := m[j] + v])`;

test('an old version stays readable, and an index out of range reads 0 and writes nothing', async () => {
  const a = '1:2:5,2:1:1,1:1:3,65:1:9,1:65:0,1:2:0';
  const expected = { y: '0:0:0,5:0:0,6:6:3,0:9:9,9:0:0,0:0:0' };
  expect(designOf(SWAP).rtl.module.memories).toHaveLength(1);
  expect(await outputs(SWAP, { a }, { stall: 50 })).toEqual(expected);
  expect(await outputs(SWAP, { a }, { ram: 65 })).toEqual(expected);
});

test('a reset brings back the first values', () => {
  const bench = Bench.of('P (m:array [64] of uint8) := a ?k:uint6; y !m[k]; P (m[k := 9])');
  const shown = () =>
    bench
      .cycles(75, { a_valid: 1, a_data: 63, y_ready: 1 })
      .flatMap(({ y_valid, y_data }) => (y_valid ? y_data : []));
  expect(shown().slice(0, 2)).toEqual([0, 9]);
  bench.simulator.reset();
  expect(shown().slice(0, 2)).toEqual([0, 9]);
});

test.each([
  ['two versions of one are alive here', 'P (m, old : T) := a ?k:uint6; y !old[k]; P (m[k := 1], m)'],
  ['all the elements of one are read here at once', 'P (m:T) := a ?k:uint6; y !m; P (m[k := 1])'],
  ['this one is given all its elements at once', 'P (m:T) := a ?k:uint6 ?n:T; y !m[k]; P (n)'],
  ['this chooses between two of them', 'P (m:T) := a ?k:uint6; y !m[k]; P (if k = 0 then 0 else m[k := 1])'],
])('an array stays in registers, with a warning, where %s', (reason, text) => {
  const { system, rtl, warnings } = designOf(`type T is array [64] of uint2 endtype ${text}`);
  expect(warnings.map(({ message }) => message)).toEqual([
    `each array [64] of uint2 is kept in registers, not RAM: ${reason}`,
  ]);
  expect(rtl.module.memories).toEqual([]);
  expect(againstInterpreter(system, rtl, 1).verdict).toBe('holds');
});

test('the checker catches two loads at once, and stores out of order', () => {
  const { schedule } = designOf(SWAP).binding.machine;
  const of = (wanted) => [...schedule.start.keys()].filter(({ operator }) => operator === wanted);
  const moved = (item, to) =>
    checkSchedule({ ...schedule, start: new Map(schedule.start).set(item, schedule.start.get(to)) }).join();
  const [loads, stores] = [of('load'), of('store').slice(-2)];
  expect(moved(loads[1], loads[0])).toContain('too many uses of the load port of m');
  expect(moved(stores[0], loads[1])).toContain('the accesses to m are out of order');
  expect(moved(stores[0], stores[1])).toContain('too many uses of the store port of m');
});

test('the checkers see a RAM as registers that behave the same', async () => {
  const { system, rtl } = designOf(SWAP);
  const module = withoutMemories(rtl.module);
  expect(module.memories).toEqual([]);
  expect(againstInterpreter(system, { ...rtl, module }, 1).trial.events).toEqual(
    againstInterpreter(system, rtl, 1).trial.events,
  );
  const text =
    'P (m:array [3] of bool) := a ?k:uint2; ([m[k]] -> z; P (m) [] [not m[k]] -> y; P (m[k := true]))';
  const checked = await job('check', text, { circuit: true, deadlock: true, ram: 2 });
  expect(checked.summary.verdict).toBe('holds');
});

test('the reasons name the port', async () => {
  const { view } = await done('synth', SWAP, { yosys: false }, true);
  const reasons = view.schedule.map(({ reason }) => reason.text).join('\n');
  expect(reasons).toContain('the only port that reads m is busy');
  expect(reasons).toContain('whose address goes to the RAM in step');
});

const first = Number(process.env.WEFT_RANDOM_FIRST ?? 1);
const seeds = Array.from({ length: Number(process.env.WEFT_RANDOM_SPECS ?? 20) }, (_, i) => first + i);
const inRam = (seed) => {
  const options = randomOptions(seed);
  const resources = { ...options.resources, ramWords: 2, clock: [undefined, 60, 1000][seed % 3] };
  return designOf(randomRamSpecification(seed), { ...options, resources });
};

test('many of the random specifications do use RAM', () => {
  const tried = seeds.slice(0, 20);
  expect(tried.filter((seed) => inRam(seed).rtl.module.memories.length > 0).length).toBeGreaterThan(
    tried.length / 3,
  );
});

test.for(seeds)('random specification %i agrees with the interpreter and Icarus', async (seed, context) => {
  const text = randomRamSpecification(seed);
  const { system, binding, rtl } = inRam(seed);
  const { trial, ...verdict } = againstInterpreter(system, rtl, seed);
  expect(verdict, text).toEqual({ verdict: 'holds' });
  expect(fellSilent(trial), text).toBe(false);
  const again = designOf(printScheduled('Fuzz', binding.machine));
  expect(againstInterpreter(system, again.rtl, seed).verdict, text).toBe('holds');

  needProgram(context, 'iverilog');
  const { ok, actual, expected } = await againstIcarus(rtl, trial);
  expect([ok, actual], text).toEqual([true, expected]);
  needProgram(context, 'verilator');
  expect(await verilatorLint('Fuzz', printVerilog(rtl.module)), text).toBe('');
});
