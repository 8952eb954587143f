// What is known of the routing of a network that is to be built, alone or in a system.
import type { Diagnostic } from '../../../spec/diagnostics.js';
import { builtByForce, verdictLine } from '../../wording.js';
import type { VerifySummary } from './summary.js';

export function routingDoubt({ deadlock, livelock, unroutable }: VerifySummary): string {
  const faults = [
    ...(deadlock.length > 0 ? ['can deadlock'] : []),
    ...(livelock.length > 0 ? ['can livelock'] : []),
    ...(unroutable.length > 0 ? ['has no route for some packets'] : []),
  ];
  return `this network ${faults.join(', and ') || 'is not proved to be free of deadlock'}`;
}

/** Says that the routing holds, or that the build was forced. */
export function provenance(proof: VerifySummary): { note: string; warning?: Diagnostic } {
  if (proof.verdict !== 'holds') return builtByForce(routingDoubt(proof));
  const dropped = proof.drops.length > 0 ? ' or is dropped at a turn that must not wait' : '';
  return { note: verdictLine('holds', `no deadlock or livelock, and every packet arrives${dropped}.`) };
}
