// How chosen nodes end up when no input, one input or two inputs are on, and all others are off.
import { FALSE, TRUE } from '../../../solvers/bdd/bdd.js';
import { Limits } from '../../../solvers/limits.js';
import type { Update } from '../../../spec/boolean/network.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import { Random } from '../../../spec/random.js';
import { SymbolicNetwork } from '../symbolic.js';
import { findAttractors, type SearchOptions } from './find.js';
import { Measures } from './measure.js';

/** Each attractor of a scenario is looked at. */
const MAX_ATTRACTORS = 100_000;

export interface Scenario {
  readonly on: readonly number[];
  readonly count: bigint;
  /** For each observed node, what it does in some attractor: 0, 1 or `FREE` if it oscillates. In that order. */
  readonly responses: readonly (readonly number[])[];
}

export function stimulate(
  net: SymbolicNetwork,
  update: Update,
  observed: readonly number[],
  options: SearchOptions,
): Scenario[] {
  const inputs = net.nodes.filter((node) => net.isInput(node));
  const pairs = inputs.flatMap((first, place) => inputs.slice(place + 1).map((second) => [first, second]));
  const random = new Random(options.seed ?? 1);
  return [[], ...inputs.map((input) => [input]), ...pairs].map((on) => {
    const mark = net.bdd.mark();
    const rules = net.rules.map((rule, node) =>
      !net.isInput(node) ? rule : on.includes(node) ? TRUE : FALSE,
    );
    const stimulated = new SymbolicNetwork(net.bdd, rules, net.options);
    const { count, listed } = findAttractors(stimulated, update, { ...options, mostListed: MAX_ATTRACTORS });
    if (count > MAX_ATTRACTORS)
      throw new LimitError(`a stimulation has ${withCommas(String(count))} attractors, too many to look at`);
    const measures = new Measures(stimulated, update, net.options.limits ?? new Limits());
    const responses = observed.map((node) =>
      [...new Set(listed.map((each) => measures.valueIn(each, node, random)))].sort(),
    );
    net.bdd.release(mark);
    return { on, count, responses };
  });
}
