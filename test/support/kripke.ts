// Small Kripke structures for the tests of CTRL.
import { CtrlChecker } from '../../checkers/logic/ctrl/check.js';
import { isTest, StateKripke, stepsOf } from '../../checkers/logic/ctrl/kripke.js';
import { Limits } from '../../solvers/limits.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { atomsIn } from '../../spec/logic/ctrl/formula.js';
import { CtrlFile } from '../../spec/logic/ctrl/read.js';
import { Source } from '../../spec/source.js';

/** From text such as 'p q > 1 2; r > 1; > 0': for each state, what holds there and its successors. */
function structureOf(text) {
  const states = text
    .split(';')
    .map((state) => state.split('>').map((part) => part.split(' ').filter(Boolean)));
  return {
    next: states.map(([, next]) => next.map(Number)),
    has: (state, name) => states[state][0].includes(name),
  };
}

export const fileOf = (text, diagnostics = new Diagnostics(new Source('test.ctrl', text))) => ({
  file: new CtrlFile(diagnostics, undefined),
  diagnostics,
});

/** `quantities` may be just the names of bits. */
export function ctrlOf(text, quantities) {
  const { file, diagnostics } = fileOf(text);
  const [{ formula }] = file.properties(quantities.map((name) => (name.name ? name : { name, width: 1 })));
  return { formula, diagnostics };
}

/** `states` lists those of the trace, from the first. */
export function checkOn(structure, text, { start = 0, search = 'breadth', names = undefined } = {}) {
  const { next, has } = typeof structure === 'string' ? structureOf(structure) : structure;
  const propositions = (names ?? [...new Set(text.match(/\b[a-z]\w*/g))]).map((name) => ({
    name,
    width: 1,
    read: ([state]) => BigInt(has(state, name)),
  }));
  const space = {
    width: 1,
    initial: () => Uint32Array.of(start),
    successors: ([state], visit) => next[state].forEach((to) => visit('step', Uint32Array.of(to))),
  };
  const { formula, diagnostics } = ctrlOf(text, propositions);
  const checker = new CtrlChecker(new StateKripke(space, atomsIn(formula)), diagnostics, new Limits());
  const result = checker.check(formula, search);
  const path = result.path && stepsOf(result.path, (label) => !isTest(label));
  return {
    ...result,
    states: path && [start, ...path.states.map(([state]) => state)],
    loop: path?.loop,
    warnings: diagnostics.all.map(({ message }) => message),
    vacuous: () => checker.vacuousParts(formula).map(({ start: from, end }) => text.slice(from, end)),
  };
}
