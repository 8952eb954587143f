// Every operation against truth tables, with garbage collected before each step and the variables shuffled meanwhile.
import { expect, test } from 'vitest';
import { arrange } from '../../solvers/bdd/arrange.js';
import { Bdd, FALSE, NodeLimitError, not, TRUE } from '../../solvers/bdd/bdd.js';
import { Conjunction } from '../../solvers/bdd/conjunction.js';
import { countOf, holdsAt, pick, sizeOf, solutionsOf, supportOf } from '../../solvers/bdd/inspect.js';
import { localSteps } from '../../solvers/bdd/saturation.js';
import * as words from '../../solvers/bdd/words.js';
import { Random } from '../../spec/random.js';

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const assignmentOf = (row, count) => Uint8Array.from(upTo(count), (variable) => (row >> variable) & 1);
const tableOf = (bdd, f, count) => upTo(2 ** count).map((row) => holdsAt(bdd, f, assignmentOf(row, count)));
const fromTable = (bdd, table, variables) =>
  bdd.any(
    table.flatMap((holds, row) =>
      holds ? bdd.cube(variables, (v) => (row >> variables.indexOf(v)) & 1) : [],
    ),
  );

test('operations agree with truth tables, and equal functions are equal edges', () => {
  const COUNT = 6;
  const [variables, rows] = [upTo(COUNT), upTo(2 ** COUNT)];
  for (let seed = 1; seed <= 40; seed++) {
    const random = new Random(seed);
    const bdd = new Bdd({ collectFrom: seed % 2 ? 0 : undefined });
    for (let declared = 0; declared < COUNT; declared += 1 + (declared % 3)) bdd.declare(1 + (declared % 3));
    while (bdd.levelOf.length < COUNT) bdd.declare();
    const pool = variables.map((v) => [bdd.variable(v), rows.map((row) => Boolean((row >> v) & 1))]);
    const mark = bdd.mark();
    for (let step = 0; step < 150; step++) {
      const [[f, a], [g, b], [h, c]] = upTo(3).map(() => random.pick(pool));
      const mask = random.below(2 ** COUNT) & random.below(2 ** COUNT);
      const some = variables.filter((v) => (mask >> v) & 1);
      const alike = (row) => rows.filter((other) => (other & ~mask) === (row & ~mask));
      const [values, moved] = [random.below(2 ** COUNT), variables.map(() => random.below(COUNT))];
      const [result, at] = random.pick([
        () => [bdd.and(f, not(g)), (row) => a[row] && !b[row]],
        () => [bdd.or(f, g), (row) => a[row] || b[row]],
        () => [bdd.xor(f, g), (row) => a[row] !== b[row]],
        () => [bdd.iff(f, g), (row) => a[row] === b[row]],
        () => [bdd.ite(f, g, not(h)), (row) => (a[row] ? b[row] : !c[row])],
        () => [
          bdd.andExists(f, g, bdd.cube(some)),
          (row) => alike(row).some((other) => a[other] && b[other]),
        ],
        () => [bdd.forall(f, bdd.cube(some)), (row) => alike(row).every((other) => a[other])],
        () => [bdd.restrict(f, some, (v) => (values >> v) & 1), (row) => a[(row & ~mask) | (values & mask)]],
        () => [
          bdd.renaming(moved.entries())(f),
          (row) => a[moved.reduce((sum, to, from) => sum | (((row >> to) & 1) << from), 0)],
        ],
      ])();
      const table = rows.map(at);
      const ones = table.filter(Boolean).length;
      expect(countOf(bdd, result, variables)).toBe(BigInt(ones));
      expect(solutionsOf(bdd, result, variables)).toHaveLength(ones);
      expect(supportOf(bdd, result)).toEqual(
        variables.filter((v) => rows.some((row) => table[row] !== table[row ^ (1 << v)])),
      );
      if (ones > 0) expect(holdsAt(bdd, result, pick(bdd, result))).toBe(true);
      if (ones % 2 ** COUNT > 0)
        pool[COUNT + random.below(Math.min(20, pool.length - COUNT + 1))] = [result, table];
      bdd.release(mark, [result, ...pool.map(([edge]) => edge)]);
      if (step % 10 === 0) bdd.reorder();
      expect(tableOf(bdd, result, COUNT).join(), `seed ${seed}, step ${step}`).toBe(table.join());
      for (const [edge, own] of pool) expect(edge === result).toBe(own.join() === table.join());
    }
  }
});

test('arithmetic on words agrees with numbers', () => {
  const bdd = new Bdd();
  const [a, b] = [0, 4].map(() =>
    words.wordOf(
      bdd,
      upTo(4).map(() => bdd.declare()),
    ),
  );
  const { quotient, remainder } = words.divide(bdd, a, b);
  const signed = (x) => (x << 28) >> 28;
  for (const [word, expected] of [
    [words.add(bdd, a, b), (x, y) => x + y],
    [words.subtract(bdd, a, b), (x, y) => x - y],
    [words.multiply(bdd, a, b), (x, y) => x * y],
    [quotient, (x, y) => (y ? x / y : 15)],
    [remainder, (x, y) => (y ? x % y : x)],
    [words.shiftDown(bdd, a, b, a[3]), (x, y) => signed(x) >> y],
    [[words.less(bdd, words.biased(a), words.biased(b))], (x, y) => signed(x) < signed(y)],
    [[words.equal(bdd, a, b)], (x, y) => x === y],
  ]) {
    const valueAt = (row) =>
      word.reduce((sum, bit, i) => sum | (holdsAt(bdd, bit, assignmentOf(row, 8)) << i), 0);
    expect(upTo(256).map(valueAt)).toEqual(upTo(256).map((row) => expected(row & 15, row >> 4) & 15));
  }
});

test('images, closures and routes agree with a search of the graph', () => {
  const COUNT = 5;
  const states = upTo(2 ** COUNT);
  for (let seed = 1; seed <= 150; seed++) {
    const random = new Random(seed);
    const bdd = new Bdd({ collectFrom: seed % 5 ? undefined : 0 });
    const bits = upTo(COUNT).map(() => bdd.declare(2));
    const edges = [];
    const relations = upTo(1 + random.below(6)).map(() => {
      const own = upTo(COUNT).filter(() => random.chance(0.4));
      const table = upTo(4 ** own.length).map(() => random.chance(0.6 / 2 ** own.length));
      const part = (state) => own.reduce((sum, bit, i) => sum | (((state >> bit) & 1) << i), 0);
      const rest = (state) => own.reduce((sum, bit) => sum & ~(1 << bit), state);
      for (const from of states)
        for (const to of states)
          if (rest(from) === rest(to) && table[part(from) + (part(to) << own.length)]) edges.push([from, to]);
      const variables = own.map((bit) => bits[bit]);
      const pairs = fromTable(bdd, table, [...variables, ...variables.map((bit) => bit + 1)]);
      const frame = bits.flatMap((bit) =>
        variables.includes(bit) ? [] : bdd.iff(bdd.variable(bit), bdd.variable(bit + 1)),
      );
      return { pairs, cube: bdd.cube(variables), whole: bdd.all([pairs, ...frame]) };
    });
    const local = localSteps(bdd, relations);
    const whole = bdd.any(relations.map((relation) => relation.whole));
    const halves = [0, 1].map((value) =>
      bdd.or(
        whole,
        bdd.cube([bits[2]], () => value),
      ),
    );
    const start = states.map(() => random.chance(0.1));
    const inside = start.map((isStart) => isStart || random.chance(0.8));
    const [set, within] = [start, inside].map((table) => fromTable(bdd, table, bits));
    const image = (table, backward) =>
      states.map((state) => edges.some((edge) => table[edge[+backward]] && edge[+!backward] === state));
    for (const steps of [local, new Conjunction(bdd, halves).steps(bits, [])()]) {
      for (const backward of [false, true]) {
        if (seed % 3 === 0) bdd.reorder();
        const closed = states.reduce(
          (table) => image(table, backward).map((isNew, state) => table[state] || (isNew && inside[state])),
          start,
        );
        expect(steps.image(set, backward), `seed ${seed}`).toBe(fromTable(bdd, image(start, backward), bits));
        expect(steps.closure(set, within, backward), `seed ${seed}`).toBe(fromTable(bdd, closed, bits));
      }
    }
    for (const end of solutionsOf(bdd, local.closure(set), bits)) {
      const path = local.route(set, end, bits).map((state) => Number(words.valueOf(bits, state)));
      expect([start[path[0]], path.at(-1)]).toEqual([true, Number(words.valueOf(bits, end))]);
      expect(
        path.slice(1).every((to, i) => edges.some((edge) => edge[0] === path[i] && edge[1] === to)),
      ).toBe(true);
    }
  }
});

test('counts are exact far past 2^53', () => {
  const bdd = new Bdd();
  const variables = upTo(1500).map(() => bdd.declare());
  const any = bdd.any(words.wordOf(bdd, variables));
  expect([any, not(any), TRUE, FALSE].map((f) => countOf(bdd, f, variables))).toEqual([
    2n ** 1500n - 1n,
    1n,
    2n ** 1500n,
    0n,
  ]);
});

/** Exponential in the order in which it is declared, and linear in the best. */
function equalWords(bdd, width) {
  const [a, b] = [0, 1].map(() => upTo(width).map(() => bdd.declare()));
  return words.equal(bdd, words.wordOf(bdd, a), words.wordOf(bdd, b));
}

test('sifting mends a bad order, when asked or by itself', () => {
  const bdd = new Bdd();
  const equal = equalWords(bdd, 10);
  expect(sizeOf(bdd, equal)).toBeGreaterThan(2000);
  bdd.reorder();
  expect(sizeOf(bdd, equal)).toBeLessThanOrEqual(30);

  const automatic = new Bdd({ maxNodes: 2_000_000 });
  automatic.reorders = true;
  expect(countOf(automatic, equalWords(automatic, 40), upTo(80))).toBe(2n ** 40n);
});

test('the node limit counts what is live, and leaves the package whole', () => {
  const bdd = new Bdd({ maxNodes: 5000 });
  const mark = bdd.mark();
  expect(() => equalWords(bdd, 16)).toThrow(NodeLimitError);
  for (let round = 0; round < 20; round++) {
    bdd.release(mark);
    expect(sizeOf(bdd, equalWords(bdd, 8))).toBeGreaterThan(700);
  }
  bdd.release(mark);
  expect(bdd.collect()).toBe(1);
});

test('the first order puts a shuffled chain back in line', () => {
  const random = new Random(1);
  const chain = upTo(60)
    .map((item) => [random.fraction(), item])
    .sort()
    .map(([, item]) => item);
  const order = arrange(
    60,
    chain.slice(1).map((item, i) => [chain[i], item]),
  );
  expect([chain.join(), chain.toReversed().join()]).toContain(order.join());
});
