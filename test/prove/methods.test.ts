// What plain induction does not reach, and the step from a netlist to its Verilog.
import { describe, expect, test } from 'vitest';
import { Hunter } from '../../checkers/prove/refute/hunt.js';
import { retrace } from '../../checkers/prove/refute/retrace.js';
import { InvariantSearch } from '../../checkers/prove/product/graph.js';
import { Machine } from '../../checkers/prove/product/machine.js';
import { Product } from '../../checkers/prove/product/product.js';
import { USUAL } from '../../checkers/prove/product/tactics.js';
import { prove } from '../../checkers/prove/prove.js';
import { isSameCircuit } from '../../checkers/prove/same-circuit.js';
import { synthesisedSubject, verilogSubject } from '../../jobs/prove/subjects.js';
import { createContext } from '../../jobs/context.js';
import { Decider } from '../../solvers/words/decide.js';
import { Words } from '../../solvers/words/store.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { Source } from '../../spec/source.js';
import { designOf, job } from '../support/circuits.js';

const read = (design, verilog, wanted) =>
  verilogSubject(
    design,
    new Source('a.v', verilog),
    createContext({ command: 'prove', inputs: [] }, {}),
    wanted,
  );

const moduleOf = (input, output, body) => `
  module T (input clk, rst, output done, input a_valid, output a_ready, input [${input - 1}:0] a_data,
            output reg b_valid, input b_ready, output reg [${output - 1}:0] b_data);
    assign done = 0, a_ready = !b_valid;
    always @(posedge clk) b_valid <= !rst && (b_valid ? !b_ready : a_valid);
    ${body}
  endmodule`;

describe('Verilog with another algorithm', () => {
  const MULTIPLY = `T := a ?x:uint7 ?y:uint7; Add (uint14(x), y, 0)
    Add (x:uint14, y:uint7, sum:uint14) := [y = 0] -> b !sum; T
      [] [y <> 0] -> Add (x shl 1, y shr 1, if y[0] = 1 then sum + x else sum)`;
  const product = (fault = 0) =>
    moduleOf(14, 14, `always @(posedge clk) if (a_ready) b_data <= a_data[13:7] * a_data[6:0] + (${fault});`);

  test('a product for a loop of shifts and sums is proved by unrolling', async () => {
    const design = designOf(MULTIPLY);
    expect(prove(await read(design, product()))).toMatchObject({ verdict: 'holds', method: 'unrolling' });
    const wrong = await read(design, product("a_data[13:7] * a_data[6:0] == 14'd10403"));
    expect(prove(wrong, { hopeful: true, maxStates: 5000 }).verdict).toBe('unknown');
  });

  // The sum is kept in a Johnson code, which no relation between words describes.
  const COUNT = 'T (n:uint3) := a ?x:uint1; b !n; T (n + uint3(x))';
  const johnson = (last = 7) =>
    moduleOf(
      1,
      3,
      `reg [3:0] code;
      always @(posedge clk) if (rst) code <= 0; else if (a_ready && a_valid) code <= code << a_data | (a_data && !code[3]);
      always @(posedge clk) if (a_ready) b_data <= code == 8 ? ${last} : code[3] ? 8 - $countones(code) : $countones(code);`,
    );
  const search = async (verilog) => {
    const words = new Words();
    const [decider, machine] = [new Decider(words), new Machine(words, await read(designOf(COUNT), verilog))];
    const graph = new InvariantSearch(
      new Product(machine, decider, { ...USUAL, method: 'explicit' }, new Map()),
      1000,
    );
    return { suspicion: graph.run(), graph, decider, machine };
  };

  test('an explicit search goes through every state', async () => {
    const { suspicion, graph } = await search(johnson());
    expect(suspicion).toBeUndefined();
    expect(graph.nodes.length).toBeGreaterThanOrEqual(24);
    expect(prove(await read(designOf(COUNT), johnson())).verdict).toBe('holds');
  });

  test('the way on which it meets a fault replays', async () => {
    const { suspicion, machine, decider } = await search(johnson(6));
    const script = retrace(machine, [...suspicion.way, suspicion.step]);
    const { events, cycle } = new Hunter(machine, decider, new Map(), 1).scripted(script);
    expect(events.at(-1).data).toBe(6n);
    expect(cycle).toBe(suspicion.way.length);
  });
});

describe("hints about Weft's own circuits", () => {
  const SERVER = `specification T [a, b, c, d] behaviour
      hide ask, answer in (Client [a, b, ask, answer] ||| Client [c, d, ask, answer]) |[ask, answer]| Server [ask, answer] (0)
    where
      Client [q, r, ask, answer] := q ?n:uint16; ask !n; answer ?t:uint16; r !t; Client [q, r, ask, answer]
      Server [ask, answer] (t:uint16) := ask ?n:uint16; answer !t; Server [ask, answer] (t + n)
    endspec`;
  const verdictOn = (subject) => prove(subject, { hopeful: true, maxStates: 2000 }).verdict;

  test('taps show which client a hidden arbiter chose', () => {
    const subject = synthesisedSubject(designOf(SERVER, { control: 'concurrent' }));
    expect(subject.taps.length).toBeGreaterThan(0);
    expect(verdictOn(subject)).toBe('holds');
  });

  test('they do not excuse a wrong circuit', () => {
    const wrong = synthesisedSubject(designOf(SERVER.replace('t + n', 't - n'), { control: 'concurrent' }));
    expect(verdictOn({ ...wrong, system: designOf(SERVER).system })).toBe('unknown');
  });

  test.each([
    [
      'an interrupt in a counted loop',
      `T := a ?x:uint8; (L (2, x) [> k; exit(0)) >> accept y:uint8 in b !y; T
      L (n:uint2, x:uint8) := [n = 0] -> exit(x) [] [n <> 0] -> L (n - 1, x + x)`,
    ],
    [
      'an input that is also an interrupt',
      'T := a ?x:uint8; (exit(x) [> a ?y:uint8; exit(y)) >> accept z:uint8 in c ?w:uint8; ([w = 0] -> T [] [w > 0] -> b !z; T)',
    ],
  ])('%s is proved', (_, text) => {
    expect(verdictOn(synthesisedSubject(designOf(text)))).toBe('holds');
  });
});

describe('a proof is carried over to the Verilog', () => {
  const TEXT = `type M is array [64] of uint8 endtype
    T (m:M, s:uint8) := a ?k:uint6 ?x:uint8; b !m[k] - s; T (m[k := x], s + x)`;
  const design = designOf(TEXT);
  const [netlist, verilog] = [synthesisedSubject(design), printVerilog(design.rtl.module)];
  const isSame = async (text) => {
    const printed = await read(
      design,
      text,
      netlist.module.registers.map(({ signal }) => signal.name),
    );
    return isSameCircuit(netlist, printed, printed.wires);
  };

  test('as it is printed', async () => {
    expect(await isSame(verilog)).toBe(true);
  });

  test.each([
    ['an operator', /^([^/\n]*) - /m, '$1 + '],
    ['a reset value', /(if \(rst\) s\w* <= 8'd)0/, '$11'],
    ['a port', /(assign done = )/, '$1!'],
    ['the word that is written', /(m\[\w+\] <= )/, '$1~'],
  ])('but not with another %s', async (_, pattern, replacement) => {
    expect(verilog).toMatch(pattern);
    expect(await isSame(verilog.replace(pattern, replacement))).toBe(false);
  });

  test('without Yosys that is an assumption', async () => {
    const assumes = async (options) =>
      (await job('prove', 'T := a ?x:nat; b !x; T', options)).summary.assumptions.join();
    expect(await assumes({ yosys: false })).toContain('printed right');
    expect(await assumes({})).not.toContain('printed right');
  });
});

test('all values of a few bits decide what clauses find hard', () => {
  const words = new Words();
  const [x, y] = [0, 1].map(() => words.resize(words.symbol(8), 16));
  const rows = Array.from({ length: 8 }, (_, i) =>
    words.mux(words.slice(y, i, 1), words.binary('shl', x, words.constant(i, 4)), words.constant(0, 16)),
  );
  const sum = rows.toReversed().reduce((a, b) => words.binary('add', a, b));
  const product = words.binary('mul', x, y);
  const decider = new Decider(words);
  expect(decider.equal([], sum, product, 'fair')).toBe(true);
  const factors = decider.solve([words.is(product, 239 * 251), words.binary('ult', x, y)], 'fair');
  expect([factors.of(x), factors.of(y)]).toEqual([239n, 251n]);
});
