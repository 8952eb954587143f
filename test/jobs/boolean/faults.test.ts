import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Replayer } from '../../../jobs/boolean/hardware/replay.js';
import { BOOL_FAULTS } from '../../../jobs/boolean/hardware/schema.js';
import { loadSubject } from '../../../jobs/boolean/hardware/subject.js';
import { resolveOptions } from '../../../jobs/options.js';
import { createContext } from '../../../jobs/context.js';
import { runJob } from '../../../jobs/run.js';
import { parseBnet } from '../../../spec/boolean/read-bnet.js';
import { nextState, randomBnet, terminalSets } from '../../support/boolean.js';
import { scratch } from '../../support/command.js';
import { needProgram } from '../../support/judges.js';

const faults = (path, options = {}, texts = undefined) =>
  runJob({ command: 'bool faults', inputs: [path], options, texts });
const SEEDS = Number(process.env.WEFT_FAULT_SEEDS ?? 40);

function grow(from, edges) {
  const set = new Set(from);
  for (const state of set) for (const next of edges(state)) set.add(next);
  return set;
}

test('lock-ups and upsets under free inputs equal brute force', { timeout: 600_000 }, async () => {
  const seen = new Set();
  const states = Array.from({ length: 32 }, (_, i) => i.toString(2).padStart(5, '0'));
  for (let seed = 0; seed < SEEDS; seed++) {
    // x6 loses its rule, and so is a pin.
    const text = randomBnet(seed, 6, 4)
      .replace(/^x6,.*\n/m, '')
      .replace(/^x5, (.*)/m, seed % 2 ? 'x5, x5 | x6 & x1 & x3 & ($1)' : 'x5, ($1) & (x6 | x1)');
    const network = parseBnet(text);
    const initial = seed % 4 === 0 ? '0x0x0' : '01000';
    const { summary } = await faults(
      'n.bnet',
      { initial: `${initial}0`, stuckAt: seed % 5 === 0 },
      { 'n.bnet': text },
    );

    const after = (state) => ['0', '1'].map((pin) => nextState(network, state + pin).slice(0, 5));
    const starts = states.filter((state) => new RegExp(initial.replaceAll('x', '.')).test(state));
    const reachable = grow(starts, after);
    const ahead = (state) => [...grow([state], after)];
    const doomed = states.filter((state) => !ahead(state).some((later) => reachable.has(later)));
    const attractors = terminalSets(states, after).map(({ states: own, basin }) => ({
      fromReset: !reachable.has(own[0])
        ? 'never'
        : starts.every((start) => basin.includes(start))
          ? 'always'
          : 'sometimes',
      states: own.length,
      basin: basin.length,
    }));
    const keys = (list) =>
      list.map(({ fromReset, states: size, basin }) => `${fromReset} ${size} ${basin}`).sort();
    expect(summary).toMatchObject({
      verdict: attractors.every(({ fromReset }) => fromReset === 'always') ? 'holds' : 'fails',
      reachable: reachable.size,
      doomed: doomed.length,
      lockUps: attractors.filter(({ fromReset }) => fromReset === 'never').length,
    });
    if (attractors.length <= 16) expect(keys(summary.attractors)).toEqual(keys(attractors));

    const cyclesBack = (state, quantifier) => {
      let back = reachable;
      for (let cycles = 0; cycles < 32; cycles++) {
        if (back.has(state)) return cycles;
        back = new Set(
          states.filter((each) => back.has(each) || after(each)[quantifier]((next) => back.has(next))),
        );
      }
    };
    const effectOf = (state) => {
      if (reachable.has(state)) return 'legal';
      if (ahead(state).some((later) => doomed.includes(later)))
        return doomed.includes(state) ? 'locks' : 'mayLock';
      return cyclesBack(state, 'every') ? 'recovers' : 'waits';
    };
    const effects = new Map(states.map((state) => [state, effectOf(state)]));
    const put = (state, node, bit) => state.slice(0, node) + bit + state.slice(node + 1);
    summary.upsets.forEach(({ effect, states: counts, cycles }, node) => {
      const struck = [...reachable].map((state) => put(state, node, 1 - state[node]));
      const wanted = Object.keys(counts).map(
        (each) => struck.filter((state) => effects.get(state) === each).length,
      );
      expect(Object.values(counts)).toEqual(wanted);
      const quantifier = { recovers: 'every', waits: 'some' }[effect];
      if (quantifier) expect(cycles).toBe(Math.max(...struck.map((state) => cyclesBack(state, quantifier))));
      seen.add(effect);
    });
    // Each node is an output, so a fault shows as soon as the bit should have the other value.
    summary.stuck.forEach(({ value, effect, cycle, reachable: count, halts }, at) => {
      const node = at >> 1;
      let [layer, first] = [starts, 0];
      for (; first < 32 && layer.every((state) => state[node] === `${value}`); first++)
        layer = [...new Set(layer.flatMap(after))];
      expect([effect, cycle]).toEqual(first < 32 ? ['visible', first] : ['none', undefined]);
      const stuck = (state) => after(state).map((next) => put(next, node, value));
      const faulty = [
        ...grow(
          starts.map((start) => put(start, node, value)),
          stuck,
        ),
      ];
      if (first < 32)
        expect([count, halts]).toEqual([
          faulty.length,
          faulty.some((state) => stuck(state).every((next) => next === state)),
        ]);
    });
    for (const { fromReset } of attractors) seen.add(fromReset);
  }
  expect([...seen].sort()).toEqual([
    'always',
    'legal',
    'locks',
    'mayLock',
    'never',
    'recovers',
    'sometimes',
    'waits',
  ]);
});

test('the ring counter locks up, in Icarus too, and its repair recovers', async (context) => {
  needProgram(context, 'iverilog');
  const { status, summary, files } = await faults('examples/ring-counter.v', { output: 'out' });
  expect([status, summary.lockUps, summary.doomed]).toEqual(['fails', 5, 12]);
  expect(summary.upsets.map(({ bit, effect }) => `${bit} ${effect}`)).toEqual(
    [3, 2, 1, 0].map((bit) => `phase[${bit}] locks`),
  );
  expect(files.map(({ path }) => path)).toEqual(
    expect.arrayContaining(['out/report.html', 'out/phase_3_flips.vcd']),
  );

  const tick = '#1 clk = 1; #1 clk = 0;';
  const runs = summary.upsets.map(({ bit, witness: { inputs, upset } }) => {
    const cycles = inputs.map(
      ({ advance = 0 }, cycle) =>
        `${cycle === upset ? `dut.${bit} = !dut.${bit};` : ''} advance = ${advance}; ${tick}`,
    );
    return `rst = 1; ${tick} rst = 0; ${cycles.join(' ')} advance = 1; repeat (8) begin ${tick} end $display("%b", phase);`;
  });
  const bench = `module tb; reg clk = 0, rst, advance; wire [3:0] phase; ring_counter dut (clk, rst, advance, phase);
    initial begin ${runs.join('\n')} end endmodule`;
  const tokens = (name) => {
    const cwd = scratch({ 'tb.v': bench, 'dut.v': readFileSync(`examples/${name}.v`) });
    const { stdout } = spawnSync('iverilog tb.v dut.v && vvp a.out', { cwd, shell: true, encoding: 'utf8' });
    return stdout
      .trim()
      .split('\n')
      .map((phase) => phase.replaceAll('0', '') === '1');
  };
  expect(tokens('ring-counter')).toEqual([false, false, false, false]);
  expect(tokens('ring-counter-repaired')).toEqual([true, true, true, true]);
  const repaired = (await faults('examples/ring-counter-repaired.v', { stuckAt: false })).summary;
  expect([repaired.verdict, ...repaired.upsets.map(({ cycles }) => cycles)]).toEqual(['holds', 1, 2, 3, 3]);
});

test('three copies and a voter mask faults, and a register without reset is found out', async () => {
  const text = `module stage (input clk, input rst_n, input d, output reg q);
      always @(posedge clk or negedge rst_n) if (!rst_n) q <= 0; else q <= d;
    endmodule
    module top (input clk, input rst_n, input t, output vote, output [1:0] shown);
      reg a = 0, b = 0, c = 0; reg [5:4] loose; wire late;
      stage u (clk, rst_n, t, late);
      assign vote = a & b | b & c | a & c, shown = loose;
      always @(posedge clk) {a, b, c} <= {3{rst_n & (vote ^ late)}};
      always @(posedge clk) loose <= {loose[4], loose[5]};
    endmodule`;
  const { summary } = await faults('top.v', {}, { 'top.v': text });
  expect(summary.upsets.map(({ bit, effect }) => `${bit} ${effect}`)).toEqual([
    ...['a', 'b', 'c'].map((bit) => `${bit} recovers`),
    ...['loose[5]', 'loose[4]', 'u.q'].map((bit) => `${bit} legal`),
  ]);
  expect(summary.stuck.map(({ effect }) => effect)).toEqual([
    ...Array(6).fill('masked'),
    ...Array(6).fill('visible'),
  ]);
  expect([summary.verdict, summary.lockUps, ...summary.attractors.map(({ fromReset }) => fromReset)]).toEqual(
    ['fails', 0, 'sometimes', 'sometimes', 'sometimes'],
  );
});

test('a synthesised controller is studied without its data, and an unused code of its state is a lock-up', async () => {
  const { summary } = await faults('examples/gcd.lotos', { stuckAt: false });
  expect(summary).toMatchObject({ verdict: 'fails', bits: 7, reachable: 20, fatal: ["state=2'b11"] });
  expect(summary.upsets[2]).toMatchObject({ bit: 'div0_cycle[4]', effect: 'recovers', cycles: 14 });
  expect(summary.assumptions.at(-1)).toMatch(/^Left out.*first_kept, rest/);
  expect((await faults('examples/gcd.lotos', { registers: 'stat' })).diagnostics[0].hint).toBe(
    "did you mean 'state'?",
  );
  expect((await faults('examples/gcd.lotos', { free: 'div0_*', stuckAt: false })).summary.bits).toBe(2);
});

test('a 24-bit counter is crossed in leaps', async () => {
  const bits = Array.from({ length: 24 }, (_, bit) => `c${bit}`);
  // It counts while its top bit is 0, and then stops.
  const text = bits
    .map(
      (name, bit) =>
        `${name}, sumis(${name}, all(!c23${bits
          .slice(0, bit)
          .map((below) => `, ${below}`)
          .join('')}), 1)`,
    )
    .join('\n');
  const { summary } = await faults('n.bnet', { stuckAt: false }, { 'n.bnet': text });
  expect(summary).toMatchObject({ reachable: 2 ** 23 + 1, lockUps: 2 ** 23 - 1, doomed: 2 ** 23 - 1 });
});

test('a witness that the circuit does not follow is refused', async () => {
  const context = createContext({ command: '', inputs: [], texts: { 'n.bnet': 'a, !a' } }, {});
  const replayer = new Replayer(
    await loadSubject('n.bnet', resolveOptions(BOOL_FAULTS.options, {}), context),
  );
  const replay = (bits, loop) => () =>
    replayer.replay('t', { cycles: bits.map((bit) => Uint8Array.of(bit)), loop });
  expect(replay([0, 1], 0)).not.toThrow();
  for (const wrong of [replay([0, 0]), replay([1, 0]), replay([0, 1], 1)])
    expect(wrong).toThrow(/does not replay/);
});
