// A job's limits on states, memory and time, and how it ends when one is reached.
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import type { Count, GraphView } from '../../figures/check/view.js';
import { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { count, withCommas } from '../../spec/words.js';
import type { JobContext } from '../job.js';
import type { OptionValues } from '../schema.js';
import type { LIMIT_OPTIONS } from './schema.js';

const MEGABYTE = 2 ** 20;
const MEMORY_INTERVAL = 25;
const PROGRESS_INTERVAL = 250;

export function describeSize({ states, transitions }: GraphView): string {
  return count(states, 'state') + (transitions === undefined ? '' : `, ${count(transitions, 'transition')}`);
}

/** How far a search has come. A symbolic one knows its nodes, and its states only as classes of a quotient. */
export function describeProgress({ states, transitions, nodes }: Limits): string {
  if (nodes === 0) return describeSize({ states, transitions });
  return (
    count(nodes, 'BDD node') + (states > 0 && transitions === 0 ? `, ${withCommas(states)} classes` : '')
  );
}

export function countValue(count: bigint): Count {
  return count > 2n ** 53n ? `${count}` : Number(count);
}

function adviceOf({ advice }: Limits): string {
  return advice ? ` (${advice})` : '';
}

export function limitsOf(
  { maxStates, maxMemory }: OptionValues<typeof LIMIT_OPTIONS>,
  context: JobContext,
): Limits {
  // Growing a table holds it twice for a moment, so the default leaves room for that.
  const megabytes =
    maxMemory ?? Math.round(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 / MEGABYTE);
  let [measured, shown] = [0, performance.now()];
  return new Limits(maxStates, (limits) => {
    context.checkpoint();
    const now = performance.now();
    if (now - measured < MEMORY_INTERVAL) return;
    measured = now;
    if (process.memoryUsage.rss() > megabytes * MEGABYTE)
      throw new LimitError(`the search passed ${megabytes} MB of memory`);
    const { used_heap_size: used, heap_size_limit: most } = getHeapStatistics();
    if (used > 0.7 * most)
      throw new LimitError(`the search filled most of Node's heap of ${Math.round(most / MEGABYTE)} MB`);
    if (now - shown < PROGRESS_INTERVAL) return;
    shown = now;
    context.progress({ stage: describeProgress(limits) + adviceOf(limits) });
  });
}

/** The limit that an error stands for. Any other error is thrown on. */
export function limitReached(error: unknown, limits: Limits): string {
  if (error instanceof LimitError)
    return error.message + (error.message.includes('--') ? '' : adviceOf(limits));
  if (
    error instanceof RangeError &&
    /allocation|array length|string length|maximum size|call stack/i.test(error.message)
  )
    return `the search ran out of memory (${error.message})`;
  throw error;
}
