import type { Computed } from '../flow/values.js';

export const UNIT_CLASSES = ['alu', 'mul', 'div'] as const;
export type UnitClass = (typeof UNIT_CLASSES)[number];

export interface Resources {
  /** The most units of each class. A class that is not named has as many as it needs. */
  readonly units: Readonly<Partial<Record<UnitClass, number>>>;
  /** The steps that an operation takes, if not one. A divider without one is sequential. */
  readonly latency: Readonly<Partial<Record<UnitClass, number>>>;
  readonly pipelined: readonly UnitClass[];
  /** The clock's period in nanoseconds, up to which operations are chained. Without it none is. */
  readonly clock?: number;
}

export const UNLIMITED: Resources = { units: {}, latency: {}, pipelined: [] };

/** Undefined for a multiplexer, which needs no unit. */
export function classOf({ operator }: Computed): UnitClass | undefined {
  if (operator === 'if' || operator === 'pick') return undefined;
  return operator === '*' ? 'mul' : operator === '/' || operator === 'mod' ? 'div' : 'alu';
}

export function latencyOf(operation: Computed, { latency }: Resources): number {
  const unitClass = classOf(operation);
  return (unitClass && latency[unitClass]) ?? 1;
}

/** The steps for which an operation keeps its unit from starting another. */
export function occupancyOf(operation: Computed, resources: Resources): number {
  return resources.pipelined.includes(classOf(operation)!) ? 1 : latencyOf(operation, resources);
}

/** Whether an operation holds its step for many cycles. */
export function isSequential(operation: Computed, { latency }: Resources): boolean {
  return classOf(operation) === 'div' && latency.div === undefined;
}
