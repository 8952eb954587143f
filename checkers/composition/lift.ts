// From a path of a compositionally minimised graph to one of the network itself, by undoing one merge at a time.
import { productSpace } from '../../simulators/automata/product.js';
import type { Limits } from '../../solvers/limits.js';
import { StateTable } from '../../solvers/state-table.js';
import type { AutomataNetwork, Part } from '../../spec/lts/automata.js';
import { TAU, type Lts } from '../../spec/lts/lts.js';
import { INTERNAL, type PackedState, type Path } from '../../spec/lts/state-space.js';
import { minimalStates, type Congruence } from '../equivalence/minimise.js';
import { generate } from '../explore/generate.js';
import { isInternal, type Interior, type Vector } from './aggregation.js';

export interface Merge extends Interior {
  readonly aggregate: number;
}

/** A step of a network. One without a vector is an internal step of its only component. */
interface Move {
  readonly vector?: Vector;
  /** The new states of those that take part. */
  readonly targets: ReadonlyMap<number, number>;
}

/**
 * `edges` is a path of `minimal`, the graph of the last merge. With `isStuck` it ends in a state that has no
 * transition, and so does the result, provided that the congruence keeps divergence.
 */
export function liftPath(
  { network, merges, minimal }: { network: AutomataNetwork; merges: readonly Merge[]; minimal: Lts },
  congruence: Congruence,
  { edges, isStuck }: { edges: readonly number[]; isStuck: boolean },
  limits: Limits,
): Path {
  const { aggregate, contexts } = merges.at(-1)!;
  let moves = edges.map((edge): Move => {
    const label = minimal.label[edge];
    const targets = new Map([[aggregate, minimal.target[edge]]]);
    if (label === TAU) return { targets };
    const { result, vectors } = contexts.find((context) => context.label === minimal.labels[label])!;
    return { targets, vector: { parts: [], result, origin: { aggregate, label, vectors } } };
  });
  for (const merge of merges.toReversed()) {
    const isInvolved = moves.some((move) => takesPart(merge, move));
    if (isInvolved || isStuck) moves = new Unmerging(merge, congruence, limits).run(moves, isStuck);
  }

  const product = productSpace(network);
  const locals = network.components.map(({ initial }) => initial);
  const states = moves.map(({ targets }): PackedState => {
    for (const [component, target] of targets) locals[component] = target;
    return product.pack(locals);
  });
  return { labels: moves.map(({ vector }) => vector?.result ?? INTERNAL), states };
}

/** An aggregate that has left a vector, since it never notices it, still has to move inside. */
function takesPart({ aggregate }: Merge, { vector, targets }: Move): boolean {
  return targets.has(aggregate) || vector?.origin?.aggregate === aggregate;
}

/** Follows an aggregate's moves in the product that it was minimised from, which is generated again. */
class Unmerging {
  private readonly table: StateTable;
  private readonly graph: Lts;
  /** By state of the product: the aggregate's state. */
  private readonly block: Int32Array;
  private readonly moves: Move[] = [];
  private state: number;

  constructor(
    private readonly merge: Merge,
    congruence: Congruence,
    private readonly limits: Limits,
  ) {
    this.table = new StateTable(merge.product.width);
    this.graph = generate(merge.product, limits, this.table);
    this.block = minimalStates(this.graph, congruence, limits);
    this.state = this.graph.initial;
  }

  run(moves: readonly Move[], isStuck: boolean): Move[] {
    const { graph, block, merge } = this;
    const edgeOf = (state: number, accepts: (edge: number) => boolean): number => {
      for (let edge = graph.first[state]; edge < graph.first[state + 1]; edge++)
        if (accepts(edge)) return edge;
      return -1;
    };
    for (const move of moves) {
      if (!takesPart(merge, move)) {
        this.moves.push(move);
        continue;
      }
      const label = move.vector ? move.vector.origin!.label : TAU;
      const wanted = move.targets.get(merge.aggregate) ?? block[this.state];
      const matches = (edge: number): boolean =>
        graph.label[edge] === label && block[graph.target[edge]] === wanted;
      this.slide((state) => edgeOf(state, matches) >= 0);
      this.take(edgeOf(this.state, matches), move);
    }
    if (isStuck) this.slide((state) => edgeOf(state, (edge) => graph.label[edge] === TAU) < 0);
    return this.moves;
  }

  /** Takes the fewest internal steps within the block that lead to a `goal`. Bisimilarity says that there are some. */
  private slide(goal: (state: number) => boolean): void {
    const { graph, block } = this;
    const arrivals = new Map<number, [from: number, edge: number] | undefined>([[this.state, undefined]]);
    for (const state of arrivals.keys()) {
      if (goal(state)) {
        const edges: number[] = [];
        for (let back = arrivals.get(state); back; back = arrivals.get(back[0])) edges.push(back[1]);
        return edges.reverse().forEach((edge) => this.take(edge));
      }
      for (let edge = graph.first[state]; edge < graph.first[state + 1]; edge++) {
        const target = graph.target[edge];
        if (graph.label[edge] === TAU && block[target] === block[state] && !arrivals.has(target))
          arrivals.set(target, [state, edge]);
      }
      this.limits.work(1 + graph.first[state + 1] - graph.first[state]);
    }
    throw new Error('a minimised graph has a step that its source cannot follow');
  }

  /** Adds an edge of the product as a move of its components, together with what `outer` does to the others. */
  private take(edge: number, outer?: Move): void {
    const { aggregate, chosen, components, contexts, product } = this.merge;
    const [before, after] = [this.state, this.graph.target[edge]].map((state) =>
      product.locals(this.table.get(state)),
    );
    const insideOf = (parts: readonly Part[]): Part[] =>
      parts.filter(({ component }) => chosen.includes(component));
    const explains = (parts: readonly Part[]): boolean =>
      chosen.every((component, place) => {
        const part = parts.find((each) => each.component === component);
        return part
          ? hasTransition(components[place], before[place], part.label, after[place])
          : before[place] === after[place];
      });
    const candidates = outer?.vector?.origin!.vectors ?? contexts.find(isInternal)?.vectors ?? [];
    const vector = candidates.find(({ parts }) => explains(parts));
    const inside = vector
      ? insideOf(vector.parts)
      : chosen.map((component) => [{ component, label: TAU }]).find(explains)!;
    const targets = new Map(outer?.targets);
    targets.delete(aggregate);
    for (const { component } of inside) targets.set(component, after[chosen.indexOf(component)]);
    this.moves.push({ vector, targets });
    this.state = this.graph.target[edge];
  }
}

function hasTransition({ first, label, target }: Lts, from: number, wanted: number, to: number): boolean {
  for (let edge = first[from]; edge < first[from + 1]; edge++)
    if (label[edge] === wanted && target[edge] === to) return true;
  return false;
}
