// `--symbolic` on synthesised circuits and on Verilog.
import { expect, test } from 'vitest';
import { Random } from '../../spec/random.js';
import { example, icarus } from '../support/circuits.js';
import { runOn } from '../support/graphs.js';
import { needProgram } from '../support/judges.js';
import { expectSameAsExplicit } from '../support/symbolic.js';

const CASES = Number(process.env.WEFT_RANDOM_MODELS ?? 3000) / 100;
const symbolic = async (command, texts, options) =>
  (await runOn(command, texts, { symbolic: true, ...options })).summary;

function randomProcess(random) {
  const type = random.pick(['uint2', 'int2']);
  const value = (names, depth = 1) =>
    depth === 0
      ? random.pick(names)
      : random.pick([
          () =>
            `(${value(names, 0)} ${random.pick(['+', '-', '*', '/', 'mod', 'and', 'or', 'xor'])} ${value(names, 0)})`,
          () => `(${value(names, 0)} ${random.pick(['shl', 'shr'])} uint2(${value(names, 0)}))`,
          () => `(if ${value(names, 0)} < ${value(names, 0)} then -${value(names, 0)} else 1)`,
        ])();
  const behaviour = (names, depth) => {
    const x = `x${depth}`;
    if (depth === 0) return random.pick([`P (${value(names)})`, `P (${value(names)})`, 'P (n)', 'stop']);
    return random.pick([
      () => `a ?${x}:${type}; ${behaviour([...names, x], depth - 1)}`,
      () => `out !${value(names)}; ${behaviour(names, depth - 1)}`,
      () => `led !${value(names)}; ${behaviour(names, depth - 1)}`,
      () => `pin ?${x}:${type}; ${behaviour([...names, x], depth - 1)}`,
      () => `(a ?${x}:${type}; ${behaviour([...names, x], depth - 1)} [] b; ${behaviour(names, depth - 1)})`,
      () =>
        `([n = 1] -> ${behaviour(names, depth - 1)} [] [n <> 1] -> out !n; ${behaviour(names, depth - 1)})`,
    ])();
  };
  return `process P [a, b, out, level led, level pin] (n:${type}) := a ?y:${type}; ${behaviour(['n', 'y'], 2)} endproc`;
}

test('synthesised circuits give what the explicit checker does', async () => {
  let small = 0;
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const options = { circuit: true, range: seed % 3 ? [] : ['a=0..1'], hide: seed % 4 ? [] : ['a'] };
    small += await expectSameAsExplicit({ 'a.lotos': randomProcess(random) }, options, random, 600);
  }
  expect(small).toBeGreaterThan(CASES / 2);
});

function randomVerilog(random, hasHandshake) {
  const bit = () =>
    random.pick(['r[0]', 'r[1]', 'u', 'x', 'x', ...(hasHandshake ? ['g_valid', 'g_data'] : [])]);
  const logic = () => `(${bit()} ${random.pick(['&', '|', '^', '& ~'])} ${bit()})`;
  const ports = hasHandshake ? 'input g_valid, output g_ready, input g_data, ' : '';
  return `module m (input clk, input rst, ${ports}input x, output y);
    reg [1:0] r; reg u ${random.pick(['', '= 0', '= 1'])};
    assign y = ${logic()};
    ${hasHandshake ? `assign g_ready = ${logic()};` : ''}
    always @(posedge clk) begin r <= rst ? 0 : {${logic()}, ${logic()}}; if (!rst) u <= ${logic()}; end
  endmodule`;
}

test('so does Verilog, also when two designs are related state by state', async () => {
  for (let seed = 1; seed <= CASES / 3; seed++) {
    const random = new Random(seed);
    const design = randomVerilog(random, seed % 2 === 0);
    const other = random.pick([
      design.replace('u <= ', 'u <= r[0] ^ '),
      design.replace('r <= rst ? 0', 'r <= rst ? 1'),
      design,
    ]);
    expect(
      await expectSameAsExplicit({ 'a.v': design, 'b.v': other }, { hide: seed % 6 ? [] : ['tick'] }, random),
    ).toBe(true);
  }
});

const queueOf = (width) => example('queue.v').replaceAll(/\[1:0\] (?=\w+_data|words)/g, `[${width - 1}:0] `);

test('a queue of 32-bit words has no deadlock, and one that is planted is found', async () => {
  const { verdict, states } = await symbolic('check', { 'a.v': queueOf(32) });
  expect([verdict, BigInt(states) > 2n ** 96n]).toEqual(['holds', true]);
  const stuck = queueOf(32).replace(
    "get_valid = fill != 2'd0",
    "get_valid = fill != 2'd0 && words[head] != 32'hDEADBEEF",
  );
  expect(await symbolic('check', { 'a.v': stuck })).toMatchObject({
    verdict: 'fails',
    trace: expect.arrayContaining([`put !${0xdeadbeef}`]),
  });
});

test('two wide queues with handshakes are related though each has choices', async () => {
  const rewritten = queueOf(12).replace(/head <= 2'd0;\s*tail <= 2'd0;/, "head <= 2'd1; tail <= 2'd1;");
  const verdictOn = async (text) =>
    (await symbolic('compare', { 'a.v': queueOf(12), 'b.v': text }, { relation: 'strong', unreset: 'zero' }))
      .verdict;
  expect(await verdictOn(rewritten)).toBe('holds');
  expect(await verdictOn(rewritten.replace("tail <= 2'd1;", "tail <= 2'd2;"))).toBe('fails');
});

test('two 32-bit accumulators are equivalent, and Icarus shows the trace of a planted fault', async (context) => {
  needProgram(context, 'iverilog');
  const accumulator = (name, start, update, output) =>
    `module ${name} (input clk, input rst, input [31:0] x, output [31:0] y);
      reg [31:0] sum; assign y = ${output};
      always @(posedge clk) sum <= rst ? ${start} : ${update};
    endmodule`;
  const plain = accumulator('plain', 0, 'sum + x', 'sum');
  const against = (text) => symbolic('compare', { 'a.v': plain, 'b.v': text });
  expect(await against(accumulator('inverted', '~0', 'sum - x', '~sum'))).toMatchObject({
    verdict: 'holds',
    pairs: 2 ** 32,
  });

  const faulty = accumulator('faulty', '~0', "sum - x - (x == 32'hCAFEF00D && sum[20:17] == 5)", '~sum');
  const { verdict, trace } = await against(faulty);
  expect([verdict, trace.length]).toEqual(['fails', 3]);
  const cycles = trace.map(
    (label) => `x = 32'd${label.split(' !')[1]}; #1 $display("%0d", a == b); clk = 1; #1 clk = 0;`,
  );
  const bench = `module bench; reg clk = 0, rst = 1; reg [31:0] x = 0; wire [31:0] a, b;
    plain p (clk, rst, x, a); faulty f (clk, rst, x, b);
    initial begin #1 clk = 1; #1 clk = 0; rst = 0; ${cycles.join('\n')} end endmodule`;
  expect((await icarus([plain, faulty, bench])).text.replaceAll(/\s/g, '')).toBe('110');
});
