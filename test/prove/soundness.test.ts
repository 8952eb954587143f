// Faults that hide behind another lane's events, behind an idle input, or in how Yosys reads the text.
import { expect, test } from 'vitest';
import { runJob } from '../../jobs/run.js';

const prove = (specification, verilog) =>
  runJob({
    command: 'prove',
    inputs: ['a.lotos'],
    texts: { 'a.lotos': specification, 'a.v': verilog },
    options: { rtl: 'a.v', maxStates: 500 },
  });

const COPY = 'process Copy [x, y] := x ?v:uint32; y !v; Copy [x, y] endproc';
const ports = (from, to) => `input ${from}_valid, output ${from}_ready, input [31:0] ${from}_data,
  output ${to}_valid, input ${to}_ready, output [31:0] ${to}_data`;
const lane = (from, to, { valid = `${to}_full`, data = `${to}_word`, clear = 'rst' } = {}) => `
  reg ${to}_full, ${to}_asked;
  reg [31:0] ${to}_word;
  assign ${from}_ready = !${to}_full, ${to}_valid = ${valid}, ${to}_data = ${data};
  always @(posedge clk)
    if (${clear} || ${to}_valid && ${to}_ready) {${to}_full, ${to}_asked} <= 0;
    else if (${to}_full) ${to}_asked <= ${to}_asked || ${to}_ready;
    else if (${from}_valid) {${to}_full, ${to}_word} <= {1'b1, ${from}_data};`;
const top = (gates, body) => `module T (input clk, input rst, output done, ${gates.join()});
  assign done = 0; ${body}
endmodule`;
const twoLanes = (second) => top([ports('a', 'b'), ports('c', 'd')], lane('a', 'b') + lane('c', 'd', second));

const LANES = `process T [a, b, c, d] := Copy [a, b] ||| Copy [c, d] endproc ${COPY}`;
const GUARDED = `process T [a, b, c, d] := Copy [a, b] ||| Clip [c, d] endproc ${COPY}
  process Clip [x, y] := x ?v:uint32; ([v < 100] -> y !v; Clip [x, y] [] [v >= 100] -> y !0; Clip [x, y]) endproc`;
const ONE = `process T [a, b] := Copy [a, b] endproc ${COPY}`;

const interrupted = (valid) =>
  top(
    [ports('a', 'b'), ports('c', 'd'), 'input k_valid, output k_ready'],
    `assign k_ready = 1; ${lane('a', 'b', { clear: 'rst || k_valid' })} ${lane('c', 'd', { valid })}`,
  );
const INTERRUPTED = `process T [a, b, c, d, k] := Restart [a, b, k] ||| Copy [c, d] endproc ${COPY}
  process Restart [a, b, k] := Copy [a, b] [> k; Restart [a, b, k] endproc`;

const delayed = (isDue) =>
  top(
    [ports('a', 'b')],
    `reg [6:0] age; reg was_valid; ${lane('a', 'b', { valid: `b_full && (was_valid || ${isDue})` })}
    always @(posedge clk) {age, was_valid} <= b_full && !rst ? {age + 7'd1, b_valid} : 8'd0;`,
  );
const DELAYED = 'process T [a, b] := a ?v:uint32; wait 5; b !v; T [a, b] endproc';

const selected = (first) =>
  top(
    [ports('a', 'b')],
    `reg [31:0] chosen; ${lane('a', 'b', { data: 'chosen' })}
    always @* begin
      chosen = 0;
      (* parallel_case *) case (1'b1) ${first}: chosen = ~b_word; b_full: chosen = b_word; endcase
    end`,
  );

test.each([
  [
    'a lane that hangs on one value',
    LANES,
    twoLanes(),
    twoLanes({ valid: "d_full && d_word != 32'hdeadbeef" }),
  ],
  ['a valid that waits to have seen ready', LANES, twoLanes(), twoLanes({ valid: 'd_full && d_asked' })],
  [
    'a dead lane behind guards',
    GUARDED,
    twoLanes({ data: 'd_word < 100 ? d_word : 0' }),
    twoLanes({ valid: 0 }),
  ],
  [
    "an interrupt that withdraws another lane's output",
    INTERRUPTED,
    interrupted('d_full'),
    interrupted('d_full && !k_valid'),
  ],
  [
    'a wait that is late while an input is idle',
    DELAYED,
    delayed('age == 5'),
    delayed('age == 5 && a_valid || age == 105'),
  ],
  ['parallel cases that overlap', ONE, selected('!b_full'), selected('b_word == 5')],
  [
    'a second driver',
    ONE,
    top([ports('a', 'b')], lane('a', 'b')),
    top([ports('a', 'b')], `${lane('a', 'b')} assign done = b_full;`),
  ],
])('%s is not proved, though the circuit without it is', async (_, specification, right, wrong) => {
  const proved = await prove(specification, right);
  expect(proved.status, proved.text).toBe('done');
  expect((await prove(specification, wrong)).status).not.toBe('done');
});

test('a lane that only starts late is not said to starve', async () => {
  const late = twoLanes({ valid: 'd_full && warm == 60000 && !dead' }).replace(
    'assign done = 0;',
    // The ring is always 1 modulo 4, so the lane never dies; but no proof sees that.
    `assign done = 0; reg dead; reg [15:0] warm; reg [31:0] ring;
    always @(posedge clk)
      {warm, ring, dead} <= rst ? 49'd2 : {warm + 16'(warm != 60000), 32'(ring * 5), dead || ring == 32'h12345677};`,
  );
  expect((await prove(LANES, late)).status).toBe('unknown');
});

test('a memory with initial values is read', async () => {
  const memory = `reg [31:0] zeros [0:3]; integer i; initial for (i = 0; i < 4; i = i + 1) zeros[i] = 0;`;
  const verilog = top([ports('a', 'b')], memory + lane('a', 'b', { data: 'b_word | zeros[b_word[1:0]]' }));
  expect((await prove(ONE, verilog)).status).toBe('done');
});
