// Steps made of relations that each touch few bits. Closure is after Ciardo, Lüttgen and Siminiceanu, "Saturation: An
// Efficient Iteration Strategy for Symbolic State-Space Generation": the lower part of a diagram is closed first.
import { OWN_OPERATION } from './apply.js';
import { FALSE, TRUE, type Bdd, type Edge } from './bdd.js';
import { holdsAt, pick, type Assignment } from './inspect.js';
import type { Steps } from './steps.js';

/** A relation between the bits of `cube` and their next values. Every other bit stays as it is. */
export interface LocalRelation {
  readonly pairs: Edge;
  readonly cube: Edge;
}

/** The relations whose highest bit is on one level. */
interface Tier {
  readonly level: number;
  readonly relations: readonly LocalRelation[];
  /** The first of four tags in the cache: image and closure, each in two directions. */
  readonly tag: number;
}

export interface LocalSteps extends Steps {
  /** Some path from `start` to a state of its closure. It costs about as much as the closure did. */
  route(start: Edge, end: Assignment, bits: readonly number[]): Assignment[];
}

/** The union of the relations, which must stay held. */
export function localSteps(bdd: Bdd, relations: readonly LocalRelation[]): LocalSteps {
  const { table } = bdd;
  const merged = new Map<Edge, Edge>();
  for (const { pairs, cube } of relations) merged.set(cube, bdd.or(merged.get(cube) ?? FALSE, pairs));
  for (const pairs of merged.values()) bdd.pin(pairs);
  const plan = bdd.perOrder((): Tier[] => {
    const byLevel = new Map<number, LocalRelation[]>();
    for (const [cube, pairs] of merged) {
      const level = table.level(cube);
      (byLevel.get(level) ?? byLevel.set(level, []).get(level)!).push({ pairs, cube });
    }
    return [...byLevel]
      .sort(([a], [b]) => a - b)
      .map(([level, own]) => ({ level, relations: own, tag: OWN_OPERATION | bdd.reserveIds(4) }));
  });
  let tiers: Tier[] = [];

  // In both functions the operands are held, and so is the result. They apply the tiers from `depth` down.
  function image(set: Edge, depth: number, backward: boolean): Edge {
    if (set === FALSE || depth === tiers.length) return FALSE;
    const tier = tiers[depth];
    const tag = tier.tag + Number(backward);
    const known = table.recall(set, FALSE, tag);
    if (known >= 0) return bdd.hold(known);
    const mark = bdd.mark();
    const top = table.level(set);
    let result: Edge;
    if (top < tier.level) {
      const low = image(table.low(set, top), depth, backward);
      const high = image(table.high(set, top), depth, backward);
      result = bdd.node(top, low, high);
    } else {
      result = image(set, depth + 1, backward);
      for (const { pairs, cube } of tier.relations)
        result = bdd.or(result, bdd.image(set, pairs, cube, backward));
    }
    bdd.release(mark);
    return bdd.hold(table.remember(set, FALSE, tag, result));
  }

  function saturate(set: Edge, within: Edge, depth: number, backward: boolean): Edge {
    if (set === FALSE || set === within || depth === tiers.length) return set;
    const tier = tiers[depth];
    const tag = tier.tag + 2 + Number(backward);
    const known = table.recall(set, within, tag);
    if (known >= 0) return bdd.hold(known);
    const mark = bdd.mark();
    const top = Math.min(table.level(set), table.level(within));
    let closed = set;
    if (top < tier.level) {
      const low = saturate(table.low(set, top), table.low(within, top), depth, backward);
      const high = saturate(table.high(set, top), table.high(within, top), depth, backward);
      closed = bdd.node(top, low, high);
    } else {
      for (let before = FALSE; before !== closed; bdd.release(mark, [before, closed])) {
        before = closed = saturate(closed, within, depth + 1, backward);
        for (const { pairs, cube } of tier.relations)
          closed = bdd.or(closed, bdd.and(bdd.image(closed, pairs, cube, backward), within));
      }
    }
    bdd.release(mark);
    return bdd.hold(table.remember(set, within, tag, closed));
  }

  /** Extends a path backwards until it begins in `set`, by undoing the rounds in which saturation found its head. */
  function unwind(path: Assignment[], set: Edge, depth: number, bits: readonly number[]): void {
    const startsIn = (states: Edge): boolean => holdsAt(bdd, states, path.at(-1)!);
    if (startsIn(set)) return;
    const { level, relations: own } = tiers[depth];
    const step = (states: Edge, backward: boolean): Edge =>
      bdd.any(own.map(({ pairs, cube }) => bdd.image(states, pairs, cube, backward)));
    for (let top; (top = table.level(set)) < level;)
      set = path.at(-1)![bdd.variableAt[top]] ? table.high(set, top) : table.low(set, top);
    const mark = bdd.mark();
    const [seeds, rounds] = [[set], [saturate(set, TRUE, depth + 1, false)]];
    while (!startsIn(rounds.at(-1)!)) {
      seeds.push(bdd.or(rounds.at(-1)!, step(rounds.at(-1)!, false)));
      rounds.push(saturate(seeds.at(-1)!, TRUE, depth + 1, false));
    }
    for (let round = rounds.length - 1; round > 0; round--) {
      if (startsIn(rounds[round - 1])) continue;
      unwind(path, seeds[round], depth + 1, bits);
      const head = bdd.cube(bits, (bit) => path.at(-1)![bit]);
      path.push(pick(bdd, bdd.and(rounds[round - 1], step(head, true))));
    }
    unwind(path, set, depth + 1, bits);
    bdd.release(mark);
  }

  const planned = <Result>(compute: () => Result): Result =>
    bdd.inFixedOrder(() => {
      tiers = plan();
      return compute();
    });
  return {
    route(start, end, bits) {
      const path = [end];
      planned(() => unwind(path, start, 0, bits));
      return path.reverse();
    },
    image: (set, backward = false) => planned(() => image(set, 0, backward)),
    closure: (set, within = TRUE, backward = false) => planned(() => saturate(set, within, 0, backward)),
  };
}
