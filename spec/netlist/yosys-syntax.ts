// What Yosys's gates no longer tell of a design, read from its dumps of the syntax tree and of the memories.

export interface Declaration {
  signed?: boolean;
  /** Yosys lays several dimensions out as one: those of the bits, or those of the words. */
  foldsBits?: boolean;
  foldsWords?: boolean;
}

export interface DesignSyntax {
  /** By place, such as `design.v:6.12-6.15`. */
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** The place of each memory of the flat design. Its words have none of their own. */
  readonly memories: ReadonlyMap<string, string>;
  /** The places of the constants with an `x` or `z` that are values, and not patterns. */
  readonly unknowns: readonly string[];
}

export function readSyntax(tree: string, memoryDump: string): DesignSyntax {
  const declarations = new Map<string, Declaration>();
  const unknowns = new Set<string>();
  const open: { depth: number; kind: string; children: number; declared?: Declaration }[] = [];
  for (const [, { length: depth }, kind, place, rest] of tree.matchAll(/^( *)AST_(\w+) <(.*?)>(.*)/gm)) {
    while (open.length > 0 && open.at(-1)!.depth >= depth) open.pop();
    const parent = open.at(-1);
    const position = parent && parent.children++;
    if (kind === 'MULTIRANGE' && parent?.declared)
      parent.declared[parent.kind === 'MEMORY' && position === 1 ? 'foldsWords' : 'foldsBits'] = true;
    if (kind === 'CONSTANT' && /^ bits='[01]*[xz]/.test(rest) && !/^COND[XZ]?$/.test(parent!.kind))
      unknowns.add(place);
    let declared: Declaration | undefined;
    if ((kind === 'WIRE' || kind === 'MEMORY') && !isNowhere(place)) {
      declarations.set(place, (declared = declarations.get(place) ?? {}));
      declared.signed ||= / signed\b/.test(rest);
    }
    open.push({ depth, kind, children: 0, declared });
  }
  const memories = memoryDump.matchAll(/attribute \\src "(.*)"\n(?: *attribute .*\n)* *memory .* \\(\S+)/g);
  return {
    declarations,
    memories: new Map(Array.from(memories, ([, place, name]) => [name, place])),
    unknowns: [...unknowns].filter((place) => !isNowhere(place)),
  };
}

/** What Yosys makes up itself has no place. */
const isNowhere = (place: string): boolean => place.endsWith(':0.0-0.0');

/** `places` is a wire's `src` attribute. */
export function declarationOf(
  { declarations, memories }: DesignSyntax,
  name: string,
  places: string | undefined,
): Declaration {
  const all = (places ?? memories.get(name.replace(/\[\d+\]$/, '')) ?? '').split('|');
  return Object.assign({}, ...all.map((place) => declarations.get(place)));
}
