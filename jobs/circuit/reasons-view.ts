// Why each thing is in its step. It reads only the finished schedule, so it holds for any scheduler.
import { readsOfDecision, readsOfEvent, type Block, type Event } from '../../synth/flow/flow.js';
import { sourcesOf, type Computed, type Value } from '../../synth/flow/values.js';
import { Chains, type Obstacle } from '../../synth/schedule/chains.js';
import { definedIn, lineage, type Phase, type State } from '../../synth/schedule/machine.js';
import { isLoad, isSequential, latencyOf, occupancyOf, poolOf } from '../../synth/schedule/resources.js';
import type { Schedule } from '../../synth/schedule/schedule.js';
import type { ControllerDesign } from '../../synth/design.js';

/** A block stands for its decision or its jump. */
export type Scheduled = Event | Computed | Block;

export interface Constraint {
  /** The first step that it allows. */
  readonly step: number;
  /** Completes a sentence about the constrained item. */
  readonly text: string;
  readonly after?: Scheduled;
}

const OBSTACLES: Readonly<Record<Exclude<Obstacle['kind'], 'clock'>, string>> = {
  sharing: 'a chain would close a loop, or make too long a path, through a shared unit',
  steps: 'a division or an operation of several steps is never chained',
  port: 'an output or a test is never chained to an input',
};

const isBlock = (item: Scheduled): item is Block => 'horizon' in item;
const isOperation = (item: Scheduled): item is Computed => 'operator' in item;

export class Reasons {
  private readonly schedule: Schedule;
  private readonly receivers = new Map<Value, Event>();
  /** The decision that leads to each block but a region's first, and for a choice, the event that makes it. */
  private readonly ways = new Map<Block, { from: Block; arm?: Event }>();
  private readonly previous = new Map<State, Phase>();
  private readonly chains: Chains;

  constructor(
    private readonly design: ControllerDesign,
    private readonly labelOf: (item: Scheduled) => string,
  ) {
    const { schedule, states } = design.binding.machine;
    this.schedule = schedule;
    for (const block of schedule.blocks.keys()) {
      const { end, events } = block;
      const arms = end.kind === 'select' ? end.arms.map(({ event }) => event) : [];
      for (const event of [...events, ...arms])
        if (event.kind === 'input') for (const value of event.values) this.receivers.set(value, event);
      if (end.kind !== 'jump')
        end.outcomes.forEach((next, i) => this.ways.set(next, { from: block, arm: arms[i] }));
    }
    this.chains = new Chains(schedule.resources, schedule.cuts);
    for (const phase of states.flatMap(({ phases }) => phases)) {
      if (phase.end.kind === 'next') this.previous.set(phase.end.state, phase);
      for (const value of definedIn(phase))
        if (value.kind === 'input') this.chains.received(value, phase.state.step);
      for (const operation of phase.starting) this.chains.started(operation, phase.state.step);
    }
  }

  /** The tightest constraint on an item that starts in `phase`. Of equals, the first listed explains most. */
  of(item: Scheduled, phase: Phase): Constraint {
    const { step } = phase.state;
    const bounds = [
      ...this.ownBounds(item, phase),
      this.entry(phase, isBlock(item) && item.end.kind === 'jump'),
    ];
    const tightest = bounds.reduce(
      (best, bound) => (bound.step > best.step && bound.step <= step ? bound : best),
      { step: 0, text: '' },
    );
    if (tightest.step === step) return tightest;
    const isPostponed = this.schedule.postponed?.has(item as Computed);
    const held =
      isOperation(item) &&
      !isPostponed &&
      (this.unitsBusy(item, phase, tightest.step) ?? this.deferred(item, phase));
    if (held) return held;
    const why = isPostponed
      ? 'it is put off until it is read, which makes the circuit smaller'
      : 'the scheduler chose a later one';
    const text = `could be as early as step ${tightest.step}, since it ${tightest.text}; ${why}`;
    return { ...tightest, text };
  }

  private ownBounds(item: Scheduled, phase: Phase): Constraint[] {
    const { end } = phase.block;
    if (isOperation(item))
      return [
        ...this.data(item.operands, item),
        ...this.afterTest(item, phase),
        ...this.afterAccesses(item, phase),
      ];
    if (isBlock(item) && end.kind === 'jump')
      return [
        ...this.workInStep(phase, 'hands over as soon as all before it is done'),
        ...this.data(end.args, 'jump'),
      ];
    if (
      end.kind !== 'jump' &&
      (isBlock(item) || (end.kind === 'select' && end.arms.some(({ event }) => event === item)))
    )
      return [
        ...this.data(readsOfDecision(end), 'control'),
        ...(end.kind === 'select' ? this.afterStall(phase) : []),
        ...this.workInStep(phase, 'is decided once all before it is done'),
      ];
    const event = item as Event;
    const order = event.after.map((before) =>
      this.following(
        before,
        `follows ${this.name(before)} in the source, and visible events keep their order`,
      ),
    );
    return [
      ...this.data(readsOfEvent(event), 'control'),
      ...order,
      ...(event.kind === 'pause' ? this.ownStep(phase) : []),
    ];
  }

  /** A wait before a call comes one step after the block's last work or, without any, after its decision. */
  private ownStep({ state }: Phase): Constraint[] {
    const before = this.previous.get(state);
    if (!before) return [];
    const [work] = this.workInStep(before, 'takes a step of its own once all before it is done');
    const { step, text, after } = work ?? this.entry(before, true);
    return [{ step: step + 1, text: work ? text : `${text}, and takes a step of its own`, after }];
  }

  private name(item: Scheduled): string {
    return `‘${this.labelOf(item)}’`;
  }

  private following(item: Event | Computed, text: string): Constraint {
    const steps = isOperation(item) ? latencyOf(item, this.schedule.resources) : 1;
    return { step: this.schedule.start.get(item)! + steps, text, after: item };
  }

  private data(values: readonly Value[], reader: Computed | 'control' | 'jump'): Constraint[] {
    const { clock } = this.schedule.resources;
    return sourcesOf(values).flatMap((source) => {
      const producer = source.kind === 'operation' ? source : this.receivers.get(source);
      if (!producer) return [];
      const [first, last] = [this.schedule.start.get(producer)!, this.following(producer, '').step - 1];
      const when = last > first ? `steps ${first} to ${last}` : `step ${last}`;
      const verb = isOperation(producer) ? 'computed' : 'received';
      const made = `${this.design.rtl.labels.name(source)}, which is ${verb} in ${when}`;
      const obstacle = this.chains.obstacle(source, reader, values);
      if (!obstacle && isLoad(source))
        return {
          step: last,
          text: `needs ${this.design.rtl.labels.name(source)}, whose address goes to the RAM in step ${first}`,
          after: producer,
        };
      if (!obstacle) return { step: last, text: `is chained to ${made}`, after: producer };
      if (clock === undefined) return this.following(producer, `needs ${made}`);
      const why =
        obstacle.kind === 'clock'
          ? `a chain would take ${obstacle.period} ns, and the clock's period is ${clock}`
          : OBSTACLES[obstacle.kind];
      return this.following(producer, `needs ${made}; ${why}`);
    });
  }

  private afterAccesses(store: Computed, { block }: Phase): Constraint[] {
    if (store.operator !== 'store') return [];
    return this.schedule.blocks.get(block)!.operations.flatMap((access) => {
      if (access.memory !== store.memory || (access.operator === 'store' && access.id >= store.id)) return [];
      const why =
        access.operator === 'load'
          ? 'which must find the old contents'
          : 'and a RAM takes one write in a step';
      return {
        step: this.schedule.start.get(access)! + 1,
        text: `follows ${this.name(access)}, ${why}`,
        after: access,
      };
    });
  }

  /** A test would have to drive the multiplexers of a shared unit. */
  private afterTest(operation: Computed, { block }: Phase): Constraint[] {
    const way = this.ways.get(block);
    if (way?.from.end.kind !== 'branch' || !this.schedule.cuts.before.has(operation)) return [];
    const text = `comes a step after the test ${this.name(way.from)}; ${OBSTACLES.sharing}`;
    return [{ step: this.schedule.blocks.get(block)!.first + 1, text, after: way.from }];
  }

  /** A block ends with the last of its work. An update that was moved there does not count. */
  private workInStep(phase: Phase, text: string): Constraint[] {
    const { step } = phase.state;
    const work = [
      ...phase.events,
      ...phase.finishing.filter((operation) => !this.isDeferred(operation, phase)),
    ];
    return work
      .slice(0, 1)
      .map((after) => ({ step, text: `${text}, the last of which is ${this.name(after)}`, after }));
  }

  /** A choice among inputs cannot share a step with anything else that may wait. */
  private afterStall(phase: Phase): Constraint[] {
    const before = this.previous.get(phase.state);
    const stalls = (before ? lineage(before) : []).flatMap(({ events, starting }) => [
      ...events,
      ...starting.filter((operation) => isSequential(operation, this.schedule.resources)),
    ]);
    return stalls
      .slice(0, 1)
      .map((stall) =>
        this.following(stall, `is part of a choice, which cannot share a step with ${this.name(stall)}`),
      );
  }

  private entry({ block, state: { region } }: Phase, isJump: boolean): Constraint {
    const { first } = this.schedule.blocks.get(block)!;
    const way = this.ways.get(block);
    if (!way) return { step: first, text: `waits for nothing: ${region.name} starts in step ${first}` };
    if (way.from.end.kind === 'branch')
      return {
        step: first,
        text: `depends on the test ${this.name(way.from)}, which is made in step ${first}`,
        after: way.from,
      };
    return {
      step: isJump ? first : first + 1,
      text: `follows the choice that is made in step ${first}`,
      after: way.arm,
    };
  }

  /** Looks back for the last step, since its operands were ready, in which every unit of its class was taken. */
  private unitsBusy(operation: Computed, phase: Phase, ready: number): Constraint | undefined {
    const { resources } = this.schedule;
    const { key, size: limit } = poolOf(operation, resources) ?? {};
    let before = this.previous.get(phase.state);
    for (let left = occupancyOf(operation, resources); limit && before && left > 0; left--) {
      const holders = lineage(before).flatMap(({ occupying }) =>
        occupying.filter((other) => poolOf(other, resources)?.key === key),
      );
      if (holders.length >= limit) {
        const what = typeof key === 'string' ? `${key} unit` : `port that reads ${key!.name}`;
        const units = limit === 1 ? `the only ${what} is` : `all ${limit} ${what}s are`;
        const others = holders
          .slice(0, 3)
          .map((holder) => this.name(holder))
          .join(', ');
        const text = `is ready in step ${ready}, but ${units} busy through step ${before.state.step} with ${others}`;
        return { step: phase.state.step, text, after: holders[0] };
      }
      before = this.previous.get(before.state);
    }
    return undefined;
  }

  private isDeferred(operation: Computed, phase: Phase): boolean {
    if (phase.end.kind !== 'jump' || !phase.starting.includes(operation)) return false;
    const ready = Math.max(
      this.entry(phase, false).step,
      ...[...this.data(operation.operands, operation), ...this.afterAccesses(operation, phase)].map(
        ({ step }) => step,
      ),
    );
    return ready < phase.state.step && !this.unitsBusy(operation, phase, ready);
  }

  private deferred(operation: Computed, phase: Phase): Constraint | undefined {
    if (!this.isDeferred(operation, phase)) return undefined;
    const text = `is needed only by the call of ${this.labelOf(phase.block)}, so it is done in that step, straight into its register`;
    return { step: phase.state.step, text, after: phase.block };
  }
}
