// Collapses a network to one automaton, after Hashimoto, Tanimoto, Nakata and Higashino.
//
// The one clock of the result reads the time since the network's last step. A component's own clock agrees with it
// only if the component took part in that step, so the collapse is exact if no other component's clock is ever read.
// That tightens the published condition, which takes two internal steps for a synchronisation, and drops its demand
// that only one party to a synchronisation has a guard.
import type { Limits } from '../../solvers/limits.js';
import type { Arithmetic } from '../../solvers/polyhedra/arithmetic.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { allOf } from '../../spec/timed/guard.js';
import { alphabetOf, CLOCK, edgesFrom, TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import { Numbering } from './numbering.js';
import type { Part, System } from './question.js';

/** An edge whose clock, or count of rounds, runs on through a step that its automaton has no part in. */
export interface Clash {
  readonly waiting: Part;
  readonly overtaking: Part;
}

export function collapse(
  components: readonly Ptia[],
  arithmetic: Arithmetic,
  limits: Limits,
): System | { readonly clashes: readonly Clash[] } {
  const [first] = components;
  if (components.length === 1) {
    const parts = new Map(first.edges.map((edge) => [edge, [{ component: 0, edge }]]));
    return { automaton: first, components, parts };
  }
  const stepsFrom = stepper(components);
  const vectors = new Numbering<readonly number[]>(limits);
  vectors.of(components.map(({ initial }) => initial));
  const parts = new Map<PtiaEdge, readonly Part[]>();
  for (const [from, vector] of vectors.items.entries())
    for (const step of stepsFrom(vector)) {
      const next = [...vector];
      for (const { component, edge } of step) next[component] = edge.to;
      const guard = allOf(step.map(({ edge }) => edge.guard));
      parts.set({ ...step[0].edge, from, to: vectors.of(next), guard }, step);
    }
  const name = components.map((component) => component.name).join('_');
  const states = vectors.names((vector) => vector.map((state, at) => components[at].states[state]).join('_'));
  const { parameters, counts, assumption, source } = first;
  const automaton: Ptia = {
    ...{ name, parameters, counts, assumption, source, states, initial: 0, edges: [...parts.keys()] },
    ...acceptance(components, vectors.items),
    actions: [...new Set(components.flatMap(alphabetOf))],
  };
  const system = { automaton, components, parts };
  const clashes = clashesIn(system, arithmetic);
  return clashes.length > 0 ? { clashes } : system;
}

/** A visible action needs every automaton that has it. */
function stepper(components: readonly Ptia[]): (vector: readonly number[]) => Part[][] {
  const leaving = components.map((component) => edgesFrom(component));
  const parties = new Map<string, number[]>();
  components.forEach((automaton, component) => {
    for (const action of alphabetOf(automaton))
      parties.set(action, [...(parties.get(action) ?? []), component]);
  });
  return (vector) => {
    const offers = vector.map((state, component) =>
      leaving[component][state].map((edge) => ({ component, edge })),
    );
    return offers.flat().flatMap((part) => {
      const { action } = part.edge;
      const [leader, ...others] = action === TAU ? [part.component] : parties.get(action)!;
      if (leader !== part.component) return [];
      return others.reduce(
        (steps, other) =>
          offers[other].flatMap((offer) =>
            offer.edge.action === action ? steps.map((step) => [...step, offer]) : [],
          ),
        [[part]],
      );
    });
  };
}

function acceptance(
  components: readonly Ptia[],
  vectors: readonly (readonly number[])[],
): Pick<Ptia, 'accepting' | 'isBuchi'> {
  const declaring = components.filter(({ accepting }) => accepting);
  if (declaring.length === 0) return {};
  const isBuchi = declaring.some((component) => component.isBuchi);
  if (isBuchi && declaring.length > 1)
    new Diagnostics(declaring[1].source!).fatal(
      declaring[1].span!,
      'if an automaton of a network has recurring states, no other may have recurring or accepting ones',
    );
  const accepts = (vector: readonly number[]): boolean =>
    vector.every((state, component) => components[component].accepting?.includes(state) ?? true);
  return { isBuchi, accepting: vectors.flatMap((vector, state) => (accepts(vector) ? [state] : [])) };
}

function clashesIn({ automaton, components, parts }: System, arithmetic: Arithmetic): Clash[] {
  const readsClock = ({ guard }: PtiaEdge): boolean => {
    const region = arithmetic.of(guard);
    return !arithmetic.includes(region, arithmetic.exists([CLOCK], region));
  };
  const timed = new Set(
    components.flatMap(({ edges }) => edges.filter((edge) => edge.repeat || readsClock(edge))),
  );
  const leaving = edgesFrom(automaton);
  const clashes = new Map<PtiaEdge, Clash>();
  for (const [{ to }, step] of parts)
    for (const waiting of leaving[to].flatMap((next) => parts.get(next)!))
      if (timed.has(waiting.edge) && step.every(({ component }) => component !== waiting.component))
        clashes.set(waiting.edge, clashes.get(waiting.edge) ?? { waiting, overtaking: step[0] });
  return [...clashes.values()];
}
