import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { circuitNetwork } from '../../../checkers/boolean/netlist.js';
import { synthesisedCircuit } from '../../../jobs/check/circuits.js';
import { MODEL_OPTIONS } from '../../../jobs/check/schema.js';
import { resolveOptions } from '../../../jobs/options.js';
import { createContext } from '../../../jobs/context.js';
import { runJob } from '../../../jobs/run.js';
import { Evaluator } from '../../../simulators/boolean/evaluator.js';
import { simulatorOf } from '../../../simulators/netlist/run.js';
import { parseBnet } from '../../../spec/boolean/read-bnet.js';
import { Random } from '../../../spec/random.js';
import {
  allStates,
  bruteFixedPoints,
  bruteReachable,
  nextState,
  randomBnet,
  successorStates,
} from '../../support/boolean.js';
import { scratch } from '../../support/command.js';
import { needProgram } from '../../support/judges.js';

const run = (command, texts, options = {}, inputs = [Object.keys(texts)[0]]) =>
  runJob({ command, inputs, texts, options });

describe.each(['sync', 'async'])('the %s state space', (update) => {
  test('has the states, deadlocks and CTRL verdicts that brute force finds', async () => {
    const verdicts = new Set();
    for (let seed = 0; seed < 9; seed++) {
      const texts = { 'n.bnet': randomBnet(seed, 5), 'f.ctrl': 'AG (x1 => EF (x2 and not x3))' };
      const network = parseBnet(texts['n.bnet']);
      const initial = ['xxxxx', '1x0x1', '01101'][seed % 3];
      const starts = allStates(network).filter((state) =>
        new RegExp(initial.replaceAll('x', '.')).test(state),
      );
      const reached = bruteReachable(network, starts, update);
      const steps = reached.flatMap((state) => successorStates(network, state, update)).length;
      const size = starts.length > 1 ? [reached.length + 1, steps + starts.length] : [reached.length, steps];
      const stuck = bruteFixedPoints(network).filter((state) => reached.includes(state));
      const quotients = [];
      for (const symbolic of [false, true]) {
        const options = { update, initial, symbolic };
        const { summary } = await run('lts', texts, options);
        expect([summary.states, summary.transitions]).toEqual(size);
        expect((await run('check', texts, options)).summary.verdict).toBe(
          stuck.length > 0 ? 'fails' : 'holds',
        );
        const { states, transitions } = (
          await run('lts', texts, { ...options, reduce: 'branching', hide: 'x1,x4' })
        ).summary;
        quotients.push([states, transitions]);
      }
      expect(quotients[1]).toEqual(quotients[0]);
      const holds = reached.every(
        (state) =>
          state[0] === '0' || bruteReachable(network, [state], update).some((later) => /^.10/.test(later)),
      );
      const { verdict } = (await run('check', texts, { update, initial, formula: 'f.ctrl' })).summary;
      expect(verdict).toBe(holds ? 'holds' : 'fails');
      verdicts.add(verdict);
    }
    expect(verdicts.size).toBe(2);
  });

  test.each([false, true])(
    'compares by name, whatever the order of the lines (symbolic: %s)',
    async (symbolic) => {
      const compare = async (other) =>
        (
          await run(
            'compare',
            { 'a.bnet': 'a, !b\nb, a & !b', 'b.net': other },
            { update, symbolic, relation: 'strong' },
            ['a.bnet', 'b.net'],
          )
        ).summary;
      expect((await compare('a -> b\nb -| b\nb -| a')).verdict).toBe('holds');
      expect((await compare('a -> b\nb -| a')).verdict).toBe('fails');
      expect((await compare('c -> b\nb -| a')).diagnostics[0].message).toBe(
        'only one of the two networks has c',
      );
    },
  );
});

test('CTRL on sets agrees with CTRL state by state', { timeout: 600_000 }, async () => {
  const verdicts = [];
  for (let seed = 0; seed < Number(process.env.WEFT_CTRL_SEEDS ?? 8); seed++) {
    const random = new Random(seed);
    const atom = () =>
      random.pick(['x1', 'not x2', 'x3', 'steady', 'deadlock', 'true', 'x1 = x4', 'x2 + x3 + x4 > 1']);
    const interval = (depth) =>
      depth === 0
        ? `(${random.chance(0.1) ? formula(1) : atom()})`
        : random
            .pick(['(_ . _)', '(_ . _)', '(_ | _)', '(_*)', '(_+)', '(_{1 ... 2})', '(_{2})', '(_?)'])
            .replace(/_/g, () => interval(random.below(depth)));
    const formula = (depth) =>
      depth === 0
        ? `(${atom()})`
        : random
            .pick([
              'EF{%} _',
              'AF{%} _',
              'EG{%} _',
              'AG{%} _',
              'EFinf{%}',
              'AFinf{%}',
              'EGsat{%}',
              'AGsat{%}',
              'AG _',
              'AF _',
              'A[_ U _]',
              '(_ => _)',
              '(_ <=> _)',
              'not _',
            ])
            .replace(/[%_]/g, (hole) => (hole === '%' ? interval(3) : formula(depth - 1)));
    const properties = Array.from(
      { length: 15 },
      (_, i) => `property "${i}" is ${formula(1 + (i % 2))} end property`,
    );
    const texts = { 'n.bnet': randomBnet(seed, 4), 'f.ctrl': properties.join('\n') };
    const options = {
      formula: 'f.ctrl',
      update: seed % 2 ? 'async' : 'sync',
      initial: seed % 4 ? '01x1' : 'x',
    };
    const decide = async (symbolic) =>
      (await run('check', texts, { ...options, symbolic })).summary.properties;
    const [byStates, bySets] = [await decide(false), await decide(true)];
    expect(bySets.map(({ verdict, vacuous }) => [verdict, vacuous])).toEqual(
      byStates.map(({ verdict, vacuous }) => [verdict, vacuous]),
    );
    expect(bySets[0].nodes).toBeGreaterThan(0);
    verdicts.push(...bySets.map(({ verdict }) => verdict));
  }
  expect(new Set(verdicts)).toEqual(new Set(['holds', 'fails']));
});

test('the arbiter is safe only while its gates switch one at a time', async () => {
  const check = (update) =>
    runJob({
      command: 'check',
      inputs: ['examples/mutex.bnet'],
      options: { formula: 'examples/mutex.ctrl', initial: '0', update },
    });
  expect((await check('async')).status).toBe('done');
  const { summary, text } = await check('sync');
  expect(summary.trace).toEqual(['tick !0 !0 !0 !0', 'tick !1 !1 !0 !0']);
  expect(text).toContain('2  tick: grant_a = 1, grant_b = 1');
});

test('MCL reads the changes of nodes as events, and no node passes for an internal one', async () => {
  const texts = { 'n.bnet': 'i, 1\nexit, i', 'f.mcl': '<"i_ !1" . "exit_ !1"> [true] false' };
  expect((await run('check', texts, { update: 'async', initial: '0', formula: 'f.mcl' })).status).toBe(
    'done',
  );
});

test("an unregulated node holds its value, but is 0 in boolSim's files", async () => {
  const rules = async (texts, options) =>
    (await run('bool convert', texts, options)).summary.text.split('\n').slice(1, -1);
  expect(await rules({ 'n.bnet': 'b, a' })).toEqual(['b, a', 'a, a']);
  expect(await rules({ 'n.net': 'a -> b' })).toEqual(['b, a', 'a, 0']);
  expect(await rules({ 'n.net': 'a -> b' }, { unregulated: 'hold', fix: 'b=1' })).toEqual(['b, 1', 'a, a']);
  expect(await rules({ 'n.bnet': 'b, a' }, { unregulated: 'one' })).toEqual(['b, a', 'a, 1']);
});

test.each([
  ['check', { 'n.aut': 'des (0,0,1)' }, { update: 'async' }, /--update means nothing/],
  ['check', { 'n.bnet': 'a, b' }, { initial: '010' }, /--initial cannot read '010'/],
  ['check', { 'n.bnet': 'abc, b' }, { fix: 'abd=1' }, /there is no node 'abd'/],
  ['check', { 'n.bnet': 'a, b' }, { top: 'a' }, /--top means nothing/],
  ['bool convert', { 'n.bnet': 'a, b' }, { output: 'n.txt' }, /cannot tell what to write/],
  ['bool lint', { 'n.bnet': 'Stat3, STAT3' }, {}, /'STAT3' has no rule/],
])('%s says what is wrong with %j and %j', async (command, texts, options, message) =>
  expect((await run(command, texts, options)).diagnostics[0].message).toMatch(message),
);

test('many initial states are taken as a set', async () => {
  const texts = {
    'n.bnet': Array.from({ length: 70 }, (_, i) => `x${i}, ${i ? '' : '!'}x${(i + 69) % 70}`).join('\n'),
  };
  expect((await run('lts', texts)).summary.limit).toMatch(/2\^70 initial states/);
  expect((await run('check', texts)).summary).toMatchObject({
    verdict: 'holds',
    states: `${2n ** 70n + 1n}`,
  });
  const decide = async (formula) =>
    (await run('check', { ...texts, 'f.ctrl': formula }, { formula: 'f.ctrl' })).summary;
  expect((await decide('AG (x3 => AF not x3)')).verdict).toBe('holds');
  expect((await decide('x0 => AF{true{5}} x5')).verdict).toBe('holds');
  expect((await decide('x0 => AF{true{5}} x6')).trace).toHaveLength(6);
});

test.each(['gcd', 'distance', 'dma'])(
  "the network of %s's circuit steps as the netlist simulator does",
  async (name) => {
    const request = { ...resolveOptions(MODEL_OPTIONS, {}), watch: () => false };
    const read = await synthesisedCircuit(
      `examples/${name}.lotos`,
      request,
      createContext({ command: '', inputs: [] }, {}),
    );
    const { network, bits, harness } = circuitNetwork(read.harness, read.probes);
    const [simulator, evaluator, random] = [simulatorOf(harness), new Evaluator(network), new Random(1)];
    const state = () =>
      Uint8Array.from(bits, ({ signal, bit }) => Number((simulator.get(signal) >> BigInt(bit)) & 1n));
    for (let round = 0; round < 100; round++) {
      for (const signal of new Set(bits.map((each) => each.signal)))
        simulator.set(signal, random.bits(signal.width));
      const next = evaluator.step(state());
      simulator.settle();
      simulator.clock();
      expect(next.join('')).toBe(state().join(''));
    }
  },
);

test.for(['sync', 'async'])(
  '%s Verilog steps as its network does in Icarus, and passes Verilator',
  async (update, context) => {
    needProgram(context, 'iverilog');
    needProgram(context, 'verilator');
    const wide = Array.from(
      { length: 40 },
      (_, i) => `x${1 + (i % 5)} & !(x${1 + (i % 3)} | x${1 + ((i * i) % 4)})`,
    ).join(' | ');
    const text = `${randomBnet(7, 5, 9)}wire, ${wide}\nclk, maj(wire, clk, update)\nnet, 1\n`;
    const network = parseBnet(text);
    const { files } = await run(
      'bool convert',
      { 'n.bnet': text },
      { output: 'net.v', update, initial: 'x2=1' },
    );
    const random = new Random(3);
    let state = '010000000';
    const [steps, wanted] = [[], []];
    for (let cycle = 0; cycle < 200; cycle++) {
      const [pin, mask] = [random.below(2), update === 'sync' ? 255 : random.below(256)];
      state = state.slice(0, 8) + pin;
      state = [...nextState(network, state)]
        .map((bit, node) => ((mask >> node) & 1 ? bit : state[node]))
        .join('');
      steps.push(`pin = ${pin}; mask = ${mask}; #1 clk = 1; #1 clk = 0; $display("%b", q);`);
      wanted.push(state.slice(0, 8));
    }
    const outputs = Array.from({ length: 8 }, (_, node) => `q[${node}]`);
    const cwd = scratch({
      'net.v': files[0].text,
      'tb.v': `module tb; reg clk = 0, rst = 1, pin; reg [7:0] mask; wire [0:7] q;
      ${/^module (\w+)/m.exec(files[0].text)[1]} dut (clk, rst, ${update === 'async' ? 'mask, ' : ''}${outputs}, pin);
      initial begin #1 clk = 1; #1 clk = 0; rst = 0; ${steps.join('\n')} end endmodule`,
    });
    const shell = (command) => spawnSync(command, { cwd, shell: true, encoding: 'utf8' });
    expect(shell('iverilog net.v tb.v && vvp a.out').stdout.trim().split('\n')).toEqual(wanted);
    expect(shell('verilator --lint-only -Wall net.v')).toMatchObject({ status: 0, stderr: '' });
  },
);

test('a small network lists every state of an attractor, however many others it has', async () => {
  // Seven toggles run only while seven held inputs are all on.
  const on = [...'abcdefg'].join(' & ');
  const toggles = [...'hijklmn'].map((name) => `${name}, ${on} & !${name}`);
  const { summary } = await runJob({
    command: 'bool attractors',
    inputs: ['n.bnet'],
    options: { update: 'async' },
    texts: { 'n.bnet': toggles.join('\n').replace('h, ', 'h, !a & h | ') },
  });
  expect([summary.count, summary.attractors.at(-1).states.length]).toEqual([192, 128]);
});
