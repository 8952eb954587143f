// Automata in integer time, by brute force. A visible label carries the time since the one before, as in `a@3`.
import { holdsAt } from '../../spec/timed/guard.js';
import { Rational } from '../../spec/timed/rational.js';

const trees = new Map();

/** Equal trees are one object. */
function treeOf(branches) {
  const distinct = new Map(branches.map(([label, tree]) => [`${label}>${tree.id}`, [label, tree]]));
  const key = [...distinct.keys()].sort().join();
  if (!trees.has(key)) trees.set(key, { id: trees.size, branches: [...distinct.values()] });
  return trees.get(key);
}

/** The behaviour of an automaton without loops, whose guards end by `horizon`. An internal step's time stays hidden. */
export function behaviourOf({ edges, initial }, values, horizon) {
  const valuation = new Map(Object.entries(values).map(([name, value]) => [name, Rational.of(value)]));
  const all = Array.from({ length: horizon + 1 }, (_, time) => time);
  const delays = edges.map(({ guard }) =>
    all.filter((t) => holdsAt(guard, valuation.set('t', Rational.of(t)))),
  );
  const known = new Map();
  const from = (state, lags) => {
    const key = `${state} ${lags}`;
    if (known.has(key)) return known.get(key);
    const branches = edges.flatMap(({ from: source, to, action }, edge) => {
      if (source !== state) return [];
      const times = [...new Set(lags.flatMap((lag) => delays[edge].map((delay) => lag + delay)))].sort();
      if (action === 'tau') return times.length > 0 ? [['tau', from(to, times)]] : [];
      return times.map((time) => [`${action}@${time}`, from(to, [0])]);
    });
    return known.set(key, treeOf(branches)).get(key);
  };
  return from(initial, [0]);
}

const after = (tree, label) => tree.branches.flatMap(([each, next]) => (each === label ? [next] : []));
const labelsOf = (tree) => [...new Set(tree.branches.map(([label]) => label))];
const visibleIn = (trees) => [...new Set(trees.flatMap(labelsOf))].filter((label) => label !== 'tau').sort();

function closure(starts, next) {
  const found = new Set(starts);
  for (const tree of found) for (const other of next(tree)) found.add(other);
  return [...found];
}

/** Whether the traces agree and, with `refusals`, the least sets of labels that a stable state offers after each. */
export function testsAlike(left, right, refusals = true) {
  const seen = new Set();
  const offers = (trees) => {
    const sets = trees.filter((tree) => after(tree, 'tau').length === 0).map((tree) => labelsOf(tree).sort());
    const isWithin = (a, b) => a.length < b.length && a.every((label) => b.includes(label));
    return [...new Set(sets.filter((set) => !sets.some((other) => isWithin(other, set))).map(String))].sort();
  };
  const alike = (...sides) => {
    const [a, b] = sides.map((side) => closure(side, (tree) => after(tree, 'tau')));
    const key = [a, b].map((side) => side.map(({ id }) => id).sort()).join(' ');
    if (seen.has(key)) return true;
    seen.add(key);
    if (String(visibleIn(a)) !== String(visibleIn(b))) return false;
    if (refusals && offers(a).join(';') !== offers(b).join(';')) return false;
    return visibleIn(a).every((label) =>
      alike(...[a, b].map((side) => side.flatMap((t) => after(t, label)))),
    );
  };
  return alike([left], [right]);
}

/** The game of de Frutos, López and Núñez, "Global Timed Bisimulation: An Introduction", with time in the labels. */
export function isGloballyBisimilar(left, right) {
  const memo = (work, keyOf) => {
    const known = new Map();
    return (...args) => {
      const key = keyOf(...args);
      return known.has(key) ? known.get(key) : known.set(key, work(...args)).get(key);
    };
  };
  const silent = memo(
    (tree) => {
      const { branches } = tree;
      const internal = branches.filter(([label]) => label === 'tau');
      const resolved = branches.flatMap((kept) =>
        kept[0] === 'tau' ? [] : treeOf(branches.filter((other) => other === kept || other[0] !== kept[0])),
      );
      const forward = branches.flatMap(([label, next], index) =>
        label === 'tau' ? [] : silent(next).map((later) => treeOf(branches.with(index, [label, later]))),
      );
      const chosen = internal.length > 0 ? [treeOf(internal)] : [];
      return [...after(tree, 'tau'), ...chosen, ...resolved, ...forward].filter((other) => other !== tree);
    },
    ({ id }) => id,
  );
  const visible = (tree, label) => {
    const subsets = after(tree, label).reduce(
      (all, next) => all.flatMap((set) => [set, [...set, next]]),
      [[]],
    );
    return [
      ...after(tree, label),
      ...subsets.slice(1).map((set) => treeOf(set.map((next) => ['tau', next]))),
    ];
  };
  const replies = (tree, label) =>
    closure(
      closure([tree], silent).flatMap((each) => visible(each, label)),
      silent,
    );
  // Every move makes a tree smaller or shallower, so the game ends.
  const answers = (a, b) =>
    silent(a).every((next) => closure([b], silent).some((reply) => related(next, reply))) &&
    visibleIn([a]).every((label) =>
      visible(a, label).every((next) => replies(b, label).some((reply) => related(next, reply))),
    );
  const related = memo(
    (a, b) => a === b || (testsAlike(a, b, false) && answers(a, b) && answers(b, a)),
    (a, b) => `${a.id} ${b.id}`,
  );
  return related(left, right);
}
