// Unit sharing: operations in different steps, or on different branches, take turns in one unit.
import type { Computed, Value } from '../flow/values.js';
import { lineage, type Machine } from '../schedule/machine.js';
import { classOf, type UnitClass } from '../schedule/resources.js';
import type { DataRegister, Unit } from './binding.js';

interface Growing extends Unit {
  readonly operations: Computed[];
  /** What its operations compute, and at which widths. */
  readonly kinds: Set<string>;
  /** The registers that already reach each operand. */
  readonly inputs: readonly Set<DataRegister | undefined>[];
}

export function bindUnits(
  { states, schedule }: Machine,
  registerOf: ReadonlyMap<Value, DataRegister>,
): Map<Computed, Unit> {
  const unitOf = new Map<Computed, Growing>();
  const shared: Record<UnitClass, Growing[]> = { alu: [], mul: [], div: [] };
  for (const phase of states.flatMap(({ phases }) => phases)) {
    if (phase.starting.length === 0) continue;
    const busy = new Set(
      lineage(phase).flatMap(({ occupying }) => occupying.map((operation) => unitOf.get(operation))),
    );
    for (const operation of phase.starting) {
      const unitClass = classOf(operation);
      if (!unitClass) continue;
      const limit = schedule.resources.units[unitClass];
      const pool = shared[unitClass];
      const kind =
        unitClass === 'div'
          ? `${operation.type.width}`
          : `${operation.operator} ${operation.operands[0].type.width}`;
      const registers = operation.operands.map((operand) => registerOf.get(operand));

      const free = pool.filter((unit) => !busy.has(unit));
      const alike = free.filter(({ kinds }) => kinds.has(kind));
      // An operand that is already wired to the unit costs no multiplexer input.
      const saved = ({ inputs }: Growing): number =>
        registers.filter((register, i) => register && inputs[i].has(register)).length;
      const wanted = limit !== undefined || isWorthSharing(operation) ? alike : alike.filter(saved);
      const candidates = wanted.length > 0 || pool.length < (limit ?? Infinity) ? wanted : free;
      let unit = candidates.reduce(
        (best, candidate) => (saved(candidate) > saved(best) ? candidate : best),
        candidates[0],
      );
      if (!unit)
        pool.push((unit = { unitClass, operations: [], kinds: new Set(), inputs: [new Set(), new Set()] }));

      unit.operations.push(operation);
      unit.kinds.add(kind);
      registers.forEach((register, i) => unit.inputs[i].add(register));
      unitOf.set(operation, unit);
      busy.add(unit);
    }
  }
  return unitOf;
}

/**
 * Bitwise logic, equality and arithmetic with a constant are smaller than the multiplexers that would share them.
 * They join a unit only if it already reads one of their registers.
 */
function isWorthSharing(operation: Computed): boolean {
  if (classOf(operation) === 'div') return true;
  return (
    !['and', 'or', 'xor', '='].includes(operation.operator) &&
    operation.operands.every(({ kind }) => kind !== 'constant')
  );
}
