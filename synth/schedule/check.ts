// Checks a schedule against its flow. It shares no logic with the scheduler.
import { readsOfDecision, readsOfEvent, type Block, type Event } from '../flow/flow.js';
import { sourcesOf, type Computed, type Value } from '../flow/values.js';
import { CONTROL_DELAY, fitsClock, RAM_DELAY, scheduledDelay, WiringDelays } from './delays.js';
import { classOf, isLoad, isSequential, latencyOf, occupancyOf } from './resources.js';
import type { Schedule } from './schedule.js';

/** What is wrong with a schedule; nothing if it is legal. */
export function checkSchedule({ flow, resources, blocks, start }: Schedule): string[] {
  const faults: string[] = [];
  /** The last step of each event and operation on the path being followed. */
  const finished = new Map<Value | Event, number>();
  const loads: Computed[] = [];
  const load = new Map<string, number>();

  /** For each operation on that path: when in its step the result is there, and whether it follows a port. */
  const arrivals = new Map<Value, { time: number; fromPort: boolean }>();
  const wiring = new WiringDelays();
  const isSimple = (value: Value): boolean =>
    value.kind !== 'operation' ||
    isLoad(value) ||
    (latencyOf(value, resources) === 1 && !isSequential(value, resources));

  /** `reader` is absent for an event or a decision. */
  const needs = (values: readonly Value[], step: number, reader?: Computed | 'jump'): void => {
    const arrival = { time: 0, fromPort: false };
    const timed = resources.clock !== undefined;
    let chained = false;
    for (const [source, delay] of timed
      ? wiring.into(values)
      : sourcesOf(values).map((own) => [own, 0] as const)) {
      arrival.time = Math.max(arrival.time, delay);
      if (source.kind === 'parameter' || finished.get(source)! < step) continue;
      const { time, fromPort } = arrivals.get(source) ?? { time: 0, fromPort: true };
      const allowed =
        reader === 'jump' ||
        isLoad(source) ||
        (timed && isSimple(source) && (reader ? isSimple(reader) : !fromPort));
      if (finished.get(source) !== step || !allowed)
        faults.push(`step ${step} reads a value that is not ready`);
      [arrival.time, chained] = [Math.max(arrival.time, time + delay), true];
      arrival.fromPort ||= fromPort;
    }
    if (typeof reader === 'object') {
      arrival.time += scheduledDelay(reader, resources);
      arrivals.set(reader, isLoad(reader) ? { time: RAM_DELAY, fromPort: false } : arrival);
    }
    if (!reader) arrival.time += CONTROL_DELAY;
    if (chained && !fitsClock(arrival.time, resources))
      faults.push(`a chain in step ${step} is too slow for the clock`);
  };
  const visit = (block: Block, earliest: number, chosenBy?: Event): void => {
    const { last, operations } = blocks.get(block)!;
    const { end } = block;
    const done: (Value | Event)[] = [];
    const held: string[] = [];
    const earlierLoads = loads.length;
    const finish = (item: Value | Event, step: number): void => {
      finished.set(item, step);
      done.push(item);
    };
    const hold = (resource: string, step: number, limit: number): void => {
      const key = `${resource} in step ${step}`;
      held.push(key);
      if (load.set(key, (load.get(key) ?? 0) + 1).get(key)! > limit) faults.push(`too many uses of ${key}`);
    };
    const within = (first: number, final: number): void => {
      if (first < earliest || final > last) faults.push(`steps ${first} to ${final} lie outside their block`);
    };

    for (const event of chosenBy ? [chosenBy, ...block.events] : block.events) {
      const step = start.get(event)!;
      for (const item of [event, ...(event.kind === 'input' ? event.values : [])]) finish(item, step);
      hold(`gate ${flow.gates[event.gate].name}`, step, 1);
      if (event !== chosenBy) within(step, step);
      if (event.after.some((before) => !(finished.get(before)! < step)))
        faults.push(`step ${step} reorders visible events`);
    }
    for (const operation of operations) {
      const [step, unitClass] = [start.get(operation)!, classOf(operation)];
      within(step, step + latencyOf(operation, resources) - 1);
      needs(operation.operands, step, operation);
      finish(operation, step + latencyOf(operation, resources) - 1);
      if (operation.memory) hold(`the ${operation.operator} port of ${operation.memory.name}`, step, 1);
      if (isLoad(operation)) loads.push(operation);
      for (let i = 0; unitClass && i < occupancyOf(operation, resources); i++)
        hold(unitClass, step + i, resources.units[unitClass] ?? Infinity);
    }
    for (const event of block.events) needs(readsOfEvent(event), start.get(event)!);
    if (end.kind === 'jump') {
      needs(end.args, last, 'jump');
      end.stores?.forEach((store, i, stores) => {
        const earlier = [...loads, ...stores.slice(0, i)].filter(({ memory }) => memory === store.memory);
        if (!finished.has(store) || earlier.some((access) => start.get(access)! >= start.get(store)!))
          faults.push(`the accesses to ${store.memory!.name} are out of order`);
      });
      if (end.pause) needs(readsOfEvent(end.pause), last);
    } else {
      within(last, last);
      needs(readsOfDecision(end), last);
      end.outcomes.forEach((outcome, i) =>
        end.kind === 'branch' ? visit(outcome, last) : visit(outcome, last + 1, end.arms[i]?.event),
      );
    }
    loads.length = earlierLoads;
    for (const item of done) finished.delete(item);
    for (const key of held) load.set(key, load.get(key)! - 1);
  };
  for (const { root } of flow.regions) visit(root, blocks.get(root)!.first);
  return faults;
}
