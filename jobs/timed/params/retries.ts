// A hidden loop without a count may run for any number of rounds, which tends to leave nothing safe. What a designer
// wants to know then is the limit on its rounds, so the question is asked again with that as one more parameter.
import { Delays, type Domain } from '../../../checkers/parametric/delays.js';
import { derive, withValues, type Derivation } from '../../../checkers/parametric/derive.js';
import type { Question } from '../../../checkers/parametric/question.js';
import type { Limits } from '../../../solvers/limits.js';
import { describe } from '../../../solvers/polyhedra/describe.js';
import { Linear, type Valuation } from '../../../spec/timed/linear.js';
import { alphabetOf, TAU, type PtiaEdge } from '../../../spec/timed/ptia.js';
import { guardText } from '../../../spec/timed/write-guard.js';
import { edgeText } from '../../../spec/timed/write-ptia.js';

/** Each count doubles the cases of the condition. */
const MAX_LOOPS = 3;

export function retryNotes(
  question: Question,
  { parameters, fixed, domain }: { parameters: readonly string[]; fixed: Valuation; domain: Domain },
  plain: Derivation,
  limits: Limits,
): string[] {
  const { system, claim } = question;
  const { automaton, components, parts } = system;
  const visible = alphabetOf(claim);
  const isLoop = ({ from, to, action, repeat }: PtiaEdge): boolean =>
    from === to && !repeat && !visible.includes(action);
  const writtenAs = (edge: PtiaEdge): string => {
    const [{ component, edge: own }] = parts.get(edge)!;
    return edgeText(components[component], own);
  };
  const loops = [...new Set(automaton.edges.filter(isLoop).map(writtenAs))];
  if (claim.isBuchi || loops.length === 0 || loops.length > MAX_LOOPS) return [];
  const names = loops.map((_, at) => {
    let name = loops.length === 1 ? 'k' : `k${at + 1}`;
    while (parameters.includes(name)) name += "'";
    return name;
  });
  const edges = automaton.edges.map((edge) => {
    if (!isLoop(edge)) return edge;
    return {
      ...edge,
      action: TAU,
      repeat: { rounds: Linear.of(names[loops.indexOf(writtenAs(edge))]), isExact: false },
    };
  });
  const counted = { ...automaton, edges, counts: [...automaton.counts, ...names] };
  const delays = new Delays({ ...domain, counts: [...domain.counts, ...names] }, limits);
  const { unsafe } = derive(
    withValues({ ...question, system: { ...system, automaton: counted } }, fixed),
    delays,
  );
  if (delays.includes(unsafe, plain.unsafe)) return [];
  const safe = describe(delays.arithmetic, unsafe, {
    order: [...parameters, ...names],
    assuming: delays.assumed,
    negated: true,
  });
  const bounds = loops.map((loop, at) => `at most ${names[at]} rounds of '${loop}'`).join(' and ');
  return [
    `A hidden loop without 'repeat' may run any number of rounds. With ${bounds}, it is safe if: ${guardText(safe)}`,
  ];
}
