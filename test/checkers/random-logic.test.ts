// WEFT_RANDOM_MODELS sets how many cases each of the checkers' random tests tries.
import { expect, test } from 'vitest';
import { ConfluentReduction } from '../../checkers/confluence/reduction.js';
import { minimise } from '../../checkers/equivalence/minimise.js';
import { replays } from '../../checkers/explore/paths.js';
import { sensitiveStep } from '../../checkers/logic/stuttering.js';
import { Limits } from '../../solvers/limits.js';
import { ltsSpace } from '../../spec/lts/lts.js';
import { Random } from '../../spec/random.js';
import { autOf, evaluate, formulaOf, ltsOf, randomEdges } from '../support/graphs.js';
import { LABELS, randomFormula } from '../support/random-formula.js';

const CASES = Number(process.env.WEFT_RANDOM_MODELS ?? 3000);

test('verdicts equal a naive global evaluator, witnesses replay, and reduction changes no verdict', () => {
  const seen = { holds: 0, fails: 0, lassos: 0, insensitive: 0 };
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const { text, meaning } = randomFormula(random, 2 + (seed % 4));
    const edges = randomEdges(random, LABELS);
    const [lts, expected, context] = [
      ltsOf(edges),
      meaning(edges)[0],
      `seed ${seed}: ${text}\n${autOf(edges)}`,
    ];
    for (const search of ['breadth', 'depth']) {
      const { holds, path } = evaluate(lts, text, search);
      expect(holds, context).toBe(expected);
      expect(replays(ltsSpace(lts), path), context).toBe(true);
      seen.lassos += Number(path.loop !== undefined);
    }
    seen[expected ? 'holds' : 'fails']++;
    expect(evaluate(minimise(lts, 'strong', new Limits()), text).holds, context).toBe(expected);

    if (sensitiveStep(formulaOf(text)[0])) continue;
    seen.insensitive++;
    expect(evaluate(minimise(lts, 'branching', new Limits()), text).holds, context).toBe(expected);
    const reduction = new ConfluentReduction(ltsSpace(lts), new Limits());
    const { holds, path } = evaluate(reduction.space(), text);
    expect(holds, context).toBe(expected);
    expect(replays(ltsSpace(lts), reduction.expand(path)), context).toBe(true);
  }
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(CASES / 100);
});

// For these, one path is the whole reason, so the property must fail on that path alone.
test.each([
  '[true* . a . (not b)* . {g !1}] false',
  '[true* . a] mu X . (<true> true and [not b] X)',
  '[true* . {g ?x:nat}] [(not {g !x})* . a] -|',
  'nu X (n:nat := 0) . ([a] (n < 2 and X (n + 1)) and [not a] X (n))',
  '[true*] [tau] -|',
])('a counterexample to %s is one by itself', (text) => {
  let failures = 0;
  for (let seed = 1; seed <= CASES / 6; seed++) {
    const { holds, path } = evaluate(
      randomEdges(new Random(seed), LABELS),
      text,
      seed % 2 ? 'breadth' : 'depth',
    );
    if (holds) continue;
    failures++;
    const alone = path.labels.map((label, i) => [
      i,
      label,
      i + 1 < path.labels.length ? i + 1 : (path.loop ?? i + 1),
    ]);
    expect(evaluate(alone, text).holds, `seed ${seed}`).toBe(false);
  }
  expect(failures).toBeGreaterThan(5);
});
