import type { TimedTrace } from '../../figures/timed/view.js';
import { listed } from '../check/wording.js';
import { printable, textTable } from '../tables.js';

export interface TraceStep {
  /** Exact, such as `2.5` or `7/3`. */
  readonly time: string;
  readonly delay: string;
  readonly action: string;
  readonly state?: string;
}

/** For `--json`. */
export function traceSummary({ steps }: TimedTrace): TraceStep[] {
  return steps.map(({ time, delay, action, state }) => ({ time, delay, action, state }));
}

export function traceLines({ steps, loop, moral }: TimedTrace): string[] {
  const hasStates = steps.some(({ state }) => state !== undefined);
  const rows = steps.map(({ time, delay, action, state = '' }, at) => [
    time,
    `+${delay}`,
    action,
    ...(hasStates ? [state] : []),
    at === loop ? '<- repeats from here' : '',
  ]);
  const table = textTable(
    [['time', 'delay', 'action', ...(hasStates ? ['leads to'] : []), ''], ...rows],
    Infinity,
  );
  return [...(steps.length > 0 ? listed(table) : []), printable(moral)];
}
