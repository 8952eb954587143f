// Labels as a gate and its values: `g !3 !true` as LOTOS tools write them, or `g(3, true)` as mCRL2 does.

/** A constant or a constructor with its arguments is its text in one spelling, such as `Ready(false, 3)`. */
export type Datum = bigint | boolean | string;

export interface Event {
  readonly gate: string;
  readonly values: readonly Datum[];
}

/** A label of neither shape is all gate. */
export function parseLabel(label: string): Event {
  const [head, ...offers] = splitOutside(label, '!');
  if (offers.length > 0 && /^[^\s(]+$/.test(head)) return { gate: head, values: offers.map(parseDatum) };
  const { name, args } = parseTerm(label);
  return { gate: name, values: args };
}

function parseDatum(text: string): Datum {
  if (/^[-+]?\d+$/.test(text)) return BigInt(text);
  if (/^(true|false)$/i.test(text)) return text.length === 4;
  return respelt(/^".*"$/s.test(text) ? text.slice(1, -1) : text);
}

/** A constructor's text in the one spelling. */
export function respelt(text: string): string {
  const { name, args } = parseTerm(text);
  return formatTerm(name, args);
}

/** An array `[1, 2]` is a term whose name is empty. */
export function parseTerm(text: string): { name: string; args: Datum[] } {
  const match = /^([\p{L}_][\p{L}\p{N}_']*)\s*\((.*)\)$|^\[(.*)\]$/su.exec(text);
  const inside = match?.[2] ?? match?.[3];
  if (inside === undefined || !isBalanced(inside)) return { name: text, args: [] };
  return {
    name: match![1] ?? '',
    args: inside.trim() === '' ? [] : splitOutside(inside, ',').map(parseDatum),
  };
}

export function formatTerm(name: string, args: readonly Datum[]): string {
  return args.length === 0 ? name : name === '' ? `[${args.join(', ')}]` : `${name}(${args.join(', ')})`;
}

const MAX_NESTING = 100;

function isBalanced(text: string): boolean {
  let depth = 0;
  for (const [bracket] of text.matchAll(/[()[\]]/g)) {
    depth += '(['.includes(bracket) ? 1 : -1;
    if (depth < 0 || depth > MAX_NESTING) return false;
  }
  return depth === 0;
}

/** Splits at the separators that are in no bracket or string, and trims the parts. */
function splitOutside(text: string, separator: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(/"[^"]*"|[()[\]{}!,]/g)) {
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token)) depth--;
    else if (token === separator && depth === 0) {
      parts.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

/** The same for each way to write one event, such as `g(3, true)` and `g !3 !TRUE`. The names' letter case still counts. */
export function meaningOf(label: string): string {
  return JSON.stringify(parseLabel(label), (_, value) => (typeof value === 'bigint' ? [`${value}`] : value));
}
