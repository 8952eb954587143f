// Reading a signal's list of changes. Nothing here takes time in step with the length of the run.
import type { WaveField, WaveSignal } from './view.js';

export const RADIXES = ['type', 'unsigned', 'signed', 'hex', 'binary'] as const;
/** `type` writes a value as the language does. */
export type Radix = (typeof RADIXES)[number];

/** The index of the change that is in force in a cycle. */
export function changeAt({ cycles }: WaveSignal, cycle: number): number {
  let [low, high] = [0, cycles.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (cycles[middle] <= cycle) low = middle;
    else high = middle - 1;
  }
  return low;
}

function bitsOf({ words, cycles }: WaveSignal, change: number): bigint {
  const length = words.length / cycles.length;
  return words
    .subarray(change * length, (change + 1) * length)
    .reduceRight((bits, word) => (bits << 32n) | BigInt(word), 0n);
}

export const isHigh = ({ words }: WaveSignal, change: number): boolean => words[change] !== 0;

function fieldText({ width, signed, members }: WaveField, bits: bigint, radix: Radix): string {
  if (radix === 'hex')
    return `0x${bits
      .toString(16)
      .toUpperCase()
      .padStart(Math.ceil(width / 4), '0')}`;
  if (radix === 'binary') return `0b${bits.toString(2).padStart(width, '0')}`;
  const member = radix === 'type' ? members?.[Number(bits)] : undefined;
  return (
    member ?? String(radix === 'signed' || (radix === 'type' && signed) ? BigInt.asIntN(width, bits) : bits)
  );
}

/** Empty while the signal is idle. */
export function valueText(signal: WaveSignal, change: number, radix: Radix): string {
  if (signal.idle[change]) return '';
  if (signal.fields.length === 0) return String(signal.words[change]);
  const bits = bitsOf(signal, change);
  let low = signal.fields.reduce((sum, { width }) => sum + width, 0);
  const parts = signal.fields.map((field) =>
    fieldText(field, BigInt.asUintN(field.width, bits >> BigInt((low -= field.width))), radix),
  );
  return parts.join(':');
}

/** The cycles from `start` to before `end`. Without a `change`, they hold too many changes to tell apart. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly change?: number;
}

/** A signal between two cycles, with neighbouring changes that last less than `least` cycles merged. */
export function stretchesOf(signal: WaveSignal, first: number, last: number, least = 0): Stretch[] {
  const stretches: Stretch[] = [];
  for (let start = first; start < last;) {
    const change = changeAt(signal, start);
    const next = signal.cycles[change + 1] ?? Infinity;
    const isBrief = next - signal.cycles[change] < least;
    // The loop must end even if a stored signal's changes are out of order.
    const end = Math.min(last, isBrief || !(next > start) ? Math.ceil(start + Math.max(1, least)) : next);
    const before = stretches.at(-1);
    if (isBrief && before && before.change === undefined)
      stretches[stretches.length - 1] = { start: before.start, end };
    else stretches.push({ start, end, change: isBrief ? undefined : change });
    start = end;
  }
  return stretches;
}
