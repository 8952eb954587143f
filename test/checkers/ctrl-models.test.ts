// CTRL through `weft check`, on each kind of model.
import { describe, expect, test } from 'vitest';
import { runJob } from '../../jobs/run.js';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { example, icarus } from '../support/circuits.js';
import { needProgram } from '../support/judges.js';

/** A list of formulas is a property for each. */
function check(name, model, formulas, options = {}, more = {}) {
  const text = Array.isArray(formulas)
    ? formulas.map((own, i) => `property P${i} is ${own} end property`).join('\n')
    : formulas;
  return runJob({
    command: 'check',
    inputs: [name],
    texts: { [name]: model, 'a.ctrl': text, ...more },
    options: { formula: 'a.ctrl', ...options },
  });
}
const said = ({ diagnostics }) => diagnostics.map(formatDiagnostic).join('\n');
const verdicts = (result) => result.summary.properties?.map(({ verdict }) => verdict).join() ?? said(result);
const fileIn = ({ files }, name) => files.find(({ path }) => path.endsWith(name)).text;

/** Each variable's value at the start of each step. */
function readVcd(text) {
  const names = new Map(
    Array.from(text.matchAll(/\$var wire \d+ (\S+) (\S+)/g), ([, code, name]) => [code, name]),
  );
  const now = {};
  return text
    .split(/^#\d*0\n/m)
    .slice(1, -1)
    .map((step) => {
      for (const [, bit, bits, code] of step.split(/^#\d+\n/m)[0].matchAll(/^(?:([01x])|b(\w+) )(\S+)$/gm))
        now[names.get(code)] = parseInt(bit ?? bits, 2);
      return { ...now };
    });
}

describe('Verilog', () => {
  const [CROSSING, PROPERTIES] = ['crossing.v', 'crossing.ctrl'].map(example);

  test('the handshake passes, with no warning', async () => {
    const result = await check('a.v', CROSSING, PROPERTIES);
    expect([verdicts(result), said(result)]).toEqual([Array(7).fill('holds').join(), '']);
  });

  test.for([
    ['a hasty sender', 'HASTY = 0', 'HASTY = 1', 'no word is lost'],
    ['a word that is not held', 'copy <= held', 'copy <= word', 'each word arrives as it was sent'],
    [
      'a receiver that needs both clocks at once',
      'tick_b && req_b && !ack',
      'tick_a && tick_b && req_b && !ack',
      'every word arrives, if both clocks run',
    ],
  ])('is caught with %s, and Icarus gives the same trace', async ([, right, wrong, property], context) => {
    const design = CROSSING.replace(right, wrong);
    const result = await check('a.v', design, PROPERTIES, { property: [property], output: 'out' });
    const { verdict, trace, loop } = result.summary;
    const dumped = readVcd(fileIn(result, 'trace.vcd'));
    expect([verdict, dumped.length]).toEqual(['fails', trace.length]);
    expect(fileIn(result, 'report.html')).toContain('aria-label="Waveform"');

    needProgram(context, 'iverilog');
    const inputs = ['tick_a', 'tick_b', 'send', 'word'];
    const watched = ['accept', 'capture', 'word', 'copy', 'state', 'tick_a', 'tick_b', 'forth.first'];
    const cycles = loop === undefined ? dumped : [...dumped, ...dumped.slice(loop), ...dumped.slice(loop)];
    const shows = `#1 $display("${watched.map(() => '%0d').join(' ')}", ${watched.map((name) => `dut.${name}`)});`;
    const edge = '#1 clk = 1; #1 clk = 0;';
    const { text } = await icarus([
      design,
      `module bench; reg clk = 0, rst = 1, tick_a = 0, tick_b = 0, send = 0; reg [1:0] word = 0;
        crossing dut (${['clk', 'rst', ...inputs].map((name) => `.${name}(${name})`)});
        initial begin ${edge} rst = 0;
          ${cycles.map((cycle) => `${inputs.map((name) => `${name} = ${cycle[name]};`).join(' ')} ${shows} ${edge}`).join('\n')}
        end endmodule`,
    ]);
    const seen = text
      .trim()
      .split('\n')
      .map((row) => Object.fromEntries(row.split(' ').map((value, i) => [watched[i], Number(value)])));
    expect(dumped).toMatchObject(seen.slice(0, dumped.length));

    // What Icarus saw breaks the property.
    const since = seen.slice(seen.findLastIndex(({ accept }, cycle) => accept && cycle < seen.length - 1));
    const [waited, last] = [since.slice(1), since.at(-1)];
    const ticks = (name) => seen.slice(dumped.length).some((cycle) => cycle[name]);
    if (/lost/.test(property))
      expect([last.accept, waited.some(({ capture }) => capture)]).toEqual([1, false]);
    else if (/sent/.test(property))
      expect([since.at(-2).capture, last.copy === since[0].word]).toEqual([1, false]);
    else
      expect([waited.some(({ capture }) => capture), ticks('tick_a'), ticks('tick_b')]).toEqual([
        false,
        true,
        true,
      ]);
  });

  test('names reach into instances, memories, enumerations and logic that drives nothing', async () => {
    const design = `module bit_cell (input clk, input d, output reg q = 0); always @(posedge clk) q <= d; endmodule
      module top (input clk, input rst_n, input [2:1] a, input signed [0:2] s, input [31:0] bus, output y, output [1:0] z);
        typedef enum logic [1:0] {IDLE, BUSY = 2} mode_t; mode_t mode;
        reg [1:0] words [0:1]; reg [1:0] unused; reg latch; wire floating; wire both = a[1] & a[2]; wire high = bus[31];
        always @* if (a[1]) latch = a[2];
        for (genvar i = 0; i < 1; i++) begin : lane bit_cell u (.clk(clk), .d(a[1]), .q(y)); end
        always @(posedge clk) words[a[1]] <= a;
        assign z = words[a[2]];
        always @(posedge clk or negedge rst_n)
          if (!rst_n) begin mode <= IDLE; unused <= 0; end
          else begin mode <= both ? BUSY : IDLE; unused <= unused + 1; end
      endmodule`;
    const result = await check('a.sv', design, [
      'AG (both <=> a = 3) and AG{true* . both} mode = BUSY and AG rst_n',
      'AG{true* . a[1]} (lane[0].u.q and words[1][0]) and AG z = words[a[2]]',
      'AFinf{unused = 0 . unused = 1 . unused = 2 . unused = 3}',
      'AG (s[0] <=> s < 0) and AG (EX high and EX not high)',
      'AG mode = IDLE',
      'words[0] = 0',
      'AG bus < 9',
    ]);
    expect(verdicts(result)).toBe('holds,holds,holds,holds,fails,fails,unknown');
    expect(result.summary.trace.at(-1)).toMatch(/mode=BUSY/);
    expect(result.summary.properties[6].limit).toMatch('--range bus=0..3');
    expect(verdicts(await check('a.sv', design, ['AG bus < 9', 'AG bus < 8'], { range: ['bus=0..8'] }))).toBe(
      'holds,fails',
    );
    expect(said(await check('a.sv', design, 'AG (floating or clk or lane[0].u.p or BUSSY)'))).toMatch(
      /1:5: 'floating' has no value.*1:17: 'clk' is the clock.*1:24:.*'lane\[0\].u.q'.*1:39:.*'BUSY'/s,
    );
  });

  test('an offer stays until it is taken, and data is free without one', async () => {
    const result = await check(
      'a.v',
      example('queue.v'),
      [
        'forall v among {0 ... 3} . AG{true* . (put_valid and not put_ready and put_data = v)} (put_valid and put_data = v)',
        'AG (not put_valid => put_data = 0)',
        'AG (fill = 0 and get_valid => AX get)',
      ],
      { deadlock: true },
    );
    expect(verdicts(result)).toBe('holds,holds,fails,holds');
    expect(result.summary.properties[3].vacuous).toBe(true);
    expect(said(result)).toMatch('3:20: warning: the property holds vacuously');
  });

  const ARRAYS = `module bank #(parameter W = 1) (input clk, input at, input [W-1:0] d, output [W-1:0] q);
      typedef logic signed [W-1:0] word_t; word_t words [2:1];
      always @(posedge clk) words[at + 1] <= d;
      assign q = words[at + 1];
    endmodule
    module top (input clk, input a, input signed [1:0] d, output [1:0] q, output [1:0] r);
      bank #(2) u (clk, a, d, q);
      reg [1:0] grid [0:1][0:1], log [0:1], padded [2:3]; wire [1:0] mesh [0:1][0:1]; logic [1:0][1:0] rows;
      always @(posedge clk) begin grid[a][d[0]] <= d; log[a] <= d; end
      always @* begin padded[2] = 2; padded[3] = d; end
      assign r = grid[a][a], rows = {d, 2'b0}, mesh[1][0] = d;
      wire floating, masked = floating & a, unsure = a ? 1'bx : 1'b0;
      reg hit; always @* casez (d) 2'b1z: hit = 1; default: hit = 0; endcase
    endmodule`;

  test('memories and ranges keep their signs, and unknown values get a warning', async () => {
    const formulas = [
      'AG u.words[1] >= 0',
      'AG d >= 0',
      'AG{true* . (a and d = -1)} u.words[2] = -1',
      'AG (d >= -1 and padded[a + 2] = padded[2] or a)',
      'AG not (masked or unsure)',
    ];
    const result = await check('a.sv', ARRAYS, formulas, { range: ['d=-1..1'], unreset: 'zero' });
    expect(verdicts(result)).toBe('fails,fails,holds,holds,holds');
    expect(said(result).match(/^\S+ warning: [^,]*/gm)).toEqual([
      'a.sv:12:7: warning: a value here has an x or z',
      "a.sv:12:7: warning: 'floating' has a bit that nothing drives",
    ]);
  });

  test('an index that would not mean what it does in the Verilog is refused', async () => {
    const formulas = ['grid[1][0]', 'mesh[1][0]', 'rows[1]', 'rows[1:0]', 'log[0]', 'rows = 0'];
    const result = await check('a.sv', ARRAYS, formulas);
    expect(said(result).match(/^a.ctrl:\d+/gm)).toEqual([1, 2, 3, 4, 5].map((line) => `a.ctrl:${line}`));
    expect(said(result)).toMatch(/several dimensions.*several dimensions.*packed.*packed.*never read/s);
  });

  test('a real parameter does no harm', async () => {
    const design =
      'module a #(parameter real F = 1.5) (input clk, output reg q = 0); always @(posedge clk) q <= !q; endmodule';
    expect(verdicts(await check('a.v', design, 'AFinf{not q . q}'))).toBe('holds');
  });
});

test("a synthesised circuit has its Verilog's names, with their types", async () => {
  const text = 'P [a, b] (n:int3) := a ?x:int3; b !x - 1; P (x)';
  const stays = 'AG (b_valid and not b_ready => AX b_valid)';
  const result = await check(
    'a.lotos',
    text,
    [stays, 'AG not done', 'EF (b_valid and b_data = -4)', 'AG (b_valid => b_data >= 0)'],
    { circuit: true },
  );
  expect(verdicts(result)).toBe('holds,holds,holds,fails');
  expect(result.summary.trace.at(-1)).toMatch(/b_valid=1.*b_data=-\d/);
});

describe('a specification', () => {
  test('has its variables and the places of its processes', async () => {
    const formulas = [
      'AG (waiting[2] => AF not waiting[2])',
      'AG (Client[1].id = 1 and Arbiter)',
      'AG (busy <=> enabled(release))',
    ];
    const run = (fair) => check('a.lotos', example('bus.lotos'), formulas, { param: [`fair=${fair}`] });
    expect([verdicts(await run(false)), verdicts(await run(true))]).toEqual([
      'fails,holds,holds',
      'holds,holds,holds',
    ]);
  });

  test('keeps a variable that it never reads again', async () => {
    const result = await check('a.lotos', 'P := a ?x:uint2; b; P', 'AG not (defined(x) and x = 3)', {
      output: 'out',
    });
    expect([result.summary.trace, said(result)]).toEqual([['a !3'], '']);
    expect(readVcd(fileIn(result, 'trace.vcd'))).toEqual([{ x: NaN }, { x: 3 }]);
    expect(said(await check('a.lotos', 'P := a ?x:uint2; b; P', 'AG x <= 3'))).toMatch(
      '1:4: warning: in some states this has no value',
    );
  });

  test('has enumerations and arrays, across calls', async () => {
    const text = `type Mode is Off, On endtype
      process P [a] : noexit := Idle [a] (Off, [1, 2]) endproc
      process Idle [a] (m:Mode, v:array [2] of uint2) : noexit := a; Busy [a] (On, v) endproc
      process Busy [a] (m:Mode, v:array [2] of uint2) : noexit := a; Idle [a] (Off, [v[1], v[0]]) endproc`;
    expect(
      verdicts(
        await check('a.lotos', text, [
          'AG (Busy <=> m = On)',
          'AG v[0] + v[1] = 3',
          'v[0] = 1 and AX AX v[0] = 2',
          'AG v[1] = 2',
        ]),
      ),
    ).toBe('holds,holds,holds,fails');
  });

  test('refuses a variable that has two values at once', async () => {
    const text = 'P := a; (Q (1) ||| Q (2)) where Q (n:uint2) := b; Q (n)';
    expect(said(await check('a.lotos', text, 'AG not (n = 3)'))).toMatch("'n' is 1 and 2 at once");
  });

  test('warns of a deadlock, but not of an exit', async () => {
    const [stuck, ended] = await Promise.all(
      ['stop', 'exit'].map((end) => check('a.lotos', `P := a; ${end}`, ['AG AF P', 'AF terminated'])),
    );
    expect([verdicts(stuck), verdicts(ended), said(ended)]).toEqual(['fails,fails', 'fails,holds', '']);
    expect(said(stuck)).toMatch('the model can deadlock');
    expect(stuck.summary.trace).toEqual(['a']);
  });
});

test("a Petri net has its places' tokens, and a trace has its times", async () => {
  const result = await check(
    'a.net',
    example('retry.net'),
    ['AG retries + used = 2', 'AG (enabled(confirm) => received)', 'AG (waiting => AF done)'],
    { output: 'out' },
  );
  expect(verdicts(result)).toBe('holds,holds,fails');
  expect(result.summary.times).toHaveLength(result.summary.trace.length);
  expect(readVcd(fileIn(result, 'trace.vcd')).at(-1)).toMatchObject({ waiting: 1, done: 0, retries: 0 });
});

test("a graph's labels may list the propositions at their source", async () => {
  const graph = 'des (0, 4, 4)\n(0, "p", 1)\n(1, "{p, q}", 2)\n(1, "{p, q}", 3)\n(2, "<b> !1", 2)\n';
  const result = await check(
    'a.aut',
    graph,
    ['AF{p . (p and q)} not p', 'EF "<b> !1"', 'AG not (deadlock or "<b>")'],
    { output: 'out' },
  );
  expect(verdicts(result)).toBe('holds,holds,fails');
  expect(fileIn(result, 'report.html')).not.toContain('<b>');
});

test('a sync-program must satisfy a formula in each of its initial states', async () => {
  const text = 'automaton A\n states x, y, z\n initial x, y\n x -> z\n y -> y\n z -> z\nend';
  const result = await check('a.sync', text, ['not A.x', 'EF A.z', 'A.x or A.y', 'A.x => AX A.z'], {
    output: 'out',
  });
  expect([verdicts(result), said(result)]).toEqual(['fails,fails,holds,holds', '']);
  expect(readVcd(fileIn(result, 'trace.vcd'))).toEqual([{ 'A.x': 1 }]);
});

test("a SIGNAL program's states are its instants", async () => {
  const text = 'process Delay = ( ? boolean a; ! boolean b; ) (| b := a $1 init false |);';
  const result = await check(
    'a.sig',
    text,
    [
      'AG not b',
      'not b',
      'AG (defined(a) = defined(b))',
      'AG{true* . a . (not defined(a))*} not b = false',
      'AG{true* . a} b',
    ],
    { output: 'out' },
  );
  expect([verdicts(result), said(result)]).toEqual(['fails,holds,holds,holds,fails', '']);
  expect(readVcd(fileIn(result, 'trace.vcd'))).toMatchObject([{ a: 1, b: 0 }, { b: 1 }]);
});

describe("a circuit's trace of events has a waveform", () => {
  /** It takes a word, offers it once, and is then stuck if the word was 2. Its `last` can start either way. */
  const STUCK = `module a (input clk, input rst, input g_valid, output g_ready, input [1:0] g_data,
      output reg h_valid, input h_ready, output reg [1:0] h_data, output reg last);
    assign g_ready = !h_valid && h_data != 2;
    always @(posedge clk) begin
      last <= last;
      if (rst) {h_valid, h_data} <= 0;
      else if (g_valid && g_ready) {h_valid, h_data} <= {1'b1, g_data};
      else if (h_ready) h_valid <= 0;
    end
  endmodule`;
  const eventsIn = (cycles) =>
    cycles.flatMap((cycle) => [
      ...['g', 'h'].flatMap((gate) =>
        cycle[`${gate}_valid`] && cycle[`${gate}_ready`] ? `${gate} !${cycle[`${gate}_data`]}` : [],
      ),
      `tick !${cycle.last}`,
    ]);

  test.for([
    ['a deadlock', { formula: undefined }],
    ['a symbolic deadlock', { formula: undefined, symbolic: true }],
    ['a formula', { formula: 'a.mcl' }],
  ])('for %s', async ([, options]) => {
    const more = { 'a.mcl': '[true* . {h !2} . {tick !1}] false' };
    const result = await check('a.v', STUCK, '', { ...options, output: 'out' }, more);
    const [, ...trace] = result.summary.trace;
    const cycles = readVcd(fileIn(result, 'trace.vcd'));
    expect(trace).toContain('h !2');
    expect(eventsIn(options.formula ? cycles : cycles.slice(0, -1))).toEqual(trace);
  });

  test.for([false, true])('with the loop of a livelock, symbolic: %s', async (symbolic) => {
    const text = `module a (input clk, input g_valid, output g_ready);
      reg [1:0] n = 0; assign g_ready = n == 0;
      always @(posedge clk) if (n != 0 || g_valid) n <= n == 3 ? 2 : n + 1;
    endmodule`;
    const result = await check('a.v', text, '', {
      formula: undefined,
      livelock: true,
      symbolic,
      output: 'out',
    });
    const [{ waveform }] = result.view.properties;
    expect([waveform.cycles, waveform.loop]).toEqual([result.summary.trace.length, result.summary.loop]);
    expect(waveform.loop).toBeGreaterThan(1);
    expect(readVcd(fileIn(result, 'trace.vcd'))[0]).toMatchObject({ g_valid: 1, g_ready: 1 });
  });
});

test('options: a library, one property, the equations, a limit, and those that do not apply', async () => {
  const counter = 'P (n:uint8) := a; P (n + 1)';
  const library = { 'own.ctrl': 'macro OFTEN (p) = AG AF p end_macro' };
  const text =
    'library own end_library property A is OFTEN (n = 9) end property property B is false end property';
  const chosen = await check(
    'a.lotos',
    counter,
    text,
    { property: ['A'], equations: true, output: 'out' },
    library,
  );
  expect(chosen.summary).toMatchObject({
    verdict: 'holds',
    states: 256,
    transitions: 256,
    equations: expect.arrayContaining(['  F1 =nu AG{true*} F2']),
  });
  expect(fileIn(chosen, 'report.html')).toContain('F1 =nu AG{true*} F2');
  expect(verdicts(await check('a.lotos', counter, ['AG EF n = 0', 'AG n < 5'], { maxStates: 100 }))).toBe(
    'unknown,fails',
  );
  for (const option of [{ confluence: true }, { compositional: true }, { hide: ['a'] }])
    expect(said(await check('a.lotos', counter, 'true', option))).toMatch('CTRL formulas are about states');
});
