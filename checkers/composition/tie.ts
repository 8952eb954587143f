// A path into a knot, for networks that pass tokens on: one token at a time goes to its place, and stays there.
import type { Limits } from '../../solvers/limits.js';
import type { AutomataNetwork, SynchronisationVector } from '../../spec/lts/automata.js';
import { TAU } from '../../spec/lts/lts.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import type { Knot } from './knots.js';

export interface Step {
  readonly label: string;
  /** The state of each component after it. */
  readonly locals: readonly number[];
}

/** The one component that has left the state that it had before the token set out. */
interface Token {
  readonly component: number;
  readonly state: number;
  readonly arrival?: { readonly label: string; readonly from: Token };
}

/**
 * Steps after which every component is in a suspect state, if this way finds any. The place that is furthest is filled
 * first, since the way to it may lead through the others. The caller tests whether the end is a deadlock.
 */
export function tieKnot(network: AutomataNetwork, knot: Knot, limits: Limits): Step[] | undefined {
  const search = new TokenSearch(network, limits);
  const steps: Step[] = [];
  let locals: readonly number[] = network.components.map(({ initial }) => initial);
  const open = new Set([...knot.keys()].filter((component) => !knot[component].includes(locals[component])));
  const placed = new Set<number>();
  while (open.size > 0) {
    const nearest = new Map<number, Token>();
    for (const token of search.tokens(locals, placed)) {
      const { component, state } = token;
      if (!open.has(component) || nearest.has(component) || !knot[component].includes(state)) continue;
      if (nearest.set(component, token).size === open.size) break;
    }
    if (nearest.size < open.size) return undefined;
    const furthest = [...nearest.values()].at(-1)!;
    steps.push(...stepsTo(furthest, locals));
    locals = steps.at(-1)!.locals;
    open.delete(furthest.component);
    placed.add(furthest.component);
  }
  return steps;
}

/** Steps that tie the knot, and then lead one more token past it, to an event of a single component. */
export function passKnot(
  network: AutomataNetwork,
  knot: Knot,
  event: string,
  limits: Limits,
): Step[] | undefined {
  const steps = tieKnot(network, knot, limits);
  if (!steps) return undefined;
  const base = steps.at(-1)?.locals ?? network.components.map(({ initial }) => initial);
  const placed = new Set([...base.keys()].filter((own) => base[own] !== network.components[own].initial));
  const search = new TokenSearch(network, limits);
  const parts = network.vectors.flatMap(({ parts, result }) =>
    result === event && parts.length === 1 ? parts : [],
  );
  for (const from of search.tokens(base, placed)) {
    const part = parts.find(({ component }) => component === from.component);
    const state = part && search.targets(from.component, from.state, part.label).at(0);
    if (state !== undefined)
      return [...steps, ...stepsTo({ ...from, state, arrival: { label: event, from } }, base)];
  }
  return undefined;
}

function stepsTo(last: Token, base: readonly number[]): Step[] {
  const steps: Step[] = [];
  for (let token = last; token.arrival; token = token.arrival.from)
    steps.push({ label: token.arrival.label, locals: base.with(token.component, token.state) });
  return steps.reverse();
}

class TokenSearch {
  /** By component and label. */
  private readonly vectors: SynchronisationVector[][][];

  constructor(
    private readonly network: AutomataNetwork,
    private readonly limits: Limits,
  ) {
    this.vectors = network.components.map(({ labels }, component) =>
      labels.map((_, label) => (label === TAU ? [{ parts: [{ component, label }], result: INTERNAL }] : [])),
    );
    for (const vector of network.vectors.filter(({ parts }) => parts.length <= 2))
      for (const { component, label } of vector.parts) this.vectors[component][label].push(vector);
  }

  /** Breadth first: the states that differ from `base` in one component at most, which is not among the `placed`. */
  *tokens(base: readonly number[], placed: ReadonlySet<number>): Generator<Token> {
    const found = new Map<string, Token>(
      base.map((state, own) => [`${own} ${state}`, { component: own, state }]),
    );
    for (const from of found.values()) {
      yield from;
      const { first, label, target } = this.network.components[from.component];
      for (let edge = first[from.state]; edge < first[from.state + 1]; edge++) {
        for (const { parts, result } of this.vectors[from.component][label[edge]]) {
          const other = parts.find(({ component }) => component !== from.component);
          const own = { component: from.component, state: target[edge] };
          const outcomes = other
            ? this.targets(other.component, base[other.component], other.label).map((state) => [
                own,
                { component: other.component, state },
              ])
            : [[own]];
          for (const outcome of outcomes) {
            const moved = outcome.filter(({ component, state }) => state !== base[component]);
            if (moved.length !== 1 || placed.has(moved[0].component)) continue;
            const key = `${moved[0].component} ${moved[0].state}`;
            if (!found.has(key)) found.set(key, { ...moved[0], arrival: { label: result, from } });
          }
          this.limits.work(8);
        }
      }
    }
  }

  targets(component: number, state: number, wanted: number): number[] {
    const { first, label, target } = this.network.components[component];
    const targets: number[] = [];
    for (let edge = first[state]; edge < first[state + 1]; edge++)
      if (label[edge] === wanted) targets.push(target[edge]);
    return targets;
  }
}
