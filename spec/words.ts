// Small pieces of English, for messages, reports and the window.

const MOST_NAMED = 6;

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** "a, b and c". */
export function inWords(items: readonly string[], conjunction = 'and'): string {
  return items.length > 1
    ? `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`
    : items.join('');
}

/** "a, b and 7 more". One item too many is named, since counting it would save nothing. */
export function nameList(names: readonly string[], most = MOST_NAMED, conjunction = 'and'): string {
  const shown = names.length > most + 1 ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return inWords(shown, conjunction);
}

/** "12,345". The first call of `toLocaleString` takes longer than many a whole job. */
export function withCommas(value: number | string): string {
  // A count past 2^53 comes as its digits.
  if (typeof value === 'string' && !/^\d{16,}$/.test(value)) return value;
  if (typeof value !== 'string' && !Number.isSafeInteger(value)) return value.toLocaleString('en-US');
  const digits = String(value);
  return digits.replace(/\B/g, (_, at: number) => (at > 0 && (digits.length - at) % 3 === 0 ? ',' : ''));
}

/** "1 value", "2,000 values". */
export function count(n: number | string, noun: string, plural = `${noun}s`): string {
  return `${withCommas(n)} ${n === 1 ? noun : plural}`;
}
