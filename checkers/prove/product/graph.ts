// Searches for an invariant: a few sets of states for each control state, such that every successor of each is covered
// by one of them. When a set has to be widened, all that was first reached from it is explored afresh.
import { symbolsOf, type Word } from '../../../solvers/words/word.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import { Conjecturer } from './conjectures.js';
import { Generaliser, type Hints, type Pattern } from './generalise.js';
import { PriorityQueue } from './priority-queue.js';
import type { Product } from './product.js';
import type { State, Step, Suspicion } from './state.js';

export interface Node {
  readonly key: string;
  state: State;
  /** The edge that first reached it. */
  readonly origin: Edge;
  edges: Edge[];
  readonly arrivals: Edge[];
  widenings: number;
  misfit?: number;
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

function wayTo(last: Node): Step[] {
  const steps: Step[] = [];
  for (let { origin } = last; origin.source; { origin } = origin.source) steps.push(origin.step!);
  return steps.reverse();
}

export class InvariantSearch {
  private readonly byKey = new Map<string, Node[]>();
  private readonly generaliser: Generaliser;
  private readonly conjecturer: Conjecturer;
  private queue = new PriorityQueue<Edge>();
  /** The cells that were seen to count by themselves, in every control state (under '') or in one. */
  private readonly counters = new Map<string, number[]>();
  private size = 0;

  constructor(
    readonly product: Product,
    private readonly maxStates: number,
  ) {
    this.conjecturer = new Conjecturer(product);
    this.generaliser = new Generaliser(product.decider);
  }

  get nodes(): Node[] {
    return [...this.byKey.values()].flat();
  }

  /** Returns nothing once the nodes are an invariant under which no step is suspect. */
  run(): (Suspicion & { readonly way: readonly Step[] }) | undefined {
    this.restart();
    for (let edge = this.queue.take(); edge; edge = this.queue.take()) {
      const node = edge.dropped ? undefined : this.deliver(edge);
      const suspicion = node && this.expand(node);
      if (suspicion) return { ...suspicion, way: wayTo(node) };
    }
    return undefined;
  }

  private restart(): void {
    this.byKey.clear();
    this.size = 0;
    this.queue = new PriorityQueue();
    for (const state of this.product.initial()) this.queue.add({ state, distance: 0 }, 0);
  }

  /** Returns the edge's target if that is new or has changed. */
  private deliver(edge: Edge): Node | undefined {
    const { product, generaliser } = this;
    const control = product.key(edge.state);
    const { method, variants } = product.tactics;
    const counters = [...(this.counters.get('') ?? []), ...(this.counters.get(control) ?? [])];
    const added = this.patternOf(edge.state);
    const told = method === 'explicit' ? added.words : counters.map((i) => edge.state.cells[i]);
    const key = `${control} ${told.map(({ value }) => value).join()}`;
    const alike = this.byKey.get(key) ?? [];
    const cover = alike.findLast((node) => generaliser.covers(this.patternOf(node.state), added));
    if (cover) return void (edge.target = cover).arrivals.push(edge);
    if (method === 'unrolling' && edge.step?.events.length === 0 && alike.length < variants)
      return this.add(key, edge, added);

    const loop = alike.length > 0 ? this.loopTo(key, edge) : undefined;
    if (loop && this.learnsCounter(loop, edge, control, counters)) return void this.restart();
    const node = this.nodeToWiden(alike, loop);
    if (!node) return this.add(key, edge, added);
    if (node.widenings > MAX_WIDENINGS)
      throw new LimitError('the search for an invariant did not come to rest');
    (edge.target = node).arrivals.push(edge);
    const hints = (wider: readonly Word[]): Hints =>
      this.conjecturer.hintsFor(product.withWords(node.state, wider, []));
    const { words, facts } = generaliser.widen(this.patternOf(node.state), added, node.widenings++, hints);
    node.state = product.withWords(node.state, words, facts);
    this.dropSuccessors(node);
    return node;
  }

  private add(key: string, edge: Edge, pattern: Pattern): Node {
    if (++this.size > this.maxStates)
      throw new LimitError(`the search for an invariant passed ${withCommas(this.maxStates)} states`);
    const facts =
      pattern.facts.length > 0 ? this.product.decider.bearingOn(pattern.facts, symbolsOf(pattern.words)) : [];
    const node = {
      key,
      state: { ...edge.state, facts },
      origin: edge,
      edges: [],
      arrivals: [edge],
      widenings: 0,
    };
    this.byKey.set(key, [...(this.byKey.get(key) ?? []), node]);
    return (edge.target = node);
  }

  /** The nodes on the way to the edge, from the last that has this key. */
  private loopTo(key: string, edge: Edge): Node[] | undefined {
    const loop: Node[] = [];
    for (let node = edge.source; node; node = node.origin.source) {
      loop.push(node);
      if (node.key === key) return loop.reverse();
    }
    return undefined;
  }

  /**
   * Widening keeps best that a register holds a variable, and loses what is half computed. So it is done at the head of
   * a process if it can be, or else where the registers hold most variables. Elsewhere sets stay apart while they are few.
   */
  private nodeToWiden(alike: readonly Node[], loop: readonly Node[] | undefined): Node | undefined {
    const node = loop?.[0] ?? alike.find(({ widenings }) => widenings > 0) ?? alike[0];
    if (!node || alike.length >= this.product.tactics.variants || this.isHead(node)) return node;
    if (!loop || loop.some((other) => this.isHead(other))) return undefined;
    return node.widenings > 0 || loop.every((other) => this.misfit(other) >= this.misfit(node))
      ? node
      : undefined;
  }

  private misfit(node: Node): number {
    return (node.misfit ??= this.product.aligner.misfit(node.state));
  }

  /** Whether the circuit has just caught up with the start of a process. */
  private isHead(node: Node): boolean {
    const { source, step } = node.origin;
    const { landmarks, configurations } = this.product;
    const entry = landmarks.entryOf(node.state.cells);
    if (entry === 'inside') return false;
    if (entry !== undefined)
      return (
        !source ||
        step!.events.length > 0 ||
        (step!.advances && !step!.waits) ||
        landmarks.entryOf(source.state.cells) !== entry
      );
    if (!configurations.isAtEntry(node.state.spec) || this.misfit(node) > 0) return false;
    return (
      !source ||
      step!.events.length > 0 ||
      source.state.spec !== node.origin.state.spec ||
      this.misfit(source) > 0
    );
  }

  private patternOf(state: State): Pattern {
    return { words: this.product.wordsOf(state), facts: state.facts };
  }

  /** A register that counts while the specification stands still, as a divider's does, has no variable to be related to. */
  private learnsCounter(
    [node, ...others]: readonly Node[],
    edge: Edge,
    control: string,
    known: readonly number[],
  ): boolean {
    const steps = [...others.map(({ origin }) => origin.step!), edge.step!];
    if (steps.some(({ events, advances, waits }) => events.length > 0 || (advances && !waits))) return false;
    const { machine, decider } = this.product;
    const widest = steps.some(({ waits }) => waits) ? COUNTER_BITS.waiting : COUNTER_BITS.locally;
    const [counter] = [...machine.subject.module.registers.keys()]
      .filter((i) => {
        const [before, after] = [node.state.cells[i], edge.state.cells[i]];
        const fits =
          (before.value !== undefined || !this.product.mayHoldData(i)) &&
          before.width > 1 &&
          before.width <= widest &&
          !known.includes(i);
        const stride = fits && before !== after ? decider.algebra.difference(after, before) : undefined;
        return (
          stride !== undefined &&
          (BigInt.asIntN(before.width, stride) ** 2n === 1n || stride === before.value)
        );
      })
      .sort((i, j) => machine.cells[i].symbol.width - machine.cells[j].symbol.width);
    if (counter === undefined) return false;
    const isEverywhere =
      machine.cells[counter].symbol.width <= COUNTER_BITS.everywhere && !this.product.mayHoldData(counter);
    if (isEverywhere) this.product.followCounter(counter);
    const scope = isEverywhere ? '' : control;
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
      this.size--;
      this.byKey.set(
        node.key,
        this.byKey.get(node.key)!.filter((other) => other !== node),
      );
      for (const edge of node.arrivals) {
        edge.target = undefined;
        if (!edge.dropped) this.queue.add(edge, edge.distance);
      }
    }
  }

  private expand(node: Node): Suspicion | undefined {
    const { product } = this;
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
