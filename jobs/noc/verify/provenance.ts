import type { Diagnostic } from '../../../spec/diagnostics.js';
import { builtByForce, verdictLine } from '../../wording.js';
import type { VerifySummary } from './summary.js';

/** What is known of a network that is built, alone or in a system: that its routing holds, or that it was forced. */
export function provenance(proof: VerifySummary): { note: string; warning?: Diagnostic } {
  const { verdict, deadlock, livelock, unroutable, drops } = proof;
  if (verdict === 'holds') {
    const dropped = drops.length > 0 ? ' or is dropped at a turn that must not wait' : '';
    return { note: verdictLine(verdict, `no deadlock or livelock, and every packet arrives${dropped}.`) };
  }
  const faults = [
    ...(deadlock.length > 0 ? ['can deadlock'] : []),
    ...(livelock.length > 0 ? ['can livelock'] : []),
    ...(unroutable.length > 0 ? ['has no route for some packets'] : []),
  ];
  const doubt = `this network ${faults.join(', and ') || 'is not proved to be free of deadlock'}`;
  return builtByForce(doubt);
}
