// Times as files give them: decimals, or fractions such as 1/3.
import { gcd } from './system.js';

export interface Fraction {
  readonly numerator: number;
  readonly denominator: number;
}

/** Undefined if the text is no time, or has more digits than can be kept exactly. */
export function parseTime(written: number | string): Fraction | undefined {
  const match = /^(\d+)(?:\.(\d+))?(?:e-(\d+))?(?:\s*\/\s*(\d+))?$/.exec(String(written).trim());
  if (!match) return undefined;
  const [, whole, decimals = '', shift = '0', divisor = '1'] = match;
  const numerator = Number(whole + decimals);
  const denominator = 10 ** (decimals.length + Number(shift)) * Number(divisor);
  if (!Number.isSafeInteger(numerator) || !Number.isSafeInteger(denominator) || denominator === 0)
    return undefined;
  const common = gcd(numerator, denominator);
  return { numerator: numerator / common, denominator: denominator / common };
}

/** What reads back as just these ticks: a decimal if there is one. */
export function writtenTime(ticks: number, scale: number): number | string {
  const common = gcd(ticks, scale);
  const isExact = parseTime(ticks / scale)?.denominator === scale / common;
  return isExact ? ticks / scale : `${ticks / common}/${scale / common}`;
}
