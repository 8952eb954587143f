import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { productGraph } from '../../checkers/modular/fair-graph.js';
import { guideBy, shortSightedGuide } from '../../checkers/modular/guide.js';
import { Prover } from '../../checkers/modular/prove.js';
import { replaysFairly } from '../../checkers/modular/replay.js';
import { refute } from '../../checkers/modular/search.js';
import { Violations } from '../../checkers/modular/violations.js';
import { Stepper } from '../../simulators/sync/steps.js';
import { Limits } from '../../solvers/limits.js';
import { componentsIn, conjunctsOf, projectFormula } from '../../spec/sync/formula.js';
import { project } from '../../spec/sync/program.js';
import { writeNusmv } from '../../spec/sync/write-nusmv.js';
import { writeSync } from '../../spec/sync/write-sync.js';
import { scratch } from '../support/command.js';
import {
  naiveFairStarts,
  naiveHolds,
  naiveProduct,
  naiveRuns,
  naiveSatisfying,
  programText,
  randomProgram,
} from '../support/random-sync.js';
import { readSmv } from '../support/smv.js';
import { onSync, syncOf } from '../support/sync.js';

const MODELS = Number(process.env.WEFT_RANDOM_MODELS ?? 180);
const limits = new Limits();

function* cases(count = MODELS) {
  for (let seed = 1; seed <= count; seed++) {
    const model = randomProgram(seed);
    const text = programText(model);
    yield { ...model, ...syncOf(text), text, whole: naiveProduct(model.automata) };
  }
}

function trial(program, original, components) {
  const graph = productGraph(project(program, components), limits);
  const formula = projectFormula(original, components);
  const violations = new Violations(graph, limits);
  return { components, formula, graph, violations, holds: violations.start(formula) === undefined };
}

const subsets = (n) =>
  Array.from({ length: 2 ** n - 1 }, (_, bits) => [...Array(n).keys()].filter((i) => ((bits + 1) >> i) & 1));

test('the compiled product and the interpreter both have the steps of the definition', () => {
  for (const { program, whole, text } of cases()) {
    const graph = productGraph(program, limits);
    const stepper = new Stepper(program, limits);
    expect(graph.states, text).toBe(whole.states.length + Number(whole.initial.length > 1));
    for (const { locals, edges } of whole.states) {
      const wanted = new Set(edges.map(({ team, to }) => `${team} ${to.locals}`));
      const [compiled, interpreted] = [new Set(), new Set()];
      const state = graph.number(locals);
      for (let edge = graph.first[state]; edge < graph.first[state + 1]; edge++)
        compiled.add(`${graph.teams[graph.label[edge]]} ${graph.locals(graph.target[edge])}`);
      stepper.steps(locals, (step) => {
        interpreted.add(
          `${step[0].team} ${locals.map((own, i) => step.find(({ component }) => component === i)?.to ?? own)}`,
        );
      });
      expect(
        [compiled, interpreted].map((found) => [...found].sort().join()),
        text,
      ).toEqual(Array(2).fill([...wanted].sort().join()));
    }
  }
});

test('fair ACTL agrees with a naive evaluator in every state, and what holds on a projection holds on the product', () => {
  const seen = { proved: 0, coarse: 0, fails: 0 };
  for (const { automata, formulas, program, properties, whole, text } of cases()) {
    const isFair = naiveFairStarts(whole).length > 0;
    for (const kept of subsets(program.length)) {
      const naive = naiveProduct(automata, kept);
      properties.forEach(({ formula }, i) => {
        if (!componentsIn(formula).every((component) => kept.includes(component))) return;
        const found = trial(program, formula, kept);
        const satisfying = naiveSatisfying(naive, formulas[i]);
        const failing = found.violations.of(found.formula);
        const verdicts = naive.states.map(
          ({ locals }) => !failing[found.graph.number(kept.map((own) => locals[own]))],
        );
        expect(verdicts.join(), `f${i} on ${kept} of\n${text}`).toBe(
          naive.states.map((state) => satisfying.has(state)).join(),
        );
        const holds = naiveHolds(whole, formulas[i]);
        if (found.holds) expect(holds, `f${i} on ${kept} of\n${text}`).toBe(true);
        if (isFair && kept.length < program.length)
          seen[found.holds ? 'proved' : holds ? 'coarse' : 'fails']++;
      });
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(MODELS / 10);
});

test('the prover gives the true verdict, on automata that are all needed, or with runs that break the formula', () => {
  const seen = { grown: 0, explained: 0, unfair: 0 };
  for (const { automata, formulas, program, properties, whole, text } of cases()) {
    const prover = new Prover(program, limits);
    const { stuck } = prover.fairness();
    expect(stuck === undefined, text).toBe(naiveFairStarts(whole).length > 0);
    if (stuck) expect(naiveFairStarts(naiveProduct(automata, stuck)), text).toEqual([]);
    seen.unfair += Number(stuck !== undefined);
    properties.forEach(({ formula }, i) => {
      const about = `f${i} of\n${text}`;
      const { verdict, components, added, counterexample } = prover.decide(formula);
      expect(verdict, about).toBe(naiveHolds(whole, formulas[i]) ? 'holds' : 'fails');
      expect(
        conjunctsOf(formula).every((part) => prover.decide(part).verdict === 'holds'),
        about,
      ).toBe(verdict === 'holds');
      if (verdict === 'holds') {
        const holdsOn = (kept) => naiveHolds(naiveProduct(automata, kept), formulas[i]);
        expect(holdsOn(components), about).toBe(true);
        expect(
          added.filter((spare) => holdsOn(components.filter((own) => own !== spare))),
          about,
        ).toEqual([]);
        seen.grown += Number(added.length > 0);
      } else if (!counterexample.branches) {
        expect(naiveHolds(naiveRuns(automata, counterexample.runs), formulas[i]), about).toBe(false);
        seen.explained++;
      }
    });
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(MODELS / 20);
});

test('walks alone refute nearly every false formula, and never a true one', () => {
  const seen = { false: 0, guided: 0, shortSighted: 0 };
  for (const { formulas, program, properties, whole, text } of cases(MODELS / 3)) {
    properties.forEach(({ formula }, i) => {
      const holds = naiveHolds(whole, formulas[i]);
      const guides = {
        guided: guideBy(trial(program, formula, componentsIn(formula)), formula),
        shortSighted: shortSightedGuide(formula),
      };
      for (const [name, guide] of Object.entries(guides)) {
        const found = refute(
          program,
          formula,
          guide,
          { policies: [0, holds ? 6 : 48], steps: Infinity },
          limits,
        ).refutation?.();
        if (!found) continue;
        expect([holds, found.counterexample.runs.every((run) => replaysFairly(program, run))], text).toEqual([
          false,
          true,
        ]);
        seen[name]++;
      }
      seen.false += Number(!holds);
    });
  }

  expect(Math.min(seen.guided, seen.shortSighted)).toBeGreaterThan(0.9 * seen.false);
});

test('a program that is written out reads back with the same text and verdicts', () => {
  for (const { formulas, program, properties, whole } of cases(MODELS / 3)) {
    const text = writeSync({ program, properties });
    const again = syncOf(text);
    expect(writeSync(again)).toBe(text);
    const verdicts = again.properties.map(
      ({ formula }) => trial(again.program, formula, [...program.keys()]).holds,
    );
    expect(verdicts, text).toEqual(formulas.map((formula) => naiveHolds(whole, formula)));
  }
});

test('every way to count states and find a deadlock agrees with the definition', async () => {
  const seen = new Set();
  for (const { whole, text } of cases(MODELS / 6)) {
    const verdict = whole.states.some(({ edges }) => edges.length === 0) ? 'fails' : 'holds';
    seen.add(verdict);
    for (const way of [{}, { symbolic: true }, { compositional: true }, { confluence: true }])
      expect((await onSync('check', text, { deadlock: true, ...way })).summary.verdict, text).toBe(verdict);
    expect((await onSync('lts', text, { symbolic: true })).summary.states, text).toBe(
      whole.states.length + Number(whole.initial.length > 1),
    );
  }
  expect(seen.size).toBe(2);
});

test('CTRL sees the states of the definition, from each initial one', async () => {
  const seen = new Set();
  for (const { whole, text } of cases(MODELS / 6)) {
    const reachesHome = (start) => {
      const reached = new Set([start]);
      for (const { edges } of reached) for (const { to } of edges) reached.add(to);
      return [...reached].some(({ locals }) => locals[0] === 0 && locals[1] === 0);
    };
    const formulas = {
      'P0.s0 and P1.s0': whole.initial.every(({ locals }) => locals[0] === 0 && locals[1] === 0),
      'EF (P0.s0 and P1.s0)': whole.initial.every(reachesHome),
      'AG EF (P0.s0 and P1.s0)': whole.states.every(reachesHome),
    };
    for (const [formula, holds] of Object.entries(formulas)) {
      const { summary } = await onSync('check', text, { formula: 'f.ctrl' }, { 'f.ctrl': formula });
      expect(summary.verdict, `${formula} of\n${text}`).toBe(holds ? 'holds' : 'fails');
      seen.add(`${formula} ${holds}`);
    }
  }
  expect(seen.size).toBe(6);
});

test('the export, read as SMV, has the verdicts of the program', () => {
  for (const { formulas, program, properties, whole, text } of cases(MODELS / 6))
    expect(readSmv(writeNusmv({ program, properties })), text).toEqual(
      formulas.map((formula) => naiveHolds(whole, formula)),
    );
});

test('optional: NuSMV itself gives the same verdicts on the export', (context) => {
  // Neither Debian, npm nor conda-forge has it, so this is skipped in CI too.
  if (spawnSync('NuSMV', ['-help']).error) context.skip('NuSMV is not on the PATH');
  for (const { formulas, program, properties, whole, text } of cases(MODELS / 3)) {
    const cwd = scratch({ 'model.smv': writeNusmv({ program, properties }) });
    const { stdout, stderr } = spawnSync('NuSMV', ['-dcx', 'model.smv'], { cwd, encoding: 'utf8' });
    const verdicts = Array.from(
      stdout.matchAll(/^-- specification .* is (true|false)$/gm),
      (match) => match[1] === 'true',
    );
    // NuSMV passes over an initial state from which no fair path starts.
    const fair = { ...whole, initial: naiveFairStarts(whole) };
    expect(verdicts, `${text}\n${stderr}`).toEqual(formulas.map((formula) => naiveHolds(fair, formula)));
  }
});
