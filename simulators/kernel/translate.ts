// Resolves the names of linked parts and gathers their functions into one WebAssembly module.
//
// Kernel code has `const`, `let`, `if`, `for`, `while`, `break`, `continue`, `return`, array elements, the
// integer operators, `?:`, `&&`, `||`, `Number`, `Math.min`, `Math.max`, `Math.imul` and the operations of
// `vectors.ts`. It does not recurse or assign to parameters. A quotient must be truncated with `| 0`, so that
// JavaScript agrees. The entry's callees become functions, and everything that they call is inlined.
import { parseExpressionAt, type BlockStatement, type Function as FunctionNode, type Node } from 'acorn';
import type { Pattern, VariableDeclarator, Expression } from 'acorn';
import { lowestBit } from './bits.js';
import { FunctionEmitter, unsupported, type Binding, type Names, type Routine } from './emitter.js';
import { ACCESSES, encodeModule, type FunctionCode } from './encoding.js';
import { VECTOR_CODE } from './vectors.js';

export interface LinkedPart {
  readonly text: string;
  readonly scope: object;
}

type HostFunction = (...args: number[]) => unknown;
type Parts = ReadonlyMap<unknown, { part: LinkedPart; name: string }>;

export function translate(
  entry: unknown,
  parts: Parts,
  heap: ArrayBuffer,
): { bytes: Uint8Array<ArrayBuffer>; imports: readonly HostFunction[]; usesVectors: boolean } {
  const resolver = new Resolver(parts, heap);
  // Resolving the entry resolves every part beneath it, so the imports are all known from here on.
  const { routine } = resolver.bind(entry) as Binding & { kind: 'routine' };
  const { imports, globals } = resolver;
  const functions: FunctionCode[] = [];
  const outline = (callee: Routine): number =>
    imports.length + functions.push(new FunctionEmitter().emit(callee)) - 1;
  functions.push(new FunctionEmitter(outline).emit(routine));
  const pages = heap.byteLength / 65_536;
  return {
    bytes: encodeModule({ imports: imports.map((host) => host.length), globals, functions, pages }),
    imports,
    usesVectors: resolver.usesVectors,
  };
}

class Resolver {
  readonly imports: HostFunction[] = [];
  readonly globals: number[] = [];
  usesVectors = false;
  private readonly exported = new Map<LinkedPart, Names>();
  private readonly trees = new Map<string, FunctionNode>();

  constructor(
    private readonly parts: Parts,
    private readonly heap: ArrayBuffer,
  ) {}

  bind(value: unknown): Binding {
    if (typeof value === 'boolean' || value === ((value as number) | 0))
      return { kind: 'constant', value: Number(value) };
    if (value === lowestBit) return { kind: 'lowest-bit' };
    if (VECTOR_CODE.has(value)) {
      this.usesVectors = true;
      return { kind: 'vector', operation: VECTOR_CODE.get(value)! };
    }
    if (ArrayBuffer.isView(value) && value.buffer === this.heap)
      return { kind: 'array', address: value.byteOffset, access: ACCESSES[value.constructor.name] };
    if (value?.constructor === Object)
      return {
        kind: 'group',
        members: new Map(Object.entries(value).map(([key, member]) => [key, this.bind(member)])),
      };
    if (typeof value !== 'function')
      throw new Error(`a kernel's scope cannot hold ${String(value).slice(0, 40)}`);
    const member = this.parts.get(value);
    if (!member) return { kind: 'host', index: this.imports.push(value as HostFunction) - 1 };
    if (!this.exported.has(member.part)) this.exported.set(member.part, this.resolve(member.part));
    return this.exported.get(member.part)!.get(member.name)!;
  }

  /** What a part returns, by name. */
  private resolve({ text, scope }: LinkedPart): Names {
    if (!this.trees.has(text))
      this.trees.set(text, parseExpressionAt(text, 0, { ecmaVersion: 2022 }) as FunctionNode);
    const names = new Map<string, Binding>();
    for (const statement of (this.trees.get(text)!.body as BlockStatement).body) {
      if (statement.type === 'FunctionDeclaration') {
        names.set(statement.id.name, { kind: 'routine', routine: { node: statement, names } });
      } else if (statement.type === 'VariableDeclaration') {
        for (const declarator of statement.declarations) this.declare(declarator, scope, names);
      } else if (statement.type === 'ReturnStatement') {
        return new Map(properties(statement.argument!).map(([key, local]) => [key, names.get(local)!]));
      } else if (statement.type !== 'ExpressionStatement') {
        // Expression statements are the bundlers' own: they only give functions their names.
        unsupported(statement);
      }
    }
    throw new Error('a part must return its functions');
  }

  private declare({ id, init }: VariableDeclarator, scope: object, names: Map<string, Binding>): void {
    if (id.type === 'Identifier' && init?.type === 'Literal') {
      names.set(id.name, { kind: 'global', index: this.globals.push(Number(init.value)) - 1 });
      return;
    }
    for (const [key, local] of properties(id)) names.set(local, this.bind(scope[key as keyof object]));
  }
}

/** The keys of an object literal or pattern, each with its local name, which a bundler may have changed. */
function properties(node: Pattern | Expression): [key: string, local: string][] {
  if (node.type !== 'ObjectPattern' && node.type !== 'ObjectExpression') return unsupported(node);
  return node.properties.map((property): [string, string] => {
    if (
      property.type !== 'Property' ||
      property.key.type !== 'Identifier' ||
      property.value.type !== 'Identifier'
    )
      return unsupported(property as Node);
    return [property.key.name, property.value.name];
  });
}
