// Yosys's memory ports have unsigned addresses. Whether an index was signed is read from its dump of the syntax tree.

interface Node {
  readonly kind: string;
  readonly place: string;
  readonly name?: string;
  readonly isSigned: boolean;
  readonly parent?: Node;
  readonly children: Node[];
  /** By name: what it declares. */
  readonly declarations: Map<string, Node>;
}

const DECLARATION = /^(WIRE|MEMORY|PARAMETER|LOCALPARAM|GENVAR|FUNCTION)$/;

/** The places of the reads of, and the assignments to, a memory's word at a signed index. */
export function signedAccesses(tree: string): Set<string> {
  const open: [depth: number, node: Node][] = [];
  const identifiers: Node[] = [];
  for (const [, { length: depth }, kind, place, rest] of tree.matchAll(/^( *)AST_(\w+) <(.*?)>(.*)/gm)) {
    while (open.length > 0 && open.at(-1)![0] >= depth) open.pop();
    const parent = open.at(-1)?.[1];
    const name = /str='(.*?)'/.exec(rest)?.[1];
    const isSigned = / signed\b/.test(rest);
    const node: Node = { kind, place, name, isSigned, parent, children: [], declarations: new Map() };
    parent?.children.push(node);
    // A port may be declared twice, with its sign in either place.
    if (name && DECLARATION.test(kind) && !parent?.declarations.get(name)?.isSigned)
      parent?.declarations.set(name, node);
    if (kind === 'IDENTIFIER') identifiers.push(node);
    open.push([depth, node]);
  }
  const places = new Set<string>();
  for (const node of identifiers) {
    const [selection] = node.children;
    const index = (selection?.kind === 'MULTIRANGE' ? selection.children[0] : selection)?.children[0];
    if (!index || declarationOf(node)?.kind !== 'MEMORY' || !hasSign(index)) continue;
    const isWritten = node.parent!.kind.startsWith('ASSIGN') && node.parent!.children[0] === node;
    places.add(isWritten ? node.parent!.place : node.place);
  }
  return places;
}

function declarationOf({ name, parent }: Node): Node | undefined {
  for (let scope = parent; scope; scope = scope.parent)
    if (scope.declarations.has(name!)) return scope.declarations.get(name!);
  return undefined;
}

/** The rules of IEEE 1364 for the type of an expression. */
function hasSign(root: Node): boolean {
  const operands = new Set([root]);
  const add = (nodes: readonly Node[]): void => nodes.forEach((node) => operands.add(node));
  for (const node of operands) {
    const { kind, children } = node;
    if (/^(ADD|SUB|MUL|DIV|MOD|NEG|POS|BIT_\w+)$/.test(kind)) add(children);
    else if (/^(SHIFT_\w+|POW)$/.test(kind)) add(children.slice(0, 1));
    else if (kind === 'TERNARY' || kind === 'CAST_SIZE') add(children.slice(1));
    else if (kind === 'IDENTIFIER' || kind === 'FCALL') {
      const declared = declarationOf(node);
      const selectsBits = declared?.kind === 'MEMORY' ? children[0]?.kind !== 'RANGE' : children.length > 0;
      if (!declared || (kind === 'IDENTIFIER' && selectsBits)) return false;
      add([declared.declarations.get(node.name!) ?? declared]);
    } else if (/PARAM/.test(kind) && !node.isSigned && children.length === 1) add(children);
    else if (!node.isSigned && kind !== 'TO_SIGNED' && kind !== 'GENVAR') return false;
  }
  return true;
}
