// Binary decision diagrams with complement edges, after Brace, Rudell and Bryant, "Efficient Implementation of a BDD
// Package". Equal functions are equal edges.
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { IntList } from '../../spec/int-list.js';
import { Limits } from '../limits.js';
import * as apply from './apply.js';
import { FALSE, MAX_NODES, NodeTable, TableFull, TAG_SHIFT, TRUE, type Edge } from './nodes.js';
import { sift } from './sift.js';

export { FALSE, TRUE, type Edge };

export const not = (f: Edge): Edge => f ^ 1;

export interface BddOptions {
  /** More live nodes than this are a `LimitError`. */
  readonly maxNodes?: number;
  readonly limits?: Limits;
  /** Garbage is left alone below this many nodes. 0 collects it before every operation, which tests rely on. */
  readonly collectFrom?: number;
}

export class NodeLimitError extends LimitError {}

/** Replaces variables all at once. */
export type Renaming = (f: Edge) => Edge;

/** Operations recurse once for each variable, and this many fit on Node's stack. */
const MAX_VARIABLES = 6000;
const FIRST_REORDERING = 100_000;
/** Sifting may move each node this many times. */
const SIFT_EFFORT = 300;

/**
 * Each result is held, safe from garbage collection, until a `release` to a mark from before it was made. So a callee
 * cannot free what its caller holds, and a loop frees its garbage by naming the few edges that it still needs.
 */
export class Bdd {
  readonly table: NodeTable;
  /** By variable, its place in the order from the top; and the reverse. */
  readonly levelOf: number[] = [];
  readonly variableAt: number[] = [];
  /** Whether to reorder the variables whenever the diagrams have doubled. */
  reorders = false;
  /** The most nodes that were in use at once, garbage included. */
  peak = 0;
  /** Roughly how many results have been computed. Budgets count this, since unlike time it repeats. */
  work = 0;
  private readonly blocks: (readonly number[])[] = [];
  private readonly held = new IntList();
  private readonly pinned = new IntList();
  private readonly maxNodes: number;
  private readonly limits: Limits;
  private readonly collectFrom: number;
  private collectAt: number;
  private reorderAt = FIRST_REORDERING;
  private orders = 0;
  private ids = 0;

  constructor({ maxNodes = MAX_NODES, limits = new Limits(), collectFrom = 2 ** 21 }: BddOptions = {}) {
    [this.maxNodes, this.limits] = [Math.min(maxNodes, MAX_NODES - 2 ** 24), limits];
    this.collectAt = this.collectFrom = collectFrom;
    this.table = new NodeTable((amount) => {
      this.work += amount;
      limits.nodes = this.table.used;
      limits.work(amount);
    });
  }

  /** Adds variables at the bottom, which stay together and in order. Returns the first of their numbers. */
  declare(count = 1): number {
    const first = this.levelOf.length;
    if (first + count > MAX_VARIABLES)
      throw new LimitError(`the model needs more than ${withCommas(MAX_VARIABLES)} BDD variables`);
    const block = Array.from({ length: count }, (_, i) => first + i);
    this.blocks.push(block);
    this.levelOf.push(...block);
    this.variableAt.push(...block);
    this.orders++;
    return first;
  }

  /** Before any diagram is made: puts the declarations, numbered from 0, in this order from the top. */
  arrange(order: readonly number[]): void {
    if (this.table.used > 1) throw new Error('diagrams exist, so only sifting can change the order');
    const declared = this.blocks.toSorted((a, b) => a[0] - b[0]);
    order.forEach((declaration, place) => (this.blocks[place] = declared[declaration]));
    this.adoptOrder();
  }

  variable(variable: number): Edge {
    return this.run(() => this.table.make(this.levelOf[variable], FALSE, TRUE));
  }

  /** For use within `inFixedOrder`. Both children lie below the level. */
  node(level: number, low: Edge, high: Edge): Edge {
    return this.run(() => this.table.make(level, low, high));
  }

  /** The conjunction of the variables, each with its value. With all at 1 it names a set of variables. */
  cube(variables: Iterable<number>, valueOf: (variable: number) => number = () => 1): Edge {
    const { table, levelOf } = this;
    const distinct = [...new Set(variables)];
    const above = (rest: Edge, variable: number): Edge =>
      valueOf(variable)
        ? table.make(levelOf[variable], FALSE, rest)
        : table.make(levelOf[variable], rest, FALSE);
    return this.run(() => distinct.sort((a, b) => levelOf[b] - levelOf[a]).reduce(above, TRUE));
  }

  and(f: Edge, g: Edge): Edge {
    return this.run(() => apply.and(this.table, f, g));
  }

  or(f: Edge, g: Edge): Edge {
    return not(this.and(not(f), not(g)));
  }

  /** `f` and not `g`. */
  without(f: Edge, g: Edge): Edge {
    return this.and(f, not(g));
  }

  xor(f: Edge, g: Edge): Edge {
    return this.run(() => apply.xor(this.table, f, g));
  }

  iff(f: Edge, g: Edge): Edge {
    return not(this.xor(f, g));
  }

  ite(condition: Edge, then: Edge, otherwise: Edge): Edge {
    return this.run(() => apply.ite(this.table, condition, then, otherwise));
  }

  /** The conjunction, as a balanced tree, which keeps the results on the way small. */
  all(edges: readonly Edge[]): Edge {
    const mark = this.mark();
    let row = edges;
    while (row.length > 1) {
      const below = row;
      row = below.flatMap((f, i) => (i % 2 === 0 ? this.and(f, below[i + 1] ?? TRUE) : []));
      this.release(mark, row);
    }
    return row[0] ?? TRUE;
  }

  any(edges: readonly Edge[]): Edge {
    return not(this.all(edges.map(not)));
  }

  exists(f: Edge, cube: Edge): Edge {
    return this.andExists(f, TRUE, cube);
  }

  forall(f: Edge, cube: Edge): Edge {
    return not(this.exists(not(f), cube));
  }

  andExists(f: Edge, g: Edge, cube: Edge): Edge {
    return this.run(() => apply.andExists(this.table, f, g, cube));
  }

  /** `f` with some variables fixed. */
  restrict(f: Edge, variables: readonly number[], valueOf: (variable: number) => number): Edge {
    return this.scope(() => this.andExists(f, this.cube(variables, valueOf), this.cube(variables)));
  }

  /** See `apply.image`. Each bit of `cube` must have been declared together with its next value. */
  image(set: Edge, relation: Edge, cube: Edge, backward = false): Edge {
    return this.run(() => apply.image(this.table, set, relation, cube, backward));
  }

  /** `f` and `g`, with the variable then negated. */
  andFlip(f: Edge, g: Edge, variable: number): Edge {
    return this.run(() => apply.andFlip(this.table, f, g, this.levelOf[variable]));
  }

  /** See `apply.constrain`. */
  constrain(f: Edge, care: Edge): Edge {
    return this.run(() => apply.constrain(this.table, f, care));
  }

  renaming(pairs: Iterable<readonly [from: number, to: number]>): Renaming {
    const [replacements, id] = [new Map(pairs), this.reserveIds(1)];
    const levels = this.perOrder(() =>
      Int32Array.from(this.variableAt, (variable) => this.levelOf[replacements.get(variable) ?? variable]),
    );
    return (f) => this.run(() => apply.rename(this.table, f, levels(), id));
  }

  /** Keeps what `compute` gives until the order of the variables changes. */
  perOrder<Value>(compute: () => Value): () => Value {
    let last: { orders: number; value: Value } | undefined;
    return () =>
      (last?.orders === this.orders ? last : (last = { orders: this.orders, value: compute() })).value;
  }

  /** Levels keep their variables while `compute` runs. */
  inFixedOrder<Result>(compute: () => Result): Result {
    const { reorders } = this;
    this.reorders = false;
    try {
      return compute();
    } finally {
      this.reorders = reorders;
    }
  }

  /** Numbers that tell operations apart in the cache. Returns the first. */
  reserveIds(count: number): number {
    if (this.ids + count >= 2 ** TAG_SHIFT) throw new LimitError('the BDD package ran out of operations');
    return (this.ids += count) - count;
  }

  mark(): number {
    return this.held.length;
  }

  /** Lets go of all that was made since `mark`, but for the survivors. */
  release(mark: number, survivors: Iterable<Edge> = []): void {
    this.held.length = mark;
    for (const edge of survivors) this.held.push(edge);
  }

  /** For an edge that was read from the table or the cache. */
  hold(f: Edge): Edge {
    this.held.push(f);
    return f;
  }

  /** Holds only the result of `compute`. */
  scope(compute: () => Edge): Edge {
    const mark = this.mark();
    const result = compute();
    this.release(mark, [result]);
    return result;
  }

  /** Holds an edge for good. */
  pin(f: Edge): Edge {
    this.pinned.push(f);
    return f;
  }

  /** Returns how many nodes are left. */
  collect(): number {
    const { table } = this;
    this.peak = Math.max(this.peak, table.used);
    table.collect(this.roots());
    this.collectAt = this.collectFrom && Math.max(this.collectFrom, 3 * table.used);
    return table.used;
  }

  reorder(effort = SIFT_EFFORT): void {
    const { table, blocks } = this;
    table.ceiling = this.maxNodes;
    try {
      const budget = effort * Math.max(this.collect(), FIRST_REORDERING);
      sift(table, this.roots(), blocks, budget, (amount) => this.limits.work(amount));
    } finally {
      this.adoptOrder();
    }
    this.reorderAt = Math.max(this.reorderAt, 2 * table.used);
  }

  /** Runs one operation on the table, and holds its result. If the table fills, it makes room and starts again. */
  run(operation: () => Edge): Edge {
    const { table } = this;
    if (table.used > Math.min(this.collectAt, this.reorders ? 4 * this.reorderAt : Infinity)) {
      if (this.collect() > this.reorderAt && this.reorders) this.reorder();
    }
    for (let hasCollected = false; ; hasCollected = true) {
      table.ceiling = Math.min(this.maxNodes, this.reorders ? 8 * this.reorderAt : Infinity);
      try {
        const result = this.hold(operation());
        this.peak = Math.max(this.peak, table.used);
        return result;
      } catch (error) {
        if (!(error instanceof TableFull)) throw error;
      }
      const isAtLimit = table.ceiling === this.maxNodes;
      // Going on with little room would spend all the time collecting.
      if (isAtLimit && (hasCollected || this.collect() > 0.9 * this.maxNodes))
        throw new NodeLimitError(
          `the diagrams passed ${withCommas(this.maxNodes)} nodes, which --max-nodes can raise`,
        );
      if (isAtLimit) continue;
      this.reorder();
      this.reorderAt *= 2;
    }
  }

  private adoptOrder(): void {
    this.blocks
      .flat()
      .forEach((variable, level) => (this.levelOf[(this.variableAt[level] = variable)] = level));
    this.orders++;
  }

  private roots(): Int32Array[] {
    return [this.held.view(), this.pinned.view()];
  }
}
