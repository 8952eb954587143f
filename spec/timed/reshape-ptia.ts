// Changes to an automaton's graph that keep it strongly bisimilar.
import { edgesFrom, type Ptia, type PtiaEdge } from './ptia.js';
import { guardText } from './write-guard.js';

/** The states that a path leads to, in breadth-first order. A name that repeats gets a number. */
export function reachablePart(automaton: Ptia): Ptia {
  const leaving = edgesFrom(automaton);
  const numbers = new Map([[automaton.initial, 0]]);
  const edges: PtiaEdge[] = [];
  for (const [state, from] of numbers) {
    for (const edge of leaving[state]) {
      if (!numbers.has(edge.to)) numbers.set(edge.to, numbers.size);
      edges.push({ ...edge, from, to: numbers.get(edge.to)! });
    }
  }
  const states = distinctNames([...numbers.keys()].map((state) => automaton.states[state]));
  const accepting = automaton.accepting?.flatMap((state) => numbers.get(state) ?? []);
  return { ...automaton, states, initial: 0, edges, ...(accepting && { accepting }) };
}

function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const uses = new Map<string, number>();
  return names.map((name) => {
    let use = (uses.get(name) ?? 0) + 1;
    // Neither a number nor a primed name can take a suffix.
    const numbered = (): string => `${name.replace(/^(?=\d)/, 's').replace(/['.]/g, '')}_${use}`;
    while (use > 1 && taken.has(numbered())) use++;
    uses.set(name, use);
    if (use > 1) taken.add(numbered());
    return use > 1 ? numbered() : name;
  });
}

/**
 * Merges the states whose futures are identical, edge for edge, and drops repeated edges. Merging paths that only
 * start alike would hand each the other's side exits. States of different `kindOf` stay apart.
 */
export function mergeBranches(automaton: Ptia, kindOf: (state: number) => unknown = () => 0): Ptia {
  const leaving = edgesFrom(automaton);
  const accepting = new Set(automaton.accepting);
  const twin = automaton.states.map((_, state) => state);
  const byFuture = new Map<string, number>();
  for (const state of postorder(automaton.initial, leaving)) {
    const exits = new Map<string, PtiaEdge>();
    for (const edge of leaving[state]) {
      // Two equal counted loops allow twice the rounds.
      const loop = edge.repeat ? exits.size : '';
      const key = `${edge.action} ${twin[edge.to]} ${guardText(edge.guard)} ${loop}`;
      if (!exits.has(key)) exits.set(key, edge);
    }
    leaving[state] = [...exits.values()];
    if (leaving[state].some(({ to }) => to === state)) continue;
    const future = JSON.stringify([kindOf(state), accepting.has(state), [...exits.keys()].sort()]);
    twin[state] = byFuture.get(future) ?? state;
    byFuture.set(future, twin[state]);
  }
  const edges = leaving.flat().map((edge) => ({ ...edge, to: twin[edge.to] }));
  return reachablePart({ ...automaton, initial: twin[automaton.initial], edges });
}

/** The states reached from `start`, each after all that it leads to, unless they are on a cycle with it. */
export function postorder(start: number, leaving: readonly (readonly { readonly to: number }[])[]): number[] {
  const order: number[] = [];
  const seen = new Set([start]);
  const stack = [{ state: start, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const to = leaving[top.state][top.next++]?.to;
    if (to === undefined) order.push(stack.pop()!.state);
    else if (!seen.has(to)) {
      seen.add(to);
      stack.push({ state: to, next: 0 });
    }
  }
  return order;
}
