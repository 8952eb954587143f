import type { Limits } from '../../solvers/limits.js';
import type { AutomataNetwork } from '../../spec/lts/automata.js';
import { gather, TAU } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { minimise, type Equivalence } from '../equivalence/minimise.js';

/** An equivalent network of minimal components. A hidden label that needs no partner counts as internal. */
export function withMinimalLeaves(
  { components, vectors }: AutomataNetwork,
  equivalence: Equivalence,
  limits: Limits,
): AutomataNetwork {
  // τ*a is no congruence, and branching bisimilarity implies both it and weak.
  const congruence = equivalence === 'tau-star' || equivalence === 'weak' ? 'branching' : equivalence;
  const [alone, shared] = [0, 1].map(() => components.map(() => new Set<number>()));
  for (const { parts, result } of vectors)
    for (const { component, label } of parts)
      (parts.length === 1 && result === INTERNAL ? alone : shared)[component].add(label);
  const leaves = components.map((automaton, component) => {
    const isPrivate = (label: number): boolean =>
      alone[component].has(label) && !shared[component].has(label);
    const numbers = automaton.labels.map((_, label) => (isPrivate(label) ? TAU : label));
    return minimise({ ...automaton, label: gather(numbers, automaton.label) }, congruence, limits);
  });
  return { components: leaves, vectors };
}
