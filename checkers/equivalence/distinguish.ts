// A formula that holds in one state and not in another, after Korver, "Computing Distinguishing Formulas for Branching
// Bisimulation". It refines in plain rounds, so the formula is of least depth, and shares no logic with `refine`.
import type { Limits } from '../../solvers/limits.js';
import { TAU, type Lts } from '../../spec/lts/lts.js';
import { conjunction, FormulaTooLarge, MAX_FORMULA_DEPTH, negation, unlessTooLarge } from './formula-text.js';
import { DIVERGENCE } from './quotient.js';

interface Round {
  readonly block: Int32Array;
  /** By block: the block of the round before that it came from, and its pairs of a label and a block of that round. */
  readonly parent: number[];
  readonly signature: ReadonlySet<number>[];
}

const MAX_WORK = 30_000_000;

/**
 * `modality` writes a step with a given label. For `branching`, internal transitions must lead to lower numbers.
 * Undefined if the formula would be too large.
 */
export function distinguish(
  lts: Lts,
  [s, t]: readonly number[],
  branching: boolean,
  modality: (label: string) => string,
  limits: Limits,
): string | undefined {
  const { states, labels } = lts;
  const rounds: Round[] = [{ block: new Int32Array(states), parent: [0], signature: [] }];
  const known = new Map<string, string>();

  /** True in all of block x, and false in all of block y. */
  const separate = (round: number, x: number, y: number): string => {
    const { parent } = rounds[round];
    if (parent[x] !== parent[y]) return separate(round - 1, parent[x], parent[y]);
    const key = `${round} ${x} ${y}`;
    if (!known.has(key)) known.set(key, siblings(round, x, y) ?? negation(siblings(round, y, x)!));
    return known.get(key)!;
  };
  const siblings = (round: number, x: number, y: number): string | undefined => {
    const { parent, signature } = rounds[round];
    const pair = [...signature[x]].find((candidate) => !signature[y].has(candidate));
    if (pair === undefined) return undefined;
    const [label, target] = [pair % labels.length, Math.floor(pair / labels.length)];
    const reachedBy = (wanted: number): number[] =>
      [...signature[y]]
        .filter((other) => other % labels.length === wanted)
        .map((other) => Math.floor(other / labels.length));
    const only = (block: number, rivals: readonly number[]): string =>
      conjunction(rivals.map((rival) => separate(round - 1, block, rival)));
    const after = only(target, [...reachedBy(label), ...(branching && label === TAU ? [parent[x]] : [])]);
    const step = `${modality(labels[label])} ${after}`;
    if (!branching) return step;
    const stays = only(parent[x], reachedBy(TAU));
    if (labels[label] === DIVERGENCE) return `nu X . (${conjunction([stays, '<tau> X'])})`;
    return stays === 'true' ? `<tau*> ${step}` : `mu X . (${stays} and (${step} or <tau> X))`;
  };

  return unlessTooLarge(() => {
    const budget = { left: MAX_WORK };
    for (let last = rounds[0]; last.block[s] === last.block[t]; rounds.push(last)) {
      const before = last.parent.length;
      last = nextRound(lts, last.block, branching, budget, limits);
      if (last.parent.length === before)
        throw new Error('two refinements disagree on whether the systems are equivalent');
      if (rounds.length > MAX_FORMULA_DEPTH) throw new FormulaTooLarge();
    }
    return separate(rounds.length - 1, rounds.at(-1)!.block[s], rounds.at(-1)!.block[t]);
  });
}

function nextRound(
  lts: Lts,
  old: Int32Array,
  branching: boolean,
  budget: { left: number },
  limits: Limits,
): Round {
  const { first, label, target, labels } = lts;
  const round: Round = { block: new Int32Array(lts.states), parent: [], signature: [] };
  const blocks = new Map<string, number>();
  for (let state = 0; state < lts.states; state++) {
    const pairs = new Set<number>();
    for (let edge = first[state]; edge < first[state + 1]; edge++) {
      const inert = branching && label[edge] === TAU && old[target[edge]] === old[state];
      if (!inert) pairs.add(old[target[edge]] * labels.length + label[edge]);
      else for (const pair of round.signature[round.block[target[edge]]]) pairs.add(pair);
    }
    limits.work(1 + pairs.size);
    if ((budget.left -= 4 + pairs.size) < 0) throw new FormulaTooLarge();
    const key = `${old[state]} ${Float64Array.from(pairs).sort().join()}`;
    if (!blocks.has(key)) {
      blocks.set(key, round.parent.push(old[state]) - 1);
      round.signature.push(pairs);
    }
    round.block[state] = blocks.get(key)!;
  }
  return round;
}
