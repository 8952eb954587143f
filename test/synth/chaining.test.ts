// Chaining to a clock period. WEFT_RANDOM_SPECS and WEFT_RANDOM_FIRST work as in random.test.ts.
import { describe, expect, test } from 'vitest';
import { checkBinding } from '../../synth/bind/check.js';
import { criticalPath } from '../../synth/bind/critical-path.js';
import { checkSchedule } from '../../synth/schedule/check.js';
import { printScheduled } from '../../synth/schedule/print-lotos.js';
import { UNLIMITED } from '../../synth/schedule/resources.js';
import { build, designOf, done, job, outputs } from '../support/circuits.js';
import { againstInterpreter, fellSilent } from '../support/differential.js';
import { randomOptions, randomSpecification } from '../support/random-specification.js';

const clocked = (text, clock, units = {}) => designOf(text, { resources: { ...UNLIMITED, clock, units } });

// A 16-bit adder takes 3.4 ns, a register 2, and an output 2 more.
const SUM = 'P := a ?p:int16 ?q:int16 ?r:int16 ?s:int16; y !((p + q) - r) + s; P';

test.each([
  [undefined, 5],
  [5.4, 4],
  [8.7, 3],
  [8.8, 2],
  [100, 2],
])('three additions in a row with a clock of %s ns take %i steps', async (clock, steps) => {
  expect((await build(SUM, { clock })).steps).toBe(steps);
  expect(await outputs(SUM, { a: '1:20:300:4000,0:0:1:0' }, { clock, stall: 50 })).toEqual({ y: '3721,-1' });
});

describe('a clock that is too fast', () => {
  const PRODUCT = 'P := a ?p:int32 ?q:int32;\n y !p * q; P';

  test('is an error at the slowest operation, whose settings work', async () => {
    const [error] = (await job('synth', PRODUCT, { clock: 13, yosys: false })).diagnostics;
    expect(error).toMatchObject({
      message: "--clock 13 is too fast: the path through this 32-bit '*' takes 15.8 ns",
      hint: 'use --clock 15.8, or --latency mul=4',
      location: { line: 2 },
    });
    await build(PRODUCT, { clock: 15.8 });
    await build(PRODUCT, { clock: 13, latency: 'mul=4' });
    expect((await job('synth', PRODUCT, { clock: 15.7, yosys: false })).status).not.toBe('done');
  });

  test('counts the tests of guards', () => {
    expect(() => clocked('P := a ?x:int ?z:int; ([x < z] -> b; P [] [x >= z] -> P)', 4)).toThrow(
      'use --clock 9.8',
    );
  });
});

describe('sharing', () => {
  // The adder feeds the multiplier for y, and the multiplier the adder for z.
  const CROSSED = 'P := a ?p:int8 ?q:int8 ?r:int8; k; y !(p + q) * r; b ?s:int8; k; z !s * q + r; P';
  const TWICE = `P (p, q, r : int8) := y !(p + q) * r; a ?s:int8; Q (s, p, q)
    Q (p, q, r : int8) := z !p * q + r; a ?s:int8; P (s, r, p)`;

  test.each([CROSSED, TWICE])('never closes a loop, with or without limits', async (text) => {
    const inputs = text === TWICE ? { a: '3,4,5,6,7' } : { a: '1:2:3,4:5:6', b: '7,8' };
    const expected = await outputs(text, inputs);
    for (const units of [[], ['alu=1,mul=1']])
      expect(await outputs(text, inputs, { clock: 100, units, stall: 30 })).toEqual(expected);
    expect(new Set(clocked(text, 100, { alu: 1, mul: 1 }).binding.unitOf.values()).size).toBe(2);
  });

  // No unit may lead from a port to a port, which costs one step more than the nine operations need.
  test.each([2, 3, 4])('%i units are all chained in every step', async (alu) => {
    const text =
      'P := x ?a:int16 ?b:int16 ?c:int16; y !((((((((a + b) - c) + a) xor b) + c) - a) + b) xor c) + a; P';
    expect(clocked(text, 25, { alu }).binding.machine.schedule.steps).toBe(Math.ceil(9 / alu) + 1);
    expect(await outputs(text, { x: '1:20:300' }, { clock: 25, units: [`alu=${alu}`], stall: 40 })).toEqual(
      await outputs(text, { x: '1:20:300' }),
    );
  });

  const shareAlike = ({ binding }) => {
    const all = [...binding.unitOf.keys()];
    const shared = ['+', '*'].flatMap((shares) => {
      const operations = all.filter(({ operator }) => operator === shares);
      const unit = { unitClass: shares === '+' ? 'alu' : 'mul', operations };
      return operations.map((operation) => [operation, unit]);
    });
    return { ...binding, unitOf: new Map(shared) };
  };

  test.each([
    ['a planted loop', TWICE],
    ['a planted path from an input to an output', 'P (p, q : int8) := y !p + q; a ?r:int8; P (r + p, p)'],
  ])('%s is caught', (_, text) => {
    const design = clocked(text, 100);
    expect(criticalPath(design.binding).period).toBeLessThan(100);
    expect(criticalPath(shareAlike(design)).period).toBe(Infinity);
  });
});

test('operations wait for the output where their operands are stored anyway', async () => {
  const text = 'P (p, q : int8) := a ?x:int8; y !int16(x) * 3 + int16(p) * 7 - int16(q); P (x, p)';
  const { view } = await done('synth', text, { clock: 25, yosys: false }, true);
  expect(view.registers.map(({ width }) => width)).toEqual([8, 8, 8]);
  expect(view.schedule.map(({ reason }) => reason.text).join()).toContain('put off until it is read');
  expect(await outputs(text, { a: '1,-2,100' }, { clock: 25, stall: 50 })).toEqual({ y: '3,1,285' });
});

test('the checkers catch a chain that is too slow, and one whose operands are not held', () => {
  const { binding } = clocked('P (p, q, r : int16) := y !p + q - r; a ?s:int16; P (s, p, q)', 11);
  const { schedule } = binding.machine;
  const withClock = (clock) => checkSchedule({ ...schedule, resources: { ...UNLIMITED, clock } });
  expect(withClock(11)).toEqual([]);
  expect(withClock(10)[0]).toBe('a chain in step 1 is too slow for the clock');
  expect(withClock(undefined)[0]).toBe('step 1 reads a value that is not ready');
  expect(checkBinding({ ...binding, lifetimes: { ...binding.lifetimes, late: new Set() } })).not.toEqual([]);
});

test('the reasons say what is chained, and why the rest is not', async () => {
  const { view } = await done('synth', SUM, { clock: 8.8, yosys: false }, true);
  expect(view.schedule.slice(1, 5).map(({ reason }) => reason.text)).toEqual([
    'is chained to p, which is received in step 1',
    expect.stringMatching(/^is chained to t\d, which is computed in step 1$/),
    expect.stringMatching(/^is chained to t\d, which is computed in step 2$/),
    expect.stringMatching(/in step 1; a chain would take 12.2 ns, and the clock's period is 8.8$/),
  ]);
});

const first = Number(process.env.WEFT_RANDOM_FIRST ?? 1);
const seeds = Array.from({ length: Number(process.env.WEFT_RANDOM_SPECS ?? 40) }, (_, i) => first + i);

test.each(seeds)('random specification %i meets its clock, or the one that its error names', (seed) => {
  const [text, options] = [randomSpecification(seed), randomOptions(seed)];
  const withClock = (clock) => designOf(text, { ...options, resources: { ...options.resources, clock } });
  let clock = [3, 12, 25, 60, 10_000][seed % 5];
  let design;
  try {
    design = withClock(clock);
  } catch (error) {
    expect(error.message).toContain('use --clock');
    design = withClock((clock = Number(/use --clock ([\d.]+)/.exec(error.message)[1])));
  }
  const { system, binding, rtl } = design;
  expect(criticalPath(binding).period).toBeLessThanOrEqual(clock);
  for (const circuit of [rtl, designOf(printScheduled('Fuzz', binding.machine)).rtl]) {
    const { trial, ...verdict } = againstInterpreter(system, circuit, seed);
    expect(verdict, text).toEqual({ verdict: 'holds' });
    expect(fellSilent(trial), text).toBe(false);
  }
});
