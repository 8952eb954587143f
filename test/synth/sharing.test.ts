// Unit limits, conflicts, and the checkers of schedules and bindings.
import { describe, expect, test } from 'vitest';
import { checkConformance } from '../../checkers/conformance.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { checkBinding } from '../../synth/bind/check.js';
import { generateRtl } from '../../synth/rtl/generate.js';
import { checkSchedule } from '../../synth/schedule/check.js';
import { DEFAULT_OPTIONS } from '../../synth/synthesise.js';
import { build, designOf, done, icarus, outputs, systemOf } from '../support/circuits.js';
import { againstIcarus, againstInterpreter } from '../support/differential.js';
import { needProgram } from '../support/judges.js';

const DOT = 'P := a ?p:int16 ?q:int16 ?r:int16 ?s:int16; y !(p * q + r * s) - (p * r + q * s); P';

test.each([
  [{}, 5, 4],
  [{ units: 'mul=2' }, 6, 2],
  [{ units: 'mul=1,alu=1' }, 8, 1],
  [{ latency: 'mul=3' }, 7, 4],
  [{ units: 'mul=1', latency: 'mul=2' }, 12, 1],
  [{ units: 'mul=1', latency: 'mul=2', pipelined: 'mul' }, 9, 1],
])('%j gives %i steps with %i multipliers', async (options, steps, multipliers) => {
  const { view } = await build(DOT, options);
  expect([view.steps, view.units.filter(({ operators }) => operators === '*').length]).toEqual([
    steps,
    multipliers,
  ]);
  expect(await outputs(DOT, { a: '300:-70:5:11' }, { ...options, stall: 50 })).toEqual({
    y: `${300 * -70 + 55 - (1500 - 770)}`,
  });
});

describe('multiplexers are counted', () => {
  const HOLD = 'P (p, q : int16) := a ?r:int16;';

  test('operands change places where that saves one', async () => {
    const text = `${HOLD} ([r < 0] -> y !p * r; P (q, r) [] [r >= 0] -> b ?s:int16; y !s * p; P (q, s))`;
    const [unit, ...others] = new Set(designOf(text).binding.unitOf.values());
    expect([unit.swapped.size, others]).toEqual([1, []]);
    expect(await outputs(text, { a: '-2,-3,-4,5', b: '7' })).toEqual({ y: '0,0,8,-21' });
  });

  test('products with different constants keep units of their own, unless a limit says otherwise', async () => {
    const text = `${HOLD} y !r * 3; b ?s:int16; y !s * 5; P (p, q)`;
    expect([(await build(text)).units, (await build(text, { units: 'mul=1' })).units]).toEqual([2, 1]);
  });
});

describe('conflicts', () => {
  test('parallel events on one gate take turns, and the report says so', async () => {
    const text = 'P := y !1; exit |||\n y !2; exit';
    expect(await outputs(text)).toEqual({ y: '1,2' });
    expect((await build(text)).view.notes[0]).toBe(
      "Line 2: parallel events share gate 'y'; this one goes after the one on line 1.",
    );
  });

  test('partners that compute different functions are compared, with a warning', async () => {
    const text =
      'P := a ?x:int; hide g in (g ?u:int [u = x + x]; exit |[g]| g ?v:int [v = x * x]; y !v; exit) >> P';
    expect((await done('lint', text)).diagnostics[0].message).toContain(
      'compute their value in different ways',
    );
    expect(await outputs(text, { a: '2,0,3,2' })).toEqual({ y: '4,0' });
  });

  test('repeated events on a hidden gate pair up in order', async () => {
    expect(await outputs('P := hide g in g !1; g !2; stop |[g]| g ?u:int; g ?v:int; y !u - v; stop')).toEqual(
      { y: '-1' },
    );
  });

  test('a process that waits for input does not hold up a parallel one', async () => {
    const text = `Top := hide m in (Read |[m]| Spell) ||| Echo
      Read := a ?n:uint4; m !n; Read
      Spell := m ?n:uint4; Count (n)
      Count (n:uint4) := [n = 0] -> Spell [] [n > 0] -> y !n; Count (n - 1)
      Echo := b ?x:int; z !x; Echo`;
    expect(await outputs(text, { a: '3,2', b: '7,8,9,10,11' }, { stall: 30 })).toEqual({
      y: '3,2,1,2,1',
      z: '7,8,9,10,11',
    });
    expect(await outputs(text, { b: '7' })).toEqual({ y: '', z: '7' });
  });
});

describe('planted faults', () => {
  const rebuilt = ({ system }, binding) =>
    generateRtl('P', system.specification.source, binding, DEFAULT_OPTIONS);

  test('any two live values in one register are caught by the checker, the interpreter and the testbench', async (context) => {
    const design = designOf(DOT);
    const { system, binding, rtl } = design;
    const { trial } = againstInterpreter(system, rtl, 1);
    const products = [...binding.registerOf.keys()].filter(({ operator }) => operator === '*');
    expect(products).toHaveLength(4);
    for (const victim of products.slice(1)) {
      const faulty = {
        ...binding,
        registerOf: new Map(binding.registerOf).set(victim, binding.registerOf.get(products[0])),
      };
      expect(checkBinding(faulty)[0]).toContain('after its register is overwritten');
      expect(againstInterpreter(system, rebuilt(design, faulty), 1).verdict).toBe('fails');
      needProgram(context, 'iverilog');
      expect((await againstIcarus(rebuilt(design, faulty), trial)).text).toContain('y_data is wrong');
    }
  });

  test('a register that is safe only when nothing stalls is caught', () => {
    const design = designOf(
      'P := a ?p:uint8; (y !p; exit(any uint8) ||| b ?q:uint8; exit(q)) >> accept q:uint8 in z !q; P',
    );
    const [p, q] = design.binding.registerOf.keys();
    const faulty = {
      ...design.binding,
      registerOf: new Map(design.binding.registerOf).set(q, design.binding.registerOf.get(p)),
    };
    expect(checkBinding(design.binding)).toEqual([]);
    expect(checkBinding(faulty)).toHaveLength(1);
    expect(againstInterpreter(design.system, rebuilt(design, faulty), 1).verdict).toBe('fails');
  });

  test('two operations in one unit at once are caught', () => {
    const { binding } = designOf(DOT);
    const [first, second] = binding.unitOf.keys();
    expect(
      checkBinding({ ...binding, unitOf: new Map(binding.unitOf).set(second, binding.unitOf.get(first)) })[0],
    ).toContain('one unit at once');
  });

  test('anything moved a step earlier, and a unit too many, are caught', () => {
    const { schedule } = designOf(DOT).binding.machine;
    for (const [item, step] of schedule.start) {
      expect(checkSchedule({ ...schedule, start: new Map(schedule.start).set(item, step - 1) })).not.toEqual(
        [],
      );
    }
    expect(checkSchedule({ ...schedule, resources: { ...schedule.resources, units: { mul: 3 } } })).toEqual([
      'too many uses of mul in step 2',
    ]);
  });

  test.for([
    [
      'valid that falls',
      'assign y_valid = ',
      'reg odd = 0; always @(posedge clk) odd <= ~odd; assign y_valid = (y_ready | odd) & ',
      'fell before it was taken',
    ],
    ['an output that is X', /assign y_data = \w+/, "assign y_data = 16'bx", 'X or Z'],
    ['a circuit that hangs', 'assign a_ready = ', "assign a_ready = 1'b0 & ", 'FAIL'],
  ])('the testbench catches %s', async ([, right, wrong, complaint], context) => {
    needProgram(context, 'iverilog');
    const { rtl, testbench } = await build(DOT);
    const { ok, text } = await icarus([testbench, rtl.replace(right, wrong)]);
    expect([ok, text]).toEqual([false, expect.stringContaining(complaint)]);
  });

  test('the conformance check refuses a wrong order or an early done, and owns up to its limit', () => {
    const system = systemOf('P := a; b; c; stop');
    const events = (...cycles) =>
      cycles.map((cycle, gate) => ({ cycle, gate, data: 0n })).sort((x, y) => x.cycle - y.cycle);
    expect(checkConformance(system, events(0, 1, 1), true)).toEqual({ verdict: 'holds' });
    expect(checkConformance(system, events(0, 2, 1), false)).toMatchObject({
      verdict: 'fails',
      trace: ['a', 'c'],
    });
    expect(checkConformance(system, events(0, 1), true).reason).toContain('can go on');
    const spinning = systemOf('P [a] (n:int) := i; P [a] (n + 1)');
    expect(checkConformance(spinning, events(0), false, { maxStates: 100 }).verdict).toBe('unknown');
  });
});

test('the same text gives the same bytes', () => {
  expect(printVerilog(designOf(DOT).rtl.module)).toBe(printVerilog(designOf(DOT).rtl.module));
});
