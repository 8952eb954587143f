// The frame of the automatic search. It simplifies a network, solves its independent parts alone, and splits a part
// that is too hard on the value of an input. A part that turns up again is not solved again.
import { FALSE, TRUE } from '../../../solvers/bdd/bdd.js';
import type { Limits } from '../../../solvers/limits.js';
import type { Update } from '../../../spec/boolean/network.js';
import { gcd } from '../../../spec/timed/rational.js';
import type { Rules, State, SymbolicNetwork } from '../symbolic.js';
import { Census } from './census.js';
import { rememberedReads, Simplifier } from './simplify.js';

/** A connected part of the network, which cannot be simplified. */
export interface Part {
  /** How many inputs it has. If there are any, the search may decline. */
  readonly inputs: number;
  /** How many attractors to list. */
  readonly most: number;
  /** Makes it a network of its own. */
  readonly within: (limits: Limits) => SymbolicNetwork;
}

export function divideAndSearch(
  net: SymbolicNetwork,
  update: Update,
  solve: (part: Part) => Census | undefined,
  mostListed: number,
): Census {
  const reads = rememberedReads(net);
  // A later call never lists more than an earlier one did, so what is remembered is enough.
  const solved = new Map<string, Census>();

  function search(rules: Rules, most: number): Census {
    net.options.limits?.work(10 * rules.size);
    const simple = new Simplifier(net, rules, reads).dropLeaves();
    (update === 'sync' ? simple.mergeTwins() : simple.propagateConstants()).dropLeaves();
    let whole = new Census(most);
    whole.add(new Uint8Array(net.nodes.length), 1n);
    for (const part of simple.components()) {
      const key = [...part].join();
      const census = solved.get(key) ?? solved.set(key, searchPart(part, most)).get(key)!;
      whole = product(whole, census, most, update === 'sync' ? (state) => advance(part, state) : undefined);
    }
    for (const { seed } of whole.listed) simple.lift(seed);
    return whole;
  }

  function searchPart(rules: Rules, most: number): Census {
    const nodes = [...rules.keys()];
    const inputs = nodes.filter((node) => rules.get(node) === net.isOn(node));
    const within = (limits: Limits): SymbolicNetwork => net.part(rules, { ...net.options, limits });
    const isLoneInput = inputs.length === 1 && nodes.length === 1;
    const found = isLoneInput ? undefined : solve({ inputs: inputs.length, most, within });
    const census = new Census(most);
    if (found)
      return census.include(found, (seed) => {
        const state = new Uint8Array(net.nodes.length);
        nodes.forEach((node, place) => (state[node] = seed[place]));
        return state;
      });
    const input = mostTelling(rules, inputs);
    for (const value of [FALSE, TRUE]) census.include(search(new Map(rules).set(input, value), census.room));
    return census;
  }

  /** The input whose two values leave the least to do. */
  function mostTelling(rules: Rules, inputs: readonly number[]): number {
    if (inputs.length === 1) return inputs[0];
    const costs = inputs.map((input) =>
      [FALSE, TRUE]
        .flatMap((value) =>
          new Simplifier(net, new Map(rules).set(input, value), reads)
            .propagateConstants()
            .dropLeaves()
            .components(),
        )
        .reduce(
          (sum, part) => sum + [...part.values()].reduce((arcs, rule) => arcs + reads(rule).length, 0) ** 2,
          0,
        ),
    );
    return inputs[costs.indexOf(Math.min(...costs))];
  }

  function advance(rules: Rules, state: State): State {
    const next = state.slice();
    for (const [node, rule] of rules) next[node] = net.valueAt(rule, state);
    return next;
  }

  const mark = net.bdd.mark();
  try {
    return search(new Map(net.rules.entries()), mostListed);
  } finally {
    net.bdd.release(mark);
  }
}

/**
 * The attractors of two independent networks side by side. Synchronous cycles, which `advance` moves along in the
 * second network, make one attractor for each phase that they can have against each other.
 */
function product(first: Census, second: Census, most: number, advance?: (state: State) => State): Census {
  const census = new Census(most);
  const phases = (a: bigint, b: bigint): bigint => (advance ? gcd(a, b) : 1n);
  for (const [a, m] of first.periods)
    for (const [b, n] of second.periods) census.tally((a * b) / phases(a, b), m * n * phases(a, b));
  for (const a of first.listed)
    for (const b of second.listed) {
      const count = phases(a.period, b.period);
      for (let [phase, state] = [0n, b.seed]; phase < count; phase++) {
        if (census.room === 0) return census;
        if (phase > 0n) state = advance!(state);
        const seed = state.slice();
        for (let node = 0; node < seed.length; node++) seed[node] |= a.seed[node];
        census.list(seed, (a.period * b.period) / count);
      }
    }
  return census;
}
