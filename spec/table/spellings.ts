// One name, typed in several ways: a spreadsheet capitalises a word, or someone ends it with a full stop.
import type { Diagnostic } from '../diagnostics.js';
import type { Place } from '../network/reading.js';

export interface NamedEdge {
  readonly from: string;
  readonly to: string;
  place(end: 'from' | 'to'): Place;
}

const ENDS = ['from', 'to'] as const;
const MAX_WARNINGS = 20;

export const likeness = (name: string): string => name.normalize('NFKC').toLowerCase().replace(/\.$/, '');

/** A spreadsheet's `3.0`, `03` and `3.00E+00` are 3, and so is a full-width digit. */
export function plainName(name: string): string {
  const digits = name.replace(/[０-９]/g, (digit) => digit.normalize('NFKC'));
  if (!/^(\d{1,9}(\.0+)?|\d([.,]\d{1,20})?e\+0\d)$/i.test(digits)) return name;
  const value = Number(digits.replace(',', '.'));
  return Number.isInteger(value) ? String(value) : name;
}

/** What a spreadsheet shows in place of a formula's value. */
export const isBrokenCell = (cell: string): boolean =>
  /^#(N\/A|NAME\?|(DIV\/0|NULL|NUM|REF|SPILL|VALUE)!|#{2,})$/.test(cell);

/** A lone name among numbers is more often a slip, such as `NaN` or `3?`, than a task or a node. */
function strayNames(
  edges: readonly NamedEdge[],
  uses: ReadonlyMap<string, number>,
  noun: string,
): Diagnostic[] {
  const words = [...uses.keys()].filter((name) => !/^\d+$/.test(name));
  if (words.length !== 1 || uses.size < 4) return [];
  const edge = edges.find(({ from, to }) => from === words[0] || to === words[0])!;
  const message = `'${words[0]}' is taken to be a ${noun}, though all others are numbers`;
  return [edge.place(edge.from === words[0] ? 'from' : 'to').diagnostic('warning', message)];
}

/**
 * Gives names that look alike their commonest spelling, and warns of each. They stay apart if they are single letters,
 * or if joining them would make an edge a loop or a repeat, since then the file itself tells them apart.
 */
export function unifySpellings<Edge extends NamedEdge>(
  edges: readonly Edge[],
  noun: string,
): { edges: readonly Edge[]; warnings: Diagnostic[] } {
  const uses = new Map<string, number>();
  for (const edge of edges) for (const end of ENDS) uses.set(edge[end], (uses.get(edge[end]) ?? 0) + 1);
  const keys = new Map([...uses.keys()].map((name) => [name, likeness(name)]));
  if (new Set(keys.values()).size === keys.size) return { edges, warnings: strayNames(edges, uses, noun) };

  const apart = new Set([...keys.values()].filter((key) => /^\p{L}$/u.test(key)));
  const seen = new Map<string, Edge>();
  for (const edge of edges) {
    const [from, to] = [keys.get(edge.from)!, keys.get(edge.to)!];
    if (from === to && edge.from !== edge.to) apart.add(from);
    const pair = `${from}\0${to}`;
    const twin = seen.get(pair) ?? edge;
    seen.set(pair, twin);
    for (const end of ENDS) if (twin[end] !== edge[end]) apart.add(keys.get(edge[end])!);
  }
  const usual = new Map<string, string>();
  for (const [name, key] of keys)
    if (!apart.has(key) && uses.get(name)! > (uses.get(usual.get(key) ?? '') ?? 0)) usual.set(key, name);

  const warnings = new Map<string, Diagnostic>();
  const spelling = (edge: Edge, end: 'from' | 'to'): string => {
    const name = usual.get(keys.get(edge[end])!) ?? edge[end];
    if (name !== edge[end] && !warnings.has(edge[end]) && warnings.size < MAX_WARNINGS) {
      const message = `'${edge[end]}' is taken to be the ${noun} '${name}'`;
      warnings.set(
        edge[end],
        edge.place(end).diagnostic('warning', message, `if it is another ${noun}, rename it`),
      );
    }
    return name;
  };
  const unified = edges.map((edge) => ({ ...edge, from: spelling(edge, 'from'), to: spelling(edge, 'to') }));
  return { edges: unified, warnings: [...warnings.values()] };
}
