// The transformations of the derivation, with an automaton as their result.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { describe } from '../../solvers/polyhedra/describe.js';
import { LimitError } from '../../spec/diagnostics.js';
import { allOf, anyOf, compare, type Guard } from '../../spec/timed/guard.js';
import { Linear } from '../../spec/timed/linear.js';
import { CLOCK, TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Delays } from './delays.js';
import { complement, determinise } from './determinise.js';
import { hide } from './hide.js';
import { Accelerator } from './loops.js';
import { distinctNames } from './numbering.js';
import { Products } from './products.js';
import { acceptingIn, recurringIn } from './question.js';

export interface Reduction {
  readonly visible: readonly string[];
  /** Either is for finite runs only. The complement is deterministic too. */
  readonly determinise?: boolean;
  readonly complement?: boolean;
}

export function reduce(automaton: Ptia, reduction: Reduction, delays: Delays): Ptia {
  const { arithmetic, assumed } = delays;
  const { name, parameters, counts, assumption, isBuchi } = automaton;
  const { visible } = reduction;
  const final = isBuchi ? automaton.states.map(() => false) : acceptingIn(automaton);
  const hiding = {
    visible: new Set(visible),
    final,
    recurring: recurringIn(automaton),
    keepsHardLoops: true,
  };
  let reduced = hide(automaton, hiding, delays, new Accelerator(delays, 'exact'));
  const isTotal = reduction.determinise || reduction.complement;
  if (isTotal) {
    if (reduced.edges.some(({ action }) => action === TAU))
      throw new LimitError(
        'no guard describes the totals of a hidden loop, so the automaton cannot be made deterministic',
      );
    const deterministic = determinise(reduced, visible, delays);
    reduced = reduction.complement ? complement(deterministic, delays) : deterministic;
  }
  const products = new Products(delays, counts);
  const guardOf = (region: Region): Guard =>
    withClockAlone(
      describe(arithmetic, products.tidy(delays.written(region)), {
        order: [CLOCK, ...parameters],
        assuming: assumed,
      }),
    );
  const edges: PtiaEdge[] = reduced.edges.map((edge) => ({ ...edge, guard: guardOf(edge.guard) }));
  const states = [...reduced.states];
  const accepting: number[] = [];
  // Where acceptance depends on the parameters, an internal edge to one more state says so.
  const end = states.length;
  reduced.ending.forEach((ending, state) => {
    if (isBuchi ? reduced.recurring[state] : delays.includes(ending, arithmetic.all)) accepting.push(state);
    else if (!delays.isEmpty(ending)) {
      states[end] = 'end';
      edges.push({ from: state, to: end, action: TAU, guard: guardOf(ending) });
    }
  });
  if (states.length > end) accepting.push(end);
  return {
    ...{ name, parameters, counts, assumption, isBuchi, edges },
    states: distinctNames(states),
    initial: 0,
    accepting: automaton.accepting || isTotal ? accepting : undefined,
    actions: visible,
  };
}

/** Bounds on the clock read `a + c <= t <= b + e`, and follow what is said of the parameters alone. */
export function withClockAlone(guard: Guard, isConjunct = false): Guard {
  if ('operands' in guard) {
    const operands = guard.operands.map((operand) => withClockAlone(operand, guard.kind === 'and'));
    const rank = (each: Guard): number =>
      each.kind !== 'compare' ? 3 : each.right.terms.has(CLOCK) ? 1 : each.left.terms.has(CLOCK) ? 2 : 0;
    return guard.kind === 'or' ? anyOf(operands) : allOf(operands.sort((a, b) => rank(a) - rank(b)));
  }
  if (guard.kind !== 'compare') return guard;
  const excess = guard.left.minus(guard.right);
  const slope = excess.coefficient(CLOCK);
  if (slope.sign === 0) return guard;
  const bound = Linear.of(CLOCK).minus(excess.scaled(Rational.ONE.over(slope)));
  if (guard.operator === '=' || guard.operator === '<>') return compare(CLOCK, guard.operator, bound);
  const less = guard.operator.includes('=') ? '<=' : '<';
  if (guard.operator.includes('<') === slope.sign > 0) return compare(CLOCK, less, bound);
  return isConjunct ? compare(bound, less, CLOCK) : compare(CLOCK, less === '<' ? '>' : '>=', bound);
}
