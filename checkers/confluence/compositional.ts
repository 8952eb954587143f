// What a network's components alone say about confluence: Theorems 2 to 4 of Pace, Lang and Mateescu.
import { productSpace } from '../../simulators/automata/product.js';
import type { Limits } from '../../solvers/limits.js';
import type { AutomataNetwork } from '../../spec/lts/automata.js';
import { buildLts, ltsSpace, TAU, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL, type StateSpace } from '../../spec/lts/state-space.js';
import { LazyGraph } from '../explore/graph.js';
import { Confluence } from './maximal.js';

/** Two sets of a product's internal transitions, as spaces over the same packed states. */
export interface ConfluenceHints {
  /** These are confluent. */
  readonly certain: StateSpace;
  /** Only these are worth examining. */
  readonly possible: StateSpace;
}

/** What becomes of one of a component's labels. */
interface Fate {
  /** It is hidden in some vector. */
  hidden: boolean;
  /** It is in some vector by itself, so no partner can block it. */
  free: boolean;
  /** It is in a vector that is visible or has a partner. */
  bound: boolean;
}

export function confluenceHints({ components, vectors }: AutomataNetwork, limits: Limits): ConfluenceHints {
  const fates = components.map(({ labels }) =>
    labels.map((_, label): Fate => ({ hidden: label === TAU, free: label === TAU, bound: false })),
  );
  for (const { parts, result } of vectors) {
    for (const { component, label } of parts) {
      const fate = fates[component][label];
      fate.hidden ||= result === INTERNAL;
      fate.free ||= parts.length === 1;
      fate.bound ||= parts.length > 1 || result !== INTERNAL;
    }
  }
  return {
    certain: productSpace({
      components: components.map((lts, i) => certainPart(lts, fates[i], limits)),
      vectors: [],
    }),
    possible: productSpace({
      components: components.map((lts, i) => potentialPart(lts, fates[i], limits)),
      vectors: vectors.filter(({ result }) => result === INTERNAL),
    }),
  };
}

function filtered(lts: Lts, keeps: (state: number, edge: number) => boolean): Lts {
  return buildLts(
    lts,
    () => lts.states,
    (state, transitions) => {
      for (let edge = lts.first[state]; edge < lts.first[state + 1]; edge++)
        if (keeps(state, edge)) transitions.add(lts.label[edge], lts.target[edge]);
    },
  );
}

/** A label that is hidden and never synchronised counts as internal. What is confluent here stays so in the product. */
function certainPart(component: Lts, fates: readonly Fate[], limits: Limits): Lts {
  const label = component.label.map((own) => (fates[own].hidden && !fates[own].bound ? TAU : own));
  const lts = {
    ...component,
    label,
    labels: component.labels.map((text, own) => (own === TAU ? text : `${own}`)),
  };
  const graph = new LazyGraph(ltsSpace(lts), limits);
  const confluence = new Confluence(graph);
  const number = (state: number): number => graph.states.add(Uint32Array.of(state));
  return filtered(
    lts,
    (state, edge) => label[edge] === TAU && confluence.isConfluent(number(state), number(lts.target[edge])),
  );
}

/** The hidden transitions that commute with all that no partner can block. No other gives a confluent one. */
function potentialPart(lts: Lts, fates: readonly Fate[], limits: Limits): Lts {
  const { first, label, target } = lts;
  const edgesOf = (state: number): number[] =>
    Array.from({ length: first[state + 1] - first[state] }, (_, i) => first[state] + i);
  const kept = Array.from(label, (own) => fates[own].hidden);
  const commutes = (q2: number, rival: number): boolean => {
    const [b, q3] = [label[rival], target[rival]];
    const alike = edgesOf(q2).filter(
      (edge) => label[edge] === b || (fates[b].hidden && fates[label[edge]].hidden),
    );
    const ends = [...alike.map((edge) => target[edge]), ...(fates[b].hidden ? [q2] : [])];
    limits.work(first[q2 + 1] - first[q2] + first[q3 + 1] - first[q3]);
    return ends.includes(q3) || edgesOf(q3).some((edge) => kept[edge] && ends.includes(target[edge]));
  };
  for (let changed = true; changed;) {
    changed = false;
    for (let state = 0; state < lts.states; state++) {
      const rivals = edgesOf(state).filter((edge) => fates[label[edge]].free);
      for (const edge of edgesOf(state)) {
        if (!kept[edge] || rivals.every((rival) => commutes(target[edge], rival))) continue;
        [kept[edge], changed] = [false, true];
      }
    }
  }
  return filtered(lts, (_, edge) => kept[edge]);
}
