// Each relation from its definition, as the largest set of pairs that answer each other.
import { sizeOf } from './graphs.js';

export function naiveRelation(edges, relation) {
  const states = [...Array(sizeOf(edges)).keys()];
  const steps = (s, wanted) => edges.filter(([from, label]) => from === s && label === (wanted ?? label));
  const targets = (set, label) => set.flatMap((s) => steps(s, label).map(([, , to]) => to));
  const silent = (set, allowed = () => true) => {
    const found = new Set(set);
    for (const s of found) for (const to of targets([s], 'i')) if (allowed(to)) found.add(to);
    return [...found];
  };
  const related = states.map(() => states.map(() => true));
  const symmetric = !relation.endsWith('simulation');
  const answers = (s, t) => {
    const observed = ['tau-star', 'simulation'].includes(relation);
    const moves = observed
      ? silent([s])
          .flatMap((from) => steps(from))
          .filter(([, label]) => label !== 'i')
      : steps(s);
    return moves.every(([, label, to]) => {
      const matches = (set) => set.some((other) => related[to][other]);
      if (relation.startsWith('strong')) return matches(targets([t], label));
      if (observed) return matches(targets(silent([t]), label));
      if (relation === 'weak')
        return matches(label === 'i' ? silent([t]) : silent(targets(silent([t]), label)));
      return (
        (label === 'i' && related[to][t]) ||
        matches(
          targets(
            silent([t]).filter((mid) => related[s][mid]),
            label,
          ),
        )
      );
    });
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const s of states) {
      for (const t of states) {
        if (!related[s][t] || (answers(s, t) && (!symmetric || answers(t, s)))) continue;
        related[s][t] = false;
        changed = true;
      }
    }
  }
  return related;
}

/** Divergence is preserved by marking each state on an internal cycle with a loop that can be seen. */
export function naiveHolds(a, b, relation) {
  const offset = sizeOf(a);
  const edges = [
    ...a,
    ...b.map(([from, label, to]) => [from + offset, label, to + offset]),
    [offset + sizeOf(b), 'end', offset + sizeOf(b)],
  ];
  const after = (set, wanted) =>
    edges.filter(([from, label]) => set.includes(from) && label === wanted).map(([, , to]) => to);
  const closure = (set) => {
    const found = new Set(set);
    for (const s of found) for (const to of after([s], 'i')) found.add(to);
    return [...found].sort();
  };
  if (relation.endsWith('trace')) {
    const close = relation === 'trace' ? closure : (set) => [...new Set(set)].sort();
    const labels = [...new Set(edges.map(([, label]) => label))].filter(
      (label) => label !== 'i' || relation !== 'trace',
    );
    const pairs = new Map([['', [close([0]), close([offset])]]]);
    for (const pair of pairs.values()) {
      if (pair[0].length > 0 && pair[1].length === 0) return false;
      for (const next of labels.map((label) => pair.map((set) => close(after(set, label)))))
        if (!pairs.has(next.join('|'))) pairs.set(next.join('|'), next);
    }
    return true;
  }
  const loops = edges
    .filter(([from, label, to]) => label === 'i' && closure([to]).includes(from))
    .map(([from]) => [from, 'diverges', from]);
  return naiveRelation(relation === 'divbranching' ? [...edges, ...loops] : edges, relation)[0][offset];
}

/** The largest confluent set, as Definition 3 of Pace, Lang and Mateescu has it. */
export function naiveConfluent(edges) {
  const has = (set, from, label, to) =>
    (label === 'i' && from === to) || set.some((edge) => edge.join() === [from, label, to].join());
  const states = [...Array(sizeOf(edges)).keys()];
  for (let set = edges.filter(([, label]) => label === 'i'); ;) {
    const kept = set.filter(([q1, , q2]) =>
      edges.every(
        ([from, label, q3]) =>
          from !== q1 || states.some((q4) => has(edges, q2, label, q4) && has(set, q3, 'i', q4)),
      ),
    );
    if (kept.length === set.length) return set;
    set = kept;
  }
}
