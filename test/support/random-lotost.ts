// Random LOTOS/T behaviours over the parameters p and q, as trees of the tests' own and as text.
import type { Random } from '../../spec/random.js';

/** `t OPERATOR name + plus`. */
export interface Bound {
  operator: string;
  name?: string;
  plus: number;
}

export interface Tree {
  kind: 'stop' | 'exit' | 'prefix' | 'when' | 'call' | 'hide' | '[]' | '[>' | '>>' | '|||' | '|[a]|';
  parts: Tree[];
  gate?: string;
  /** A disjunction of conjunctions. Under `when`, they bound p, not t. */
  guard?: Bound[][];
  records?: string;
  /** Of a call. */
  value?: string;
  swaps?: boolean;
}

/** `top`, where `P [a, b] (v) := body`. */
export interface Model {
  top: Tree;
  body: Tree;
}

export interface Shape {
  depth: number;
  /** With loops, recorded times are bounded, so that integer time has finitely many states. */
  loops: boolean;
}

function randomBound(random: Random, names: string[], operators: string[]): Bound {
  const name = random.chance(0.6) ? random.pick(names) : undefined;
  return { operator: random.pick(operators), name, plus: random.below(name ? 2 : 4) };
}

function randomTree(
  random: Random,
  depth: number,
  names: string[],
  calls: 'none' | 'tail' | 'any',
  loops: boolean,
): Tree {
  const part = (less: number, within = calls, known = names) =>
    randomTree(random, depth - less, known, within, loops);
  const aside = calls === 'tail' ? 'none' : calls;
  if (depth <= 0) {
    if (calls === 'none' || random.chance(0.3))
      return { kind: random.pick(['stop', 'stop', 'exit']), parts: [] };
    return {
      kind: 'call',
      parts: [],
      value: random.pick(loops ? names : ['p', 'q', '1']),
      swaps: random.chance(0.2),
    };
  }
  if (depth > 1 && random.chance(0.55)) {
    const kind = random.pick(['[]', '[]', '[]', '[>', '>>', '|||', '|[a]|', 'hide', 'when'] as const);
    if (kind === 'hide') return { kind, parts: [part(0.5)] };
    if (kind === 'when')
      return { kind, guard: [[randomBound(random, ['q'], ['<=', '>'])]], parts: [part(0.5)] };
    const left = part(1, kind === '[]' ? calls : aside);
    return { kind, parts: [left, part(1, kind[0] === '|' ? aside : calls)] };
  }
  const window = () => [
    ...(random.chance(0.4) ? [randomBound(random, names, ['>=', '>=', '>', '='])] : []),
    ...(random.chance(0.6) ? [randomBound(random, names, ['<=', '<=', '<'])] : []),
  ];
  const records = random.chance(0.35) ? random.pick(['x', 'y']) : undefined;
  let guard = random.chance(0.15) ? [window(), window()] : [window()];
  if (records)
    guard = guard.map((each) => [
      ...each.filter(({ name }) => name !== records),
      { operator: '<=', plus: 3 },
    ]);
  const next = part(1, calls, records ? [...names, records, records] : names);
  return { kind: 'prefix', gate: random.pick(['a', 'a', 'b', 'i']), guard, records, parts: [next] };
}

export function randomModel(random: Random, { depth, loops }: Shape): Model {
  return {
    top: randomTree(random, depth, ['p', 'q'], loops ? 'tail' : 'any', loops),
    body: randomTree(random, loops ? 2 : 1, ['p', 'q', 'v', 'v'], loops ? 'tail' : 'none', loops),
  };
}

/** A model that is like the given one, so that the two are often equivalent for some parameters only. */
export function variantOf(random: Random, model: Model): Model {
  const copy = structuredClone(model);
  const within = (tree: Tree): Tree[] => [tree, ...tree.parts.flatMap(within)];
  const trees = [...within(copy.top), ...within(copy.body)];
  for (const tree of trees)
    if (['[]', '|||', '|[a]|'].includes(tree.kind) && random.chance(0.5)) tree.parts.reverse();
  const doubled = random.pick(trees);
  if (random.chance(0.4)) {
    const parts = [structuredClone(doubled), structuredClone(doubled)];
    Object.assign(doubled, { kind: '[]', parts, guard: undefined, records: undefined });
  }
  const bounds = [...within(copy.top), ...within(copy.body)].flatMap(({ guard = [], records }) =>
    guard.flatMap((each) => (records ? each.slice(0, -1) : each)),
  );
  for (let changes = 1 + random.below(2); changes > 0 && bounds.length > 0; changes--) {
    const bound = random.pick(bounds);
    Object.assign(bound, randomBound(random, ['p', 'q'], [bound.operator]));
  }
  return copy;
}

function treeText({ kind, parts, gate, guard = [], records, value, swaps }: Tree): string {
  const [first, second] = parts.map(treeText);
  const bounded = kind === 'when' ? 'p' : 't';
  const boundText = ({ operator, name, plus }: Bound) =>
    `${bounded} ${operator} ${name ? `${name} + ` : ''}${plus}`;
  const condition = guard.map((each) => each.map(boundText).join(' and ') || 'true').join(' or ');
  if (kind === 'prefix')
    return `${gate}[${records ? `${records} = t and (${condition})` : condition}]; ${first}`;
  if (kind === 'when') return `[${condition}] -> ${first}`;
  if (kind === 'call') return `P[${swaps ? 'b, a' : 'a, b'}](${value})`;
  if (kind === 'hide') return `(hide a in ${first})`;
  return second ? `(${first} ${kind} ${second})` : kind;
}

export function modelText({ top, body }: Model): string {
  return `${treeText(top)} where process P [a, b] (v) := ${treeText(body)} endproc`;
}
