// One block as a problem for the exact scheduler. Every legal schedule of the block solves it, so its bound is sound.
import { readsOfDecision, readsOfEvent, type Block, type Event } from '../flow/flow.js';
import type { Computed, Value } from '../flow/values.js';
import { mayChain, readerDelay, type Arrival, type Reader } from './chains.js';
import { fitsClock, RAM_DELAY, WiringDelays } from './delays.js';
import type { Pool, Problem, Task } from './exact/problem.js';
import { isLoad, isSequential, latencyOf, occupancyOf, poolOf, type Resources } from './resources.js';

export type Item = Event | Computed;

/** What a block takes over from the blocks before it. */
export interface Entry {
  readonly first: number;
  /** The first step that its own items may take. A select keeps its step to itself. */
  readonly earliest: number;
  /** The operations that hold a unit in the step `first`. */
  readonly running: readonly Computed[];
  /** The last step so far that can stall. */
  readonly lastStall: number;
  /** By how many steps the blocks so far may be longer than they need be. */
  readonly excess: number;
}

/** What is known of the blocks before. */
export interface Past {
  readonly start: ReadonlyMap<Item, number>;
  readonly arrivals: ReadonlyMap<Value, Arrival>;
}

/** A chain that starts at a task, `lag` steps after that does, and has taken `time` if it has stayed in one step. */
interface Chain extends Omit<Arrival, 'step'> {
  readonly lag: number;
}

/** Stands for the blocks before, as a task that starts in the first step. */
const BEFORE = -1;

/** The tasks are the `items`, which must come after what they read, and then the block's decision or jump. */
export function blockProblem(
  { end }: Block,
  items: readonly Item[],
  entry: Entry,
  past: Past,
  resources: Resources,
): Problem {
  const wiring = new WiringDelays();
  const tasks: Task[] = [];
  const pools = new Map<unknown, Pool & { index: number }>();
  const taskOf = new Map(items.map((item, i) => [item, i]));
  const chainsTo = new Map<Value, ReadonlyMap<number, Chain>>();
  const lengthOf = (item: Item): number => ('operator' in item ? latencyOf(item, resources) : 1);

  /** Adds a task, and returns the chains that may run through it. */
  const add = (
    task: Omit<Task, 'after'>,
    reader: Reader,
    reads: readonly Value[],
    lags: Map<number, number>,
  ): Map<number, Chain> => {
    const own = readerDelay(reader, resources);
    const through = new Map<number, Chain>();
    let lead = 0;
    for (const [source, delay] of wiring.into(reads)) {
      lead = Math.max(lead, delay);
      const earlier = past.arrivals.get(source);
      const chains =
        chainsTo.get(source) ??
        (earlier?.step === entry.first ? [[BEFORE, { ...earlier, lag: 0 }] as const] : []);
      for (const [from, { lag, fromPort, time: before }] of chains) {
        const time = Math.max(before + delay + own, through.get(from)?.time ?? 0);
        const goesOn =
          mayChain(source, reader, resources) &&
          fitsClock(time, resources) &&
          !(fromPort && reader === 'control');
        lags.set(from, Math.max(lags.get(from) ?? 0, lag + Number(!goesOn)));
        through.set(from, { lag, time, fromPort });
      }
    }
    for (const [from, { lag }] of through) if (lags.get(from)! > lag) through.delete(from);
    const earliest = Math.max(task.earliest ?? 0, lags.get(BEFORE) ?? 0);
    const after = [...lags].flatMap(([from, lag]) => (from === BEFORE ? [] : { task: from, lag }));
    const number = tasks.push({ ...task, earliest, after }) - 1;
    return through.set(number, { lag: 0, time: lead + own, fromPort: false });
  };

  const earliest = entry.earliest - entry.first;
  for (const [number, item] of items.entries()) {
    if (!('operator' in item)) {
      const inside = item.after.filter((before) => taskOf.has(before));
      const outside = item.after.filter(
        (before) => !taskOf.has(before) && past.start.get(before) === entry.first,
      );
      const task = { latency: 1, occupancy: 1, earliest: outside.length > 0 ? 1 : earliest };
      add(task, 'control', readsOfEvent(item), new Map(inside.map((before) => [taskOf.get(before)!, 1])));
      for (const value of item.kind === 'input' ? item.values : [])
        chainsTo.set(value, new Map([[number, { lag: 0, time: 0, fromPort: true }]]));
      continue;
    }
    const pool = poolOf(item, resources);
    if (pool && !pools.has(pool.key)) {
      const busy = entry.running.filter((other) => poolOf(other, resources)?.key === pool.key).length;
      pools.set(pool.key, { units: pool.size, busy: [busy], index: pools.size });
    }
    const latency = lengthOf(item);
    const accesses = item.operator === 'store' ? items.slice(0, number) : [];
    const lags = new Map(
      accesses.flatMap((other, i) => ('memory' in other && other.memory === item.memory ? [[i, 1]] : [])),
    );
    const task = {
      latency,
      occupancy: occupancyOf(item, resources),
      pool: pools.get(pool?.key)?.index,
      earliest,
    };
    const chains = add(task, item, item.operands, lags);
    const time = isLoad(item) ? RAM_DELAY : chains.get(number)!.time;
    chainsTo.set(
      item,
      latency > 1 ? new Map([[number, { lag: latency - 1, time, fromPort: false }]]) : chains,
    );
  }

  const isSelect = end.kind === 'select';
  const stalls = (item: Item): boolean => !('operator' in item) || isSequential(item, resources);
  const lags = new Map(items.map((item, i) => [i, lengthOf(item) - 1 + Number(isSelect && stalls(item))]));
  const final = { latency: 1, occupancy: 1 };
  if (end.kind === 'jump') add(final, 'jump', end.args, lags);
  else {
    const free = isSelect ? Math.max(earliest, entry.lastStall + 1 - entry.first) : earliest;
    add({ ...final, earliest: free }, 'control', readsOfDecision(end), lags);
  }
  return { tasks, pools: [...pools.values()] };
}
