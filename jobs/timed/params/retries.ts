// A hidden loop without a count may run for any number of rounds, which tends to leave nothing safe. What a designer
// wants to know then is the limit on its rounds, so the question is asked again with that as one more parameter.
import { Delays, type Domain } from '../../../checkers/parametric/delays.js';
import { derive, withValues, type Derivation } from '../../../checkers/parametric/derive.js';
import type { Question } from '../../../checkers/parametric/question.js';
import { retriesIn, withCounts } from '../../../checkers/parametric/retries.js';
import type { Limits } from '../../../solvers/limits.js';
import { describe } from '../../../solvers/polyhedra/describe.js';
import type { Valuation } from '../../../spec/timed/linear.js';
import { alphabetOf } from '../../../spec/timed/ptia.js';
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
  if (claim.isBuchi) return [];
  const retries = retriesIn(system.automaton, alphabetOf(claim), new Delays(domain, limits));
  if (!retries || retries.length > MAX_LOOPS)
    return ["Hidden loops without 'repeat' may run any number of rounds, and all were judged."];
  if (retries.length === 0) return [];
  const names = retries.map((_, at) => {
    let name = retries.length === 1 ? 'k' : `k${at + 1}`;
    while (parameters.includes(name)) name += "'";
    return name;
  });
  const delays = new Delays({ ...domain, counts: [...domain.counts, ...names] }, limits);
  const automaton = withCounts(system.automaton, retries, names, delays);
  const { unsafe } = derive(withValues({ ...question, system: { ...system, automaton } }, fixed), delays);
  if (delays.includes(unsafe, plain.unsafe)) return [];
  const wording = { order: [...parameters, ...names], assuming: delays.assumed, negated: true };
  const bounds = retries.map(({ edge }, at) => {
    const [{ component, edge: own }] = system.parts.get(edge)!;
    return `at most ${names[at]} rounds of '${edgeText(system.components[component], own)}'`;
  });
  const safe = guardText(describe(delays.arithmetic, unsafe, wording));
  return [
    `A hidden loop without 'repeat' may run any number of rounds. With ${bounds.join(' and ')}, it is safe if: ${safe}`,
  ];
}
