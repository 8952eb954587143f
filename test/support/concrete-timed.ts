// Bisimilarity at fixed values, with plain numbers. It shares nothing with the parser, the translation or the polyhedra.
import type { Bound, Model, Tree } from './random-lotost.js';

export interface Concrete<State> {
  initial: State;
  key(state: State): string;
  /** Absent if it cannot wait so long. */
  after(state: State, delay: number): State | undefined;
  moves(state: State): [string, State][];
  /** Its guards change only where a delay makes one of these a multiple of the unit. */
  clocks(state: State): number[];
}

/** Every constant is a multiple of `unit`, and no guard changes later than `horizon`. */
export interface Time {
  isDense: boolean;
  unit: number;
  horizon: number;
}

/** One delay from each region. All numbers are binary fractions, so they are exact. */
function delaysFor(clocks: number[], { isDense, unit, horizon }: Time): number[] {
  const offsets = new Set([0, ...clocks.map((clock) => (unit - (((clock % unit) + unit) % unit)) % unit)]);
  const points = [];
  for (let base = 0; base <= horizon; base += unit) for (const offset of offsets) points.push(base + offset);
  points.sort((a, b) => a - b);
  return isDense
    ? points.flatMap((point, at) => (at ? [(points[at - 1] + point) / 2, point] : point))
    : points;
}

export function areBisimilar<A, B>(
  left: Concrete<A>,
  right: Concrete<B>,
  time: Time,
  isUntimed: boolean,
): boolean {
  const different = new Set<string>();
  let assumed = new Set<string>();

  function timed(a: A, b: B): boolean {
    return delaysFor([...left.clocks(a), ...right.clocks(b)], time).every((delay) => {
      const [x, y] = [left.after(a, delay), right.after(b, delay)];
      if (x === undefined || y === undefined) return x === undefined && y === undefined;
      const [xs, ys] = [left.moves(x), right.moves(y)];
      return (
        xs.every(([g, p]) => ys.some(([h, q]) => g === h && visit(p, q))) &&
        ys.every(([h, q]) => xs.some(([g, p]) => g === h && visit(p, q)))
      );
    });
  }

  /** The delays that are possible, and each move with the last of them after which it is. */
  function futures<S>(system: Concrete<S>, state: S) {
    const waited = delaysFor(system.clocks(state), time).flatMap((delay) => system.after(state, delay) ?? []);
    const moves = new Map<string, { action: string; next: S; last: number }>();
    for (const [last, each] of waited.entries())
      for (const [action, next] of system.moves(each))
        moves.set(action + system.key(next), { action, next, last });
    return { waits: [...waited.keys()], moves: [...moves.values()].sort((x, y) => y.last - x.last) };
  }

  function untimed(a: A, b: B): boolean {
    const [x, y] = [futures(left, a), futures(right, b)];
    const xs = x.moves.map((m) => [
      m.last,
      y.moves.find((n) => m.action === n.action && visit(m.next, n.next))?.last ?? -1,
    ]);
    const ys = y.moves.map((n) => [
      n.last,
      x.moves.find((m) => m.action === n.action && visit(m.next, n.next))?.last ?? -1,
    ]);
    const match = (i: number, j: number) =>
      xs.every(([last, answer]) => last < i || answer >= j) &&
      ys.every(([last, answer]) => last < j || answer >= i);
    return (
      x.waits.every((i) => y.waits.some((j) => match(i, j))) &&
      y.waits.every((j) => x.waits.some((i) => match(i, j)))
    );
  }

  function visit(a: A, b: B): boolean {
    const key = `${left.key(a)} ~ ${right.key(b)}`;
    if (!different.has(key) && !assumed.has(key)) {
      assumed.add(key);
      if (!(isUntimed ? untimed : timed)(a, b)) different.add(key);
    }
    return !different.has(key);
  }

  // A pass that finds no new difference has assumed nothing wrongly.
  for (let known = -1; known < different.size; assumed = new Set()) {
    known = different.size;
    if (!visit(left.initial, right.initial)) return false;
  }
  return true;
}

export function meets(guard: Bound[][], value: number, values: Record<string, number>): boolean {
  return guard.some((bounds) =>
    bounds.every(({ operator, name, plus }) =>
      operator.includes('<=>'[Math.sign(value - (name ? values[name] : 0) - plus) + 1]),
    ),
  );
}

/** `absent` is a branch whose condition is false, `later` is the right of `>>`, and `late` has missed its deadline. */
interface Running {
  kind: Tree['kind'] | 'absent' | 'rename' | 'later' | 'late';
  parts: Running[];
  tree?: Tree;
  values?: Record<string, number>;
  /** What a and b become. */
  gates?: Record<string, string>;
}

export function interpret(
  model: Model,
  parameters: Record<string, number>,
  time: Time,
  isPersistent = false,
): Concrete<Running> {
  const stop: Running = { kind: 'stop', parts: [] };
  const numbers = new Map<Tree | undefined, number>();
  const reads = new Map<Tree, string[]>();
  const readBy = (tree: Tree): string[] => {
    const names = [...(tree.guard ?? []).flat().map(({ name }) => name), tree.value];
    if (!reads.has(tree))
      reads.set(
        tree,
        [...new Set([...names, ...tree.parts.flatMap(readBy)])]
          .filter((name) => /^[vxy]$/.test(name ?? ''))
          .sort() as string[],
      );
    return reads.get(tree)!;
  };
  const held = (kind: 'prefix' | 'later', tree: Tree, all: Record<string, number>): Running => {
    const names = ['t', ...readBy(tree)].filter((name) => name in all);
    return { kind, parts: [], tree, values: Object.fromEntries(names.map((name) => [name, all[name]])) };
  };

  function rename(gates: Record<string, string>, body: Running): Running {
    if (body.kind === 'absent') return body;
    if (body.kind !== 'rename') return { kind: 'rename', gates, parts: [body] };
    return { ...body, gates: { a: gates[body.gates!.a] ?? 'i', b: gates[body.gates!.b] ?? 'i' } };
  }

  function start(tree: Tree, values: Record<string, number>): Running {
    const { kind, parts } = tree;
    const all = { ...parameters, ...values };
    if (kind === 'prefix') return held(kind, tree, values);
    if (kind === 'when')
      return meets(tree.guard!, all.p, all) ? start(parts[0], values) : { kind: 'absent', parts: [] };
    if (kind === 'hide') return rename({ a: 'i', b: 'b' }, start(parts[0], values));
    if (kind === 'call')
      return rename(
        tree.swaps ? { a: 'b', b: 'a' } : { a: 'a', b: 'b' },
        start(model.body, { t: 0, v: all[tree.value!] ?? Number(tree.value) }),
      );
    const started = parts.map((part, at) =>
      kind === '>>' && at ? held('later', part, values) : start(part, values),
    );
    const [first, second] = started;
    if ((kind === '[]' || kind === '>>') && first.kind === 'absent') return kind === '[]' ? second : first;
    if ((kind === '[]' || kind === '[>') && second.kind === 'absent')
      return kind === '[>' && first.kind === 'absent' ? stop : first;
    return { kind, parts: started };
  }

  const ownClocks = ({ t, x, y }: Record<string, number>) => [t, t - (x ?? 0), t - (y ?? 0)];

  const late: Running = { kind: 'late', parts: [] };
  const isLate = ({ kind, parts }: Running): boolean =>
    kind === 'late' || (kind[0] === '[' && !isPersistent ? parts.every(isLate) : parts.some(isLate));

  function after(term: Running, delay: number): Running | undefined {
    const then = aged(term, delay);
    return isLate(then) ? undefined : then;
  }

  function aged(term: Running, delay: number): Running {
    if (term.values) {
      const values = { ...term.values, t: Math.min(term.values.t + delay, time.horizon) };
      const all = { ...parameters, ...values };
      const isDue = () =>
        delaysFor(ownClocks(values), time).some((more) => meets(term.tree!.guard!, values.t + more, all));
      return term.kind === 'later' || isDue() ? { ...term, values } : late;
    }
    const parts = term.parts.map((part) => aged(part, delay));
    const isOverdue = () => delay > 0 && moves(parts[0]).some(([action]) => action === 'exit');
    return term.kind === '>>' && (isLate(parts[0]) || isOverdue()) ? late : { ...term, parts };
  }

  function moves(term: Running): [string, Running][] {
    const { kind, parts, tree, values } = term;
    if (kind === 'exit') return [['exit', stop]];
    if (kind === 'prefix') {
      if (!meets(tree!.guard!, values!.t, { ...parameters, ...values })) return [];
      return [
        [
          tree!.gate!,
          start(tree!.parts[0], tree!.records ? { ...values, [tree!.records]: values!.t } : values!),
        ],
      ];
    }
    const [first = [], second = []] = parts.map(moves);
    const onLeft = ([action, next]: [string, Running]): [string, Running] => [
      action,
      { ...term, parts: [next, parts[1]] },
    ];
    if (kind === 'rename')
      return first.map(([action, next]) => [term.gates![action] ?? action, rename(term.gates!, next)]);
    if (kind === '[>') return [...first.map((move) => (move[0] === 'exit' ? move : onLeft(move))), ...second];
    if (kind === '>>')
      return first.map((move) =>
        move[0] === 'exit' ? ['i', start(parts[1].tree!, parts[1].values!)] : onLeft(move),
      );
    if (kind[0] !== '|') return [...first, ...second];
    const isShared = (action: string) => action === 'exit' || (kind === '|[a]|' && action === 'a');
    const pairs = (action: string, lefts: Running[], rights: Running[]) =>
      lefts.flatMap((p) => rights.map((q): [string, Running] => [action, { ...term, parts: [p, q] }]));
    return [
      ...first.flatMap(([g, p]) =>
        pairs(g, [p], isShared(g) ? second.filter(([h]) => h === g).map(([, q]) => q) : [parts[1]]),
      ),
      ...second.flatMap(([h, q]) => (isShared(h) ? [] : pairs(h, [parts[0]], [q]))),
    ];
  }

  function key({ kind, parts, tree, values = {}, gates = {} }: Running): string {
    if (!numbers.has(tree)) numbers.set(tree, numbers.size);
    return `${kind}${numbers.get(tree)}:${Object.values(values)}${Object.values(gates)}(${parts.map(key)})`;
  }

  const clocks = (term: Running): number[] =>
    term.values ? ownClocks(term.values) : term.parts.flatMap(clocks);
  return { initial: start(model.top, { t: 0 }), key, after, moves, clocks };
}
