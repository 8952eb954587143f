// An explicit search has a value for every input on its way, so the way to a doubtful step is a run to try.
import type { Word } from '../../../solvers/words/word.js';
import type { Machine } from '../product/machine.js';
import type { Suspicion } from '../product/state.js';
import type { Script } from './stimuli.js';

/** An input that the circuit did not take was free to go away, so the script offers only those that it takes. */
export function retrace(
  machine: Machine,
  steps: readonly (Suspicion['step'] & { events?: readonly number[] })[],
): Script {
  const { gates, foreign } = machine.subject;
  const valueOf = (step: Suspicion['step'], port: Word): bigint => step.inputs.get(port)?.value ?? 0n;
  const wants = steps.map(({ handshakes, events }) =>
    gates.map(({ direction, handshake }, gate) => {
      if (!handshake) return true;
      if (direction === 'input' && events) return events.includes(gate);
      return handshakes.get(machine.signal(handshake[direction === 'input' ? 'valid' : 'ready'])) ?? false;
    }),
  );
  const values = gates.map(({ direction, data }, gate) =>
    direction === 'input' && data
      ? steps.filter((_, cycle) => wants[cycle][gate]).map((step) => valueOf(step, machine.signal(data)))
      : [],
  );
  const unknowns = steps.map((step) => foreign?.unknowns.map((x) => valueOf(step, machine.signal(x))) ?? []);
  return { wants, values, unknowns, powerUp: [] };
}
