const OPENING_CHARACTERS = 4096;
const BANDWIDTH_HEADING = /\b(bandwidth|bw|weight|volume|rate)\b/i;
const ENDS_IN_BIT = /[,;|\s]"?([01xz?]|true|false)"?$/i;

/** A guess from a table's first lines, to offer the right job first. No reader relies on it. */
export function tableKind(text: string): 'application' | 'trace' | undefined {
  const lines = text.slice(0, OPENING_CHARACTERS).split(/[\r\n]+/);
  if (text.length > OPENING_CHARACTERS) lines.pop();
  const rows = lines.map((line) => line.trim()).filter((line) => line !== '' && !line.startsWith('#'));
  // A title may stand above the header.
  if (rows.slice(0, 3).some((row) => BANDWIDTH_HEADING.test(row))) return 'application';
  return 2 * rows.filter((row) => ENDS_IN_BIT.test(row)).length >= Math.max(1, rows.length)
    ? 'trace'
    : undefined;
}
