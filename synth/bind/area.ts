// Rough sizes, in bits of a two-way multiplexer. They serve only to choose between bindings.
import { jumpsOf } from '../flow/flow.js';
import type { Computed, Value } from '../flow/values.js';
import { operandsAt, operandWidth, type Binding, type DataRegister } from './binding.js';

export function areaOf(
  operation: Computed,
  hasConstant = operation.operands.some(({ kind }) => kind === 'constant'),
): number {
  const { width } = operation.operands[0].type;
  switch (operation.operator) {
    case '/':
    case 'mod':
      return 10 * width;
    case '*':
      return hasConstant ? 3 * width : Math.max(3, width) * width;
    case 'shl':
    case 'shr':
      return Math.max(3, Math.log2(width)) * width;
    case '+':
    case '-':
    case '<':
      return (hasConstant ? 1.5 : 3) * width;
    default:
      return hasConstant ? width / 2 : width;
  }
}

/** The registers and units, with their multiplexers. */
export function datapathArea(binding: Binding): number {
  const { machine, registerOf, unitOf } = binding;
  const makerOf = (value: Value): unknown => unitOf.get(value as Computed) ?? value;
  const writers = new Map<DataRegister, Set<unknown>>();
  for (const [value, register] of registerOf) {
    if (!writers.has(register)) writers.set(register, new Set());
    if (value.kind !== 'parameter') writers.get(register)!.add(makerOf(value));
  }
  for (const { target, args } of machine.schedule.flow.regions.flatMap(jumpsOf))
    args.forEach((arg, i) => {
      const [from, to] = [registerOf.get(arg), registerOf.get(target!.parameters[i])!];
      if (from !== to && arg.kind !== 'constant') writers.get(to)!.add(from ?? makerOf(arg));
    });
  let area = 0;
  for (const [{ width }, { size }] of writers) area += width * Math.max(1, size);

  for (const unit of new Set(unitOf.values())) {
    const { operations } = unit;
    const kinds = new Map(operations.map((operation) => [operation.operator, areaOf(operation)]));
    for (const size of kinds.values()) area += size;
    for (const side of [0, 1]) {
      const wires = operations.map((operation) => {
        const operand = operandsAt(unit, operation)[side];
        const isChained = machine.origins.get(operand)?.state === machine.origins.get(operation)!.state;
        return (!isChained && registerOf.get(operand)) || makerOf(operand);
      });
      area += (new Set(wires).size - 1) * operandWidth(binding, unit, side);
    }
  }
  return area;
}
