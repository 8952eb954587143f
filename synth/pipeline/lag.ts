import { isAccess } from './body.js';
import type { ModuloSchedule } from './modulo.js';

/**
 * For each output gate that falls behind later iterations, the most events that it can owe. The events within one
 * interval of an iteration's first keep their order; the outputs after that are as if they had gone into a queue.
 */
export function lagOf({ body, ii, stepOf }: ModuloSchedule): Map<number, number> {
  const accesses = body.items.filter(isAccess);
  const first = accesses.reduce(
    (step, access) => Math.min(step, stepOf.get(access)! - Number(access.kind === 'output')),
    Infinity,
  );
  const lag = new Map<number, number>();
  for (const access of accesses) {
    const behind = Math.ceil((stepOf.get(access)! - first - ii) / ii);
    if (access.goesOn && behind > 0) lag.set(access.gate, (lag.get(access.gate) ?? 0) + behind);
  }
  return lag;
}
