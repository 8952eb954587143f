// With a clock, an operation can wait for the step that reads it and be chained there, so that its operands are
// stored in place of its result. That keeps every event in its step.
import { readsOfEvent, type Block, type Event } from '../flow/flow.js';
import type { Computed, Value } from '../flow/values.js';
import { mayChain, readerDelay, type Reader } from './chains.js';
import { fitsClock, WiringDelays } from './delays.js';
import { isSequential, latencyOf, poolOf } from './resources.js';
import type { Schedule } from './schedule.js';

interface Use {
  readonly reader: Reader;
  readonly step: number;
  /** From the value to the end of that step's longest chain through the reader. */
  readonly time: number;
}

/** The schedule with its operations as late as possible. Undefined if none moves. */
export function postponed(schedule: Schedule): Schedule | undefined {
  const start = new Map(schedule.start);
  const wiring = new WiringDelays();
  for (const block of schedule.blocks.keys()) postponeIn(block, schedule, start, wiring);
  const moved = [...start.keys()].filter((item) => schedule.start.get(item) !== start.get(item));
  return moved.length > 0 ? { ...schedule, start, postponed: new Set(moved) } : undefined;
}

function postponeIn(
  block: Block,
  { blocks, resources, cuts }: Schedule,
  start: Map<Event | Computed, number>,
  wiring: WiringDelays,
): void {
  const { events, end } = block;
  // Any other block's results may be read after its decision.
  if (end.kind !== 'jump') return;
  const { last, operations } = blocks.get(block)!;
  const uses = new Map<Value, Use[]>(operations.map((operation) => [operation, []]));
  const read = (reader: Reader, values: readonly Value[], step: number, rest = 0): void => {
    for (const [source, delay] of wiring.into(values))
      uses.get(source)?.push({ reader, step, time: delay + readerDelay(reader, resources) + rest });
  };
  for (const event of [...events, ...(end.pause ? [end.pause] : [])])
    read('control', readsOfEvent(event), start.get(event)!);
  read('jump', end.args, last);

  for (const operation of operations.toReversed()) {
    const own = uses.get(operation)!;
    const restIn = (step: number): number =>
      own.reduce((most, use) => (use.step === step ? Math.max(most, use.time) : most), 0);
    const isFixed =
      operation.memory ||
      poolOf(operation, resources) ||
      latencyOf(operation, resources) > 1 ||
      isSequential(operation, resources);
    if (!isFixed) {
      const first = own.reduce((step, use) => Math.min(step, use.step), last);
      const lead = Math.max(0, ...wiring.into(operation.operands).values());
      const chains =
        fitsClock(lead + readerDelay(operation, resources) + restIn(first), resources) &&
        own.every(
          ({ reader, step }) =>
            step > first || (mayChain(operation, reader, resources) && !cuts.before.has(reader as Computed)),
        );
      start.set(operation, Math.max(start.get(operation)!, chains ? first : first - 1));
    }
    const step = start.get(operation)!;
    read(operation, operation.operands, step, restIn(step));
  }
}
