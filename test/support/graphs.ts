// Small graphs for the checkers' tests, as lists of [from, label, to].
import { LazyGraph } from '../../checkers/explore/graph.js';
import { checkFormula } from '../../checkers/logic/check.js';
import { loadProperties } from '../../jobs/check/formulas.js';
import { runJob } from '../../jobs/run.js';
import { Limits } from '../../solvers/limits.js';
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { readAut } from '../../spec/lts/aut.js';
import { ltsSpace } from '../../spec/lts/lts.js';
import { Source } from '../../spec/source.js';

export const sizeOf = (edges) => 1 + edges.reduce((most, [from, , to]) => Math.max(most, from, to), 0);

export function autOf(edges) {
  return `des (0, ${edges.length}, ${sizeOf(edges)})\n${edges.map(([from, label, to]) => `(${from}, "${label}", ${to})\n`).join('')}`;
}

/** From a list, or from text such as '0 a 1, 1 i 0'. */
export function ltsOf(edges) {
  const list =
    typeof edges === 'string'
      ? edges
          .split(/,\s*/)
          .filter(Boolean)
          .map((edge) => /^(\d+) (.*) (\d+)$/.exec(edge).slice(1))
      : edges;
  return readAut('test.aut', Buffer.from(autOf(list))).lts;
}

export function edgesOf({ states, first, label, target, labels }) {
  return Array.from({ length: states }, (_, from) =>
    Array.from(label.subarray(first[from], first[from + 1]), (own, i) => [
      from,
      labels[own],
      target[first[from] + i],
    ]),
  ).flat();
}

export function randomEdges(random, labels, maxStates = 7) {
  const states = 1 + random.below(maxStates);
  const forward = random.below(3) === 0;
  return Array.from({ length: random.below(2 * states + 3) }, () => {
    const ends = [random.below(states), random.below(states)];
    const [from, to] = forward ? ends.sort((a, b) => a - b) : ends;
    return [from, random.pick(labels), to];
  });
}

const noFiles = {
  read() {
    throw InputError.of('no such file');
  },
};

export function formulaOf(text, vocabulary = {}) {
  const diagnostics = new Diagnostics(new Source('test.mcl', text));
  return [loadProperties(diagnostics, vocabulary, noFiles)[0].formula, diagnostics];
}

/** `model` is a state space, or anything that `ltsOf` takes or gives. */
export function evaluate(model, text, search = 'breadth') {
  const space = model.successors ? model : ltsSpace(model.first ? model : ltsOf(model));
  const [formula, diagnostics] = formulaOf(text);
  return checkFormula(new LazyGraph(space, new Limits()), formula, diagnostics, search);
}

/** Runs a job on texts by file name. The first files are its inputs, and an .mcl file its formula. */
export function runOn(command, texts, options = {}) {
  const names = Object.keys(texts);
  const formula = names.find((name) => name.endsWith('.mcl'));
  const inputs = names.slice(0, command === 'compare' ? 2 : 1);
  return runJob({ command, inputs, texts, options: { ...(formula && { formula }), ...options } });
}

/** The states that a list of labels can lead to in a state space. */
export function after(space, labels, starts = [space.initial()]) {
  return labels.reduce((states, wanted) => {
    const next = new Map();
    for (const state of states)
      space.successors(state, (label, target) => label === wanted && next.set(target.join(), target.slice()));
    return [...next.values()];
  }, starts);
}
