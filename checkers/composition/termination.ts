// Termination as a loop. A component that only passes events on has two states while it can terminate, and so notices
// them all. With a loop instead it minimises to one state, and drops out.
import type { AutomataNetwork, SynchronisationVector } from '../../spec/lts/automata.js';
import { buildLts, LabelTable, type Lts } from '../../spec/lts/lts.js';
import { isExit } from '../../spec/lts/state-space.js';

/** Put before the label of a loop that stands for termination. No text has it. */
const MARK = '\0';

/** The vectors that all components take together, each into a state without transitions, by labels of their own. */
function finalVectors(
  { components, vectors }: AutomataNetwork,
  accepts: (label: string) => boolean,
): Set<SynchronisationVector> {
  const lasting = components.map(({ first, label, target }) => {
    const labels = new Set<number>();
    target.forEach((state, edge) => first[state] < first[state + 1] && labels.add(label[edge]));
    return labels;
  });
  const isFinal = ({ parts, result }: SynchronisationVector): boolean =>
    accepts(result) &&
    parts.length === components.length &&
    parts.every(({ component, label }) => !lasting[component].has(label));
  const final = new Set(vectors.filter(isFinal));
  const keysOf = ({ parts }: SynchronisationVector): string[] =>
    parts.map(({ component, label }) => `${component} ${label}`);
  const own = new Set([...final].flatMap(keysOf));
  const isShared =
    final.size > 0 && vectors.some((other) => !final.has(other) && keysOf(other).some((key) => own.has(key)));
  return isShared ? new Set() : final;
}

/**
 * The same states and paths up to termination, which becomes a loop with a marked label. So a state without
 * transitions is a deadlock. A network that cannot end by a label that `accepts` takes is returned as it is.
 */
export function withFinalLoops(network: AutomataNetwork, accepts = isExit): AutomataNetwork {
  const final = finalVectors(network, accepts);
  if (final.size === 0) return network;
  return {
    vectors: network.vectors.map((vector) =>
      final.has(vector) ? { ...vector, result: MARK + vector.result } : vector,
    ),
    components: network.components.map((lts, component) => {
      const labels = new Set([...final].map(({ parts }) => parts[component].label));
      const target = lts.target.slice();
      for (let state = 0; state < lts.states; state++) {
        for (let edge = lts.first[state]; edge < lts.first[state + 1]; edge++)
          if (labels.has(lts.label[edge])) target[edge] = state;
      }
      return { ...lts, target };
    }),
  };
}

export const isFinalLoop = (label: string): boolean => label.startsWith(MARK);

/** The reverse, for a graph of the whole: each marked transition leads to a new last state. */
export function withFinalState({ initial, states, labels, first, label, target }: Lts): Lts {
  const table = new LabelTable();
  const numbers = labels.map((text) => table.number(isFinalLoop(text) ? text.slice(MARK.length) : text));
  return buildLts(
    { initial, labels: table.labels },
    () => states + 1,
    (state, transitions) => {
      for (let edge = first[state]; state < states && edge < first[state + 1]; edge++)
        transitions.add(numbers[label[edge]], isFinalLoop(labels[label[edge]]) ? states : target[edge]);
    },
  );
}
