// One test for each kind of bug that has been reported against other synthesis tools.
import { describe, expect, test } from 'vitest';
import { Yosys } from '../../solvers/yosys.js';
import { ModuleBuilder } from '../../spec/netlist/builder.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { Bench } from '../support/bench.js';
import { build, designOf, icarus, job, outputs, verilatorLint } from '../support/circuits.js';
import { needProgram } from '../support/judges.js';

/** Feeds pairs to `a` and `b` in Icarus, with a driver that owes nothing to Weft, and returns what `y` shows. */
async function inIcarus(context, text, pairs, options = {}) {
  needProgram(context, 'iverilog');
  const { top, rtl } = await build(text, options);
  const feed = (gate, i) => `initial begin @(negedge rst);
    ${pairs.map((pair) => `${gate}_data <= ${pair[i]}; ${gate}_valid <= 1; @(posedge clk); while (!${gate}_ready) @(posedge clk);`).join('\n')}
    ${gate}_valid <= 0; end`;
  const bench = `module bench;
    reg clk = 0, rst = 1, a_valid = 0, b_valid = 0; reg [7:0] a_data = 0, b_data = 0; wire a_ready, b_ready, y_valid; wire [15:0] y_data;
    ${top} dut (.clk(clk), .rst(rst), .done(), .a_valid(a_valid), .a_ready(a_ready), .a_data(a_data),
      .b_valid(b_valid), .b_ready(b_ready), .b_data(b_data), .y_valid(y_valid), .y_ready(1'b1), .y_data(y_data));
    always #5 clk = ~clk;
    initial begin #22 rst = 0; #20000 $finish; end
    always @(posedge clk) if (y_valid) $display("%0d", $signed(y_data));
    ${feed('a', 0)} ${feed('b', 1)}
  endmodule`;
  return (await icarus([bench, rtl])).text.trim().split('\n').map(Number);
}

const computing = (aType, bType, expression) =>
  `P := a ?p:${aType}; b ?q:${bType}; y !int16(${expression}); P`;

describe.each([{}, { latency: 'div=1' }, { latency: 'div=3' }])('with %j', (options) => {
  test('division by zero is defined, not X', async (context) => {
    expect(
      await inIcarus(
        context,
        computing('uint8', 'uint8', 'p mod q'),
        [
          [7, 0],
          [7, 4],
        ],
        options,
      ),
    ).toEqual([7, 3]);
    expect(
      await inIcarus(
        context,
        computing('uint8', 'uint8', 'p / q'),
        [
          [7, 0],
          [200, 3],
        ],
        options,
      ),
    ).toEqual([255, 66]);
  });

  test('the guard for zero does not make signed division unsigned', async (context) => {
    const pairs = [
      [-7, 2],
      [7, -2],
      [-7, -2],
      [-7, 0],
      [-128, -1],
    ];
    expect(await inIcarus(context, computing('int8', 'int8', 'p / q'), pairs, options)).toEqual([
      -3, -3, 3, -1, -128,
    ]);
    expect(await inIcarus(context, computing('int8', 'int8', 'p mod q'), pairs, options)).toEqual([
      -1, 1, -1, -7, 0,
    ]);
  });
});

test('each operand is extended by its own sign', async (context) => {
  expect((await job('synth', computing('int8', 'uint8', 'p or q'))).status).toBe('invalid');
  expect(
    await inIcarus(context, computing('int8', 'uint8', 'int16(p) or int16(q)'), [
      [0, 0xfc],
      [-4, 0],
    ]),
  ).toEqual([252, -4]);
});

test('a value that a comparison bounds is not narrowed', async (context) => {
  expect(
    await inIcarus(context, computing('uint8', 'uint8', 'if p < 9 then p else q'), [
      [8, 1],
      [9, 1],
    ]),
  ).toEqual([8, 1]);
});

test('shifts fill by the sign of their own type, by any amount', async (context) => {
  expect(
    await inIcarus(context, computing('int8', 'uint8', 'uint16(p) shr q'), [
      [-128, 4],
      [-1, 16],
    ]),
  ).toEqual([0x0ff8, 0]);
  expect(
    await inIcarus(context, computing('int8', 'uint8', '(p shr q) + p'), [
      [-128, 4],
      [-2, 255],
    ]),
  ).toEqual([120, -3]);
  expect(
    await inIcarus(context, computing('int8', 'uint8', '(p shr 4000000000) + (p shl 300)'), [
      [-5, 0],
      [5, 0],
    ]),
  ).toEqual([-1, 0]);
});

test('keywords and collisions are renamed legally, and the report says so', async (context) => {
  const text = `module [a, b, c, level wire, level clk, level set, é] := a ?output:uint8; b ?process:int4; c ?x':int5;
    wire !output; clk !process; set !x'; é; module`;
  const { top, rtl, testbench, renamed, view } = await build(text);
  expect(Object.fromEntries(renamed.map(({ from, to }) => [from, to]))).toMatchObject({
    module: 'module_',
    output: 'output_',
    process: 'process_',
    wire: 'wire_',
    clk: 'clk_2',
  });
  expect(view.notes.join()).toContain("'process' is a Verilog or SystemVerilog keyword");
  needProgram(context, 'verilator');
  expect(await verilatorLint(top, rtl)).toBe('');
  needProgram(context, 'iverilog');
  expect((await icarus([testbench, rtl])).text).toMatch(/^PASS/);
});

test.for([
  {},
  { reset: 'async' },
  { resetActive: 'low' },
  { reset: 'async', resetActive: 'low', ports: 'axi' },
])('reset works with %j', async (options, context) => {
  needProgram(context, 'iverilog');
  const { rtl, testbench } = await build('P (n:uint8) := y !n; P (n + 1)', { ...options, param: 'n=3' });
  expect(rtl).toContain(options.resetActive ? "if (!rst_n) n <= 8'd3;" : "if (rst) n <= 8'd3;");
  expect(/edge rst/.test(rtl)).toBe(options.reset === 'async');
  expect(rtl).toContain(options.ports ? 'y_tvalid' : 'y_valid');
  expect((await icarus([testbench, rtl])).text).toMatch(/^PASS/);
});

test('an input that comes long before its partner is taken once and kept', () => {
  const bench = Bench.of(
    'P := (a ?p:uint8; exit(p, any uint8) ||| b ?q:uint8; exit(any uint8, q)) >> accept p, q:uint8 in y !p + q; P',
  );
  expect(bench.cycle({ a_valid: 1, a_data: 30 }).a_ready).toBe(1);
  expect(bench.cycles(20, { a_data: 99 }).some(({ a_ready, y_valid }) => a_ready || y_valid)).toBe(false);
  expect(bench.cycles(4, { b_valid: 1, b_data: 4 }).at(-1)).toMatchObject({ y_valid: 1, y_data: 34 });
});

describe('a request and response ring', () => {
  const CLIENT =
    'Client [request, response, y] (n:uint8) := request !n; response ?r:uint8; y !r; Client [request, response, y] (n + 1)';
  const SERVER =
    'Server [request, response] := request ?n:uint8; response !n + n; Server [request, response]';

  test('of two circuits has no combinational loop', async () => {
    const top = new ModuleBuilder('Ring');
    const signals = {};
    for (const { rtl } of [designOf(CLIENT), designOf(SERVER)]) {
      const connections = rtl.module.ports.slice(2).map(({ signal: { name, width }, direction }) => {
        if (name === 'done') return [name, top.signal(name, 1)];
        signals[name] ??= name.startsWith('y_')
          ? top.port(direction, top.signal(name, width))
          : top.signal(name, width);
        return [name, signals[name]];
      });
      top.instance(rtl.module.name.toLowerCase(), rtl.module, Object.fromEntries(connections));
    }
    const module = top.finish();
    const shown = new Bench(module).cycles(16, { y_ready: 1 }).filter(({ y_valid }) => y_valid);
    expect(shown.map(({ y_data }) => y_data)).toEqual([0, 2, 4, 6]);
    // Yosys's check fails on a loop.
    expect(
      (await new Yosys('./dist/yosys-worker.js').map(printVerilog(module), 'generic')).cells,
    ).toBeGreaterThan(0);
  });

  test('within one circuit runs', async () => {
    const text = `Ring := hide request, response in Client [request, response, y] (0) |[request, response]| Server [request, response]\n${CLIENT}\n${SERVER}`;
    expect((await outputs(text, {}, { cycles: 40 })).y).toMatch(/^0,2,4,6,/);
  });
});

test('a reply is not waited for before its request has gone', () => {
  const bench = Bench.of('P := a ?n:uint8; request !n * n * n; response ?r:uint8; y !r; P');
  const waiting = bench.cycles(10, { a_valid: 1, a_data: 3 });
  expect(waiting.some(({ response_ready }) => response_ready)).toBe(false);
  expect(waiting.at(-1)).toMatchObject({ request_valid: 1, request_data: 27 });
  expect(bench.cycles(2, { request_ready: 1 }).at(-1).response_ready).toBe(1);
});

test('a register that only a loop condition reads is not shared', async (context) => {
  const text = `P := a ?limit:uint8; b ?step:uint8; Loop (limit, step, 0, 0)
    Loop (limit, step, n, sum : uint8) := [n < limit] -> (let t = step * step, u = step + n in Loop (limit, step, n + 1, sum + t + u))
      [] [n >= limit] -> y !uint16(sum); P`;
  expect(
    await inIcarus(context, text, [
      [3, 2],
      [0, 5],
      [4, 1],
    ]),
  ).toEqual([21, 0, 14]);
});

test('a write in the same step does not disturb a stalled output or its guard', () => {
  const bench = Bench.of(
    `P := a ?p:uint8; ([p > 9] -> ((y !p; exit(any uint8) ||| a ?q:uint8; exit(q)) >> accept q:uint8 in z !q; P) [] [p <= 9] -> P)`,
  );
  bench.cycle({ a_valid: 1, a_data: 50 });
  for (const ports of bench.cycles(6, { a_data: 1 })) expect(ports).toMatchObject({ y_valid: 1, y_data: 50 });
  expect(bench.cycles(2, { y_ready: 1 }).at(-1)).toMatchObject({ z_valid: 1, z_data: 1 });
});

test.each([
  ['an input', 'Q := c ?x:uint2; d !x; Q'],
  ['an output', 'Q := d !1; Q'],
])('a process whose guards overlap before its calls leaves %s of another its turn', async (_, other) => {
  const text = `T := P (0) ||| Q  P (s:uint2) := b !s; ([s < 1] -> P (1) [] [s < 2] -> P (0))  ${other}`;
  const { d } = await outputs(text, other.includes('?') ? { c: '1,1,1' } : {}, { cycles: 100 });
  expect(d).toMatch(/^1,1,1/);
});
