import { kindOf } from '../../spec/logic/data.js';
import type { DataKind, Vocabulary } from '../../spec/logic/formula.js';
import { readAut } from '../../spec/lts/aut.js';
import { parseLabel } from '../../spec/lts/labels.js';
import { ltsSpace, type Lts } from '../../spec/lts/lts.js';
import { isExit, type StateSpace } from '../../spec/lts/state-space.js';
import type { ModelLoader } from './model.js';

export const loadGraph: ModelLoader = (path, _request, context) => {
  const { lts, warnings } = readAut(path, context.readLarge(path));
  return {
    space: ltsSpace(lts),
    deadlockSpace: () => withTermination(lts),
    stored: lts,
    vocabulary: vocabularyOf(lts),
    warnings,
  };
};

/** A graph may use one state for both a deadlock and the end after `exit`, so the latter gets a state of its own. */
export function withTermination(lts: Lts): StateSpace {
  const { first, label, states } = lts;
  const exits = lts.labels.map(isExit);
  if (!exits.includes(true)) return ltsSpace(lts);
  const target = lts.target.map((to, edge) =>
    exits[label[edge]] && first[to] === first[to + 1] ? states : to,
  );
  return { ...ltsSpace({ ...lts, target }), terminated: ([state]) => state === states };
}

export function vocabularyOf({ labels }: Pick<Lts, 'labels'>): Vocabulary {
  const shapes = new Map<string, Map<string, DataKind[]>>();
  for (const { gate, values } of labels.slice(1).map(parseLabel)) {
    const kinds = values.map(kindOf);
    shapes.set(gate, (shapes.get(gate) ?? new Map<string, DataKind[]>()).set(kinds.join(), kinds));
  }
  return { labels, gates: new Map([...shapes].map(([gate, kinds]) => [gate, [...kinds.values()]])) };
}
