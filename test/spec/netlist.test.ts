import { expect, test } from 'vitest';
import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { ModuleBuilder } from '../../spec/netlist/builder.js';
import * as nets from '../../spec/netlist/nets.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { literal, range } from '../../spec/netlist/verilog-expression.js';
import { Random } from '../../spec/random.js';
import { icarus, verilatorLint } from '../support/circuits.js';
import { needProgram } from '../support/judges.js';

const input = (builder, name, width) => builder.port('input', builder.signal(name, width));
const output = (builder, name, net) => builder.port('output', builder.wire(name, net));

/** Gives both simulators the same random inputs, and compares every output in every cycle. */
async function expectSameAsIcarus(module, cycles) {
  const random = new Random(7);
  const simulator = new NetlistSimulator(module);
  const signals = (direction) =>
    module.ports.slice(2).flatMap((port) => (port.direction === direction ? port.signal : []));
  const [inputs, outputs] = [signals('input'), signals('output')];
  const steps = [];
  const expected = [];
  for (let cycle = 0; cycle < cycles; cycle++) {
    for (const signal of inputs) {
      simulator.set(
        signal,
        random.pick([
          0n,
          1n,
          -1n,
          1n << BigInt(signal.width - 1),
          random.bits(6),
          random.bits(signal.width),
          random.bits(signal.width),
        ]),
      );
      steps.push(`${signal.name} = ${literal({ ...signal, value: simulator.get(signal) })};`);
    }
    simulator.settle();
    expected.push(outputs.map((signal) => simulator.get(signal)).join(' '));
    simulator.clock();
    steps.push(
      `#1 $display("${outputs.map(() => '%0d').join(' ')}", ${outputs.map(({ name }) => name)}); clk = 1; #1 clk = 0;`,
    );
  }
  const bench = `module bench;
    ${module.ports.map(({ signal, direction }) => `${direction === 'input' ? 'reg' : 'wire'} ${range(signal.width)}${signal.name};`).join('\n')}
    ${module.name} dut (${module.ports.map(({ signal }) => signal.name)});
    initial begin clk = 0; rst = 1; #1 clk = 1; #1 clk = 0; rst = 0; ${steps.join('\n')} end
  endmodule`;
  const { text } = await icarus([bench, printVerilog(module)]);
  expect(text.trim().split('\n')).toEqual(expected);
}

test.for([1, 7, 31, 32, 33, 64, 128])(
  'every operator at %i bits agrees with Icarus',
  async (width, context) => {
    needProgram(context, 'iverilog');
    const builder = new ModuleBuilder('operators');
    const [a, b, amount] = [
      input(builder, 'a', width),
      input(builder, 'b', width),
      input(builder, 'amount', 8),
    ];
    const results = [
      ...['add', 'sub', 'mul', 'udiv', 'urem'].map((operator) => nets.arithmetic(operator, a, b)),
      ...['shl', 'lshr', 'ashr'].map((operator) => nets.xor(b, nets.shift(operator, a, amount))),
      ...[nets.and, nets.or, nets.xor, nets.equal].map((operator) => nets.not(operator(a, b))),
      ...[true, false].map((signed) => nets.mux(nets.less(a, b, signed), nets.neg(a), nets.not(b))),
      ...[true, false].map((signed) => builder.resize(a, width + 5, signed)),
      nets.concat([nets.slice(a, width >> 1, (width + 1) >> 1), amount]),
    ];
    results.forEach((net, i) => output(builder, `y${i}`, net));
    await expectSameAsIcarus(builder.finish(), 150);
  },
);

test('operators nested at random agree with Icarus, so no bracket is missing', async (context) => {
  needProgram(context, 'iverilog');
  const random = new Random(1);
  const builder = new ModuleBuilder('nested');
  const leaves = {
    1: ['p', 'q', 'r'].map((name) => input(builder, name, 1)),
    2: ['a', 'b', 'c'].map((name) => input(builder, name, 2)),
  };
  const grow = (width, depth) => {
    const part = (own = width) => grow(own, depth - 1);
    const compared = random.pick([1, 2]);
    const comparisons = [nets.equal, (a, b) => nets.less(a, b, false), (a, b) => nets.less(a, b, true)];
    const forms = [
      () => random.pick(leaves[width]),
      () => nets.neg(part()),
      () => random.pick([nets.and, nets.or, nets.xor])(part(), part()),
      () => nets.arithmetic(random.pick(['add', 'sub', 'mul', 'udiv', 'urem']), part(), part()),
      () => nets.shift(random.pick(['shl', 'lshr', 'ashr']), part(), part(compared)),
      () => nets.mux(part(1), part(), part()),
      ...Array(2).fill(() =>
        width === 1
          ? random.pick(comparisons)(part(compared), part(compared))
          : nets.concat([part(1), part(1)]),
      ),
    ];
    const net = (depth > 0 ? random.pick(forms) : forms[0])();
    return random.below(3) === 0 ? nets.not(net) : net;
  };
  for (let i = 0; i < 1500; i++) output(builder, `y${i}`, grow(1 + (i % 2), 3));
  await expectSameAsIcarus(builder.finish(), 40);
});

function hierarchy() {
  const inner = new ModuleBuilder('store');
  const [address, data] = [input(inner, 'address', 3), input(inner, 'data', 40)];
  const memory = inner.memory('words', 40, 6, [{ enable: nets.slice(data, 0, 1), address, value: data }]);
  const total = inner.register(inner.signal('total', 40), 5n);
  inner.write(total, nets.HIGH, nets.arithmetic('add', total, { kind: 'read', memory, address, width: 40 }));
  output(inner, 'sum', total);
  const store = inner.finish();

  const outer = new ModuleBuilder('pair');
  const [at, value, between] = [
    input(outer, 'at', 3),
    input(outer, 'value', 40),
    outer.signal('between', 40),
  ];
  outer.instance('second', store, {
    address: nets.not(at),
    data: between,
    sum: outer.port('output', outer.signal('result', 40)),
  });
  outer.instance('first', store, { address: at, data: value, sum: between });
  return outer.finish();
}

test('instances and memories agree with Icarus and pass lint', async (context) => {
  needProgram(context, 'iverilog');
  await expectSameAsIcarus(hierarchy(), 200);
  needProgram(context, 'verilator');
  expect(await verilatorLint('pair', printVerilog(hierarchy()))).toBe('');
});

test('an assertion is reported by both simulators, with its message as plain text', async (context) => {
  const builder = new ModuleBuilder('guarded');
  const level = input(builder, 'level', 4);
  builder.assert(nets.less(level, nets.constant(9, 4), false), 'over "100%d"');
  const module = builder.finish();
  const simulator = new NetlistSimulator(module);
  expect(simulator.violation()).toBeUndefined();
  simulator.set(level, 9n);
  expect(simulator.violation()).toBe('over "100%d"');

  needProgram(context, 'iverilog');
  const bench = "module bench; reg clk = 0; guarded dut (clk, 1'b0, 4'd9); initial #1 clk = 1; endmodule";
  expect((await icarus([bench, printVerilog(module)])).text).toContain("over '100%d'");
});

test('a combinational loop is reported as its path', () => {
  const builder = new ModuleBuilder('ring');
  const first = builder.signal('first', 1);
  builder.assign(first, builder.wire('second', nets.not(first)));
  output(builder, 'y', first);
  expect(() => new NetlistSimulator(builder.finish())).toThrow(
    'combinational loop: second -> first -> second',
  );
});
