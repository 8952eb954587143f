import { expect, test } from 'vitest';
import { CIRCUIT_LINKS } from '../../figures/circuit/links.js';
import { renderReport } from '../../jobs/circuit/report.js';
import {
  build,
  CIRCUIT_EXAMPLES,
  designOf,
  done,
  example,
  icarus,
  job,
  outputs,
  verilatorLint,
} from '../support/circuits.js';
import { againstInterpreter } from '../support/differential.js';
import { needProgram } from '../support/judges.js';

const CONCURRENT = { control: 'concurrent' };
const COPY = 'Copy [a, b] := a ?x:uint8; b !x; Copy [a, b]';
const BUFFER = `Buffer [put, get] (word:uint8, full:bool) :=
  put ?x:uint8; Buffer [put, get] (x, true) [] [full] -> get !word; Buffer [put, get] (word, false)`;
const RING = `Ring [a, b] := hide request, reply in Client [a, b, request, reply] |[request, reply]| Server [request, reply]
  Client [a, b, request, reply] := a ?x:uint8; request !x; reply ?y:uint8; b !y; Client [a, b, request, reply]
  Server [request, reply] := request ?x:uint8; reply !x + 1; Server [request, reply]`;

/** The design, once the interpreter has confirmed a few of its runs. */
function confirmed(text, options = {}) {
  const design = designOf(text, { ...CONCURRENT, ...options });
  for (const seed of [1, 2, 3])
    expect(againstInterpreter(design.reference, design.rtl, seed).verdict).toBe('holds');
  return design;
}

test('a stalled output in one process does not hold up another', async (context) => {
  needProgram(context, 'iverilog');
  const bench = `module bench;
    reg clk = 0, rst = 1;
    wire valid;
    integer taken = 0;
    Two dut (.clk(clk), .rst(rst), .a_valid(1'b1), .a_data(8'd1), .b_ready(1'b0),
      .c_valid(1'b1), .c_data(8'd2), .d_ready(1'b1), .d_valid(valid));
    always #5 clk = ~clk;
    always @(posedge clk) if (valid) taken = taken + 1;
    initial begin #12 rst = 0; #1000 $display("%0d", taken); $finish; end
  endmodule`;
  const text = `Two [a, b, c, d] := Copy [a, b] ||| Copy [c, d]\n${COPY}`;
  const taken = async (options) => parseInt((await icarus([bench, (await build(text, options)).rtl])).text);
  expect(await taken(CONCURRENT)).toBe(50);
  expect(await taken({})).toBeLessThan(2);
});

test('a ring of requests and replies passes Yosys, Verilator and its testbench', async (context) => {
  const { rtl, netlist, testbench, view } = await build(RING, { ...CONCURRENT, yosys: true });
  expect(view.modules.map(({ name }) => name)).toEqual(['Ring_Client', 'Ring_Server']);
  needProgram(context, 'iverilog');
  for (const source of [rtl, netlist])
    expect((await icarus([testbench, source], '+seed=3')).text).toContain('PASS');
  needProgram(context, 'verilator');
  expect(await verilatorLint('Ring', rtl)).toBe('');
});

test('the modules follow the source, and equal processes share one', async () => {
  const text = `Top [a, b] := hide m in Pair [a, m] |[m]| Pair [m, b]
    Pair [a, b] := hide m in Copy [a, m] |[m]| Copy [m, b]\n${COPY}`;
  const { rtl, registers } = await build(text, CONCURRENT);
  expect(rtl.match(/(?<=^module )\w+/gm)).toEqual(['Top', 'Top_Pair', 'Top_Copy']);
  expect([rtl.match(/^ {2}Top_Pair u_/gm).length, rtl.match(/^ {2}Top_Copy u_/gm).length, registers]).toEqual(
    [2, 2, 4],
  );
});

test('parameters reach each process', async () => {
  const text = `Top [a, b] (k:uint8) := hide m in Add [a, m] (k) |[m]| Add [m, b] (k + 1)
    Add [a, b] (k:uint8) := a ?x:uint8; b !x + k; Add [a, b] (k)`;
  expect(await outputs(text, { a: '1,2' }, { ...CONCURRENT, param: ['k=10'] })).toEqual({ b: '22,23' });
});

test.each([
  ['a multiway rendezvous', 3, `T [a, b, c] := hide m in Copy [a, m] |[m]| Copy [m, b] |[m]| Copy [m, c]`],
  ['a rendezvous on a port', 2, `T [a, b, c] := Copy [a, b] |[a]| Copy [a, c]`],
  ['two senders', 3, `T [a, b, c] := hide m in (Copy [a, m] ||| Copy [b, m]) |[m]| Copy [m, c]`],
  ['shared ports', 2, `T [a, b] := Copy [a, b] ||| Copy [a, b]`],
  ['a sender with a choice', 2, `T [a, b] := hide m in Buffer [a, m] (0, false) |[m]| Copy [m, b]`],
  [
    'a choice between hidden inputs',
    3,
    `T [a, b, c] := hide m, n in (Copy [a, m] ||| Copy [b, n]) |[m, n]| Merge
    Merge := m ?x:uint8; c !x; Merge [] n ?x:uint8; c !x; Merge`,
  ],
  [
    'level gates',
    2,
    `T [a, level pin, level lamp = 1] := Read ||| Show
    Read := pin ?x:bool; a !x; Read\nShow := lamp !uint1(0); wait 3; lamp !uint1(1); Show`,
  ],
  [
    'processes that start after an event',
    3,
    `T [a, b, c] := a ?x:uint8; hide m in Copy [a, m] |[m]| (b !x; Copy [m, c])`,
  ],
])('%s is split', (_, parts, text) => {
  const design = confirmed(`${text}\n${COPY}\n${BUFFER}`);
  expect([design.parts.length, design.notes]).toEqual([parts, []]);
});

test.each([
  ['and so has its receiver', 'hide m in Buffer [a, m] (0, false) |[m]| Buffer [m, b] (0, false)'],
  ['has a predicate', 'hide m in Copy [a, m] |[m]| Odd', 'Odd := m ?x:uint8 [x[0] = 1]; b !x; Odd'],
  [
    'both sends and receives',
    'hide m in Ask |[m]| Echo',
    'Ask := a ?x:uint8; m !x; m ?y:uint8; b !y; Ask\nEcho := m ?x:uint8; m !x; Echo',
  ],
  [
    'before events that are parallel',
    'hide m, n in Both |[m, n]| Back',
    `Both := a ?x:uint8; ((m ?y:uint8; exit ||| n !x * x * x; exit) >> b !x; Both)\nBack := n ?x:uint8; m !x; Back`,
  ],
])('processes share a controller, and others keep theirs, if one %s', (reason, network, processes = '') => {
  const { parts, notes, rtl } = confirmed(
    `T [a, b, c, d] := (${network}) ||| Copy [c, d]\n${processes}\n${COPY}\n${BUFFER}`,
  );
  expect([parts.length, notes]).toEqual([2, [expect.stringContaining(reason)]]);
  expect(rtl.module.instances.map(({ name }) => name)).toContain('u_copy');
});

test('done rises when all have ended or nothing can happen, and not before', async () => {
  const count = 'Count [g] (n:uint8) := [n = 0] -> exit [] [n <> 0] -> wait 3; g !n; Count [g] (n - 1)';
  const run = async (network) => {
    const { summary } = await done('sim', `T [a, b] := ${network}\n${count}\n${COPY}`, CONCURRENT);
    return [summary.end, summary.outputs];
  };
  expect(await run('Count [a] (1) ||| Count [b] (3)')).toEqual(['done', { a: ['1'], b: ['3', '2', '1'] }]);
  expect(await run('hide m in Count [m] (2) |[m]| Copy [m, b]')).toEqual(['done', { a: [], b: ['2', '1'] }]);
  const joined = '(Count [a] (1) ||| Count [b] (2)) >> a !9; exit';
  expect(await run(joined)).toEqual(['done', { a: ['1', '9'], b: ['2', '1'] }]);
  expect(confirmed(`T [a, b] := ${joined}\n${count}`).parts.length).toBe(3);
  expect(await run('Count [b] (1) ||| hide m in Copy [a, m]')).toEqual(['idle', { b: ['1'] }]);
});

test('a FIFO holds exactly its depth, and lets a sender and a receiver with choices be split', async () => {
  const text = `T [a, b, go] := hide m in Copy [a, m] |[m]| (go ?x:bool; Copy [m, b])\n${COPY}`;
  const run = async (...input) => (await done('sim', text, { ...CONCURRENT, fifo: ['m=4'], input })).summary;
  expect((await run('a=1,2,3,4,5,6,7')).unread.a).toBe(2);
  expect((await run('a=1,2,3,4,5,6,7', 'go=true')).outputs.b.join()).toBe('1,2,3,4,5,6,7');
  const buffers = `T [a, b] := hide m in Buffer [a, m] (0, false) |[m]| Buffer [m, b] (0, false)\n${BUFFER}`;
  const { parts, assumptions } = confirmed(buffers, { fifos: new Map([['m', 2]]) });
  expect([parts.length, assumptions]).toEqual([2, [expect.stringContaining("a queue of 2 events on 'm'")]]);
});

test.each([
  [{ fifo: ['request=2'] }, 'add --control concurrent'],
  [{ ...CONCURRENT, fifo: ['requets=2'] }, "did you mean 'request'?"],
  [{ ...CONCURRENT, fifo: ['a=2'] }, 'not a hidden gate'],
  [{ ...CONCURRENT, fifo: ['reply=0'] }, 'from 1 to 256'],
])('a FIFO that cannot be built is refused: %j', async (options, words) => {
  const [{ message, hint }] = (await job('synth', RING, options)).diagnostics;
  expect(`${message} ${hint}`).toContain(words);
});

test('a chain of pipelines takes an item in each cycle, and a ring of them has no combinational loop', async () => {
  const input = [`put=${[...Array(100).keys()]}`];
  const { summary } = await done('sim', example('queue.lotos'), { ...CONCURRENT, ii: 1, input });
  expect([summary.outputs.get.length, summary.cycles]).toEqual([100, 103]);
  const ring = `T [b] := hide m, n in (m !uint8(1); Next [n, m, b]) |[m, n]| Copy [m, n]
    Next [n, m, b] := n ?x:uint8; b !x; m !x + 1; Next [n, m, b]\n${COPY}`;
  const obstacles = (options) =>
    confirmed(ring, { ii: 1, ...options }).loops.flatMap(({ obstacle }) => obstacle?.cause ?? []);
  expect(obstacles({})).toEqual([expect.stringContaining('combinational loop')]);
  expect(obstacles({ fifos: new Map([['n', 2]]) })).toEqual([]);
});

test.each(CIRCUIT_EXAMPLES)(
  '%s, which has no network, is the same circuit as with one controller',
  async (name) => {
    const [single, concurrent] = [{}, CONCURRENT].map(
      (options) => designOf(example(name), options).rtl.module,
    );
    expect(concurrent).toEqual(single);
  },
);

test('the report draws each module, and a selection stays within its own', async () => {
  const { view } = await done('synth', RING, { ...CONCURRENT, yosys: false }, true);
  const report = await renderReport(view);
  for (const part of [
    'Processes and the gates between them',
    'Ring_Server (u_server)',
    'data-key="part 1 event 0"',
  ])
    expect(report).toContain(part);
  const key = CIRCUIT_LINKS.inSource(view, RING.indexOf('x + 1') + 2);
  const { keys, lines } = CIRCUIT_LINKS.select(view, key);
  const server = view.verilog.split('\n').indexOf('module Ring_Server (');
  expect([key, ...keys].filter((other) => !other.startsWith('part 1 '))).toEqual([]);
  expect(Math.min(...lines.Verilog)).toBeGreaterThan(server);
  expect(lines.Verilog.length).toBeGreaterThan(0);
});

test('lint warns of a shared controller only where there is one', async () => {
  const warnings = async (options) => (await done('lint', example('queue.lotos'), options)).diagnostics;
  expect(await warnings({})).toHaveLength(1);
  expect(await warnings({ control: 'concurrent' })).toEqual([]);
});
