// Faults that hide behind another lane's events, behind an idle input, or in how Yosys reads the text.
import { expect, test } from 'vitest';
import { prove as decide } from '../../checkers/prove/prove.js';
import { loadDesign } from '../../jobs/circuit/load.js';
import { resolveOptions } from '../../jobs/options.js';
import { PROVE } from '../../jobs/prove/schema.js';
import { verilogSubject } from '../../jobs/prove/subjects.js';
import { measureAllowances } from '../../jobs/prove/waits.js';
import { createContext } from '../../jobs/context.js';
import { runJob } from '../../jobs/run.js';
import { formatDiagnostic } from '../../spec/diagnostics.js';

const prove = (specification, verilog) =>
  runJob({
    command: 'prove',
    inputs: ['a.lotos'],
    texts: { 'a.lotos': specification, 'a.v': verilog },
    options: { rtl: 'a.v', maxStates: 500 },
  });

/** With no search for a counterexample, which could hide a wrong proof. */
async function isProved(specification, verilog) {
  const texts = { 'a.lotos': specification, 'a.v': verilog };
  const context = createContext({ command: 'prove', inputs: ['a.lotos'], texts }, {});
  const options = resolveOptions(PROVE.options, { maxStates: 500 });
  const [design] = await loadDesign('a.lotos', options, context);
  const subject = await verilogSubject(design, context.read('a.v'), context);
  const allowances = await measureAllowances(design, options, context);
  return decide(subject, { allowances, maxStates: 500, hopeful: true }).verdict === 'holds';
}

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
const OVERLAPPING = GUARDED.replace('[v >= 100] ->', '[v >= 99] -> i;');
const ONE = `process T [a, b] := Copy [a, b] endproc ${COPY}`;

const interrupted = (valid, first = 'b_full') =>
  top(
    [ports('a', 'b'), ports('c', 'd'), 'input k_valid, output k_ready'],
    `assign k_ready = 1; ${lane('a', 'b', { clear: 'rst || k_valid', valid: first })} ${lane('c', 'd', { valid })}`,
  );
const INTERRUPTED = `process T [a, b, c, d, k] := Restart [a, b, k] ||| Copy [c, d] endproc ${COPY}
  process Restart [a, b, k] := Copy [a, b] [> k; Restart [a, b, k] endproc`;

const HANGING = interrupted('d_full', "b_full && b_word != 32'hdeadbeef");

const TICKING =
  'specification T [t, input c] behaviour Tick ||| Take where Tick := t; Tick  Take := c; Take endspec';
const ticking = (ready) =>
  top(
    ['output t_valid, input t_ready, c_valid, output c_ready'],
    `reg was_offered; assign t_valid = 1, c_ready = ${ready};
    always @(posedge clk) was_offered <= !rst && c_valid;`,
  );

const ENDED = `specification T [t, d, input c] behaviour Tick [t] ||| (c; Tick [d]) where
  process Tick [g] := g; Tick [g] endproc endspec`;
const ended = (offers) =>
  top(
    ['output t_valid, d_valid, c_ready, input t_ready, d_ready, c_valid'],
    `reg taken, was_valid; assign t_valid = 1, c_ready = !taken, d_valid = taken && (${offers});
    always @(posedge clk) {taken, was_valid} <= rst ? 2'd0 : {taken || c_valid, d_valid && !d_ready};`,
  );

const SAMPLED = `specification T [a, b, level pin, d] behaviour Copy [a, b] ||| Sample where ${COPY}
  Sample := pin ?v:bool; d !v; Sample endspec`;
const sampling = (valid) =>
  top(
    [ports('a', 'b'), 'input pin, output d_valid, input d_ready, output reg d_data'],
    `${lane('a', 'b')} reg d_full; assign d_valid = ${valid};
    always @(posedge clk) if (rst || d_valid && d_ready) d_full <= 0; else if (!d_full) {d_full, d_data} <= {1'b1, pin};`,
  );

const delayed = (isDue) =>
  top(
    [ports('a', 'b')],
    `reg [6:0] age; reg was_valid; ${lane('a', 'b', { valid: `b_full && (was_valid || ${isDue})` })}
    always @(posedge clk) {age, was_valid} <= b_full && !rst ? {age + 7'd1, b_valid} : 8'd0;`,
  );
const DELAYED = 'process T [a, b] := a ?v:uint32; wait 5; b !v; T [a, b] endproc';

const EITHER =
  'process T [a, b, c] := wait 5; (a ?v:uint32; b !v; T [a, b, c] [] c ?v:uint32; b !v; T [a, b, c]) endproc';
const either = (isDue) =>
  top(
    [ports('a', 'b'), 'input c_valid, output c_ready, input [31:0] c_data'],
    `reg full, was_due; reg [6:0] age; reg [31:0] word; wire due = !full && (was_due || ${isDue});
    assign a_ready = due, c_ready = due && !a_valid, b_valid = full, b_data = word;
    always @(posedge clk)
      if (rst || full && b_ready) {full, was_due, age} <= 0;
      else if (due && (a_valid || c_valid)) {full, word} <= {1'b1, a_valid ? a_data : c_data};
      else if (due) was_due <= 1;
      else if (!full) age <= age + 7'd1;`,
  );

const selected = (first) =>
  top(
    [ports('a', 'b')],
    `reg [31:0] chosen; ${lane('a', 'b', { data: 'chosen' })}
    always @* begin
      chosen = 0;
      if (b_full) (* parallel_case *) case (1'b1) ${first}: chosen = ~b_word; b_full: chosen = b_word; endcase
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
    'a lane that hangs where two guards overlap',
    OVERLAPPING,
    twoLanes({ data: 'd_word < 100 ? d_word : 0' }),
    twoLanes({ data: 'd_word < 100 ? d_word : 0', valid: 'd_full && d_word != 99' }),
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
    'a wait that is late unless both inputs of a choice are offered',
    EITHER,
    either('age >= 5'),
    either('age >= 5 && a_valid && c_valid || age == 105'),
  ],
  [
    'an input that is served only after its offer has been taken back',
    TICKING,
    ticking('1'),
    ticking('!was_offered'),
  ],
  ['an output that waits for an offer to be taken back', ENDED, ended('1'), ended('was_valid || !c_valid')],
  ['a level input that is never sampled', SAMPLED, sampling('d_full'), sampling(0)],
  ['a lane that hangs until it is interrupted', INTERRUPTED, interrupted('d_full'), HANGING],
])('%s is not proved, though the circuit without it is', async (_, specification, right, wrong) => {
  expect([await isProved(specification, right), await isProved(specification, wrong)]).toEqual([true, false]);
});

test('a dead lane behind a long silent loop is not proved', async () => {
  const specification = `T := Tick ||| (Count (400) >> d; stop)  Tick := t; Tick
    Count (n : uint16) := [n = 0] -> exit [] [n <> 0] -> Count (n - 1)`;
  const verilog = `module T (input clk, rst, t_ready, d_ready, output t_valid, d_valid, done);
    assign t_valid = 1, d_valid = 0, done = 0;
  endmodule`;
  expect(await isProved(specification, verilog)).toBe(false);
});

test('a lane that is dead beside one that loops between its events is not proved', async () => {
  const specification = `specification T [level led, d] behaviour Blink (0, true) ||| Tick where Tick := d; Tick
    Blink (n : uint4, on : bool) := [n = 5] -> led !on; Blink (0, not on) [] [n <> 5] -> Blink (n + 1, on) endspec`;
  const verilog = (valid) => `module T (input clk, rst, d_ready, output d_valid, done, output reg led);
    reg [3:0] n; wire led_fires = n == 5; assign d_valid = ${valid}, done = 0;
    always @(posedge clk) {n, led} <= rst ? 5'd0 : n == 5 ? {4'd0, !led} : {n + 4'd1, led};
  endmodule`;
  expect([await isProved(specification, verilog(1)), await isProved(specification, verilog(0))]).toEqual([
    true,
    false,
  ]);
});

test("'done' may not rise after a silent loop has passed over an output", async () => {
  const looping = (guard) => `process T [a, b] := a ?v:uint32; P [b] (v) endproc
    process P [b] (n : uint32) := [n * 3 = 77] -> P [b] (1) [] [${guard}] -> b !n; stop endproc`;
  const verilog = `module T (input clk, rst, output done, ${ports('a', 'b')});
    reg full, over; reg [31:0] word;
    assign a_ready = !full && !over, b_valid = full && word != 1 && word * 3 != 77, b_data = word, done = over;
    always @(posedge clk)
      if (rst) {full, over} <= 0;
      else if (a_valid && a_ready) {full, word} <= {1'b1, a_data};
      else if (full && (b_ready || !b_valid)) {full, over} <= 1;
  endmodule`;
  expect(await isProved(looping('n <> 1 and n * 3 <> 77'), verilog)).toBe(true);
  expect(await isProved(looping('n <> 1'), verilog)).toBe(false);
});

test("an output that shows the handler's value as the interrupt comes is not said to fail", async () => {
  const specification = `process T [a, b, k] := Copy [a, b] [> k; b !0; stop endproc ${COPY}`;
  const verilog = `module T (input clk, rst, output reg done, ${ports('a', 'b')}, input k_valid, output k_ready);
    reg full, last; reg [31:0] word; wire ends = last || k_valid;
    assign k_ready = !last, a_ready = !full && !ends, b_valid = !done && (full || last), b_data = ends ? 0 : word;
    always @(posedge clk) begin
      if (a_valid && a_ready) {full, word} <= {1'b1, a_data};
      if (b_valid && b_ready) {full, done} <= {1'b0, ends};
      last <= ends;
      if (rst) {full, last, done} <= 0;
    end
  endmodule`;
  expect((await prove(specification, verilog)).status).not.toBe('fails');
});

test('an alternative that is never taken is not said to starve', async () => {
  const specification = `T := Tick ||| P  Tick := t; Tick  P := [true] -> d; P [] [true] -> b; P`;
  // The ring comes back to 1 every 8 cycles, which no proof sees.
  const verilog = `module T (input clk, rst, t_ready, b_ready, d_ready, output t_valid, b_valid, d_valid, done);
    reg [31:0] ring;
    assign t_valid = 1, b_valid = ring == 1, d_valid = 0, done = 0;
    always @(posedge clk) ring <= rst ? 1 : b_valid && !b_ready ? ring : ring * 32'h20000001;
  endmodule`;
  expect((await prove(specification, verilog)).status).toMatch(/done|unknown/);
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

const BLINKING = `specification T [t, level led] behaviour Tick ||| Blink (true) where Tick := t; Tick
  Blink (on : bool) := led !on; Blink (not on) endspec`;
const blinking = (next) =>
  top(
    ['output t_valid, input t_ready, output reg led'],
    `assign t_valid = 1; always @(posedge clk) led <= !rst && ${next};`,
  );

const phased = (phase) =>
  top(
    [ports('a', 'b'), ports('c', 'd')],
    `reg [1:0] phase; reg open; ${lane('a', 'b')} ${lane('c', 'd', { valid: 'd_full && open' })}
    always @(posedge clk) {phase, open} <= rst ? 3'd0 : {phase == 2 ? 2'd0 : phase + 2'd1, open || phase == ${phase}};`,
  );

const ENDING =
  'process T [a] := a ?v:uint32; ([v = 0] -> stop [] [v = 1] -> stop [] [v > 1] -> T [a]) endproc';
const ending = (
  done,
) => `module T (input clk, rst, output done, input a_valid, output a_ready, input [31:0] a_data);
  reg over; assign a_ready = !over, done = ${done};
  always @(posedge clk) over <= !rst && (over || a_valid && a_data < 2);
endmodule`;

/** The word passes through a memory, or is mixed with what should be 0. */
const stored = (declarations, data) => top([ports('a', 'b')], declarations + lane('a', 'b', { data }));
const zeros = (first, last) =>
  `reg [31:0] m [${first}:${last}]; integer i; initial for (i = ${first}; i <= ${last}; i = i + 1) m[i] = 0;`;
const indexed = (sign) => stored(`${zeros(0, 3)} wire ${sign} [1:0] at = b_word[1:0];`, 'b_word | m[at]');
const writtenTwice = (between) =>
  stored(
    `reg [31:0] m [0:1]; reg at = 0; wire takes = a_valid && a_ready;
    always @(posedge clk) begin if (takes) m[at] <= 0; ${between} if (takes) m[at] <= a_data; end`,
    'm[at]',
  );
const masked = (declaration) =>
  stored(`${declaration} always @(posedge clk) m <= {~m[3:2], m[0], m[1]};`, 'b_word ^ m[1:0]');
const maskedWord = (bits) =>
  stored(`reg [3:0] m [0:1]; initial begin m[0] = 4'b${bits}; m[1] = 0; end`, 'b_word ^ m[b_word[0]][1:0]');

test.each([
  ['a level output that stands still beside a live lane', BLINKING, blinking('!led'), blinking('led')],
  ['a lane that is served in a state which never comes', LANES, phased(2), phased(3)],
  ["a 'done' that stays low after one of two stops", ENDING, ending('over'), ending(0)],
  ['a negative index', ONE, indexed(''), indexed('signed')],
  ['an index below the first word', ONE, indexed(''), stored(zeros(1, 4), 'b_word | m[b_word[1:0]]')],
  ['two blocks that write one word', ONE, writtenTwice(''), writtenTwice('end always @(posedge clk) begin')],
  [
    "an x in a register's initial value",
    ONE,
    masked("reg [3:0] m = 4'bxx00;"),
    masked("reg [3:0] m = 4'b00x0;"),
  ],
  ["an x in a memory's initial value", ONE, maskedWord('xx00'), maskedWord('00x0')],
])('%s fails, and the circuit without it is proved', async (_, specification, right, wrong) => {
  const proved = await prove(specification, right);
  expect(proved.status, proved.text).toBe('done');
  expect((await prove(specification, wrong)).status).toBe('fails');
});

test.each([
  ['wire w; assign w = 0; assign w = b_full;', /a\.v:2:1: .*'w' has more than one driver/],
  ['wire w; assign w = 0; assign w = 1;', /a\.v:2:1: .*'w' has more than one driver/],
  [
    'reg w; always @(posedge clk) w <= 0; always @(posedge clk) w <= 1;',
    /a\.v:2:1: .*'w' has more than one driver/,
  ],
  ['reg w; always @* if (a_valid) w = b_ready;', /a\.v:2:1: this is a latch/],
])('%s is refused on its line', async (text, message) => {
  const verilog = stored(`\n${text}\n`, 'b_word ^ w').replace(/\n +/g, ' ');
  const { status, diagnostics } = await prove(ONE, verilog);
  expect(status).toBe('invalid');
  expect(formatDiagnostic(diagnostics[0])).toMatch(message);
});
