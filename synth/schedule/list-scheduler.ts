// List scheduling: whatever heads the longest chain goes first, to the earliest step with a free unit.
// With units unlimited, that is the as-soon-as-possible schedule.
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
import { sourcesOf, type Computed, type Value } from '../flow/values.js';
import { Chains } from './chains.js';
import { placeOperations, type Placement } from './placement.js';
import { classOf, isSequential, latencyOf, occupancyOf, type Resources } from './resources.js';
import type { BlockSchedule, Schedule } from './schedule.js';

type Item = Event | Computed;

/** What a block takes over from the blocks before it. */
interface Entry {
  readonly first: number;
  /** The first step that its own items may take. A select keeps its step to itself. */
  readonly earliest: number;
  /** The operations that hold a unit in the step `first`. */
  readonly running: readonly Computed[];
  /** The last step so far that can stall. */
  readonly lastStall: number;
}

/** Operations that are kept `apart` are chained to nothing, and do not share a step with a test that leads to them. */
export function listSchedule(
  flow: Flow,
  resources: Resources,
  apart: ReadonlySet<Computed> = new Set(),
): Schedule {
  const scheduler = new ListScheduler(resources, apart);
  for (const region of flow.regions) scheduler.region(region);
  return { flow, resources, blocks: scheduler.blocks, start: scheduler.start, apart, steps: scheduler.steps };
}

class ListScheduler {
  readonly blocks = new Map<Block, BlockSchedule>();
  readonly start = new Map<Item, number>();
  steps = 0;
  /** The event that receives each input. */
  private readonly receivers = new Map<Value, Event>();

  private readonly chains: Chains;

  constructor(
    private readonly resources: Resources,
    private readonly apart: ReadonlySet<Computed>,
  ) {
    this.chains = new Chains(resources, apart);
  }

  region(region: Region): void {
    const placed = placeOperations(region);
    const first = this.steps + 1;
    const entries = new Map<Block, Entry>([
      [region.root, { first, earliest: first, running: [], lastStall: 0 }],
    ]);
    for (const block of preorder(region.root)) {
      const next = this.block(block, placed.get(block)!, entries.get(block)!, block === region.root);
      this.steps = Math.max(this.steps, next.first);
      if (block.end.kind !== 'jump') for (const outcome of block.end.outcomes) entries.set(outcome, next);
    }
  }

  private block(block: Block, { due, optional }: Placement, entry: Entry, isRoot: boolean): Entry {
    const { events, end } = block;
    const operations = due.filter((operation) => !this.start.has(operation));
    const units = new UnitTable(this.resources);
    for (const operation of entry.running) units.hold(operation, entry.first, 1);
    for (const event of events) this.receive(event);

    let last = entry.first;
    let { lastStall } = entry;
    for (const item of this.byUrgency([...events, ...operations])) {
      let step: number;
      if ('operator' in item) {
        step = units.firstFree(item, this.ready(item, entry, isRoot));
        units.hold(item, step);
      } else step = this.chains.controlStep(readsOfEvent(item), this.after(item.after, entry.earliest));
      this.place(item, step);
      last = Math.max(last, step + this.length(item) - 1);
      if (!('operator' in item) || isSequential(item, this.resources)) lastStall = Math.max(lastStall, step);
    }

    if (end.kind === 'jump') {
      last = this.chains.jumpStep(end.args, last);
      this.deferUpdates(block, end.args, operations, last, units);
      if (end.pause) {
        // A pause is a step more than the block would have had, unless it is all that its region does.
        const alone = isRoot && events.length + operations.length === 0;
        last = this.chains.controlStep(readsOfEvent(end.pause), alone ? last : last + 1);
        this.start.set(end.pause, last);
      }
    } else {
      last = this.chains.controlStep(
        readsOfDecision(end),
        Math.max(last, entry.earliest, end.kind === 'select' ? lastStall + 1 : 0),
      );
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
    return { first: last, earliest: end.kind === 'select' ? last + 1 : last, running, lastStall };
  }

  private ready(operation: Computed, { first, earliest }: Entry, isRoot: boolean): number {
    return this.chains.operationStep(operation, !isRoot && this.apart.has(operation) ? first + 1 : earliest);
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
      if (this.resources.clock !== undefined && this.chains.jumpStep(args, last) > last)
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

/** How many units of each class one block uses in each step. */
class UnitTable {
  private readonly used = {
    alu: new Map<number, number>(),
    mul: new Map<number, number>(),
    div: new Map<number, number>(),
  };

  constructor(private readonly resources: Resources) {}

  isFree(operation: Computed, step: number): boolean {
    const unitClass = classOf(operation);
    return (
      !unitClass || (this.used[unitClass].get(step) ?? 0) < (this.resources.units[unitClass] ?? Infinity)
    );
  }

  hold(operation: Computed, first: number, steps = occupancyOf(operation, this.resources)): void {
    const unitClass = classOf(operation);
    const used = unitClass && this.used[unitClass];
    for (let step = first; used && step < first + steps; step++) used.set(step, (used.get(step) ?? 0) + 1);
  }

  firstFree(operation: Computed, earliest: number): number {
    const steps = occupancyOf(operation, this.resources);
    let first = earliest;
    for (let step = first; step < first + steps; step++) if (!this.isFree(operation, step)) first = step + 1;
    return first;
  }
}
