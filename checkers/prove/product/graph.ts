// Searches for an invariant: one set of states for each control state, such that every successor of each is covered
// by one of them. When a set has to be widened, all that was first reached from it is explored afresh.
import { symbolsOf, type Word } from '../../../solvers/words/word.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { Generaliser, type Pattern } from './generalise.js';
import { PriorityQueue } from './priority-queue.js';
import type { Product } from './product.js';
import type { State, Step, Suspicion } from './state.js';

export interface Node {
  readonly key: string;
  state: State;
  /** The edge that first reached it. */
  readonly origin: Edge;
  edges: Edge[];
  arrivals: Edge[];
  widenings: number;
}

export interface Edge {
  /** Both are absent on the way to an initial state. */
  readonly source?: Node;
  readonly step?: Step;
  readonly state: State;
  readonly distance: number;
  target?: Node;
  dropped?: boolean;
}

/** An event counts for this many cycles, so that a loop is closed by the fewest events first. */
const EVENT_DISTANCE = 8;
const MAX_WIDENINGS = 300;
/** The widest register to follow value by value while it counts: everywhere, during a `wait`, and in one state. */
const COUNTER_BITS = { everywhere: 8, waiting: 5, locally: 13 };

export class InvariantSearch {
  readonly nodes = new Map<string, Node>();
  private readonly generaliser: Generaliser;
  private queue = new PriorityQueue<Edge>();
  /** The cells that were seen to count by themselves, in every control state (under '') or in one. */
  private readonly counters = new Map<string, number[]>();
  private expansions = 0;

  constructor(
    readonly product: Product,
    private readonly maxExpansions: number,
  ) {
    this.generaliser = new Generaliser(product.decider);
  }

  /** Returns nothing once the nodes are an invariant under which no step is suspect. */
  run(): Suspicion | undefined {
    this.restart();
    for (let edge = this.queue.take(); edge; edge = this.queue.take()) {
      const node = edge.dropped ? undefined : this.deliver(edge);
      const suspicion = node && this.expand(node);
      if (suspicion) return suspicion;
    }
    return undefined;
  }

  private restart(): void {
    this.nodes.clear();
    this.queue = new PriorityQueue();
    for (const state of this.product.initial()) this.queue.add({ state, distance: 0 }, 0);
  }

  /** Returns the edge's target if that is new or has changed. */
  private deliver(edge: Edge): Node | undefined {
    const { product, generaliser } = this;
    const control = product.key(edge.state);
    const counters = [...(this.counters.get('') ?? []), ...(this.counters.get(control) ?? [])];
    const key = `${control} ${counters.map((i) => edge.state.cells[i].value).join()}`;
    const added = this.patternOf(edge.state);
    let node = this.nodes.get(key);
    if (!node) {
      const facts = product.decider.bearingOn(added.facts, symbolsOf(added.words));
      node = {
        key,
        state: { ...edge.state, facts },
        origin: edge,
        edges: [],
        arrivals: [edge],
        widenings: 0,
      };
      this.nodes.set(key, (edge.target = node));
      return node;
    }
    const old = this.patternOf(node.state);
    const isCovered = generaliser.covers(old, added);
    if (!isCovered && this.learnsCounter(node, edge, control, counters)) return void this.restart();
    (edge.target = node).arrivals.push(edge);
    if (isCovered) return undefined;
    if (node.widenings > MAX_WIDENINGS)
      throw new LimitError('the search for an invariant did not come to rest');
    const tests = (wider: readonly Word[]): Word[] =>
      product.guardsOf(product.withWords(node.state, wider, []));
    const { words, facts } = generaliser.widen(old, added, node.widenings++, tests);
    node.state = product.withWords(node.state, words, facts);
    this.dropSuccessors(node);
    return node;
  }

  private patternOf(state: State): Pattern {
    return { words: this.product.wordsOf(state), facts: state.facts };
  }

  /** A register that counts while the specification stands still, as a divider's does, has no variable to be related to. */
  private learnsCounter(node: Node, edge: Edge, control: string, known: readonly number[]): boolean {
    let waits = false;
    for (let back = edge; ; back = back.source.origin) {
      if (!back.source || back.step!.events.length > 0 || (back.step!.advances && !back.step!.waits))
        return false;
      waits ||= back.step!.waits;
      if (back.source === node) break;
    }
    const { machine, decider } = this.product;
    const [counter] = [...machine.cells.keys()]
      .filter((i) => {
        const [before, after] = [node.state.cells[i], edge.state.cells[i]];
        const fits =
          before.width > 1 &&
          before.width <= (waits ? COUNTER_BITS.waiting : COUNTER_BITS.locally) &&
          'kind' in machine.cells[i].storage;
        return fits && before !== after && !known.includes(i) && decider.algebra.difference(after, before);
      })
      .sort((i, j) => machine.cells[i].symbol.width - machine.cells[j].symbol.width);
    if (counter === undefined) return false;
    const isOwn = machine.cells[counter].symbol.width <= COUNTER_BITS.everywhere;
    const scope = isOwn ? '' : control;
    this.counters.set(scope, [...(this.counters.get(scope) ?? []), counter]);
    return true;
  }

  private dropSuccessors(root: Node): void {
    const dropped = [root];
    for (const node of dropped) {
      for (const edge of node.edges) {
        edge.dropped = true;
        if (edge.target?.origin === edge) dropped.push(edge.target);
      }
      node.edges = [];
    }
    for (const node of dropped.slice(1)) {
      this.nodes.delete(node.key);
      for (const edge of node.arrivals) {
        edge.target = undefined;
        if (!edge.dropped) this.queue.add(edge, edge.distance);
      }
    }
  }

  private expand(node: Node): Suspicion | undefined {
    const { product } = this;
    if (++this.expansions > this.maxExpansions)
      throw new LimitError(`the search for an invariant passed ${this.maxExpansions} states`);
    for (const found of product.successors(node.state, product.freshInputs(node.state))) {
      if ('doubt' in found) return found;
      const distance = node.origin.distance + 1 + EVENT_DISTANCE * found.step.events.length;
      const edge = { source: node, ...found, distance };
      node.edges.push(edge);
      this.queue.add(edge, distance);
    }
    return undefined;
  }
}
