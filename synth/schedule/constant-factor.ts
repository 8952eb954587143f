/** A power of two that is added or subtracted. */
export interface Term {
  readonly shift: number;
  readonly negative: boolean;
}

/** With more terms than this, a product is left to the synthesis tool, which may have a multiplier to spare. */
const MAX_TERMS = 4;

export function onesIn(factor: bigint, width: number): number {
  return BigInt.asUintN(width, factor).toString(2).replaceAll('0', '').length;
}

/** A factor in canonical signed digits, such as 8 - 1 for 7, if that makes a product smaller. */
export function signedTerms(factor: bigint, width: number): Term[] | undefined {
  const terms: Term[] = [];
  for (let shift = 0, rest = factor; shift < width; shift++, rest >>= 1n) {
    if ((rest & 1n) === 0n) continue;
    const negative = (rest & 2n) !== 0n;
    terms.push({ shift, negative });
    if (negative) rest++;
  }
  return terms.length <= MAX_TERMS && terms.length < onesIn(factor, width) ? terms : undefined;
}
