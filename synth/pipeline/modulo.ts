// Modulo scheduling. Each operation on a shared unit gets a slot, which is its step modulo the interval; the steps
// then follow as the least that satisfy the constraints. The slots are searched depth first, earliest first.
import { delayOf, fitsClock, SHARING_DELAY } from '../schedule/delays.js';
import { classOf, occupancyOf, type Resources, type UnitClass } from '../schedule/resources.js';
import type { Body, Item, Operation } from './body.js';
import { lengthOf, needsOf, type Constraint, type Needs } from './constraints.js';
import { grouped } from './groups.js';
import { withFewerRegisters } from './sink.js';

export interface ModuloSchedule {
  readonly body: Body;
  readonly resources: Resources;
  readonly ii: number;
  /** From 0. */
  readonly stepOf: ReadonlyMap<Item, number>;
  readonly steps: number;
  /** The steps that it would take if no unit were shared. */
  readonly lowerBound: number;
  /** What keeps an item from an earlier step, if anything but its unit does. */
  readonly reasonOf: ReadonlyMap<Item, Constraint | undefined>;
  /** Each operation of a class is in one unit. */
  readonly units: readonly { readonly unitClass: UnitClass; readonly operations: readonly Operation[] }[];
  /** The longest logic between two registers, in nanoseconds. */
  readonly delay: number;
}

export type Failure = Readonly<
  /** A cycle of constraints is longer than the interval. `from` holds up `item` of the next iteration. */
  | { kind: 'recurrence'; item: Item; from: Item; across: NonNullable<Constraint['across']> }
  | { kind: 'exit' | 'slots' }
  | { kind: 'clock'; item: Item; delay: number }
>;

/** Constraints looked at before the search for slots gives up. */
const BUDGET = 30_000_000;

export function operationsByClass({ items }: Body): Map<UnitClass, Operation[]> {
  const operations = items.filter(
    (item): item is Operation => item.kind === 'operation' && !!classOf(item.value),
  );
  return grouped(operations, ({ value }) => classOf(value)!);
}

/** A unit's occupancy must be at most `ii`. */
export function moduloSchedule(body: Body, ii: number, resources: Resources): ModuloSchedule | Failure {
  return new Scheduler(body, ii, resources).run();
}

interface Task extends Needs {
  readonly item: Item;
  readonly before: readonly (Constraint & { readonly task: number })[];
  readonly delay: number;
}

class Scheduler {
  private readonly tasks: readonly Task[];
  private readonly needs: ReadonlyMap<Item, Needs>;
  private readonly shared: Operation[];
  private readonly numbers: ReadonlyMap<Item, number>;
  private steps: Int32Array;
  /** When in its last step each task's result is there. */
  private readonly arrivals: Float64Array;
  /** The constraint that last moved each task. */
  private readonly reasons: (Task['before'][number] | undefined)[] = [];
  private readonly slots = new Map<number, number>();
  /** For each shared unit, the operation in each slot. */
  private readonly tables = new Map<UnitClass, Map<number, Operation>[]>();
  private budget = BUDGET;

  constructor(
    private readonly body: Body,
    private readonly ii: number,
    private readonly resources: Resources,
  ) {
    this.shared = [...operationsByClass(body)].flatMap(([unitClass, operations]) =>
      operations.length > (resources.units[unitClass] ?? Infinity) ? operations : [],
    );
    const shared = new Set<Item>(this.shared);
    // A shared unit's result is not steady while its step is held, and a chain through it could close a loop.
    const needs = (this.needs = needsOf(
      body,
      resources,
      (item) => resources.clock !== undefined && !shared.has(item),
    ));
    this.numbers = new Map(body.items.map((item, i) => [item, i]));
    this.tasks = body.items.map((item) => ({
      ...needs.get(item)!,
      item,
      before: needs
        .get(item)!
        .constraints.map((constraint) => ({ ...constraint, task: this.numbers.get(constraint.from)! })),
      delay:
        item.kind === 'operation'
          ? delayOf(item.value, resources) + (shared.has(item) ? SHARING_DELAY : 0)
          : 0,
    }));
    this.steps = new Int32Array(this.tasks.length);
    this.arrivals = new Float64Array(this.tasks.length);
  }

  run(): ModuloSchedule | Failure {
    const { body, resources, tasks } = this;
    const slow = tasks.find(({ wiring, delay }) => !fitsClock(wiring + delay, resources));
    if (slow) return { kind: 'clock', item: slow.item, delay: slow.wiring + slow.delay };
    const moving = this.settle();
    if (moving >= 0) return this.recurrenceBehind(moving);
    if (!this.decidesInTime()) return { kind: 'exit' };
    const lowerBound = this.length();
    const earliest = (operation: Operation): number => this.steps[this.numbers.get(operation)!];
    if (!this.place(this.shared.toSorted((a, b) => earliest(a) - earliest(b)))) return { kind: 'slots' };

    const length = this.length();
    const fixed = new Set<Item>(this.shared);
    this.steps = Int32Array.from(
      withFewerRegisters(body, this.needs, [...this.steps], { ii: this.ii, length, fixed, resources }),
    );
    this.settle();

    const stepOf = new Map(body.items.map((item, i) => [item, this.steps[i]]));
    const steps = this.length();
    const units = [...operationsByClass(body)].flatMap(([unitClass, all]) => {
      const tables = this.tables.get(unitClass);
      const groups =
        tables?.map((table) => [...new Set(table.values())]) ?? all.map((operation) => [operation]);
      return groups.map((operations) => ({ unitClass, operations }));
    });
    const delay = this.arrivals.reduce((a, b) => Math.max(a, b), 0);
    const bound = ({ from, lag, across }: Constraint): number =>
      stepOf.get(from)! + lag - (across ? this.ii : 0);
    const reasonOf = new Map(
      tasks.map(({ item, constraints }) => {
        const tightest = constraints.reduce((a, b) => (bound(b) > bound(a) ? b : a), constraints[0]);
        return [item, stepOf.get(item)! > 0 ? tightest : undefined];
      }),
    );
    return {
      body,
      resources,
      ii: Math.min(this.ii, steps),
      stepOf,
      steps,
      lowerBound,
      reasonOf,
      units,
      delay,
    };
  }

  private length(): number {
    return this.tasks.reduce(
      (most, { item }, i) => Math.max(most, this.steps[i] + lengthOf(item, this.resources)),
      1,
    );
  }

  /** Moves tasks later until all constraints hold. Returns -1, or a task that would move for ever. */
  private settle(): number {
    const { tasks } = this;
    let moved = -1;
    for (let passes = 2 * tasks.length + 2; passes > 0; passes--) {
      moved = -1;
      for (let i = 0; i < tasks.length; i++) if (this.push(i)) moved = i;
      if (moved < 0) break;
    }
    return moved;
  }

  private push(index: number): boolean {
    const { steps, ii, resources } = this;
    const { before, wiring, delay } = this.tasks[index];
    const old = steps[index];
    this.budget -= before.length + 1;
    for (const constraint of before) {
      const least = steps[constraint.task] + constraint.lag - (constraint.across ? ii : 0);
      if (least > steps[index]) [steps[index], this.reasons[index]] = [least, constraint];
    }
    const slot = this.slots.get(index);
    for (;;) {
      if (slot !== undefined) steps[index] += (((slot - steps[index]) % ii) + ii) % ii;
      let arrival = wiring;
      let latest: Task['before'][number] | undefined;
      for (const constraint of before) {
        const { task, from } = constraint;
        if (constraint.wiring === undefined || steps[task] + lengthOf(from, resources) - 1 < steps[index])
          continue;
        if (this.arrivals[task] + constraint.wiring > arrival)
          [arrival, latest] = [this.arrivals[task] + constraint.wiring, constraint];
      }
      this.arrivals[index] = arrival + delay;
      if (!latest || fitsClock(arrival + delay, resources)) break;
      steps[index]++;
      this.reasons[index] = latest;
    }
    return steps[index] !== old;
  }

  /** The next iteration may start only once it is known that there is one. */
  private decidesInTime(): boolean {
    const { leaves } = this.body;
    return !leaves || this.steps[this.numbers.get(leaves)!] <= this.ii;
  }

  private recurrenceBehind(moving: number): Failure {
    let task = moving;
    for (let left = this.tasks.length; left > 0; left--) task = this.reasons[task]?.task ?? task;
    for (let left = this.tasks.length; left > 0 && this.reasons[task]; left--) {
      const { from, across, task: before } = this.reasons[task]!;
      if (across) return { kind: 'recurrence', item: this.tasks[task].item, from, across };
      task = before;
    }
    return { kind: 'slots' };
  }

  private place(operations: readonly Operation[]): boolean {
    const open = operations.slice(0, 1).map((operation) => this.placements(operation));
    while (open.length > 0 && this.budget > 0) {
      if (open.at(-1)!.next().done) open.pop();
      else if (open.length === operations.length) return true;
      else open.push(this.placements(operations[open.length]));
    }
    return operations.length === 0;
  }

  /** Puts an operation in each slot that leaves the constraints satisfiable, in turn. */
  private *placements(operation: Operation): Generator<void> {
    const { ii, resources } = this;
    const index = this.numbers.get(operation)!;
    const unitClass = classOf(operation.value)!;
    const occupancy = occupancyOf(operation.value, resources);
    const tables = this.tables.get(unitClass) ?? this.tables.set(unitClass, []).get(unitClass)!;
    const limit = resources.units[unitClass]!;
    const unplaced = this.shared.filter(
      (other) => classOf(other.value) === unitClass && !this.slots.has(this.numbers.get(other)!),
    ).length;
    const earlier = this.steps;
    for (let step = earlier[index]; step < earlier[index] + ii && this.budget > 0; step++) {
      const taken = Array.from({ length: occupancy }, (_, i) => (step + i) % ii);
      const fitting = tables.find((table) => taken.every((slot) => !table.has(slot)));
      if (!fitting && tables.length === limit) continue;
      const table = fitting ?? tables[tables.push(new Map()) - 1];
      for (const slot of taken) table.set(slot, operation);
      const room = tables.reduce((sum, other) => sum + roomIn(other, ii, occupancy), 0);
      this.slots.set(index, step % ii);
      this.steps = earlier.slice();
      const fits = room + (limit - tables.length) * Math.floor(ii / occupancy) >= unplaced - 1;
      if (fits && this.settle() < 0 && this.decidesInTime()) yield;
      this.slots.delete(index);
      for (const slot of taken) table.delete(slot);
      if (!fitting) tables.pop();
    }
    this.steps = earlier;
  }
}

/** How many more operations fit into the gaps of a unit's table. */
function roomIn(table: ReadonlyMap<number, Operation>, ii: number, occupancy: number): number {
  const taken = [...table.keys()].sort((a, b) => a - b);
  return taken.reduce(
    (room, slot, i) => room + Math.floor(((taken[i + 1] ?? taken[0] + ii) - slot - 1) / occupancy),
    0,
  );
}
