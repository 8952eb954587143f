// A short trace that one system has and another has not. Each side is followed as the set of states that it can be in,
// so a fault shows early even where the faulty side's quotient is vast.
import { FALSE, type Edge } from '../../solvers/bdd/bdd.js';
import type { Steps } from '../../solvers/bdd/steps.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import type { Difference } from '../equivalence/compare.js';
import type { SymbolicSystem } from './system.js';

/** The search gives up after this many pairs of sets, or this much work on diagrams. */
const [MAX_PAIRS, BUDGET] = [1000, 3_000_000];

export interface TraceRequest {
  /** Whether internal steps show in a trace. */
  readonly isStrong: boolean;
  /** Whether a trace of the second side counts too. */
  readonly isMutual: boolean;
  /** Labels with the same key are one event. */
  readonly keyOf: (label: string) => string;
}

/** Undefined says nothing: the search may have given up. */
export function shortDifference(
  systems: readonly SymbolicSystem[],
  { isStrong, isMutual, keyOf }: TraceRequest,
): Difference | undefined {
  const labels = new Map<string, string>();
  const sides = systems.map(({ bdd, initial, steps, internal, actions }) => {
    const visible = actions(steps.closure(initial));
    const byKey = new Map<string, Steps[]>();
    for (const action of isStrong ? [{ label: INTERNAL, steps: internal }, ...visible] : visible) {
      const key = keyOf(action.label);
      if (!labels.has(key)) labels.set(key, action.label);
      byKey.set(key, [...(byKey.get(key) ?? []), action.steps]);
    }
    const settled = (set: Edge): Edge => (isStrong ? set : internal.closure(set));
    return {
      start: settled(initial),
      after: (set: Edge, key: string): Edge =>
        bdd.scope(() => settled(bdd.any((byKey.get(key) ?? []).map((own) => own.image(set))))),
    };
  });
  const work = (): number => systems[0].bdd.work + systems[1].bdd.work;
  const end = work() + BUDGET;
  const queue = [{ sets: sides.map(({ start }) => start), trace: [] as string[] }];
  const seen = new Set([queue[0].sets.join()]);
  for (const { sets, trace } of queue)
    for (const [key, label] of labels) {
      if (seen.size > MAX_PAIRS || work() > end) return undefined;
      const next = sides.map(({ after }, side) => after(sets[side], key));
      const [first, second] = next.map((set) => set !== FALSE);
      if (first !== second && (first || isMutual))
        return { trace: [...trace, label], performer: first ? 'first' : 'second' };
      if (!first || seen.has(next.join())) continue;
      seen.add(next.join());
      queue.push({ sets: next, trace: [...trace, label] });
    }
  return undefined;
}
