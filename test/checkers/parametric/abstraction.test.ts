import { expect, test } from 'vitest';
import { abstractAutomaton, restrictionsOf } from '../../../checkers/parametric/abstraction.js';
import { runJob } from '../../../jobs/run.js';
import { Limits } from '../../../solvers/limits.js';
import { Arithmetic } from '../../../solvers/polyhedra/arithmetic.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { Random } from '../../../spec/random.js';
import { Source } from '../../../spec/source.js';
import { holdsAt } from '../../../spec/timed/guard.js';
import { Rational } from '../../../spec/timed/rational.js';
import { readGuard } from '../../../spec/timed/read-guard.js';
import { readOnePtia } from '../../../spec/timed/read-ptia.js';
import { writePtia } from '../../../spec/timed/write-ptia.js';
import { behaviourOf, isGloballyBisimilar, testsAlike } from '../../support/testing-equivalence.js';

const CASES = Number(process.env.WEFT_CASES ?? 40);
const read = (text) => readOnePtia(new Source('a.ptia', text));
const automatonOf = (edges, parameters = 'x, y') =>
  read(`automaton A\nparameters ${parameters}\ninitial s1\n${edges.join('\n')}`);
const abstracted = (automaton) => abstractAutomaton(automaton, new Arithmetic(() => true));

test('one internal step between visible ones leaves five edges, which keep what its interval needs', () => {
  const automaton = automatonOf(
    [
      's1 -> s2 : alpha [x1 <= t <= y1]',
      's2 -> s3 : tau [x2 <= t <= y2]',
      's2 -> s4 : beta [x3 <= t <= y3]',
      's3 -> s5 : gamma [x4 <= t <= y4]',
    ],
    'x1, y1, x2, y2, x3, y3, x4, y4',
  );
  const arithmetic = new Arithmetic();
  const { states, edges } = abstractAutomaton(automaton, arithmetic);
  const sum = 'x2 + x4 <= t <= y2 + y4 and x2 <= y2 and x4 <= y4';
  // The two final states have one future, and are merged.
  const expected = [
    ['s1 alpha s2', 'x1 <= t <= y1'],
    ['s1 alpha s3', 'x1 <= t <= y1 and x2 <= y2'],
    ['s2 beta s4', 'x3 <= t <= y3'],
    ['s2 gamma s4', sum],
    ['s3 gamma s4', sum],
  ];
  expect(edges.map(({ from, action, to }) => `${states[from]} ${action} ${states[to]}`)).toEqual(
    expected.map(([edge]) => edge),
  );
  edges.forEach(({ guard }, edge) =>
    expect(arithmetic.equals(arithmetic.of(guard), arithmetic.of(readGuard(expected[edge][1])))).toBe(true),
  );
});

test('branches are merged only where their futures are identical', () => {
  const branches = ['s1 -> p : a', 's1 -> q : a', 'p -> r : b [t <= x]', 'q -> r : b [t <= x]'];
  expect(abstracted(automatonOf(branches)).edges).toHaveLength(2);
  expect(abstracted(automatonOf([...branches, 's1 -> p : d', 'q -> r : c'])).edges).toHaveLength(6);
});

test('each restriction is reported at its edge', () => {
  const found = (...edges) => {
    const automaton = automatonOf(edges);
    return restrictionsOf(automaton).map(
      ({ rule, span }) => `${rule}: ${automaton.source.text.slice(span.start, span.end)}`,
    );
  };
  expect(found('s1 -> a : tau', 'a -> b : tau', 'b -> c : go', 'b -> c : halt', 'u -> u : tau')).toEqual([]);
  expect(found('s1 -> a : go', 'a -> s1 : back')).toEqual(['loop-free: a -> s1 : back']);
  expect(found('s1 -> s1 : tau')).toEqual(['loop-free: s1 -> s1 : tau']);
  expect(found('s1 -> a : tau', 'a -> b : tau', 'a -> c : go', 'b -> c : go')).toEqual([
    'stable start: a -> b : tau',
  ]);
  expect(found('s1 -> a : go', 'a -> b : tau')).toEqual(['observably bounded: a -> b : tau']);
  expect(() => abstracted(automatonOf(['s1 -> a : go', 'a -> b : tau']))).toThrow(/a\.ptia:5:1: no visible/);
});

test('too many ways through internal steps reach the limit', () => {
  const diamonds = [1, 2, 4, 8, 16, 32].flatMap((time, at) =>
    [0, time].map((each) => `d${at} -> d${at + 1} : tau [t = ${each}]`),
  );
  const automaton = automatonOf(['s1 -> d0 : a', ...diamonds, 'd6 -> e : b']);
  expect(() => abstractAutomaton(automaton, new Arithmetic(), new Limits(50))).toThrow(LimitError);
});

function randomAutomaton(random, size) {
  const bound = () => random.pick(['0', '1', '2', 'x', 'y', 'x + 1']);
  const interval = () =>
    random.pick([
      `${bound()} <= t <= ${bound()}`,
      `t <= ${bound()}`,
      `t = ${bound()}`,
      `0 < t <= ${bound()}`,
    ]);
  const guard = () => (random.chance(0.15) ? `t = ${bound()} or ${interval()}` : interval());
  for (;;) {
    const edges = Array.from({ length: size - 1 }, (_, state) =>
      Array.from({ length: 1 + random.below(2) }, () => {
        const to = Math.min(size, state + 2 + random.below(2));
        return `s${state + 1} -> s${to} : ${random.pick(['a', 'b', 'tau', 'tau'])} [${guard()}]`;
      }),
    ).flat();
    const automaton = automatonOf(edges);
    if (restrictionsOf(automaton).length === 0) return automaton;
  }
}

test('the result has the timed traces and the refusals of a random automaton, in integer and in dense time', () => {
  let caught = 0;
  for (let seed = 0; seed < CASES; seed++) {
    const random = new Random(seed);
    const automaton = randomAutomaton(random, 4 + random.below(3));
    // Whole bounds that are closed have whole solutions, so there integer time judges dense time too.
    const isDense = seed % 2 === 0 && !writePtia(automaton).includes('0 < t');
    const result = read(writePtia(abstractAutomaton(automaton, new Arithmetic(() => !isDense))));
    expect(result.edges.map(({ action }) => action)).not.toContain('tau');
    for (let point = 0; point < 3; point++) {
      const values = { x: random.below(3), y: random.below(3) };
      const before = behaviourOf(automaton, values, 3);
      expect(testsAlike(before, behaviourOf(result, values, 15)), `seed ${seed}`).toBe(true);
      const faulty = { ...result, edges: result.edges.slice(0, -1) };
      caught += Number(!testsAlike(before, behaviourOf(faulty, values, 15)));
    }
  }
  expect(caught).toBeGreaterThan(CASES / 4);
});

test('wherever the derived condition holds, brute force finds the two automata equivalent', async () => {
  const tally = { alike: 0, bisimilar: 0, outside: 0 };
  for (let seed = 0; seed < CASES / 5; seed++) {
    const random = new Random(seed);
    const automaton = randomAutomaton(random, 4);
    const renamed = writePtia(abstracted(automaton)).replace(/\bx\b/g, 'z');
    const texts = { 'a.ptia': writePtia(automaton), 'b.ptia': renamed };
    const request = {
      command: 'timed equiv',
      inputs: Object.keys(texts),
      options: { discrete: true },
      texts,
    };
    const condition = readGuard((await runJob(request)).summary.condition);
    const { edges } = automaton;
    const hasRival = edges.some((a) => a.action === 'tau' && edges.some((b) => b !== a && b.from === a.from));
    for (let point = 0; point < 8; point++) {
      const values = { x: point & 1, y: point & 2, z: point >> 2 };
      const valuation = new Map(Object.entries(values).map(([name, value]) => [name, Rational.of(value)]));
      if (!holdsAt(condition, valuation)) {
        expect(values.x, `seed ${seed}`).not.toBe(values.z);
        tally.outside++;
        continue;
      }
      const pair = [automaton, read(renamed)].map((each) => behaviourOf(each, values, 6));
      expect(testsAlike(...pair), `seed ${seed}`).toBe(true);
      tally.alike++;
      if (hasRival || point > 1) continue;
      expect(isGloballyBisimilar(...pair), `seed ${seed}`).toBe(true);
      tally.bisimilar++;
    }
  }
  expect(Math.min(...Object.values(tally))).toBeGreaterThan(0);
});

test('where no internal step has a rival, the result is globally bisimilar by the letter of the definition', () => {
  const automaton = automatonOf([
    's1 -> s2 : a [t = 1]',
    's2 -> s3 : tau [x <= t <= y]',
    's3 -> s4 : tau [t = 1]',
    's4 -> s5 : b [t = x]',
    's4 -> s5 : c [t = 0]',
  ]);
  const result = abstracted(automaton);
  for (const x of [0, 1, 2])
    for (const y of [0, 1, 2])
      expect(isGloballyBisimilar(...[automaton, result].map((each) => behaviourOf(each, { x, y }, 6)))).toBe(
        true,
      );
});

test('where one has, it passes the same tests, but the letter of the definition tells it apart', () => {
  const at0 = (...edges) => automatonOf(edges.map((edge) => `${edge} [t = 0]`));
  const late = at0('s1 -> p : a', 'p -> q : tau', 'p -> r : tau', 'q -> e : b', 'r -> e : c');
  const early = at0('s1 -> q : a', 's1 -> r : a', 'q -> e : b', 'r -> e : c');
  const [a, b, c] = [late, early, abstracted(late)].map((each) => behaviourOf(each, {}, 0));
  expect([isGloballyBisimilar(a, b), testsAlike(a, c), isGloballyBisimilar(a, c)]).toEqual([
    true,
    true,
    false,
  ]);
});
