// The parameters for which a model has a run that a claim forbids.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { substituteIn } from '../../spec/timed/guard.js';
import { constantsOf, type Valuation } from '../../spec/timed/linear.js';
import { alphabetOf, edgesFrom, type Ptia } from '../../spec/timed/ptia.js';
import { compose } from './compose.js';
import type { Delays } from './delays.js';
import { complement, determinise, type Deterministic } from './determinise.js';
import { hide, type Reduced } from './hide.js';
import { Accelerator, type Precision } from './loops.js';
import { Products } from './products.js';
import { leadingTo } from './graph.js';
import { acceptingIn, completeAt, hasFinalStates, recurringIn, type Question } from './question.js';
import { byDoubleSearch, byFixedPoint, type Goal } from './search.js';

export interface Derivation {
  readonly unsafe: Region;
  /** Otherwise some safe points may be among the unsafe ones. */
  readonly isExact: boolean;
  /** Whether the double depth-first search ran to its end. If so, it agreed with the fixed point. */
  readonly isCrossChecked: boolean;
  /** The unsafe set if the runs that stop short are judged too, unless that is no larger. */
  readonly withPrefixes?: Region;
  /** The states of the product. */
  readonly states: number;
}

export function derive(question: Question, delays: Delays): Derivation {
  const { automaton } = question.system;
  const products = new Products(delays, [...new Set([...automaton.counts, ...question.claim.counts])]);
  const forbidden = forbiddenRuns(question, delays);
  // If a longer delay is never less forbidden, only the longest matters, and the shorter ones may be filled in.
  // That joins the branches of a choice into one interval. Likewise for the shortest.
  const widening = isClosed(forbidden, '>=', delays)
    ? '<='
    : isClosed(forbidden, '<=', delays)
      ? '>='
      : undefined;
  const final = question.claim.isBuchi ? automaton.states.map(() => false) : completeAt(automaton);
  const recurring = question.claim.isBuchi ? recurringIn(automaton) : automaton.states.map(() => true);
  const hiding = { visible: new Set(alphabetOf(question.claim)), final, recurring, widening } as const;
  const pass = (precision: Precision): Derivation => {
    const loops = new Accelerator(delays, precision);
    const found = search(question, hide(automaton, hiding, delays, loops), forbidden, delays, products);
    // The estimate from above has the true longest and shortest totals.
    return {
      ...found,
      unsafe: products.tidy(found.unsafe),
      withPrefixes: found.withPrefixes && products.tidy(found.withPrefixes),
      isExact: !loops.hasEstimated || widening !== undefined,
    };
  };
  const over = pass('over');
  if (over.isExact) return over;
  // Most other claims cannot tell the two estimates apart either.
  if (products.includes(pass('under').unsafe, over.unsafe)) return { ...over, isExact: true };
  return delays.attempt(() => pass('exact')) ?? over;
}

/** The same question with numbers for some parameters, which can make a hard loop an easy one. */
export function withValues(question: Question, values: Valuation): Question {
  const constants = constantsOf(values);
  const fix = (automaton: Ptia): Ptia => ({
    ...automaton,
    edges: automaton.edges.map((edge) => ({
      ...edge,
      guard: substituteIn(edge.guard, constants),
      repeat: edge.repeat && { ...edge.repeat, rounds: edge.repeat.rounds.substitute(constants) },
    })),
  });
  const { system, claim } = question;
  return { ...question, system: { ...system, automaton: fix(system.automaton) }, claim: fix(claim) };
}

/** Whether each delay beyond an edge's takes that edge too, or one to the sink, where every run is forbidden. */
function isClosed(forbidden: Deterministic, side: '<=' | '>=', delays: Delays): boolean {
  const falls = edgesFrom(forbidden).map((edges) => edges.filter(({ to }) => to === forbidden.sink));
  return forbidden.edges.every(({ from, action, guard }) => {
    const fatal = falls[from].flatMap((fall) => (fall.action === action ? fall.guard : []));
    return delays.includes([...guard, ...fatal], delays.beyond(guard, side));
  });
}

function forbiddenRuns({ claim, kind }: Question, delays: Delays): Deterministic {
  const alphabet = alphabetOf(claim);
  const final = acceptingIn(claim);
  // A run that can no longer become valid must fall into the sink.
  const hopeful = leadingTo(final, claim.edges);
  const trimmed =
    kind === 'never' ? claim : { ...claim, edges: claim.edges.filter(({ to }) => hopeful.has(to)) };
  const hiding = { visible: new Set(alphabet), final, recurring: recurringIn(claim) };
  const reduced = hide(trimmed, hiding, delays, new Accelerator(delays, 'exact'));
  const edges = reduced.edges.map((edge) => ({ ...edge, guard: delays.withoutRounds(edge.guard) }));
  if (kind === 'never') return { ...reduced, edges };
  return complement(determinise({ ...reduced, edges }, alphabet, delays), delays);
}

function search(
  { system: { automaton }, claim, kind, prefixes }: Question,
  model: Reduced,
  forbidden: Deterministic,
  delays: Delays,
  products: Products,
): Omit<Derivation, 'isExact'> {
  const { arithmetic } = delays;
  const product = compose(model, forbidden, delays);
  const finite = (withPrefixes: boolean): Goal => ({
    ending: product.states.map(([own, other]) =>
      withPrefixes && (kind === 'never' || other === forbidden.sink)
        ? forbidden.ending[other]
        : arithmetic.and(model.ending[own], forbidden.ending[other]),
    ),
  });
  const withPrefixes = prefixes || !hasFinalStates(automaton);
  const goal = claim.isBuchi ? { recurring: product.recurring } : finite(withPrefixes);
  const unsafe = byFixedPoint(product, goal, delays);
  const searched = byDoubleSearch(product, goal, delays);
  if (searched && !(delays.includes(searched, unsafe) && delays.includes(unsafe, searched)))
    throw new Error('the double depth-first search and the fixed point disagree');
  const wider = claim.isBuchi || withPrefixes ? undefined : byFixedPoint(product, finite(true), delays);
  return {
    unsafe,
    isCrossChecked: searched !== undefined,
    withPrefixes: wider && !products.includes(unsafe, wider) ? wider : undefined,
    states: product.states.length,
  };
}
