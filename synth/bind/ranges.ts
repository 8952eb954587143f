// Width narrowing. A result that is known to lie in a small range is computed and stored in fewer bits than its type
// has, and extended where it is read. Inputs and parameters may be anything.
import { bitsFor, rangeOf } from '../../spec/process/types.js';
import type { Computed, Value } from '../flow/values.js';

export type Range = readonly [lowest: bigint, highest: bigint];
/** Holds only the ranges that are smaller than their type's. */
export type Ranges = ReadonlyMap<Value, Range>;

export function rangeIn(ranges: Ranges, value: Value): Range {
  return value.kind === 'constant' ? [value.value, value.value] : (ranges.get(value) ?? rangeOf(value.type));
}

/** The low bits that say all about a value, and whether the others repeat the highest of them or are 0. */
export function significant(ranges: Ranges, value: Value): { width: number; signed: boolean } {
  if (!ranges.has(value)) return value.type;
  const [lowest, highest] = ranges.get(value)!;
  if (lowest >= 0n) return { width: bitsFor(highest), signed: false };
  const magnitude = highest > ~lowest ? highest : ~lowest;
  return { width: magnitude === 0n ? 1 : bitsFor(magnitude) + 1, signed: true };
}

export function findRanges(operations: readonly Computed[]): Ranges {
  const all = new Set(operations);
  for (const { operands } of all) for (const operand of operands) if ('operator' in operand) all.add(operand);
  const ranges = new Map<Value, Range>();
  for (const value of [...all].sort((a, b) => a.id - b.id)) {
    if (value.type.kind !== 'int') continue;
    const range = unwrapped(
      value,
      value.operands.map((operand) => rangeIn(ranges, operand)),
    );
    const [lowest, highest] = rangeOf(value.type);
    // A result that may wrap around may be anything.
    if (range && range[0] >= lowest && range[1] <= highest && range[1] - range[0] < highest - lowest)
      ranges.set(value, range);
  }
  return ranges;
}

const hull = (values: readonly bigint[]): Range => [
  values.reduce((a, b) => (a < b ? a : b)),
  values.reduce((a, b) => (a > b ? a : b)),
];

function unwrapped({ operator, type }: Computed, operands: readonly Range[]): Range | undefined {
  const [a, b] = operands;
  const natural = operands.filter(([lowest]) => lowest >= 0n).map(([, highest]) => highest);
  const shifts = (): bigint[] => b.map((amount) => (amount < type.width ? amount : BigInt(type.width)));
  switch (operator) {
    case 'cast':
      return a;
    case '+':
      return [a[0] + b[0], a[1] + b[1]];
    case '-':
      return [a[0] - b[1], a[1] - b[0]];
    case '*':
      return hull(a.flatMap((x) => b.map((y) => x * y)));
    case 'shl':
      return hull(a.flatMap((x) => shifts().map((amount) => x << amount)));
    case 'shr':
      return hull(a.flatMap((x) => shifts().map((amount) => x >> amount)));
    case 'and':
      return natural.length > 0 ? [0n, hull(natural)[0]] : undefined;
    case 'or':
    case 'xor':
      return natural.length === 2 ? [0n, (1n << BigInt(bitsFor(hull(natural)[1]))) - 1n] : undefined;
    case 'if':
      return hull(operands.slice(1).flat());
    case 'pick':
      return hull([0n, ...operands.slice(1).flat()]);
    default:
      return undefined;
  }
}
