// A timed trace as JSON. Only the cores' choices and the last time are read back: they decide all the rest.
import { z } from 'zod';
import { didYouMean } from '../diagnostics.js';
import { readJson } from '../network/yaml/json.js';
import type { Source } from '../source.js';
import type { TdmaSystem } from './system.js';

/** The simulator counts parts of a tick, so that times between ticks are exact too. */
export const PARTS = 1_000_000;

export interface Choice {
  /** An index into the state's actions. */
  readonly action: number;
  /** In parts of a tick, if the action is a wait. */
  readonly wait?: number;
}

/** By core, its choices in order. */
export type Script = readonly (readonly Choice[])[];

/** Times are in the system's own unit. Packets are numbered from 1 in each flow. */
export type TraceEvent = Readonly<
  { time: number } & (
    | { event: 'enter'; core: string; state: string; action: number; wait?: number }
    | { event: 'send' | 'overrun' | 'receive'; flow: string; packet: number }
    | { event: 'move'; flow: string; packet: number; router: string }
    | { event: 'arrive'; flow: string; packet: number; latency: number }
    | { event: 'stop' }
  )
>;

const TRACE_FILE = z.object({
  trace: z
    .array(
      z.object({
        time: z.number().min(0),
        event: z.string(),
        core: z.string().optional(),
        state: z.string().optional(),
        action: z.int().min(0).default(0),
        wait: z.number().min(0).optional(),
      }),
    )
    .min(1),
});

export function readTrace(source: Source, { cores, scale }: TdmaSystem): { script: Script; until: number } {
  const { value, placeOf } = readJson(source, TRACE_FILE);
  const parts = (time: number): number => Math.round(time * scale * PARTS);
  const names = cores.map((core) => core.name);
  const script = cores.map((): Choice[] => []);
  const states = cores.map(() => 0);
  value.trace.forEach(({ event, core: name = '', state: stateName, action, wait }, index) => {
    if (event !== 'enter') return;
    const refuse = (key: string, message: string, hint?: string): never =>
      placeOf('trace', index, key).refuse(message, hint);
    const core = names.indexOf(name);
    if (core < 0) refuse('core', `there is no core '${name}'`, didYouMean(name, names));
    const state = cores[core].states[states[core]];
    if (stateName !== undefined && stateName !== state.name)
      refuse('state', `'${name}' enters '${state.name}' here, not '${stateName}'`);
    const picked =
      state.actions.at(action) ??
      refuse('action', `'${state.name}' has no action ${action}`, 'they count from 0');
    if (
      picked.kind === 'wait' &&
      !(parts(wait ?? NaN) >= picked.min * PARTS && parts(wait!) <= picked.max * PARTS)
    )
      refuse('wait', `this wait lasts from ${picked.min / scale} to ${picked.max / scale}`);
    script[core].push({ action, wait: picked.kind === 'wait' ? parts(wait!) : undefined });
    states[core] = picked.next;
  });
  return { script, until: parts(value.trace.at(-1)!.time) };
}
