import { describe, expect, test } from 'vitest';
import { checkConformance } from '../../checkers/conformance.js';
import { checkModuloSchedule } from '../../synth/pipeline/check.js';
import { build, designOf, done, example, icarus, job, outputs } from '../support/circuits.js';
import { againstInterpreter } from '../support/differential.js';
import { needProgram } from '../support/judges.js';

const FIR = example('fir16.lotos');
const TAPS = [-3, -7, -5, 9, 35, 69, 101, 119, 119, 101, 69, 35, 9, -5, -7, -3];
const SAMPLES = Array.from({ length: 200 }, (_, i) => ((i * i * 37 + i) % 256) - 128);
const FILTERED = SAMPLES.map((_, i) => TAPS.reduce((sum, tap, k) => sum + tap * (SAMPLES[i - k] ?? 0), 0));

/** Offers the samples, and prints the cycle and the value of each handshake. Each side stalls in `stalls` cycles of 4. */
const firBench = (stalls) => `module bench;
  reg clk = 0, rst = 1, valid = 0, ready = 0;
  reg [7:0] samples [0:${SAMPLES.length - 1}];
  integer next = 0, cycle = 0;
  wire takes, gives;
  wire signed [17:0] result;
  Fir16 dut (.clk(clk), .rst(rst), .sample_valid(valid), .sample_ready(takes), .sample_data(samples[next]),
    .filtered_valid(gives), .filtered_ready(ready), .filtered_data(result));
  initial begin ${SAMPLES.map((x, i) => `samples[${i}] = ${x};`).join(' ')} #12 rst = 0; #40000 $finish; end
  always #5 clk = ~clk;
  always @(posedge clk) if (!rst) begin
    cycle <= cycle + 1;
    if (valid && takes) begin $display("in %0d", cycle); next <= next + 1; end
    if (!valid || takes) valid <= next + valid < ${SAMPLES.length} && ($random & 3) >= ${stalls};
    if (gives && ready) $display("out %0d", result);
    ready <= ($random & 3) >= ${stalls};
  end
endmodule`;

async function runFir(options, stalls) {
  const { rtl, ii } = await build(FIR, options);
  const { text } = await icarus([firBench(stalls), rtl]);
  const numbers = (word) =>
    Array.from(text.matchAll(new RegExp(`^${word} (-?\\d+)`, 'gm')), ([, n]) => Number(n));
  return { ii, taken: numbers('in'), results: numbers('out') };
}

describe('the FIR filter of 16 taps, in Icarus', () => {
  const SETTINGS = [
    { ii: 1 },
    { ii: 1, clock: 16 },
    { ii: 1, latency: ['mul=3'], pipelined: ['mul'] },
    { ii: 4, units: ['mul=4,alu=4'] },
    { ii: 8, units: ['mul=4'], latency: ['mul=2'] },
  ];
  test.for(SETTINGS)(
    'takes a sample every interval, and loses none to stalls: %j',
    async (options, context) => {
      needProgram(context, 'iverilog');
      const { ii, taken, results } = await runFir(options, 0);
      expect(ii).toBe(options.ii);
      expect(taken.slice(1).map((cycle, i) => cycle - taken[i])).toEqual(Array(SAMPLES.length - 1).fill(ii));
      expect(results).toEqual(FILTERED);
      expect((await runFir(options, 2)).results).toEqual(FILTERED);
    },
  );
});

const MAC = 'Mac (sum:int16) := a ?x:int16; b ?y:int16; let next = sum + x * y in c !next; Mac (next)';
const DOT = `Start := size ?n:uint8; Sum (n, 0)
  Sum (n:uint8, sum:int16) := [n = 0] -> total !sum; Start [] [n <> 0] -> a ?x:int16; Sum (n - 1, sum + x * x)`;

test('a loop-carried sum takes a pair in each cycle, and drains when an input is missing', async () => {
  const { summary } = await done('sim', MAC, { ii: 1, input: ['a=1,2,3,4,5', 'b=10,10,10,10'] });
  expect(summary.outputs.c).toEqual(['10', '30', '60', '100']);
  expect(summary.cycles).toBeLessThan(10);
});

test('an inner loop is entered again after each exit, even one with no iteration', async () => {
  const inputs = { size: '3,0,2', a: '1,2,3,4,5' };
  expect(await outputs(DOT, inputs, { ii: 1, stall: 40 })).toEqual({ total: '14,0,41' });
  const cycles = async (options) =>
    (await done('sim', DOT, { input: ['size=100', `a=${Array(100).fill(1)}`], ...options })).summary.cycles;
  expect(await cycles({ ii: 1 })).toBeLessThan(110);
  expect(await cycles({})).toBeGreaterThan(290);
});

test('a long sum of products needs registers in proportion to its length', async () => {
  const xs = TAPS.map((_, k) => `x${k}`);
  const sum = xs.map((x, k) => `${x} * ${2 * k + 3}`).join(' + ');
  const text = `P (${xs.slice(1)} : int16) := a ?x0:int16; b !${sum}; P (${xs.slice(0, -1)})`;
  expect((await build(text, { ii: 1 })).registers).toBeLessThan(4.5 * xs.length);
  expect(await outputs(text, { a: '1,0,0,2' }, { ii: 1, stall: 50 })).toEqual({ b: '3,5,7,15' });
});

test('the interval is stated wherever it can be', async () => {
  const stated = async (text) => (await build(text)).ii;
  expect(
    await Promise.all([MAC, example('crc.lotos'), example('uart.lotos'), 'P := a !1; stop'].map(stated)),
  ).toEqual([5, 1, null, null]);
  const { text } = await done('synth', MAC, { yosys: false, ii: 2 });
  expect(text).toContain('Mac: initiation interval 2, in a pipeline of 4 steps.');
});

test('the order of the text is kept where it can be, and a queue is named where it cannot', () => {
  const copy = designOf('P := a ?x:uint8; b !x; P', { ii: 1 });
  expect([copy.loops[0].ii, copy.assumptions, copy.reference === copy.system]).toEqual([1, [], true]);
  const { system, reference, rtl, assumptions } = designOf(MAC, { ii: 1 });
  expect(assumptions).toEqual([expect.stringContaining("up to 2 events on 'c'")]);
  const { trial, verdict } = againstInterpreter(reference, rtl, 1);
  expect([verdict, checkConformance(system, trial.events, false).verdict]).toEqual(['holds', 'fails']);
});

test.each([
  [FIR, { units: ['mul=4'] }, 'needs 16 mul units', 'use --ii 4, or --units mul=16'],
  [MAC, { latency: ['mul=2'] }, 'keeps each mul unit busy for 2 steps', 'use --ii 2, or --pipelined mul'],
  [
    'P (s:uint8) := a ?x:uint8; b !s; P (s * 3 + x)',
    {},
    "work out the next 's'",
    /^use --ii 2, or --clock [\d.]+$/,
  ],
  ['P := a ?x:uint8; a ?y:uint8; b !x + y; P', {}, 'its events on one gate', 'use --ii 2'],
  ['P := a ?x:uint8; b !100 / x; P', {}, 'has a sequential divider', 'use --latency div=1'],
  [example('echo.lotos'), {}, "uses the RAM 'history'", /^use --ii \d/],
  [example('uart.lotos'), {}, 'has a wait', /^leave --ii out/],
  ['P := a ?x:uint8; c !x; P [] b ?x:uint8; c !x; P', {}, 'chooses between events', /^use --ii 2/],
])(
  'an interval that cannot be met names its cause and a way out (%#)',
  async (text, options, cause, hint) => {
    const { diagnostics } = await job('synth', text, { ii: 1, yosys: false, ...options });
    expect(diagnostics).toMatchObject([{ severity: 'error', message: expect.stringContaining(cause) }]);
    expect(diagnostics[0].hint).toMatch(hint);
  },
);

test('the checker of modulo schedules catches planted faults', () => {
  const text =
    'P (s:uint8) := a ?x:uint8; ([x * 3 = 0] -> stop [] [x * 3 <> 0] -> b !s; b !x * x; P (s * 5 + x))';
  const resources = { units: { mul: 1 }, latency: {}, pipelined: [] };
  const [{ schedule }] = designOf(text, { ii: 3, resources }).parts;
  const { body, stepOf, units } = schedule;
  expect(checkModuloSchedule(schedule)).toEqual([]);
  const faults = (changes) => checkModuloSchedule({ ...schedule, steps: 20, ...changes }).join('\n');
  const moved = (item, step) => faults({ stepOf: new Map(stepOf).set(item, step) });
  const ofKind = (kind) => body.items.filter((item) => item.kind === kind);
  const [first, second] = units.find(({ unitClass }) => unitClass === 'mul').operations;
  const [early, late] = ofKind('output');
  expect(moved(ofKind('test')[0], 0)).toContain('too early');
  expect(moved(ofKind('carried')[0], 9)).toContain('before the last iteration has written it');
  expect(moved(second, stepOf.get(first) + 3)).toContain('finds its unit busy');
  expect(moved(late, stepOf.get(early))).toContain('overtakes');
  expect(moved(late, stepOf.get(early) + 3)).toContain('of the iteration before');
  expect(moved(body.leaves, 4)).toContain('has decided to go on');
  expect(faults({ units: [...units, units.find(({ unitClass }) => unitClass === 'mul')] })).toContain(
    'too many units',
  );
  expect(faults({ resources: { ...resources, clock: 3 } })).toContain('does not fit the clock');
});
