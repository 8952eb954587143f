// A model's whole graph, by whichever reductions were asked for.
import { composeMinimal, sizeOf, type CompositionStep } from '../../checkers/compositional.js';
import { confluenceHints } from '../../checkers/confluence/compositional.js';
import { ConfluentReduction } from '../../checkers/confluence/reduction.js';
import { minimise, type Equivalence } from '../../checkers/equivalence/minimise.js';
import { generate } from '../../checkers/explore/generate.js';
import type { GraphView } from '../../figures/check/view.js';
import type { Limits } from '../../solvers/limits.js';
import { InputError, LimitError } from '../../spec/diagnostics.js';
import { relabelNetwork } from '../../spec/lts/automata.js';
import { reachablePart, relabel, type Lts } from '../../spec/lts/lts.js';
import type { StateSpace } from '../../spec/lts/state-space.js';
import type { Model } from './model.js';

export interface Reductions {
  readonly confluence: boolean;
  readonly compositional: boolean;
  readonly symbolic?: boolean;
  readonly leavesFirst?: boolean;
  readonly reachableFirst?: boolean;
}

/** `keeps` names what the answer depends on, for the message. */
export function checkReductions(reductions: Reductions, countsInternalSteps: boolean, keeps: string): void {
  const { confluence, symbolic, leavesFirst, reachableFirst = true } = reductions;
  const [first, second] = (['confluence', 'compositional', 'symbolic'] as const).filter(
    (name) => reductions[name],
  );
  if (second) throw InputError.of(`--${first} and --${second} cannot be combined`, 'choose one');
  if (!symbolic && (leavesFirst || !reachableFirst))
    throw InputError.of(
      `--${leavesFirst ? 'leaves' : 'no-reachable'}-first means nothing without --symbolic`,
    );
  if (confluence && countsInternalSteps)
    throw InputError.of(
      `--confluence is unsound for ${keeps}: it removes internal steps, and with them some livelocks`,
      'use --compositional',
    );
}

export function confluentReduction(
  { space, network }: Model,
  limits: Limits,
  whole: StateSpace = space,
): ConfluentReduction {
  return new ConfluentReduction(
    whole,
    limits,
    network && whole === space ? confluenceHints(network, limits) : undefined,
  );
}

/** With no equivalence, or one that `checkReductions` has passed. `hide` may make more labels internal first. */
export function graphOf(
  model: Model,
  { confluence, compositional }: Reductions,
  equivalence: Equivalence | undefined,
  limits: Limits,
  { steps = [], hide }: { steps?: CompositionStep[]; hide?: (label: string) => string } = {},
): Lts {
  const network = compositional ? (model.network ?? model.decompose?.()) : undefined;
  if (network)
    return composeMinimal(hide ? relabelNetwork(network, hide) : network, equivalence!, limits, steps);
  const { stored } = model;
  if (stored && !confluence)
    limits.reached(stored.states, stored.first[Math.min(stored.states, limits.maxStates)]);
  const whole = confluence
    ? generate(confluentReduction(model, limits).space(), limits)
    : (stored ?? generate(model.space, limits));
  if (!equivalence) return whole;
  const minimal = minimise(hide ? relabel(whole, hide) : whole, equivalence, limits);
  steps.push({ members: [], generated: sizeOf(whole), minimised: sizeOf(minimal) });
  return minimal;
}

export const MAX_DRAWN = { states: 60, transitions: 150 };

export function graphView(lts: Lts): GraphView {
  const size = sizeOf(lts);
  if (size.states > MAX_DRAWN.states || size.transitions > MAX_DRAWN.transitions) return size;
  const { states, first, label, target, labels } = reachablePart(lts);
  const edges = Array.from({ length: states }, (_, from) =>
    Array.from(
      label.subarray(first[from], first[from + 1]),
      (own, i) => [from, labels[own], target[first[from] + i]] as const,
    ),
  );
  return { ...size, edges: edges.flat() };
}

/** Undefined if the space is too large to draw, or too slow to explore. */
export function smallGraphView(space: StateSpace, limits: Limits): GraphView | undefined {
  try {
    return graphView(generate(space, limits.within(MAX_DRAWN.states)));
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}
