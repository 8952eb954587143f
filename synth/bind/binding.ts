import type { Computed, Value } from '../flow/values.js';
import type { Machine } from '../schedule/machine.js';
import type { UnitClass } from '../schedule/resources.js';
import type { Lifetimes } from './lifetimes.js';

export interface DataRegister {
  readonly width: number;
  /** The values that take turns in it. */
  readonly values: readonly Value[];
}

export interface Unit {
  readonly unitClass: UnitClass;
  readonly operations: readonly Computed[];
}

/** Where each value is kept and each operation is done. */
export interface Binding {
  readonly machine: Machine;
  readonly lifetimes: Lifetimes;
  /** A value that is never kept past its cycle has no register. */
  readonly registerOf: ReadonlyMap<Value, DataRegister>;
  readonly unitOf: ReadonlyMap<Computed, Unit>;
}
