import { sourcesOf, type Computed, type Value } from '../flow/values.js';
import { definedIn, finishesEarly, type Machine, type State } from '../schedule/machine.js';
import type { UnitClass } from '../schedule/resources.js';
import type { Lifetimes } from './lifetimes.js';
import { significant, type Ranges } from './ranges.js';

export interface DataRegister {
  /** As many bits as its values need, which may be fewer than their type has. */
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
  readonly ranges: Ranges;
  /** A value that is never kept past its cycle has no register. */
  readonly registerOf: ReadonlyMap<Value, DataRegister>;
  readonly unitOf: ReadonlyMap<Computed, Unit>;
}

/** An operation's operands, in the order of its unit's inputs. */
export function operandsAt(unit: Unit | undefined, operation: Computed): readonly Value[] {
  return unit?.swapped?.has(operation) ? operation.operands.toReversed() : operation.operands;
}

/** The low bits of these depend only on the low bits of their operands. */
const MODULAR: readonly string[] = ['+', '-', '*', 'and', 'or', 'xor'];

/** The bits of one operand that a unit needs. */
export function operandWidth({ ranges }: Binding, { operations }: Unit, operand: number): number {
  const isModular = operations.every(({ operator }) => MODULAR.includes(operator));
  const needed = (operation: Computed): number =>
    (isModular ? significant(ranges, operation) : operation.operands[operand].type).width;
  return operations.reduce((width, operation) => Math.max(width, needed(operation)), 0);
}

/** The units that several branches of a state use. Only their multiplexers wait for the state's tests. */
export function contestedUnits(unitOf: Binding['unitOf'], { phases }: State): Set<Unit> {
  const [used, contested] = [new Set<Unit>(), new Set<Unit>()];
  for (const { starting } of phases)
    for (const unit of starting.flatMap((operation) => unitOf.get(operation) ?? []))
      (used.has(unit) ? contested : used).add(unit);
  return contested;
}

/** Whether a register that an operation reads in a step's first cycle may change before the step ends. */
export function overwritesOperands({ machine, lifetimes, registerOf }: Binding, { phases }: State): boolean {
  const isEarly = (operation: Computed): boolean => !lifetimes.late.has(operation);
  const written = phases.flatMap((phase) =>
    definedIn(phase).filter((value) =>
      'operator' in value ? isEarly(value) : finishesEarly(phase, machine.schedule),
    ),
  );
  const registers = new Set(written.flatMap((value) => registerOf.get(value) ?? []));
  const operands = phases.flatMap(({ starting }) =>
    starting.filter(isEarly).flatMap(({ operands: own }) => own),
  );
  return sourcesOf(operands).some((source) => registers.has(registerOf.get(source)!));
}
