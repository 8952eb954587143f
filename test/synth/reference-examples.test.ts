// Example 2.2 of the LOTOS/HD paper, and Euclid's algorithm, read in place beside the reference data.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { build, icarus, outputs } from '../support/circuits.js';
import { needProgram, referenceData } from '../support/judges.js';

const read = (context, name) => readFileSync(referenceData(context, `../examples/${name}.lotos`), 'utf8');

const FORMULA_STEPS = [
  ['a ?x', 'b ?z'],
  ['a ?y', 'b ?w', 'x1&z2 = x + z', 'x2 = x - z'],
  ['x3 = x1&z2 * x2', 'y1&z3 = y + w', 'y2 = y - w'],
  ['y3 = y1&z3 * y2', 'z4 = x1&z2 + y1&z3'],
  ['c !0 when z4 = 0', 'stop when z4 = 0', 'z1 = x3 + y3 when z4 <> 0', 'z4 = 0'],
  ['z5 = z1 / z4 when z4 <> 0'],
  ['Formula when z4 <> 0', 'd !z5 when z4 <> 0'],
];

const stepTable = ({ steps, schedule }) =>
  Array.from({ length: steps }, (_, i) =>
    schedule
      .flatMap(({ firstStep, label, when }) => (firstStep === i + 1 ? [label, ...when].join(' when ') : []))
      .sort(),
  );

test('the formula has the steps, lifetimes and units of the paper', async (context) => {
  const { view, steps, registers } = await build(read(context, 'formula'));
  expect(stepTable(view)).toEqual(FORMULA_STEPS);
  expect(
    Object.fromEntries(view.lifetimes.map(({ name, firstStep, lastStep }) => [name, [firstStep, lastStep]])),
  ).toEqual({
    ...{ x: [1, 1], z: [1, 1], y: [2, 2], w: [2, 2], x2: [2, 2], 'x1&z2': [2, 3] },
    ...{ x3: [3, 4], 'y1&z3': [3, 3], y2: [3, 3], y3: [4, 4], z4: [4, 5], z1: [5, 5], z5: [6, 7] },
  });
  // The parameter n never reaches an output, so it needs no fifth register.
  expect({ steps, registers }).toEqual({ steps: 7, registers: 4 });
  expect(view.units.map(({ operators }) => operators).sort()).toEqual(['*', '+', '-', '/']);
});

test('once n is shown, it lives through the loop in a fifth register and is updated in step 7', async (context) => {
  const { view, registers } = await build(read(context, 'formula').replace('c!0', 'c!n'));
  expect(registers).toBe(5);
  expect(view.lifetimes.find(({ name }) => name === 'n')).toMatchObject({ firstStep: 0, lastStep: 7 });
  expect(view.schedule.find(({ label }) => label.endsWith('n + 1')).firstStep).toBe(7);
});

test('its schedule, printed as LOTOS/HD, synthesises to the same schedule', async (context) => {
  const first = await build(read(context, 'formula'));
  const second = await build(first.view.scheduledText);
  expect(stepTable(second.view)).toEqual(
    FORMULA_STEPS.map((step) => step.map((label) => label.replace(/&z\d/g, ''))),
  );
});

test.for([{}, { stall: 60 }, { units: 'alu=1,mul=1', latency: 'mul=2' }])(
  'the three test vectors with %j',
  async (options, context) => {
    expect(
      await outputs(read(context, 'formula'), { a: '5,7,1,2,1,2', b: '2,3,5,3,-1,-2' }, options),
    ).toEqual({ c: '0', d: '3,-2' });
  },
);

test('gcd finds greatest common divisors', async (context) => {
  const inputs = { a: '48,17,0,65535,7', b: '18,5,9,255,0' };
  expect(await outputs(read(context, 'gcd'), inputs, { stall: 40 })).toEqual({ result: '6,1,9,255,7' });
});

test.for(['formula', 'gcd'])('%s passes its testbench in Icarus', async (name, context) => {
  needProgram(context, 'iverilog');
  const { rtl, testbench } = await build(read(context, name));
  expect((await icarus([testbench, rtl], '+seed=5')).text).toMatch(/^PASS/);
});
