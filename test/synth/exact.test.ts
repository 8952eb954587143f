// The exact scheduler, against brute force and the published optima.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runJob } from '../../jobs/run.js';
import { loadSolver } from '../../solvers/highs.js';
import { formatDiagnostic } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { boundsOf } from '../../synth/schedule/exact/bounds.js';
import { checkStarts } from '../../synth/schedule/exact/check.js';
import { shortestSchedule } from '../../synth/schedule/exact/shortest.js';
import { TimeIndexed } from '../../synth/schedule/exact/program.js';
import { example } from '../support/circuits.js';
import { referenceData } from '../support/judges.js';

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const schedule = (text, options) =>
  runJob({ command: 'schedule', inputs: ['a.dot'], texts: { 'a.dot': text }, options });

function randomProblem(random) {
  const pools = upTo(2).map(() => ({
    units: 1 + random.below(2),
    busy: upTo(3).map(() => random.below(4) >> 1),
  }));
  const tasks = [];
  for (const task of upTo(3 + random.below(5))) {
    const latency = 1 + random.below(3);
    tasks.push({
      latency,
      occupancy: random.pick([1, latency]),
      pool: random.pick([0, 0, 1, undefined]),
      earliest: random.pick([0, 0, 0, 2]),
      after: upTo(task).flatMap((other) =>
        random.chance(0.3)
          ? { task: other, lag: random.pick([0, tasks[other].latency, tasks[other].latency]) }
          : [],
      ),
    });
  }
  return { tasks, pools };
}

/** Tries every start for every task. */
function fitsIn({ tasks, pools }, length, start = []) {
  if (start.length === tasks.length) return true;
  const placed = { tasks: tasks.slice(0, start.length + 1), pools };
  return upTo(length - tasks[start.length].latency + 1).some(
    (step) =>
      checkStarts(placed, [...start, step]).length === 0 &&
      fitsIn({ tasks, pools }, length, [...start, step]),
  );
}

test('random problems get the length that brute force gives, from the heuristic or from HiGHS alone', async () => {
  const solver = await loadSolver();
  const seen = { improved: 0, proved: 0 };
  for (let seed = 1; seed <= 250; seed++) {
    const problem = randomProblem(new Random(seed));
    const { length, lowerBound } = shortestSchedule(problem, {
      seed,
      solver,
      iterations: seed % 2 ? 0 : undefined,
    });
    expect([lowerBound, fitsIn(problem, length - 1)], `seed ${seed}`).toEqual([length, false]);
    const bounds = boundsOf(problem);
    const program = new TimeIndexed(problem, bounds, length);
    const { values } = solver(program.program(), { nodes: 1000, seconds: Infinity });
    expect(checkStarts(problem, program.startsIn(values))).toEqual([]);
    seen.improved += shortestSchedule(problem, { seed, iterations: 0 }).length > length;
    seen.proved += bounds.length < length;
  }
  expect(Math.min(seen.improved, seen.proved)).toBeGreaterThan(3);
});

test('the checker catches planted faults', () => {
  const first = { latency: 2, occupancy: 2, pool: 0, after: [] };
  const tasks = [first, first, { latency: 1, occupancy: 1, earliest: 3, after: [{ task: 1, lag: 2 }] }];
  const faults = (...start) => checkStarts({ tasks, pools: [{ units: 1 }] }, start).join();
  expect([faults(0, 2, 4), faults(0, 1, 4), faults(0, 2, 3), faults(2, 0, 2)]).toEqual([
    '',
    'task 1 has no unit in step 1',
    'task 2 does not wait for task 1',
    'task 2 starts too early',
  ]);
});

test('every published optimum is reached and proved, by a schedule that the graph allows', async (context) => {
  const folder = referenceData(context, 'hls');
  const rows = readFileSync(`${folder}/expected.tsv`, 'utf8').match(/^(?!#|graph\t).+/gm);
  expect(rows).toHaveLength(93);
  for (const row of rows) {
    const [graph, io, operations, alus, muls, isPipelined, , latency] = row.split('\t');
    const text = readFileSync(`${folder}/express/${graph}.dot`, 'utf8');
    const options = {
      units: [`alu=${alus},mul=${muls}`],
      latency: ['mul=2'],
      pipelined: +isPipelined ? ['mul'] : [],
      io,
    };
    const { summary } = await schedule(text, options);
    expect([summary.latency, summary.optimal, Object.keys(summary.start).length], row).toEqual([
      +latency,
      true,
      +operations,
    ]);

    const { start } = summary;
    const slow = new Set([...text.matchAll(/(\w+) \[ *label = (mul|div)/gi)].map(([, node]) => node));
    const end = (node) => start[node] + 1 + slow.has(node);
    const early = [...text.matchAll(/(\w+) -> (\w+)/g)].filter(([, from, to]) => start[to] < end(from));
    const busy = (cycle, isSlow) =>
      Object.keys(start).filter(
        (node) =>
          slow.has(node) === isSlow &&
          cycle >= start[node] &&
          cycle < (+isPipelined ? start[node] + 1 : end(node)),
      ).length;
    const crowded = upTo(+latency).filter((cycle) => busy(cycle, true) > muls || busy(cycle, false) > alus);
    expect([early, crowded, Math.max(...Object.keys(start).map(end))], row).toEqual([[], [], +latency]);
  }
});

test('without time to prove it, a schedule says how far it may be from the optimum', async (context) => {
  const text = readFileSync(`${referenceData(context, 'hls')}/express/cosine1.dot`, 'utf8');
  const {
    status,
    summary,
    text: printed,
  } = await schedule(text, { units: ['alu=3,mul=4'], latency: ['mul=2'], iterations: 0, timeLimit: 1e-9 });
  expect([status, summary.optimal, summary.lowerBound <= 11, summary.latency > 11]).toEqual([
    'done',
    false,
    true,
    true,
  ]);
  expect(printed).toContain(`at most ${summary.latency - summary.lowerBound} above the optimum`);
});

test('labels name classes, and a free node passes its dependences on', async () => {
  const text =
    'digraph { Mul_1 -> t -> "<b>=x" -> d; t [label=MemW]; "<b>=x" [label="+"]; d [label="DIV 3"] }';
  const startOf = async (options) => (await schedule(text, options)).summary;
  expect(await startOf({ latency: ['mul=3'] })).toMatchObject({
    latency: 7,
    start: { Mul_1: 0, '<b>=x': 3, d: 4 },
  });
  expect(await startOf({ latency: ['mul=3,div=8'], io: 'alu' })).toMatchObject({
    latency: 13,
    units: { div: 1 },
  });
  const { files } = await schedule(text, { output: 'out' });
  expect(files[1].text).toContain('&lt;b&gt;=x');
  expect(
    (await schedule(example('butterflies.dot'), { units: ['alu=1,mul=2'], latency: ['mul=2'] })).summary
      .optimal,
  ).toBe(true);
});

test.each([
  ['a -> /* c */ b // d\n -> c [x=1][y=2];;', { a: 0, b: 1, c: 2 }],
  ['"a" + "b":p:n -> c', { ab: 0, c: 1 }],
  ['a -> subgraph s { b -> c } -> d', { a: 0, b: 1, c: 2, d: 3 }],
  ['subgraph s { a } subgraph s { b } -> c, d', { a: 0, b: 0, c: 1, d: 1 }],
  ['{ NODE [label=mul] a } -> b -> c', { a: 0, b: 3, c: 4 }],
  ['a [label=<<b>MUL</b>>]; b [shape=record, label="{<in> mul|<out>}"]; a -> b -> c', { a: 0, b: 3, c: 6 }],
])('the DOT statements %s are read', async (text, start) => {
  expect((await schedule(`digraph { ${text} }`, { latency: ['mul=3'] })).summary.start).toEqual(start);
});

test.each([
  ['digraph { a -> "b }', `1:16: this is not a DOT graph: no '"' closes this`],
  ['digraph { a -- b }', "an edge of a digraph is written '->'"],
  ['digraph { a } digraph { b }', 'this is a second graph'],
  [
    'digraph { x -> a -> b -> c\n c -> a -> y }',
    'a.dot:2:2: these operations wait for each other: a -> b -> c -> a',
  ],
  ['digraph { a -> a }', 'wait for each other: a -> a'],
  ['graph { a -- b }', 'has no direction'],
  ['digraph {}', 'has no operations'],
  ['digraph { a -> }', 'this is not a DOT graph'],
])('%s is refused', async (text, message) => {
  expect(formatDiagnostic((await schedule(text)).diagnostics[0])).toContain(message);
});
