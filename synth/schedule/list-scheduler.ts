// List scheduling: whatever heads the longest chain goes first, to the earliest step with a free unit.
// With units unlimited, that is the as-soon-as-possible schedule. Where units were short, the exact scheduler has a try.
import {
  preorder,
  readsOfBlock,
  readsOfDecision,
  readsOfEvent,
  type Block,
  type Event,
  type Flow,
  type Region,
} from '../flow/flow.js';
import { sourcesOf, type Computed, type Memory, type Value } from '../flow/values.js';
import { blockProblem, type Entry, type Item } from './block-problem.js';
import { BlockSearch } from './block-search.js';
import { Chains } from './chains.js';
import { placeOperations, type Placement } from './placement.js';
import { isSequential, latencyOf, occupancyOf, poolOf, type Resources } from './resources.js';
import { NO_CUTS, type BlockSchedule, type Cuts, type Schedule } from './schedule.js';

/** A block's own items in their steps. */
interface Layout {
  readonly units: UnitTable;
  /** The step of its decision or jump, leaving out a wait before that. */
  readonly last: number;
  readonly lastStall: number;
  /** Whether anything is later than its data and the order of events ask. */
  readonly contended: boolean;
}

export function listSchedule(
  flow: Flow,
  resources: Resources,
  cuts = NO_CUTS,
  search = new BlockSearch(),
): Schedule {
  const scheduler = new ListScheduler(resources, cuts, search);
  for (const region of flow.regions) scheduler.region(region);
  const { blocks, start, steps, lowerBound } = scheduler;
  return { flow, resources, blocks, start, cuts, steps, lowerBound };
}

class ListScheduler {
  readonly blocks = new Map<Block, BlockSchedule>();
  readonly start = new Map<Item, number>();
  steps = 0;
  lowerBound = 0;
  /** The event that receives each input. */
  private readonly receivers = new Map<Value, Event>();
  private readonly chains: Chains;

  constructor(
    private readonly resources: Resources,
    private readonly cuts: Cuts,
    private readonly search: BlockSearch,
  ) {
    this.chains = new Chains(resources, cuts);
  }

  region(region: Region): void {
    const placed = placeOperations(region);
    const first = this.steps + 1;
    const entries = new Map<Block, Entry>([
      [region.root, { first, earliest: first, running: [], lastStall: 0, excess: 0 }],
    ]);
    let fewest = 1;
    for (const block of preorder(region.root)) {
      const next = this.block(block, placed.get(block)!, entries.get(block)!, block === region.root);
      this.steps = Math.max(this.steps, next.first);
      fewest = Math.max(fewest, next.first - next.excess - first + 1);
      if (block.end.kind !== 'jump') for (const outcome of block.end.outcomes) entries.set(outcome, next);
    }
    this.lowerBound += fewest;
  }

  private block(block: Block, { due, optional }: Placement, entry: Entry, isRoot: boolean): Entry {
    const { events, end } = block;
    const operations = due.filter((operation) => !this.start.has(operation));
    for (const event of events) this.receive(event);
    const [layout, excess] = this.shortestLayout(block, operations, entry, isRoot);
    const { units } = layout;
    let { last, lastStall } = layout;

    if (end.kind === 'jump') {
      this.deferUpdates(block, end.args, operations, last, units);
      if (end.pause) {
        // A pause is a step more than the block would have had, unless it is all that its region does.
        const alone = isRoot && events.length + operations.length === 0;
        last = this.chains.firstStep('control', readsOfEvent(end.pause), alone ? last : last + 1);
        this.start.set(end.pause, last);
      }
    } else {
      for (const operation of this.byUrgency(optional.filter((candidate) => !this.start.has(candidate)))) {
        if (this.fitBefore(operation, entry, isRoot, last, units)) operations.push(operation);
      }
      for (const { event } of end.kind === 'select' ? end.arms : []) {
        this.receive(event);
        this.place(event, (lastStall = last));
      }
    }
    this.blocks.set(block, { first: entry.first, last, operations: operations.sort((a, b) => a.id - b.id) });
    const running = [...entry.running, ...operations].filter(
      (operation) => this.start.get(operation)! + occupancyOf(operation, this.resources) > last,
    );
    const earliest = end.kind === 'select' ? last + 1 : last;
    return { first: last, earliest, running, lastStall, excess: entry.excess + excess };
  }

  /** Also returns by how many steps it may be too long. The list's own is kept on a tie, as it needs fewer registers. */
  private shortestLayout(
    block: Block,
    operations: readonly Computed[],
    entry: Entry,
    isRoot: boolean,
  ): [Layout, number] {
    // The stores come last, so that every load finds the version that the region was entered with.
    const stores = block.end.kind === 'jump' ? (block.end.stores ?? []) : [];
    const others = this.byUrgency([
      ...block.events,
      ...operations.filter(({ operator }) => operator !== 'store'),
    ]);
    const items = [...others, ...stores];
    let layout = this.layOut(block, items, entry, isRoot);
    if (!layout.contended) return [layout, 0];

    const listed = layout.last;
    const past = { start: this.start, arrivals: this.chains.arrivals };
    const problem = blockProblem(block, items, entry, past, this.resources);
    const { start, lowerBound } = this.search.shorterThan(listed - entry.first + 1, problem);
    if (start) {
      const wanted = new Map(items.map((item, i) => [item, entry.first + start[i]]));
      const order = others.toSorted((a, b) => wanted.get(a)! - wanted.get(b)!);
      layout = this.layOut(block, [...order, ...stores], entry, isRoot, wanted);
      if (layout.last >= listed) layout = this.layOut(block, items, entry, isRoot);
    }
    const excess = layout.last - entry.first + 1 - lowerBound;
    if (excess < 0) throw new Error('a schedule is shorter than its lower bound');
    return [layout, excess];
  }

  /** Puts each item, in order, in the first step that suits it and is no earlier than the `wanted` one. */
  private layOut(
    { end }: Block,
    items: readonly Item[],
    entry: Entry,
    isRoot: boolean,
    wanted?: ReadonlyMap<Item, number>,
  ): Layout {
    const units = new UnitTable(this.resources);
    for (const operation of entry.running) units.hold(operation, entry.first, 1);
    const lastAccess = new Map<Memory | undefined, number>();
    let [last, lastStall, contended] = [entry.first, entry.lastStall, false];
    for (const item of items) {
      let step: number;
      if ('operator' in item) {
        const previous = lastAccess.get(item.memory) ?? 0;
        const ready = Math.max(this.ready(item, entry, isRoot), item.operator === 'store' ? previous + 1 : 0);
        step = units.firstFree(item, Math.max(ready, wanted?.get(item) ?? 0));
        contended ||= step > ready || this.cuts.before.has(item) || this.cuts.after.has(item);
        if (item.memory) lastAccess.set(item.memory, Math.max(step, previous));
        units.hold(item, step);
      } else
        step = this.chains.firstStep('control', readsOfEvent(item), this.after(item.after, entry.earliest));
      this.place(item, step);
      last = Math.max(last, step + this.length(item) - 1);
      if (!('operator' in item) || isSequential(item, this.resources)) lastStall = Math.max(lastStall, step);
    }
    if (end.kind === 'jump') last = this.chains.firstStep('jump', end.args, last);
    else {
      const free = Math.max(last, entry.earliest, end.kind === 'select' ? lastStall + 1 : 0);
      last = this.chains.firstStep('control', readsOfDecision(end), free);
    }
    return { units, last, lastStall, contended };
  }

  private ready(operation: Computed, { first, earliest }: Entry, isRoot: boolean): number {
    const from = !isRoot && this.cuts.before.has(operation) ? first + 1 : earliest;
    return this.chains.firstStep(operation, operation.operands, from);
  }

  private place(item: Item, step: number): void {
    this.start.set(item, step);
    if ('operator' in item) this.chains.started(item, step);
    else if (item.kind === 'input') for (const value of item.values) this.chains.received(value, step);
  }

  /** Work for one branch is done ahead of the decision only if it is over by then. */
  private fitBefore(
    operation: Computed,
    entry: Entry,
    isRoot: boolean,
    decision: number,
    units: UnitTable,
  ): boolean {
    const producers = this.predecessors(operation);
    if (!producers.every((producer) => this.start.has(producer))) return false;
    const step = units.firstFree(operation, this.ready(operation, entry, isRoot));
    if (step + this.length(operation) > decision) return false;
    units.hold(operation, step);
    this.place(operation, step);
    return true;
  }

  /** Moves an update such as `n + 1` to the jump's step, where it goes straight into its parameter's register. */
  private deferUpdates(
    block: Block,
    args: readonly Value[],
    operations: readonly Computed[],
    last: number,
    units: UnitTable,
  ): void {
    const readEarlier = new Set(
      sourcesOf([...readsOfBlock(block), ...operations.flatMap(({ operands }) => operands)]),
    );
    for (const operation of operations) {
      const simple =
        !operation.memory &&
        this.length(operation) === 1 &&
        !isSequential(operation, this.resources) &&
        sourcesOf(operation.operands).length === 1;
      if (
        !simple ||
        readEarlier.has(operation) ||
        this.start.get(operation) === last ||
        !units.isFree(operation, last)
      )
        continue;
      const step = this.start.get(operation)!;
      this.place(operation, last);
      if (this.resources.clock !== undefined && this.chains.firstStep('jump', args, last) > last)
        this.place(operation, step);
      else units.hold(operation, last, 1);
    }
  }

  /** Every item comes after its predecessors, because their chains are longer. */
  private byUrgency<Kind extends Item>(items: readonly Kind[]): Kind[] {
    const tails = new Map<Item, number>(items.map((item) => [item, 0]));
    const chain = (item: Item): number =>
      tails.get(item)! + ('operator' in item ? this.chains.weight(item) : 1);
    for (const item of items.toSorted((a, b) => b.id - a.id)) {
      for (const before of this.predecessors(item))
        if (tails.has(before)) tails.set(before, Math.max(tails.get(before)!, chain(item)));
    }
    return items.toSorted((a, b) => chain(b) - chain(a) || a.id - b.id);
  }

  /** Visible events keep their order. Everything else waits only for its data. */
  private predecessors(item: Item): Item[] {
    return 'operator' in item
      ? this.producers(item.operands)
      : [...item.after, ...this.producers(readsOfEvent(item))];
  }

  private producers(values: readonly Value[]): Item[] {
    return sourcesOf(values).flatMap((source): Item | [] =>
      source.kind === 'operation' ? source : (this.receivers.get(source) ?? []),
    );
  }

  private after(items: readonly Item[], earliest: number): number {
    return items.reduce((step, item) => Math.max(step, this.start.get(item)! + this.length(item)), earliest);
  }

  private length(item: Item): number {
    return 'operator' in item ? latencyOf(item, this.resources) : 1;
  }

  private receive(event: Event): void {
    if (event.kind === 'input') for (const value of event.values) this.receivers.set(value, event);
  }
}

/** How many of each pool's units one block uses in each step. */
class UnitTable {
  private readonly used = new Map<unknown, Map<number, number>>();

  constructor(private readonly resources: Resources) {}

  isFree(operation: Computed, step: number): boolean {
    const pool = poolOf(operation, this.resources);
    return !pool || (this.used.get(pool.key)?.get(step) ?? 0) < pool.size;
  }

  hold(operation: Computed, first: number, steps = occupancyOf(operation, this.resources)): void {
    const pool = poolOf(operation, this.resources);
    if (!pool) return;
    const used = this.used.get(pool.key) ?? new Map<number, number>();
    this.used.set(pool.key, used);
    for (let step = first; step < first + steps; step++) used.set(step, (used.get(step) ?? 0) + 1);
  }

  firstFree(operation: Computed, earliest: number): number {
    const steps = occupancyOf(operation, this.resources);
    let first = earliest;
    for (let step = first; step < first + steps; step++) if (!this.isFree(operation, step)) first = step + 1;
    return first;
  }
}
