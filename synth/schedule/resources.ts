import type { Computed, Memory, Value } from '../flow/values.js';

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
  /** The fewest elements of an array that is kept in RAM. */
  readonly ramWords?: number;
}

export const UNLIMITED: Resources = { units: {}, latency: {}, pipelined: [] };

/** Undefined for a multiplexer or an access to RAM, which needs no unit. */
export function classOf({ operator, memory }: Computed): UnitClass | undefined {
  if (operator === 'if' || operator === 'pick' || memory) return undefined;
  return operator === '*' ? 'mul' : operator === '/' || operator === 'mod' ? 'div' : 'alu';
}

/** A load gives its address in one step. In the next its word is there, as if in a register. */
export function isLoad(value: Value): boolean {
  return value.kind === 'operation' && value.operator === 'load';
}

/** What an operation competes for, and how many of those there are: units, or the one port that reads a RAM. */
export function poolOf(
  operation: Computed,
  { units }: Resources,
): { key: UnitClass | Memory; size: number } | undefined {
  if (isLoad(operation)) return { key: operation.memory!, size: 1 };
  const key = classOf(operation);
  return key && units[key] !== undefined ? { key, size: units[key] } : undefined;
}

export function latencyOf(operation: Computed, { latency }: Resources): number {
  if (isLoad(operation)) return 2;
  const unitClass = classOf(operation);
  return (unitClass && latency[unitClass]) ?? 1;
}

/** The steps for which an operation keeps its unit from starting another. */
export function occupancyOf(operation: Computed, resources: Resources): number {
  return isLoad(operation) || resources.pipelined.includes(classOf(operation)!)
    ? 1
    : latencyOf(operation, resources);
}

/** Whether an operation holds its step for many cycles. */
export function isSequential(operation: Computed, { latency }: Resources): boolean {
  return classOf(operation) === 'div' && latency.div === undefined;
}
