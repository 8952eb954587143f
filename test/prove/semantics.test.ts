import { expect, test } from 'vitest';
import { Configurations } from '../../checkers/prove/semantics/configuration.js';
import { Formulas } from '../../checkers/prove/semantics/formula.js';
import { Moves } from '../../checkers/prove/semantics/moves.js';
import { EXIT_GATE, INTERNAL_GATE, Interpreter } from '../../simulators/process/interpreter.js';
import { Words } from '../../solvers/words/store.js';
import { Valuation } from '../../solvers/words/word.js';
import { pack, totalWidth, unpack } from '../../spec/process/types.js';
import { Random } from '../../spec/random.js';
import { systemOf } from '../support/circuits.js';
import { randomNetwork } from '../support/random-processes.js';
import { randomSpecification } from '../support/random-specification.js';

const MAX_STATES = 300;

/** The events that a set of states offers after any internal moves, each with the states that it leads to. */
function offersOf(states, { keyOf, stepsOf }) {
  const reached = new Map(states.map((state) => [keyOf(state), state]));
  const offers = new Map();
  for (const state of reached.values()) {
    if (reached.size > MAX_STATES) return undefined;
    for (const { gate, data, next } of stepsOf(state)) {
      const label = gate === EXIT_GATE ? 'exit' : `${gate} ${data}`;
      if (gate === INTERNAL_GATE) reached.set(keyOf(next), next);
      else offers.set(label, [...(offers.get(label) ?? []), next]);
    }
  }
  return offers;
}

/** Walks both semantics side by side. Each input is a symbol to one, and that symbol's value to the other. */
function walk(text, seed) {
  const [system, random, words] = [systemOf(text), new Random(seed), new Words()];
  const formulas = new Formulas(words);
  const configurations = new Configurations(system, formulas);
  const [moves, interpreter] = [new Moves(words, configurations, () => false), new Interpreter(system)];
  const valuation = new Valuation(({ width }) =>
    random.bits(random.chance(0.5) ? width : Math.min(width, 2)),
  );
  let round = 0;
  const inputOf = ({ gate, types }) =>
    gate >= 0 && types.length > 0 && words.symbol(totalWidth(types), `${round} ${gate}`);
  const symbolic = {
    keyOf: (spec) =>
      `${configurations.key(spec)} ${configurations.dataOf(spec).map((word) => valuation.of(word))}`,
    stepsOf: (spec) => [
      ...moves.of(spec).flatMap((move) => {
        const { guard, values } = moves.complete(
          move,
          inputOf(move) ? formulas.unpack(move.types, inputOf(move)) : [],
        );
        const data = values.length > 0 ? valuation.of(words.concat(values.flat())) : 0n;
        return valuation.of(guard) ? { gate: move.gate, data, next: move.next(values, Infinity) } : [];
      }),
      ...configurations
        .narrowings(spec)
        .flatMap(({ guard, next }) => (valuation.of(guard) ? { gate: INTERNAL_GATE, next: next() } : [])),
    ],
  };
  const concrete = {
    keyOf: (term) => interpreter.codec.encode(term).join(),
    stepsOf: (term) =>
      interpreter.moves(term).flatMap((move) => {
        const given = inputOf(move)
          ? unpack(move.types, valuation.of(inputOf(move)))
          : move.types.map(() => 0n);
        const open =
          move.predicates.length > 0
            ? move
            : { ...move, values: move.values.map((value, i) => value ?? given[i]) };
        return Array.from(interpreter.completions(open), (values) => ({
          gate: move.gate,
          data: pack(move.types, values),
          next: move.next(values),
        }));
      }),
  };
  for (let states = [[configurations.initial()], [interpreter.terms.initial()]]; round < 20; round++) {
    const [actual, expected] = [offersOf(states[0], symbolic), offersOf(states[1], concrete)];
    if (!actual || !expected) break;
    const labels = [...expected.keys()].sort();
    expect([...actual.keys()].sort(), text).toEqual(labels);
    if (labels.length === 0) break;
    const label = random.pick(labels);
    states = [actual.get(label), expected.get(label)];
  }
  return round;
}

test.each([
  ['sequential', randomSpecification],
  ['networked', randomNetwork],
])(
  'the symbolic semantics offers what the reference interpreter does, on %s specifications',
  (_, generate) => {
    const count = Number(process.env.WEFT_RANDOM_SPECS ?? 40);
    const events = Array.from({ length: count }, (_, seed) => walk(generate(seed), seed));
    expect(events.reduce((sum, n) => sum + n)).toBeGreaterThan(5 * count);
  },
);
