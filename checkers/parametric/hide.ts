// Removes hidden steps and keeps the timed traces, by removing states as from an automaton to a regular expression.
//
// No state of the input is removed as such. Each has a node where a visit starts, and one where it ends, after its
// counted loops; only those are removed. The initial state and the targets of visible edges get a third, which stays.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { compare, type Guard } from '../../spec/timed/guard.js';
import { edgesFrom, TAU, type Ptia, type PtiaEdge, type Repeat } from '../../spec/timed/ptia.js';
import type { Delays } from './delays.js';
import { leadingTo } from './graph.js';
import type { Accelerator } from './loops.js';
import { distinctNames, Numbering } from './numbering.js';
import { reaching } from './search.js';

export interface RegionEdge {
  readonly from: number;
  readonly to: number;
  readonly action: string;
  readonly guard: Region;
  readonly repeat?: Repeat;
}

/** An automaton whose guards are regions. State 0 is initial. */
export interface Reduced {
  readonly states: readonly string[];
  readonly edges: readonly RegionEdge[];
  /** By state: the parameters for which a finite run is accepted there, perhaps after further hidden steps. */
  readonly ending: readonly Region[];
  /** By state: whether the run passed a recurring state on the edge that led here. */
  readonly recurring: readonly boolean[];
}

export interface Hiding {
  readonly visible: ReadonlySet<string>;
  /** By state. */
  readonly final: readonly boolean[];
  readonly recurring: readonly boolean[];
  /** If so, guards hold parameters only, and a loop whose totals no such guard describes stays a loop. */
  readonly keepsHardLoops?: boolean;
  /** With each delay, all shorter (`<=`) or all longer (`>=`) ones are allowed too. */
  readonly widening?: '<=' | '>=';
}

/** The flag says whether a recurring state has been passed since the last visible edge. */
type Node = readonly [role: 'stays' | 'starts' | 'ends', state: number, hasPassed: boolean];

export function hide(automaton: Ptia, hiding: Hiding, delays: Delays, loops: Accelerator): Reduced {
  const { arithmetic } = delays;
  const isHidden = ({ action }: PtiaEdge): boolean => !hiding.visible.has(action);
  const leaving = edgesFrom(automaton);
  // Hidden steps that lead to no visible one add to no delay.
  const useful = leadingTo(
    leaving.map((edges) => !edges.every(isHidden)),
    automaton.edges,
  );
  const settle = (work: () => Region): Region | undefined =>
    hiding.keepsHardLoops ? delays.attempt(() => delays.written(work())) : work();
  const delaysOf = (guard: Guard): Region =>
    hiding.widening ? delays.beyond(arithmetic.of(guard), hiding.widening) : arithmetic.of(guard);
  const graph = new Graph(delays);
  const nodes = new Numbering<Node>(delays.limits);
  const kept = new Set<number>();
  const counted: RegionEdge[] = [];
  nodes.of(['stays', automaton.initial, hiding.recurring[automaton.initial]]);
  for (const [from, [role, state, hasPassed]] of nodes.items.entries()) {
    if (role === 'stays') {
      kept.add(from);
      if (useful.has(state)) graph.add(from, nodes.of(['starts', state, false]), TAU, delays.zero);
    } else if (role === 'starts') {
      const repeats = leaving[state].flatMap(({ guard, repeat }) =>
        repeat ? { guard: delaysOf(guard), repeat } : [],
      );
      const total = settle(() =>
        repeats.reduce(
          (sum, { guard, repeat }) => delays.sum(sum, loops.repeated(guard, repeat)),
          delays.zero,
        ),
      );
      graph.add(from, nodes.of(['ends', state, hasPassed]), TAU, total ?? delays.zero);
      if (total) continue;
      kept.add(from);
      counted.push(...repeats.map((loop) => ({ from, to: from, action: TAU, ...loop })));
    } else
      for (const edge of leaving[state]) {
        if (edge.repeat || (isHidden(edge) && !useful.has(edge.to))) continue;
        const passes = hasPassed || hiding.recurring[edge.to];
        // Where every state recurs, the flag would only double the nodes.
        const flag = passes && !(isHidden(edge) && !automaton.isBuchi);
        const to = nodes.of([isHidden(edge) ? 'starts' : 'stays', edge.to, flag]);
        graph.add(from, to, isHidden(edge) ? TAU : edge.action, delaysOf(edge.guard));
      }
  }
  const doomed = new Set(nodes.items.map((_, node) => node).filter((node) => !kept.has(node)));
  while (doomed.size > 0) {
    const node = graph.cheapest(doomed);
    doomed.delete(node);
    const loop = graph.loopAt(node);
    const total = loop ? settle(() => loops.star(loop)) : delays.zero;
    if (total) graph.remove(node, total);
  }
  const ending = endings(automaton, hiding, delays);
  const order = new Numbering<number>(delays.limits);
  const edges: RegionEdge[] = [];
  order.of(0);
  for (const [from, node] of order.items.entries())
    for (const edge of [...counted.filter((loop) => loop.from === node), ...graph.leaving(node)])
      edges.push({ ...edge, from, to: order.of(edge.to) });
  const left = order.items.map((node) => nodes.items[node]);
  return {
    states: distinctNames(left.map(([, state]) => automaton.states[state])),
    edges,
    ending: left.map(([role, state]) => (role === 'stays' ? ending[state] : arithmetic.none)),
    recurring: left.map(([role, , hasPassed]) => role === 'stays' && hasPassed),
  };
}

/** After the last visible action, delays do not matter: only whether each hidden step is possible. */
function endings(automaton: Ptia, { visible, final }: Hiding, delays: Delays): Region[] {
  const { arithmetic } = delays;
  const isPossible = ({ guard }: PtiaEdge): Region => delays.possible(arithmetic.of(guard));
  const canLeave = edgesFrom(automaton).map((edges) =>
    edges.flatMap((edge) =>
      edge.repeat?.isExact
        ? [arithmetic.or(arithmetic.of(compare(edge.repeat.rounds, '=', 0)), isPossible(edge))]
        : [],
    ),
  );
  const hidden = automaton.edges.filter(({ action, repeat }) => !repeat && !visible.has(action));
  const leading = leadingTo(final, hidden);
  const steps = hidden
    .filter(({ from, to }) => leading.has(to) && !final[from])
    .map((edge) => ({
      from: edge.from,
      to: edge.to,
      condition: arithmetic.and(isPossible(edge), ...canLeave[edge.from]),
    }));
  const goals = final.map((isFinal) => (isFinal ? arithmetic.all : arithmetic.none));
  return reaching({ states: automaton.states, edges: steps }, goals, delays);
}

interface Link {
  readonly from: number;
  readonly to: number;
  readonly action: string;
  guard: Region;
}

/** Edges with the same ends and action are one, with the union of their guards. */
class Graph {
  private readonly exits: Map<string, Link>[] = [];
  private readonly entries: Set<Link>[] = [];

  constructor(private readonly delays: Delays) {}

  add(from: number, to: number, action: string, guard: Region): void {
    if (this.delays.isEmpty(guard)) return;
    const exits = (this.exits[from] ??= new Map());
    const known = exits.get(`${to} ${action}`);
    if (known) known.guard = this.delays.union(known.guard, guard);
    else {
      const link = { from, to, action, guard };
      exits.set(`${to} ${action}`, link);
      (this.entries[to] ??= new Set()).add(link);
    }
  }

  leaving(node: number): Link[] {
    return [...(this.exits[node]?.values() ?? [])];
  }

  loopAt(node: number): Region | undefined {
    return this.exits[node]?.get(`${node} ${TAU}`)?.guard;
  }

  /** Few new edges first, so that a chain of diamonds closes each diamond before it goes on. */
  cheapest(nodes: Iterable<number>): number {
    let [best, least] = [-1, Infinity];
    for (const node of nodes) {
      const cost = (this.entries[node]?.size ?? 0) * (this.exits[node]?.size ?? 0);
      if (cost <= 1) return node;
      if (cost < least) [best, least] = [node, cost];
    }
    return best;
  }

  /** Every edge into the node is hidden. `looping` is the total delay of its own loop. */
  remove(node: number, looping: Region): void {
    const { delays } = this;
    const exits = this.leaving(node).filter(({ to }) => to !== node);
    for (const entry of this.entries[node] ?? []) {
      if (entry.from === node) continue;
      this.exits[entry.from].delete(`${node} ${TAU}`);
      const before = delays.sum(entry.guard, looping);
      for (const { to, action, guard } of exits) this.add(entry.from, to, action, delays.sum(before, guard));
      delays.limits.work(exits.length);
    }
    for (const exit of exits) this.entries[exit.to].delete(exit);
  }
}
