import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mutate, observedChange } from '../../bench/mutations.js';
import { runJob } from '../../jobs/run.js';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { CIRCUIT_EXAMPLES, designOf, example, icarus, job } from '../support/circuits.js';
import { needProgram } from '../support/judges.js';

const GCD = `specification Gcd [a, b, result] : noexit behaviour Read where
  Read := a ?x:uint16; b ?y:uint16; Reduce (x, y)
  Reduce (x, y : uint16) := [y = 0] -> result !x; Read [] [y <> 0] -> Reduce (y, x mod y)
endspec`;
const SQUARES = `Formula := (a ?x:int; a ?y:int; exit(x, y, any int, any int) ||| b ?z:int; b ?w:int; exit(any int, any int, z, w))
  >> accept x:int, y:int, z:int, w:int in let sum = (x + z) + (y + w) in
  ([sum = 0] -> c !0; stop [] [sum <> 0] -> d !((x + z) * (x - z) + (y + w) * (y - w)) / sum; Formula)`;

const handWritten = (name) => readFileSync(`test/prove/rtl/${name}.v`, 'utf8');
const against = (text, verilog, options = {}) =>
  runJob({
    command: 'prove',
    inputs: ['test.lotos'],
    options: { rtl: 'given.v', output: 'out', ...options },
    texts: { 'test.lotos': text, 'given.v': verilog },
  });

/** The failure must come with a waveform, and with a testbench that shows it in Icarus. */
async function expectFailure(context, text, verilog, rule, reason) {
  const { status, summary, files } = await against(text, verilog);
  expect({ status, ...summary }).toMatchObject({
    status: 'fails',
    verdict: 'fails',
    rule,
    reason: expect.stringMatching(reason),
  });
  const file = (ending) => files.find(({ path }) => path.endsWith(ending)).text;
  expect(file('_fails.vcd')).toContain('$enddefinitions');
  expect(file('proof.html')).toContain('Waveform');
  needProgram(context, 'iverilog');
  expect((await icarus([file('_fails_tb.v'), verilog])).text).toContain(`FAIL: in cycle ${summary.cycle}`);
  return { summary, testbench: file('_fails_tb.v') };
}

describe('synthesised circuits are proved', () => {
  test.each(CIRCUIT_EXAMPLES)('%s', async (name) => {
    expect((await job('prove', example(name))).summary).toMatchObject({ verdict: 'holds' });
  });

  test.each([
    {},
    { units: ['alu=1,mul=1'], latency: ['mul=3,div=2'] },
    { clock: 200, reset: 'async', ports: 'axi' },
  ])('32-bit products and a quotient, with %j', async (options) => {
    const { summary, text } = await job('prove', SQUARES, options);
    expect(summary.verdict).toBe('holds');
    expect(text.includes('32-bit sequential divider by induction')).toBe(!options.latency);
  });

  test.each([
    ['fir.lotos', { ii: 1 }, /'filtered'/],
    ['queue.lotos', { control: 'concurrent', fifo: ['first=2'] }, /'first'/],
  ])('%s with %j, against the queues that it names', async (name, options, assumption) => {
    const { summary } = await job('prove', example(name), options);
    expect(summary.verdict).toBe('holds');
    expect(summary.assumptions.join()).toMatch(assumption);
  });

  test.each([
    'P := a ?n:uint16; wait n; b !n; P',
    'level led  P (on:bool) := led !on; wait 50000000; P (not on)',
  ])('a long wait, without counting it out: %s', async (text) => {
    const { summary } = await job('prove', text);
    expect(summary.verdict).toBe('holds');
    expect(summary.states).toBeLessThan(100);
    expect(summary.assumptions.join()).not.toContain('wait');
  });

  test('the netlist too, and the files are written', async () => {
    const { summary } = await job('prove', example('arbiter.lotos'), { netlist: true, output: 'out' });
    expect(summary).toMatchObject({ verdict: 'holds', netlist: 'holds' });
    expect(summary.files.map((path) => path.slice(4))).toEqual([
      'Arbiter.v',
      'Arbiter_rules.sv',
      'proof.html',
    ]);
  });
});

test.each([
  ['gcd-operator', GCD],
  ['gcd-divider', GCD],
  ['gcd-subtract', GCD],
  ['formula-direct', SQUARES],
  ['fir-direct', example('fir.lotos')],
  ['fir-transposed', example('fir.lotos')],
  ['crc-parallel', example('crc.lotos')],
  ['uart-counters', example('uart.lotos')],
  ['queue-ring', example('queue.lotos')],
])('hand-written Verilog is proved: %s', async (name, text) => {
  const { summary } = await against(text, handWritten(name));
  expect(summary).toMatchObject({ verdict: 'holds' });
  expect(summary.assumptions.join().includes('data steady')).toBe(name === 'gcd-divider');
});

describe('a fault is found, and shows in Icarus', () => {
  const COPY = 'Copy := a ?x:nat; b !x; Copy';
  const copy = ({
    valid = 'full',
    data = 'x',
    taken = 'b_ready',
    ready = '!full',
    done = '0',
    reset = 'full <= 0;',
  }) => `
    module Copy (input clk, rst, output done, input a_valid, output a_ready, input [31:0] a_data,
                 output b_valid, input b_ready, output [31:0] b_data);
      reg full; reg [31:0] x, words, cycles;
      assign a_ready = ${ready}, b_valid = ${valid}, b_data = ${data}, done = ${done};
      always @(posedge clk)
        if (rst) begin ${reset} words <= 0; cycles <= 0; end
        else begin
          cycles <= cycles + 1;
          if (a_valid && a_ready) begin x <= a_data; full <= 1; end
          if (full && ${taken}) begin full <= 0; words <= words + 1; end
        end
    endmodule`;

  test.for([
    [
      'one value of 2^32',
      { data: "(x * 3 + 32'h1234567 == 32'hdeadbeef) ? 0 : x" },
      'values',
      /does not allow b !0/,
    ],
    ['after 700 words', { data: 'x + (words == 700)' }, 'values', /does not allow/],
    [
      'one value, after 300 words',
      { data: "words == 300 && (x ^ 32'h5a5a1234) + 7 == 32'h77 ? 1 : x" },
      'values',
      /b !1;/,
    ],
    ['a circuit that does nothing', { ready: '0' }, 'progress', /never has an event/],
    ['one that never answers', { valid: '0', taken: '0' }, 'progress', /can go on with b !/],
    [
      'a hang on one value',
      { valid: "full && x + 5 != 32'h600dcafe", taken: 'b_valid && b_ready' },
      'progress',
      /b !1611516665/,
    ],
    [
      'a hang after 1,000 words',
      { ready: '!full && (words < 1000 || cycles[3:0] > 15)' },
      'progress',
      /can go on/,
    ],
    ['a lost stall', { taken: '1' }, 'handshake', /withdrawn/],
    ['data that changes', { data: 'b_ready ? x : cycles' }, 'handshake', /changes/],
    ['valid that waits for ready', { valid: 'full && b_ready' }, 'handshake', /follows its ready/],
    ['an early done', { done: 'words >= 2', ready: '!full && !done' }, 'done', /can go on/],
    ['a missing reset', { reset: '' }, 'values', /does not allow b/],
    ['an x', { data: "x == 5 ? 32'bx : x" }, /values|handshake/, /b/],
  ])('%s', async ([, change, rule, reason], context) => {
    await expectFailure(context, COPY, copy(change), expect.stringMatching(rule), reason);
  });

  test('the testbench tells when the fault is mended', async (context) => {
    expect((await against(COPY, copy({}))).summary.verdict).toBe('holds');
    const { testbench } = await expectFailure(context, COPY, copy({ data: '~x' }), 'values', /it offers b/);
    expect((await icarus([testbench, copy({})])).text).toMatch(/NOT REPRODUCED: in cycle \d+ b_data/);
  });

  test('one that is too deep to reach is unknown, with a depth', async () => {
    const { status, summary } = await against(COPY, copy({ data: 'x + (words == 100000000)' }), {
      maxStates: 500,
    });
    expect({ status, verdict: summary.verdict }).toEqual({ status: 'unknown', verdict: 'unknown' });
    expect(summary.depth).toBeGreaterThan(4);
  });

  test.for([
    [6, /1 cycle too early/],
    [8, /1 cycle too late/],
  ])('a bit time of %i + 1 cycles', async ([count, reason], context) => {
    const verilog = handWritten('uart-counters')
      .replace('[2:0] baud', '[3:0] baud')
      .replace('1; baud <= 7', `1; baud <= ${count}`);
    await expectFailure(context, example('uart.lotos'), verilog, 'wait', reason);
  });

  test('samples that are a cycle too far apart are not proved, though no pin shows when they are taken', async () => {
    const text = 'level rx  Pair := rx ?x:uint1; wait 9; rx ?y:uint1; wait 1; out !{x, y}; Pair';
    const sampler = (gap) => `
      module Pair (input clk, rst, output done, input rx, output out_valid, input out_ready, output reg [1:0] out_data);
        reg [3:0] count;
        assign done = 0, out_valid = count == ${gap + 2};
        always @(posedge clk) begin
          if (count == 0) out_data[1] <= rx;
          if (count == ${gap}) out_data[0] <= rx;
          count <= rst || (out_valid && out_ready) ? 0 : out_valid ? count : count + 1;
        end
      endmodule`;
    expect((await against(text, sampler(10))).summary.verdict).toBe('holds');
    expect((await against(text, sampler(11), { timeLimit: 2 })).summary.verdict).not.toBe('holds');
  });

  test('a divider that is wrong where the trial just fits', async (context) => {
    await expectFailure(
      context,
      GCD,
      handWritten('gcd-divider').replace('shifted >= y', 'shifted > y'),
      expect.any(String),
      /result/,
    );
  });

  test("a 'done' that never rises", async (context) => {
    await expectFailure(
      context,
      'Copy := a ?x:nat; b !x; stop',
      copy({ ready: '!full && words == 0' }),
      'done',
      /stays low/,
    );
  });

  test('an input that is never served, while another is', async (context) => {
    const verilog = copy({})
      .replace('input a_valid,', 'input c_valid, output c_ready, input [31:0] c_data, input a_valid,')
      .replace('assign ', 'assign c_ready = 0, ');
    await expectFailure(
      context,
      `${COPY} [] c ?y:nat; b !y; Copy`,
      verilog,
      'progress',
      /no longer serve 'c'/,
    );
  });

  test.each([
    [
      (text) => text.replace('output done,', '').replace(', done = 0', ''),
      /given\.v:2:5: module Copy lacks an output 'done' of 1 bit/,
    ],
    [(text) => text.replace('[31:0] a_data', '[15:0] a_data'), /needs an input 'a_data' of 32 bits/],
    [(text) => text.replace('input clk,', 'input clk, mode,'), /no gate for the input 'mode'/],
    [
      (text) => text.replace('posedge clk', 'negedge clk'),
      /given\.v:6:\d+: this register is not clocked by the rising edge/,
    ],
    [(text) => text.replace('reg full;', 'reg full'), /given\.v:4:\d+: Yosys cannot read this/],
  ])('Verilog that does not fit is bad input: %#', async (change, message) => {
    const { status, diagnostics } = await against(COPY, change(copy({})));
    expect(status).toBe('invalid');
    expect(formatDiagnostic(diagnostics[0])).toMatch(message);
  });
});

test('seeded mutations that change behaviour fail', async () => {
  const texts = [GCD, ...['arbiter', 'crc', 'dma', 'uart'].map((name) => example(`${name}.lotos`))];
  let changed = 0;
  for (let seed = 0; seed < 20; seed++) {
    const text = texts[seed % texts.length];
    const design = designOf(text);
    const { module, kind, target } = mutate(design.rtl.module, seed);
    if (!observedChange(design, module, 1, 4000)) continue;
    changed++;
    expect((await against(text, printVerilog(module))).summary.verdict, `${seed}: ${kind} in ${target}`).toBe(
      'fails',
    );
  }
  expect(changed).toBeGreaterThan(12);
});

test('a limit gives unknown', async () => {
  expect((await job('prove', SQUARES, { maxStates: 3 })).summary.verdict).toBe('unknown');
  expect((await job('prove', SQUARES, { timeLimit: 0 })).status).toBe('unknown');
});
