// Tells from a table's headings whether each row is a state together with its successor.

export interface PairedNode {
  readonly name: string;
  /** Columns. A node without `after` is an input, and one without `before` is read by no rule. */
  readonly before?: number;
  readonly after?: number;
}

const PRIMED = /^(.+?)\s*(?:['’′+*]|_?[([]\s*[tnk]\s*\+\s*1\s*[)\]]|[_ ]t\s*\+\s*1)$/is;
const NEXT = [PRIMED, /^(.+?)[_. -]?(?:next|nxt|prime)$/is, /^(?:next|nxt)[_. -]?\(?(.+?)\)?$/is];
const NOW = [
  /^(.+?)(?:\s*[([][tnk][)\]]|[_. -](?:t|now|cur|curr|current|prev))$/is,
  /^(?:cur|curr|current|prev)[_. -](.+)$/is,
];
/** Signals have such names too, so these count only if they pair off every column. */
const MAYBE_NEXT = [
  /^(.+?)(?:[_. -](?:out|output|after|new|t1)|\.1)$/is,
  /^(?:out|output|after|new)[_. -](.+)$/is,
];
const MAYBE_NOW = [/^(.+?)[_. -](?:in|input|before|old|t0)$/is, /^(?:in|input|before|old)[_. -](.+)$/is];

const stemsOf = (heading: string, patterns: readonly RegExp[]): string[] =>
  patterns.flatMap((pattern) => pattern.exec(heading)?.[1] ?? []);

function pairOff(headings: readonly string[], now: readonly RegExp[], next: readonly RegExp[]): PairedNode[] {
  const befores = new Map<string, number>();
  for (const [column, heading] of headings.entries())
    for (const stem of stemsOf(heading, now)) befores.set(stem, column);
  for (const [column, heading] of headings.entries()) befores.set(heading, column);
  const nodes = new Map<number, PairedNode>(headings.map((name, before) => [before, { name, before }]));
  for (const [after, heading] of headings.entries()) {
    const name = stemsOf(heading, next).find((stem) => befores.has(stem));
    const before = befores.get(name ?? '') ?? -1;
    if (name === undefined || !nodes.has(before) || nodes.get(before)!.after !== undefined) continue;
    nodes.set(before, { name, before, after }).delete(after);
  }
  return [...nodes.values()];
}

/** Undefined if the rows are successive states. */
export function pairedNodes(headings: readonly string[]): PairedNode[] | undefined {
  const half = headings.length / 2;
  if (Number.isInteger(half) && headings.slice(0, half).every((name, i) => name === headings[half + i]))
    return headings.slice(0, half).map((name, before) => ({ name, before, after: half + before }));
  const loose = pairOff(headings, [...NOW, ...MAYBE_NOW], [...NEXT, ...MAYBE_NEXT]);
  if (loose.length === half && half > 1) return loose;
  const nodes = pairOff(headings, NOW, NEXT);
  if (nodes.length === headings.length && !headings.some((heading) => /['’′]$/.test(heading)))
    return undefined;
  return nodes.map((node) => {
    if (node.after !== undefined) return node;
    const name = stemsOf(node.name, NEXT.slice(0, 2)).at(0);
    // Ions and the like end with a plus.
    if (name !== undefined && !/[+*]$/.test(node.name)) return { name, after: node.before };
    return { ...node, name: /^(.+?)\s*\([tnk]\)$/.exec(node.name)?.[1] ?? node.name };
  });
}
