// What a system leaves open: which action a core picks, and how long a wait lasts.
import { Random } from '../../spec/random.js';
import type { Action, TdmaSystem } from '../../spec/tdma/system.js';
import { PARTS, type Choice, type Script } from '../../spec/tdma/trace.js';

/** It is given the actions in parts of a tick. */
export type Chooser = (core: number, actions: readonly Action[]) => Choice;

/** Follows a script. After its end a core takes its first action, and waits as long as it may. */
export function scripted(script: Script): Chooser {
  const taken = script.map(() => 0);
  return (core, [first]) => {
    const usual = first.kind === 'wait' ? (first.max < Infinity ? first.max : first.min + PARTS) : undefined;
    return script[core]?.[taken[core]++] ?? { action: 0, wait: usual };
  };
}

/** Worst cases lie at the ends of waits and just past the edges of slots, so those are drawn often. */
export function atRandom({ flows }: TdmaSystem, seed: number): Chooser {
  const random = new Random(seed);
  const patience = 4 * PARTS * flows.reduce((most, flow) => Math.max(most, flow.interval), 0);
  return (_core, actions) => {
    const action = random.below(actions.length);
    const picked = actions[action];
    if (picked.kind !== 'wait') return { action };
    const { min } = picked;
    const max = picked.max < Infinity ? picked.max : min + patience;
    const onTick = min + PARTS * random.below((max - min) / PARTS + 1);
    const fraction = (PARTS / 100) * random.below(100);
    return {
      action,
      wait: Math.min(
        max,
        random.pick([min, max, onTick, onTick + PARTS / 100, onTick + fraction, onTick + fraction]),
      ),
    };
  };
}
