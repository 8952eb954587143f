import type { Computed, Value } from '../flow/values.js';
import type { Machine, State } from '../schedule/machine.js';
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
  /** Those whose operands change places, which saves a multiplexer's input. */
  readonly swapped?: ReadonlySet<Computed>;
}

/** Where each value is kept and each operation is done. */
export interface Binding {
  readonly machine: Machine;
  readonly lifetimes: Lifetimes;
  /** A value that is never kept past its cycle has no register. */
  readonly registerOf: ReadonlyMap<Value, DataRegister>;
  readonly unitOf: ReadonlyMap<Computed, Unit>;
}

/** An operation's operands, in the order of its unit's inputs. */
export function operandsAt(unit: Unit | undefined, operation: Computed): readonly Value[] {
  return unit?.swapped?.has(operation) ? operation.operands.toReversed() : operation.operands;
}

/** The units that several branches of a state use. Only their multiplexers wait for the state's tests. */
export function contestedUnits(unitOf: Binding['unitOf'], { phases }: State): Set<Unit> {
  const [used, contested] = [new Set<Unit>(), new Set<Unit>()];
  for (const { starting } of phases)
    for (const unit of starting.flatMap((operation) => unitOf.get(operation) ?? []))
      (used.has(unit) ? contested : used).add(unit);
  return contested;
}
