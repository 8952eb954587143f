// Compositional generation: compose a few components, hide what only they share, minimise, and go on. The order is
// chosen as in Crouzen and Lang, "Smart Reduction".
import { productSpace } from '../simulators/automata/product.js';
import type { Limits } from '../solvers/limits.js';
import { LimitError } from '../spec/diagnostics.js';
import type { AutomataNetwork, Part, SynchronisationVector } from '../spec/lts/automata.js';
import { TAU, type Lts } from '../spec/lts/lts.js';
import { INTERNAL } from '../spec/lts/state-space.js';
import { minimise, type Equivalence } from './equivalence/minimise.js';
import { generate } from './explore/generate.js';

export interface Size {
  readonly states: number;
  readonly transitions: number;
}

export interface CompositionStep {
  /** The components of the first network that were by now in this graph. */
  readonly members: readonly number[];
  readonly generated: Size;
  readonly minimised: Size;
}

export const sizeOf = ({ states, label }: Lts): Size => ({ states, transitions: label.length });

/** The minimal system of a network. `steps` receives each graph on the way, even if a limit is then reached. */
export function composeMinimal(
  start: AutomataNetwork,
  equivalence: Equivalence,
  limits: Limits,
  steps: CompositionStep[],
): Lts {
  // τ*a bisimilarity is no congruence, and branching bisimilarity is cheaper than weak and nearly as coarse.
  const congruence = equivalence === 'strong' || equivalence === 'divbranching' ? equivalence : 'branching';
  let network = start;
  let members = start.components.map((_, i) => [i]);
  const aggregate = (
    chosen: readonly number[],
    graph = generate(productSpace(interior(network, chosen)), limits),
  ): void => {
    const minimal = minimise(graph, chosen.length === members.length ? equivalence : congruence, limits);
    const merged = chosen.flatMap((i) => members[i]).sort((a, b) => a - b);
    steps.push({ members: merged, generated: sizeOf(graph), minimised: sizeOf(minimal) });
    network = replaced(network, chosen, minimal);
    members = [...members.filter((_, i) => !chosen.includes(i)), merged];
  };

  for (let left = members.length; left > 0; left--) aggregate([0]);
  for (let tried = 0; members.length > 1;) {
    const pair = bestPair(network);
    // Parts of a ring can do far more than the closed ring can, so the whole is tried whenever it might be smaller.
    const bound = Math.min(
      limits.maxStates,
      Math.max(1000, network.components[pair[0]].states * network.components[pair[1]].states),
    );
    const everything = [...members.keys()];
    const whole =
      members.length > 2 && bound > 2 * tried
        ? within(bound, interior(network, everything), limits)
        : undefined;
    if (bound > 2 * tried) tried = bound;
    aggregate(whole ? everything : pair, whole);
  }
  return network.components[0];
}

function within(maxStates: number, network: AutomataNetwork, limits: Limits): Lts | undefined {
  const cap = Math.min(maxStates, 2_000_000);
  const trial = limits.within(cap);
  try {
    return generate(productSpace(network), trial);
  } catch (error) {
    if (error instanceof LimitError && trial.states === cap) return undefined;
    throw error;
  }
}

/** What the chosen components show of a vector. Vectors that need the same of the others get the same label. */
function interfaceLabel({ parts, result }: SynchronisationVector, chosen: readonly number[]): string {
  const others = parts.filter(({ component }) => !chosen.includes(component));
  return others.length === 0
    ? result
    : `\0${others.map(({ component, label }) => `${component}.${label}`).join()} ${result}`;
}

function interior({ components, vectors }: AutomataNetwork, chosen: readonly number[]): AutomataNetwork {
  const own = vectors.flatMap((vector) => {
    const parts = renumbered(vector.parts, chosen);
    return parts.length > 0 ? [{ parts, result: interfaceLabel(vector, chosen) }] : [];
  });
  return { components: chosen.map((i) => components[i]), vectors: own };
}

/** The parts of the listed components, under their places in the list. */
function renumbered(parts: readonly Part[], kept: readonly number[]): Part[] {
  return parts
    .map(({ component, label }) => ({ component: kept.indexOf(component), label }))
    .filter(({ component }) => component >= 0);
}

/** The aggregate comes last. Vectors that it can never take part in go. */
function replaced(
  { components, vectors }: AutomataNetwork,
  chosen: readonly number[],
  aggregate: Lts,
): AutomataNetwork {
  const others = [...components.keys()].filter((i) => !chosen.includes(i));
  const labels = new Map(aggregate.labels.map((text, label) => [text, label]));
  labels.delete(INTERNAL);
  const rest = vectors.flatMap((vector) => {
    const parts = renumbered(vector.parts, others);
    if (parts.length === vector.parts.length) return [{ ...vector, parts }];
    const text = interfaceLabel(vector, chosen);
    const label = labels.get(text);
    labels.delete(text);
    return label === undefined ? [] : [{ ...vector, parts: [...parts, { component: others.length, label }] }];
  });
  return { components: [...others.map((i) => components[i]), aggregate], vectors: rest };
}

/** The two components whose product would have the most hidden transitions and the fewest that merely interleave. */
function bestPair({ components, vectors }: AutomataNetwork): number[] {
  const counts = components.map(({ labels, label }) =>
    label.reduce((all, own) => (all[own]++, all), new Float64Array(labels.length)),
  );
  const touching = components.map((_, component): SynchronisationVector[] => [
    { parts: [{ component, label: TAU }], result: INTERNAL },
  ]);
  const pairs = new Map<string, number[]>();
  for (const vector of vectors) {
    for (const { component } of vector.parts) touching[component].push(vector);
    vector.parts
      .slice(1)
      .forEach(({ component }, i) =>
        pairs.set(`${vector.parts[i].component} ${component}`, [vector.parts[i].component, component]),
      );
  }
  const merit = (pair: readonly number[]): number => {
    let [hidden, total, apart] = [0, 0, 0];
    for (const { parts, result } of new Set(pair.flatMap((i) => touching[i]))) {
      const own = parts.filter(({ component }) => pair.includes(component));
      const shares = own.map(
        ({ component, label }) => counts[component][label] / components[component].states,
      );
      const estimate = shares.reduce((a, b) => a * b);
      total += estimate;
      apart += shares.reduce((a, b) => a + b);
      if (result === INTERNAL && own.length === parts.length) hidden += estimate;
    }
    const size = components[pair[0]].states * components[pair[1]].states;
    return (hidden / (total || 1) + 1 - total / (apart || 1)) / Math.log2(2 + size);
  };
  const bySize = [...components.keys()].sort((a, b) => components[a].states - components[b].states);
  const candidates = pairs.size > 0 ? [...pairs.values()] : [bySize.slice(0, 2).sort((a, b) => a - b)];
  const merits = candidates.map(merit);
  return candidates[merits.reduce((best, value, i) => (value > merits[best] ? i : best), 0)];
}
