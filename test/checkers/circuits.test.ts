// Synthesised circuits and users' Verilog as models.
import { describe, expect, test } from 'vitest';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { build, example, icarus } from '../support/circuits.js';
import { runOn } from '../support/graphs.js';
import { needProgram } from '../support/judges.js';

const QUEUE = example('queue.v');
const verdicts = async (verilog, options) =>
  (
    await runOn('check', { 'a.v': verilog, 'a.mcl': example('queue.mcl') }, { deadlock: true, ...options })
  ).summary.properties
    .map(({ verdict }) => verdict)
    .join();

describe('a queue in Verilog', () => {
  test('passes', async () => {
    expect(await verdicts(QUEUE)).toBe('holds,holds,holds,holds');
  });

  test.each([
    [
      'a pointer that does not wrap',
      "tail == 2'd2 ? 2'd0 : tail + 2'd1",
      "tail + 2'd1",
      'holds,fails,holds,holds',
    ],
    [
      'a miscount when both sides move at once',
      "fill + {1'b0, put} - {1'b0, get}",
      "get ? fill - 2'd1 : fill + {1'b0, put}",
      'holds,fails,fails,holds',
    ],
    [
      'no output when full',
      "get_valid = fill != 2'd0",
      "get_valid = fill != 2'd0 && put_ready",
      'fails,holds,fails,holds',
    ],
    ['a pointer that is not reset', "head <= 2'd0;", '', 'holds,fails,holds,holds'],
  ])('is caught with %s', async (_, right, wrong, expected) => {
    expect(await verdicts(QUEUE.replace(right, wrong))).toBe(expected);
  });

  test('passes without that reset only on the assumption that registers start at 0', async () => {
    expect(await verdicts(QUEUE.replace("head <= 2'd0;", ''), { unreset: 'zero' })).toBe(
      'holds,holds,holds,holds',
    );
  });
});

test('a circuit, and its Verilog read back, have the traces of their specification', async () => {
  const text = 'P [a, b, sum] (n:uint2) := a ?x:uint2; sum !x * n; P (n) [] b ?y:uint2; P (n + y)';
  const { view } = await build(text);
  const compare = async (first, source, options) =>
    (await runOn('compare', { [first]: source, 'b.lotos': text }, { relation: 'trace', ...options })).summary;
  expect(await compare('a.lotos', text, { circuit: true })).toMatchObject({ verdict: 'holds' });
  expect(await compare('a.v', view.verilog)).toMatchObject({ verdict: 'holds' });
  expect(await compare('a.v', view.verilog.replace(/(wire .*?mul0 = \w+) \* /, '$1 + '))).toMatchObject({
    verdict: 'fails',
  });
  expect(
    (await runOn('compare', { 'b.lotos': text, 'a.v': view.verilog }, { relation: 'trace' })).status,
  ).toBe('done');
});

test('an offer stays up until it is taken, so a circuit may look before it takes', async () => {
  const peek = `module peek (input clk, input a_valid, output reg a_ready = 0, input a_data, output reg b_valid = 0, input b_ready, output reg b_data = 0);
    always @(posedge clk) begin
      a_ready <= a_valid && !a_ready && !b_valid;
      if (a_valid && !a_ready && !b_valid) b_data <= a_data;
      b_valid <= a_ready || (b_valid && !b_ready);
    end
  endmodule`;
  expect(
    (await runOn('check', { 'a.v': peek, 'a.mcl': 'library hardware end_library FIFO (a, b, nat, 1)' }))
      .status,
  ).toBe('done');
});

const MIXER = `module step (input signed [3:0] x, input [1:0] k, output [3:0] y);
    assign y = (x >>> k) * 4'sd3 + (x < 0 ? 4'd5 : 4'd1);
  endmodule
  module mixer (input clk, input reset, input [1:0] k, output reg [3:0] q, output odd);
    wire [3:0] next;
    step s (q, k, next);
    assign odd = ^q;
    always @(posedge clk or negedge reset) if (!reset) q <= 4'd9; else q <= next;
  endmodule`;

test("a counterexample's ticks replay in Icarus, and a reset's level is found from what it does", async (context) => {
  const { summary, text } = await runOn('check', {
    'a.v': MIXER,
    'a.mcl': '[true{4} . true* . {tick any !7 ...}] false',
  });
  expect([summary.verdict, text]).toEqual(['fails', expect.stringContaining('reset is active low')]);
  needProgram(context, 'iverilog');
  const cycles = summary.trace.map(
    (label) =>
      `k = ${label.split(' !')[1]}; #1 $display("tick !%0d !%0d !%0d", k, q, odd); clk = 1; #1 clk = 0;`,
  );
  const bench = `module bench; reg clk = 0, reset = 1; reg [1:0] k; wire [3:0] q; wire odd; mixer dut (clk, reset, k, q, odd);
    initial begin #1 reset = 0; #1 reset = 1; ${cycles.join('\n')} end endmodule`;
  expect((await icarus([bench, MIXER])).text.trim().split('\n')).toEqual(summary.trace);
});

test('a counter has its states, and one that sticks is a deadlock', async () => {
  const counter = (test) => ({
    'a.v': `module c (input clk, rst_n, go, output reg [3:0] n); always @(posedge clk) if (!rst_n) n <= 0; else if (${test}) n <= n + 1; endmodule`,
  });
  expect((await runOn('lts', counter('go'))).summary).toMatchObject({ states: 16, transitions: 32 });
  expect((await runOn('check', counter('go'))).status).toBe('done');
  expect((await runOn('check', counter('go && n < 3'))).summary.trace).toEqual([
    'tick !1 !0',
    'tick !1 !1',
    'tick !1 !2',
  ]);
});

test.each([
  ['module m (input a,\n output b); assign b = ; endmodule', 'a.v:2:2: Yosys cannot read this: syntax error'],
  ['module m (input a, d, output reg q);\n always @* if (a) q = d; endmodule', 'a.v:2:2: this is a latch'],
  [
    'module m (input a, b, d, output reg p, q); always @(posedge a) p <= d; always @(posedge b) q <= d; endmodule',
    'another clock',
  ],
  ['module m (input a, output b); wire c = a & ~b; assign b = c; endmodule', 'combinational loop'],
  ['module m (input a, output b); missing u (a, b); endmodule', 'missing'],
  ['module m (inout a); endmodule', 'inout'],
  ['// nothing', 'no module'],
])('%j is refused', async (verilog, message) => {
  const { status, diagnostics } = await runOn('lts', { 'a.v': verilog });
  expect([status, diagnostics.map(formatDiagnostic).join()]).toEqual([
    'invalid',
    expect.stringContaining(message),
  ]);
});

test("a module's name never reaches Yosys as commands", async () => {
  expect((await runOn('lts', { 'a.v': MIXER }, { top: 'mixer; write_file x' })).status).toBe('invalid');
});

const verdictOf = async (verilog, formula, options) =>
  (await runOn('check', { 'a.v': verilog, ...(formula && { 'a.mcl': formula }) }, options)).summary.verdict;

test('parameters and included files reach the module', async () => {
  const verilog =
    '`include "step.vh"\nmodule c #(parameter W = 2) (input clk, PRESETn, output reg [W-1:0] q); always @(posedge clk) q <= PRESETn ? q + `STEP : 0; endmodule';
  const run = (param) => runOn('lts', { 'a.v': verilog, 'step.vh': '`define STEP 2\n' }, { param });
  expect([
    (await run([])).summary.states,
    (await run('W=4')).summary.states,
    (await run('X=4')).status,
  ]).toEqual([2, 8, 'invalid']);
});

test('a register that runs on during reset starts at any point of its own sequence, and at no other', async () => {
  const ring = `module c (input clk, rst, output reg t, output reg [2:0] q = 1);
    always @(posedge clk) begin t <= rst ? 0 : !t; q <= {q[1:0], q[2]}; end endmodule`;
  expect(await verdictOf(ring, '[true* . {tick any ?q:nat}] (q[0] + q[1] + q[2] = 1)')).toBe('holds');
  expect(await verdictOf(ring, '<tau . {tick !0 !1}> true and <tau . {tick !0 !4}> true')).toBe('holds');
});

test.each([
  ['a value that is never taken', 'assign a_ready = !a_data, b_ready = 0;'],
  ['an offer that blocks another', 'assign a_ready = 0, b_ready = !a_valid;'],
])('%s is a deadlock', async (_, body) => {
  expect(
    await verdictOf(
      `module m (input clk, a_valid, a_data, b_valid, output a_ready, b_ready); ${body} endmodule`,
    ),
  ).toBe('fails');
});

test('to a formula, a stall takes cycles and may last for ever; it is no livelock', async () => {
  const answer = (formula) => verdictOf(QUEUE, `library hardware end_library ${formula}`);
  expect(await answer('RESPONSE ({put ...}, {get ...})')).toBe('fails');
  expect(await answer('[true* . {put ...}] FAIRLY_INEVITABLE ({get ...})')).toBe('holds');
  expect(await verdictOf(QUEUE, undefined, { livelock: true })).toBe('holds');
});
