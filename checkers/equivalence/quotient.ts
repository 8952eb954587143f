// Operations on whole systems that the equivalences share.
import type { Limits } from '../../solvers/limits.js';
import { stronglyConnected } from '../../solvers/scc.js';
import { LimitError } from '../../spec/diagnostics.js';
import { IntList } from '../../spec/int-list.js';
import { buildLts, groupBy, LabelTable, TAU, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';

export interface Partition {
  /** By state. */
  readonly block: Int32Array;
  readonly count: number;
}

/** The label of a loop that stands for a cycle of internal transitions. No text has it. */
export const DIVERGENCE = '\0divergence';

/** One state for each block. With `dropInert`, internal transitions within a block go. */
export function quotient(
  lts: Lts,
  { block, count }: Partition,
  dropInert: boolean,
  extraLoop?: (block: number) => number,
): Lts {
  const { first, label, target } = lts;
  const members = groupBy(block, count);
  // Most members of a block have the same transitions, so the last few kept are looked up before sorting.
  const recent = new Int32Array(3 * 1024).fill(-1);
  return buildLts(
    { initial: block[lts.initial], labels: lts.labels },
    () => count,
    (from, transitions) => {
      for (let at = members.first[from]; at < members.first[from + 1]; at++) {
        const state = members.order[at];
        for (let edge = first[state]; edge < first[state + 1]; edge++) {
          const to = block[target[edge]];
          const slot = 3 * ((to + 31 * label[edge]) & 1023);
          if (recent[slot] === from && recent[slot + 1] === label[edge] && recent[slot + 2] === to) continue;
          recent[slot] = from;
          recent[slot + 1] = label[edge];
          recent[slot + 2] = to;
          if (!dropInert || label[edge] !== TAU || to !== from) transitions.add(label[edge], to);
        }
      }
      const loop = extraLoop?.(from) ?? -1;
      if (loop >= 0) transitions.add(loop, from);
    },
  );
}

/**
 * Merges each cycle of internal transitions into a state, with a `DIVERGENCE` loop if that is to be kept. Internal
 * transitions then lead to lower numbers. `block` gives each old state's new number.
 */
export function collapseCycles(lts: Lts, keepDivergence: boolean): { lts: Lts; block: Int32Array } {
  const { component, count, cyclic } = stronglyConnected(lts, (edge) => lts.label[edge] === TAU);
  const labels = keepDivergence ? [...lts.labels, DIVERGENCE] : lts.labels;
  const loop = (state: number): number => (keepDivergence && cyclic[state] ? labels.length - 1 : -1);
  return { lts: quotient({ ...lts, labels }, { block: component, count }, true, loop), block: component };
}

export function restoreDivergence(lts: Lts): Lts {
  const marker = lts.labels.length - 1;
  return {
    ...lts,
    labels: lts.labels.slice(0, marker),
    label: lts.label.map((label) => (label === marker ? TAU : label)),
  };
}

/** Two systems side by side, and their initial states. */
export function disjointUnion(a: Lts, b: Lts): [Lts, number, number] {
  const labels = new LabelTable(a.labels);
  const numbers = b.labels.map((label) => labels.number(label));
  const joined = (left: Int32Array, right: Int32Array): Int32Array => {
    const both = new Int32Array(left.length + right.length);
    both.set(left);
    both.set(right, left.length);
    return both;
  };
  const union = {
    initial: a.initial,
    states: a.states + b.states,
    labels: labels.labels,
    first: joined(
      a.first.subarray(0, a.states),
      b.first.map((edge) => edge + a.label.length),
    ),
    label: joined(
      a.label,
      b.label.map((label) => numbers[label]),
    ),
    target: joined(
      a.target,
      b.target.map((state) => state + a.states),
    ),
  };
  return [union, a.initial, a.states + b.initial];
}

/** Finds the states that internal transitions lead to. */
export class InternalClosure {
  private readonly stamps: Int32Array;
  private stamp = 0;

  constructor(private readonly lts: Lts) {
    this.stamps = new Int32Array(lts.states);
  }

  /** `starts` are included. */
  of(starts: Iterable<number>): Int32Array {
    const { first, label, target } = this.lts;
    const found = new IntList();
    const stamp = ++this.stamp;
    const reach = (state: number): void => {
      if (this.stamps[state] !== stamp) found.push(state);
      this.stamps[state] = stamp;
    };
    for (const state of starts) reach(state);
    for (let at = 0; at < found.length; at++) {
      const state = found.items[at];
      for (let edge = first[state]; edge < first[state + 1]; edge++)
        if (label[edge] === TAU) reach(target[edge]);
    }
    return found.view();
  }

  /** By visible label: the states that it leads to from these. */
  visibleSteps(states: Iterable<number>): Map<number, number[]> {
    const { first, label, target } = this.lts;
    const steps = new Map<number, number[]>();
    for (const state of states) {
      for (let edge = first[state]; edge < first[state + 1]; edge++) {
        if (label[edge] === TAU) continue;
        if (!steps.has(label[edge])) steps.set(label[edge], []);
        steps.get(label[edge])!.push(target[edge]);
      }
    }
    return steps;
  }
}

const MAX_SATURATED = 400_000_000;

/** The steps of an observer: τ*a, or for `weak` τ*aτ* and τ*. Strong bisimilarity on them is the equivalence. */
export function saturate(lts: Lts, relation: 'weak' | 'tau-star', limits: Limits): Lts {
  const closure = new InternalClosure(lts);
  return buildLts(
    lts,
    () => lts.states,
    (state, transitions) => {
      const silent = closure.of([state]);
      const before = transitions.label.length;
      if (relation === 'weak') for (const target of silent) transitions.add(TAU, target);
      for (const [label, targets] of closure.visibleSteps(silent))
        for (const target of relation === 'weak' ? closure.of(targets) : targets)
          transitions.add(label, target);
      limits.work(silent.length + transitions.label.length - before);
      if (transitions.label.length > MAX_SATURATED)
        throw new LimitError(
          `closing the graph under '${INTERNAL}' gave more than ${MAX_SATURATED} transitions`,
        );
    },
  );
}
