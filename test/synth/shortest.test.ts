// The exact scheduler within synthesis, against brute force on small graphs.
import { expect, test } from 'vitest';
import { loadSolver } from '../../solvers/highs.js';
import { Random } from '../../spec/random.js';
import { checkSchedule } from '../../synth/schedule/check.js';
import { listSchedule } from '../../synth/schedule/list-scheduler.js';
import { designOf } from '../support/circuits.js';
import { againstInterpreter } from '../support/differential.js';

function randomGraph(seed, size) {
  const random = new Random(seed);
  const unread = new Set();
  const lets = Array.from({ length: size }, (_, i) => {
    const a = Math.max(0, i + 3 - random.below(5));
    const b = (a + 1 + random.below(i + 3)) % (i + 4);
    [a, b].forEach((operand) => unread.delete(operand));
    unread.add(i + 4);
    return `let v${i + 4} = v${a} ${random.pick(['+', '-', '*'])} v${b} in`;
  });
  return `P := a ?v0:int8 ?v1:int8 ?v2:int8 ?v3:int8; ${lets.join(' ')} y ${[...unread].map((i) => `!v${i}`).join(' ')}; P`;
}

/** Whether the checker passes any schedule of this many steps. It is asked about each partial one too. */
function exists(schedule, steps) {
  const [[block, { operations }]] = schedule.blocks;
  const [input, output] = block.events;
  const start = new Map([
    [input, 1],
    [output, steps],
  ]);
  const passes = (placed) => {
    const part = placed === operations.length ? block : { ...block, events: [input] };
    const blocks = new Map([[part, { first: 1, last: steps, operations: operations.slice(0, placed) }]]);
    const flow = { ...schedule.flow, regions: [{ root: part }] };
    return checkSchedule({ ...schedule, flow, blocks, start }).length === 0;
  };
  const extend = (placed) =>
    placed === operations.length ||
    Array.from({ length: steps }).some(
      (_, i) => start.set(operations[placed], i + 1) && passes(placed + 1) && extend(placed + 1),
    );
  return extend(0);
}

const LIMITS = { units: { alu: 1, mul: 1 }, latency: { mul: 2 }, pipelined: [] };

test('a schedule that is called optimal has no shorter one', async () => {
  const solver = await loadSolver();
  for (let seed = 1; seed <= 20; seed++) {
    const { schedule } = designOf(randomGraph(seed, 7), { resources: LIMITS, solver }).binding.machine;
    expect(schedule.lowerBound).toBe(schedule.steps);
    expect([exists(schedule, schedule.steps), exists(schedule, schedule.steps - 1)]).toEqual([true, false]);
  }
});

test('larger graphs get shorter schedules than the list scheduler gives, and right circuits', async () => {
  const solver = await loadSolver();
  const unsearched = { shorterThan: () => ({ lowerBound: 0 }) };
  let improved = 0;
  for (let seed = 1; seed <= 20; seed++) {
    const { system, binding, rtl } = designOf(randomGraph(seed, 24), { resources: LIMITS, solver });
    const { steps, lowerBound, flow } = binding.machine.schedule;
    expect(lowerBound).toBe(steps);
    expect(againstInterpreter(system, rtl, seed).verdict).toBe('holds');
    if (steps < listSchedule(flow, LIMITS, undefined, unsearched).steps) improved++;
  }
  expect(improved).toBeGreaterThan(2);
});

test('the bound holds under a clock', async () => {
  const solver = await loadSolver();
  const resources = { units: { alu: 2, mul: 1 }, latency: {}, pipelined: [], clock: 13 };
  for (let seed = 1; seed <= 15; seed++) {
    const { schedule } = designOf(randomGraph(seed, 7), { resources, solver }).binding.machine;
    expect(exists(schedule, schedule.lowerBound - 1)).toBe(false);
    if (schedule.cuts.before.size + schedule.cuts.after.size === 0)
      expect(schedule.steps).toBe(schedule.lowerBound);
  }
});
