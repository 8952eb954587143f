import type { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { relabel, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { distinguish } from './distinguish.js';
import { actionText, negation } from './formula-text.js';
import { minimise, observed, type Equivalence } from './minimise.js';
import { collapseCycles, disjointUnion, quotient } from './quotient.js';
import { refine } from './refine.js';
import { Simulation } from './simulation.js';
import { missingTrace } from './traces.js';

/** The inclusions ask whether the first system is within the second. Only the strong ones count internal steps. */
export type Relation = Equivalence | 'simulation' | 'trace' | 'strong-simulation' | 'strong-trace';

/** A difference has a trace, a formula or both, unless each would be too large. */
export interface Difference {
  /** One system can perform it and the other cannot. */
  readonly trace?: readonly string[];
  readonly performer?: 'first' | 'second';
  /** MCL that holds in the first system and fails in the second. */
  readonly formula?: string;
}

/** Stands for the internal action where that counts like any other. */
const COUNTED = '\0internal';
/** A trace is the plainer witness, but looking for one can take far longer than the verdict did. */
const MAX_TRACE_STATES = 500_000;
const MAX_TRACE_FORMULA = 1000;

/** Undefined if the relation holds. */
export function compare(a: Lts, b: Lts, relation: Relation, limits: Limits): Difference | undefined {
  const strong = relation.startsWith('strong');
  const [whole, ...starts] = disjointUnion(
    ...([a, b].map((lts) =>
      minimise(lts, strong ? 'strong' : relation === 'divbranching' ? relation : 'branching', limits),
    ) as [Lts, Lts]),
  );
  const lts = strong ? relabel(whole, (label) => (label === INTERNAL ? COUNTED : label)) : whole;
  const action = (label: string): string => actionText(label === COUNTED ? INTERNAL : label);
  const sequence = (labels: readonly string[]): string =>
    labels.map((label) => `${strong ? '' : 'tau* . '}${action(label)}`).join(' . ');
  const byTrace = (
    trace: readonly string[] | undefined,
    performer: 'first' | 'second',
  ): Difference | undefined => {
    const formula = trace && trace.length <= MAX_TRACE_FORMULA ? `<${sequence(trace)}> true` : undefined;
    const shown = trace?.map((label) => (label === COUNTED ? INTERNAL : label));
    return (
      trace && {
        trace: shown,
        performer,
        formula: formula && performer === 'second' ? negation(formula) : formula,
      }
    );
  };
  const anyTrace = (s: number, t: number): string[] | undefined => {
    try {
      return missingTrace(lts, s, t, limits.within(MAX_TRACE_STATES));
    } catch (error) {
      if (error instanceof LimitError) return undefined;
      throw error;
    }
  };

  const [s, t] = starts;
  if (relation.endsWith('trace') || relation.endsWith('simulation')) {
    // Merging what the two sides share lets equal parts be passed over.
    const acyclic = collapseCycles(lts, false);
    const partition = refine(acyclic.lts, true, limits);
    const merged = quotient(acyclic.lts, partition, true);
    const [x, y] = starts.map((state) => partition.block[acyclic.block[state]]);
    if (x === y) return undefined;
    if (relation.endsWith('trace')) return byTrace(missingTrace(merged, x, y, limits), 'first');
    const simulation = new Simulation(merged, limits);
    if (simulation.holds(x, y)) return undefined;
    return (
      byTrace(anyTrace(s, t), 'first') ?? {
        formula: simulation.formula(x, y, (label) => `<${sequence([label])}>`),
      }
    );
  }

  const view = observed(lts, relation as Equivalence, limits);
  const ends = starts.map((state) => view.block?.[state] ?? state);
  const { block } = refine(view.lts, view.branching, limits);
  if (block[ends[0]] === block[ends[1]]) return undefined;
  const modality = (label: string): string => {
    if (relation === 'weak') return `<<${label === INTERNAL ? '' : action(label)}>>`;
    return `<${relation === 'tau-star' ? sequence([label]) : action(label)}>`;
  };
  return (
    byTrace(anyTrace(s, t), 'first') ??
    byTrace(anyTrace(t, s), 'second') ?? {
      formula: distinguish(view.lts, ends, view.branching, modality, limits),
    }
  );
}
