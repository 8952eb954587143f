// WEFT_RANDOM_MODELS sets how many cases each of these tests tries.
import { expect, test } from 'vitest';
import { CtrlChecker } from '../../checkers/logic/ctrl/check.js';
import { CircuitKripke, readingOf } from '../../checkers/logic/ctrl/circuit.js';
import { guardedForm } from '../../checkers/logic/ctrl/guarded.js';
import { testOf } from '../../checkers/logic/ctrl/kripke.js';
import { determinise, simplify } from '../../checkers/logic/ctrl/systems.js';
import { replayRun } from '../../simulators/netlist/run.js';
import { BesSolver } from '../../solvers/bes.js';
import { Limits } from '../../solvers/limits.js';
import { atomsIn, printCtrl } from '../../spec/logic/ctrl/formula.js';
import { ModuleBuilder } from '../../spec/netlist/builder.js';
import { and, HIGH, not, or, slice, xor } from '../../spec/netlist/nets.js';
import { intType } from '../../spec/process/types.js';
import { Random } from '../../spec/random.js';
import { checkOn, ctrlOf, fileOf } from '../support/kripke.js';
import { matchingPrefixes, randomCtrl, randomRegular } from '../support/random-ctrl.js';

const CASES = Number(process.env.WEFT_RANDOM_MODELS ?? 700);
const names = ['p', 'q', 'r'];
const range = (length) => [...Array(length).keys()];

/** `total` is the same with a loop on each state that has no successor. */
function randomStructure(random) {
  const size = 1 + random.below(7);
  const next = range(size).map(() =>
    range(random.pick([0, 1, 1, 1, 2, 2, 2, 3])).map(() => random.below(size)),
  );
  const labels = next.map(() => names.filter(() => random.chance(0.55)));
  const has = (state, name) => labels[state].includes(name);
  const total = { next: next.map((own, state) => (own.length > 0 ? own : [state])), has };
  return { structure: { next, has }, total, shown: JSON.stringify({ next, labels }) };
}

test('verdicts equal a naive evaluator, and traces are paths of the structure', () => {
  const seen = { holds: 0, fails: 0, lassos: 0 };
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const { text, meaning } = randomCtrl(random, names, 1 + (seed % 3));
    const { structure, total, shown } = randomStructure(random);
    const [expected, context] = [meaning(total), `seed ${seed}: ${text} on ${shown}`];
    fileOf(text).file.checkSyntax();
    const printed = printCtrl(ctrlOf(text, names).formula);
    for (const [search, spelling] of [
      ['breadth', text],
      ['depth', printed],
    ]) {
      const start = random.below(expected.length);
      const { holds, states = [], loop } = checkOn(structure, spelling, { search, start, names });
      expect(holds, `${context} from ${start}`).toBe(expected[start]);
      expect(
        states.slice(1).every((state, i) => total.next[states[i]].includes(state)),
        context,
      ).toBe(true);
      if (loop !== undefined) expect(states.at(-1), context).toBe(states[loop]);
      seen[holds ? 'holds' : 'fails']++;
      seen.lassos += Number(loop !== undefined);
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(CASES / 20);
});

test('a counterexample is one, by the definition of its operator', () => {
  const seen = { AG: 0, AF: 0, AGsat: 0, AFinf: 0 };
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const [regular, body] = [randomRegular(random, names, 1 + (seed % 3)), randomCtrl(random, names, 0)];
    const { structure, total, shown } = randomStructure(random);
    const [sequence, goal] = [regular.meaning(total), body.meaning(total)];
    for (const operator of Object.keys(seen)) {
      const text = `${operator}{${regular.text}} ${operator.length === 2 ? body.text : ''}`;
      const { holds, states, loop, needsForesight } = checkOn(structure, text, { names });
      if (holds || needsForesight) continue;
      // A finite trace must refute the formula however it goes on.
      const path = [...states];
      while (path.length < 80)
        path.push(
          loop === undefined ? random.pick(total.next[path.at(-1)]) : path.at(loop - states.length + 1),
        );
      const ends = matchingPrefixes(
        operator.length === 2 ? sequence : { kind: 'star', body: sequence },
        path,
      );
      const refutes = {
        AG: () => ends.some((matches, i) => matches && !goal[path[i]]),
        AF: () => !ends.some((matches, i) => matches && goal[path[i]]),
        AGsat: () => matchingPrefixes(sequence, path)[0] || ends.slice(50).includes(true),
        AFinf: () => !ends.slice(50).includes(true),
      };
      expect(refutes[operator](), `seed ${seed}: ${text} on ${shown} by ${states}, ${loop}`).toBe(true);
      seen[operator]++;
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(CASES / 10);
});

test('the determinised and simplified systems that are shown give the verdicts too', () => {
  for (let seed = 1; seed <= CASES / 5; seed++) {
    const random = new Random(seed);
    const text = `AF{${randomRegular(random, names, 3).text}} p`;
    const { total, shown } = randomStructure(random);
    const guarded = guardedForm(ctrlOf(text, names).formula.regular, new Limits());
    const inEach = (formula) => total.next.map((_, start) => checkOn(total, formula, { start, names }).holds);
    const tests = guarded.tests.map((own) => inEach(printCtrl(own)));
    const whole = determinise(guarded);
    for (const { equations } of [whole, simplify(whole, new Limits())]) {
      let values = equations.map(() => total.next.map(() => false));
      for (let before; `${before}` !== `${values}`;) {
        before = values;
        values = equations.map(({ accepts, steps }) =>
          total.next.map(
            (next, state) =>
              (accepts && total.has(state, 'p')) ||
              steps.some(
                ([set, to]) =>
                  tests.every((holds, i) => !((set >> i) & 1) || holds[state]) &&
                  next.every((after) => before[to][after]),
              ),
          ),
        );
      }
      expect(values[0], `seed ${seed}: ${text} on ${shown}`).toEqual(inEach(text));
    }
  }
});

test('the solver decides systems of alternation depth 2 as nested iteration does', () => {
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const [size, greatest] = [3 + random.below(12), random.chance(0.5)];
    const equations = range(size).map((variable) => ({
      ...{
        conjunctive: variable < 2 ? variable === 1 : random.chance(0.5),
        greatest,
        linear: false,
        marked: random.chance(0.25),
      },
      operands: range(variable < 2 ? 0 : 1 + random.below(3)).map(() =>
        random.chance(0.05) ? random.below(2) : 2 + random.below(size - 2),
      ),
    }));
    const fix = (start, step) => (`${step(start)}` === `${start}` ? start : fix(step(start), step));
    const inner = (outer) => {
      let values = equations.map(() => greatest);
      for (let round = 0; round <= size; round++)
        values = equations.map(({ conjunctive, operands }) =>
          operands[conjunctive ? 'every' : 'some']((i) =>
            i < 2 ? i === 1 : (equations[i].marked ? outer : values)[i],
          ),
        );
      return values;
    };
    const expected = fix(
      equations.map(() => !greatest),
      inner,
    );
    const system = {
      kind: (variable) => equations[variable],
      expand: (variable, list) => equations[variable].operands.forEach((i) => list.push(i)),
    };
    const solver = new BesSolver(system, new Limits());
    expect(
      range(size).map((variable) => solver.solve(variable)),
      `seed ${seed}`,
    ).toEqual(expected);
  }
});

/** Three registers, a pin of two bits and an input gate. Each bit is a net and a function of the nine inputs and registers. */
function randomCircuit(random) {
  const builder = new ModuleBuilder('random');
  const input = (name, width) => builder.port('input', builder.signal(name, width));
  const [pin, valid, data] = [input('pin', 2), input('g_valid', 1), input('g_data', 1)];
  const registers = range(3).map((i) => builder.register(builder.signal(`r${i}`, 1)));
  const leaves = [...registers, slice(pin, 0, 1), slice(pin, 1, 1), valid, data];
  const logic = (depth) => {
    const leaf = random.chance(0.5) ? random.below(3) : random.below(7);
    if (depth === 0) return { net: leaves[leaf], of: (bits) => (bits >> leaf) & 1 };
    const [a, b] = [logic(random.below(depth)), logic(random.below(depth))];
    return random.pick([
      { net: and(a.net, not(b.net)), of: (bits) => a.of(bits) & ~b.of(bits) },
      { net: or(a.net, b.net), of: (bits) => a.of(bits) | b.of(bits) },
      { net: xor(a.net, b.net), of: (bits) => a.of(bits) ^ b.of(bits) },
    ]);
  };
  const [ready, ...outputs] = ['g_ready', ...names].map((name) => {
    const { net, of } = logic(random.below(2));
    return { name, width: 1, of, signal: builder.port('output', builder.wire(name, net)) };
  });
  const updates = registers.map(() => logic(2));
  registers.forEach((register, i) => builder.write(register, HIGH, updates[i].net));
  const known = new Map(
    registers.flatMap((register) => (random.chance(0.8) ? [[register, random.below(2)]] : [])),
  );
  const gate = {
    name: 'g',
    direction: 'input',
    types: [intType(1, false)],
    data,
    handshake: { valid, ready: ready.signal },
  };
  const harness = {
    module: builder.finish(),
    gates: [gate],
    pins: [{ name: 'pin', direction: 'input', signal: pin }],
    starts: [known],
  };

  const next = range(128).map((bits) => {
    const after = updates.reduce((sum, { of }, i) => sum | (of(bits) << i), 0);
    const waits = (bits >> 5) & 1 && !ready.of(bits);
    return range(16)
      .map((inputs) => after | (inputs << 3))
      .filter((to) => !waits || to >> 5 === bits >> 5);
  });
  const starts = range(128).filter((bits) =>
    registers.every((register, i) => (known.get(register) ?? (bits >> i) & 1) === ((bits >> i) & 1)),
  );
  return {
    harness,
    outputs,
    starts,
    structure: { next, has: (bits, name) => outputs[names.indexOf(name)].of(bits) === 1 },
  };
}

test('on circuits, verdicts equal those on every value of all registers and inputs, and traces replay', () => {
  const seen = [0, 0];
  for (let seed = 1; seed <= CASES / 10; seed++) {
    const random = new Random(seed);
    const { harness, outputs, starts, structure } = randomCircuit(random);
    const { text, meaning } = randomCtrl(random, names, 1 + (seed % 2));
    const { formula, diagnostics } = ctrlOf(text, outputs);
    const kripke = new CircuitKripke(harness, new Map(), atomsIn(formula), new Limits());
    const { holds, path } = new CtrlChecker(kripke, diagnostics, new Limits()).check(formula);
    const expected = meaning(structure);
    expect(holds, `seed ${seed}: ${text}`).toBe(starts.every((start) => expected[start]));
    seen[Number(holds)]++;
    if (!path) continue;
    const run = kripke.run(path);
    replayRun(harness, run, (simulator, cycle) =>
      expect(testOf(kripke.atoms, readingOf(simulator))).toBe(run.tests[cycle]),
    );
  }
  expect(Math.min(...seen)).toBeGreaterThan(CASES / 50);
});
