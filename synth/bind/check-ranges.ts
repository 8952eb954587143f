// Checks each narrowed range, given its operands', with the language's own operators. Sums, products and shifts are
// extreme where their operands are, and bitwise logic where those are all ones below some bit.
import { applyBinary } from '../../spec/process/evaluate.js';
import { intType } from '../../spec/process/types.js';
import type { BinaryKind, Computed } from '../flow/values.js';
import type { Binding } from './binding.js';
import { rangeIn, significant, type Range } from './ranges.js';

export function checkRanges({ ranges, registerOf }: Pick<Binding, 'ranges' | 'registerOf'>): string[] {
  const faults: string[] = [];
  for (const [value, [lowest, highest]] of ranges) {
    const { width, signed } = significant(ranges, value);
    const kept = (result: bigint): bigint => (signed ? BigInt.asIntN : BigInt.asUintN)(width, result);
    const operands = (value as Computed).operands.map((operand) => rangeIn(ranges, operand));
    const lost = extremes(value as Computed, operands).find(
      (result) => result < lowest || result > highest || kept(result) !== result,
    );
    if (lost !== undefined)
      faults.push(`'${value.names[0] ?? 'a value'}' may be ${lost}, which its ${width} bits lose`);
  }
  for (const [value, register] of registerOf)
    if (register.width < significant(ranges, value).width)
      faults.push('a register is narrower than its value');
  return faults;
}

function extremes({ operator, type }: Computed, operands: readonly Range[]): bigint[] {
  if (operator === 'cast') return [...operands[0]];
  if (operator === 'if' || operator === 'pick')
    return [...operands.slice(1).flat(), ...(operator === 'pick' ? [0n] : [])];
  const [left, right] = operands.map(([lowest, highest]) => {
    const ones = (1n << BigInt(highest.toString(2).length - 1)) - 1n;
    return [lowest, highest, ones, 0n, -1n].filter((point) => point >= lowest && point <= highest);
  });
  const roomy = intType(2 * type.width + 2, true);
  const amount = (y: bigint): bigint =>
    operator.startsWith('sh') && y > type.width ? BigInt(type.width) : y;
  return left.flatMap((x) => right.map((y) => applyBinary(operator as BinaryKind, roomy, x, amount(y))));
}
