// An inference as plain data, with places in the file for its steps.
import type { Consistency, Place, RuleReport } from '../../../figures/boolean/inference.js';
import type { Trace } from '../../../spec/boolean/trace/trace.js';
import type { Source } from '../../../spec/source.js';
import { formulaText } from '../../../synth/boolean/infer/formula.js';
import { hasJointOrder } from '../../../synth/boolean/infer/joint-order.js';
import {
  unseenCount,
  unseenPatterns,
  withReset,
  type InferredRule,
} from '../../../synth/boolean/infer/rule.js';

/** How many patterns, contradictions and rounds are listed. All are counted. */
const MAX_LISTED = 256;

/** Where the outcome of a step stands. */
function placeOf(source: Source, { steps, offsets, times }: Trace, step: number): Place {
  const { to } = steps[step];
  return { file: source.path, line: source.position(offsets[to]).line, time: times?.[to] };
}

export function reportOf(source: Source, trace: Trace, rule: InferredRule): RuleReport {
  const { names, states, steps } = trace;
  const named = (nodes: readonly number[]): string[] => nodes.map((node) => names[node]);
  const unseen = unseenCount(rule);
  return {
    node: names[rule.node],
    rule: formulaText(withReset(rule, trace.reset), names),
    parents: named(rule.parents),
    resetValue: rule.resetValue,
    method: rule.method,
    minimal: rule.minimal,
    convincing: rule.isConvincing,
    alternatives: rule.alternatives.map(named),
    unseenRows: unseen > Number.MAX_SAFE_INTEGER ? String(unseen) : Number(unseen),
    unseen: unseenPatterns(rule, MAX_LISTED),
    contradicted: rule.contradictions.length,
    contradictions: rule.contradictions.slice(0, MAX_LISTED).map(({ step, other }) => ({
      ...placeOf(source, trace, step),
      value: states[steps[step].to][rule.node],
      other: other === undefined ? undefined : placeOf(source, trace, other),
    })),
    logLikelihood: rule.logLikelihood,
    chiSquare: rule.test,
  };
}

/** Rounds that a single rule already contradicts are reported with that rule. */
export function checkOrders(
  source: Source,
  trace: Trace,
  rules: readonly InferredRule[],
  checkpoint: () => void,
): Consistency {
  const contradicted = new Set(rules.flatMap(({ contradictions }) => contradictions.map(({ step }) => step)));
  const verdicts = trace.steps.map(({ from, to }, step) => {
    checkpoint();
    return contradicted.has(step) ? undefined : hasJointOrder(rules, trace.states[from], trace.states[to]);
  });
  const failed = [...verdicts.keys()].filter((step) => verdicts[step] === 'fails');
  return {
    impossible: failed.length,
    undecided: verdicts.filter((verdict) => verdict === 'unknown').length,
    rounds: failed.slice(0, MAX_LISTED).map((step) => placeOf(source, trace, step)),
  };
}
