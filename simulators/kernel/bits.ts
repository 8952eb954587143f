/** The index of the lowest set bit of a mask that is not 0. In a compiled kernel it is one instruction. */
export function lowestBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

/** A mask of the bits from `first` to `last`. */
export function bitRange(first: number, last: number): number {
  return (-1 << first) & ~(-2 << last);
}

export function bitsOf(mask: number): number[] {
  const bits: number[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) bits.push(lowestBit(rest));
  return bits;
}

/** The bits needed to tell `count` things apart. */
export function bitsFor(count: number): number {
  return 32 - Math.clz32(count - 1);
}
