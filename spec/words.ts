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
