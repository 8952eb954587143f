// Turns one kernel function, and those that it inlines, into WebAssembly instructions.
import type * as Tree from 'acorn';
import {
  BINARY_OPS,
  I32,
  OP,
  signed,
  unsigned,
  VECTOR_BYTES,
  VECTOR_OP,
  VOID,
  type Access,
  type FunctionCode,
} from './encoding.js';
import type { VectorCode } from './vectors.js';

export interface Routine {
  readonly node: Tree.FunctionDeclaration;
  readonly names: Names;
}

export type Binding = Readonly<
  | { kind: 'constant'; value: number }
  | { kind: 'parameter' | 'local' | 'global' | 'host'; index: number }
  | { kind: 'array'; address: number; access: Access }
  | { kind: 'routine'; routine: Routine }
  | { kind: 'group'; members: Names }
  | { kind: 'lowest-bit' }
  | { kind: 'vector'; operation: VectorCode }
>;
export type Names = ReadonlyMap<string, Binding>;

type Value = Tree.Expression | Tree.PrivateIdentifier | Tree.Super | Tree.SpreadElement | Tree.Pattern;
type Label = 'break' | 'continue' | 'return' | 'repeat' | 'none';

export function unsupported(node: Tree.Node): never {
  throw new Error(`kernel code cannot hold this ${'name' in node ? `use of '${node.name}'` : node.type}`);
}

const isNamed = (node: Value, name: string): boolean => node.type === 'Identifier' && node.name === name;

/** Cheap, and safe to evaluate even when its value is not wanted, so that a choice needs no branch. */
function isPlain(node: Value): boolean {
  if (node.type === 'UnaryExpression') return isPlain(node.argument);
  if (node.type === 'BinaryExpression')
    return !'/%'.includes(node.operator) && isPlain(node.left) && isPlain(node.right);
  return node.type === 'Identifier' || node.type === 'Literal';
}

export class FunctionEmitter {
  private readonly code: number[] = [];
  private readonly labels: Label[] = [];
  private slots = 0;
  /** The innermost block's names are last. */
  private scopes: Map<string, Binding>[] = [];

  /** With `outline`, callees are not inlined: it compiles them and gives their indices. */
  constructor(private readonly outline?: (callee: Routine) => number) {}

  emit(routine: Routine): FunctionCode {
    const parameters = routine.node.params.length;
    this.inline(
      routine,
      routine.node.params.map(() => ({ kind: 'parameter', index: this.slots++ })),
    );
    return { parameters, locals: this.slots - parameters, code: this.code };
  }

  private inline({ node, names }: Routine, args: readonly Binding[]): void {
    const outer = this.scopes;
    const parameters = node.params.map(
      (each, index) => [(each as Tree.Identifier).name, args[index]] as const,
    );
    this.scopes = [names as Map<string, Binding>, new Map(parameters)];
    this.nest(OP.block, I32, 'return', () => {
      this.statement(node.body);
      this.constant(0);
    });
    this.scopes = outer;
  }

  private statement(node: Tree.Statement): void {
    switch (node.type) {
      case 'BlockStatement':
        return this.scoped(() => node.body.forEach((inner) => this.statement(inner)));
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) {
          if (id.type !== 'Identifier' || !init) unsupported(node);
          this.scopes.at(-1)!.set(id.name, { kind: 'local', index: this.saved(init) });
        }
        return;
      case 'EmptyStatement':
        return;
      case 'ExpressionStatement':
        return this.effect(node.expression);
      case 'IfStatement':
        return this.conditional(node);
      case 'ForStatement':
      case 'WhileStatement':
        return this.scoped(() => this.loop(node));
      case 'BreakStatement':
        return this.branch(OP.br, 'break');
      case 'ContinueStatement':
        return this.branch(OP.br, 'continue');
      case 'ReturnStatement':
        if (node.argument) this.value(node.argument);
        else this.constant(0);
        return this.branch(OP.br, 'return');
      default:
        unsupported(node);
    }
  }

  private conditional({ test, consequent, alternate }: Tree.IfStatement): void {
    const known = this.known(test);
    if (known !== undefined) {
      const taken = known ? consequent : alternate;
      if (taken) this.statement(taken);
      return;
    }
    this.value(test);
    this.nest(OP.if, VOID, 'none', () => {
      this.statement(consequent);
      if (!alternate) return;
      this.code.push(OP.else);
      this.statement(alternate);
    });
  }

  private loop(node: Tree.ForStatement | Tree.WhileStatement): void {
    const { init, update } = node as Tree.ForStatement;
    if (init) this.statement(init as Tree.VariableDeclaration);
    this.nest(OP.block, VOID, 'break', () =>
      this.nest(OP.loop, VOID, 'repeat', () => {
        this.value(node.test ?? unsupported(node));
        this.code.push(OP.eqz);
        this.branch(OP.brIf, 'break');
        this.nest(OP.block, VOID, 'continue', () => this.statement(node.body));
        if (update) this.effect(update);
        this.branch(OP.br, 'repeat');
      }),
    );
  }

  private effect(node: Tree.Expression): void {
    if (node.type === 'AssignmentExpression')
      return this.assign(node.left, node.operator.slice(0, -1), () => this.value(node.right));
    if (node.type === 'UpdateExpression')
      return this.assign(node.argument, node.operator[0], () => this.constant(1));
    this.value(node);
    this.code.push(OP.drop);
  }

  private assign(target: Value, operator: string, operand: () => void): void {
    if (target.type === 'MemberExpression') {
      const { access, memory } = this.element(target);
      if (operator) {
        const address = this.slots++;
        this.indexed(OP.localTee, address);
        this.indexed(OP.localGet, address);
        this.code.push(access.load, ...memory);
      }
      operand();
      if (operator) this.code.push(BINARY_OPS[operator]);
      this.code.push(access.store, ...memory);
      return;
    }
    const binding = this.lookUp(target);
    if (binding.kind !== 'local' && binding.kind !== 'global') unsupported(target);
    if (operator) this.value(target);
    operand();
    if (operator) this.code.push(BINARY_OPS[operator]);
    this.indexed(binding.kind === 'local' ? OP.localSet : OP.globalSet, binding.index);
  }

  private value(node: Value): void {
    const known = this.known(node);
    if (known !== undefined) return this.constant(known);
    switch (node.type) {
      case 'Identifier': {
        const binding = this.lookUp(node);
        if (!('index' in binding) || binding.kind === 'host') unsupported(node);
        return this.indexed(binding.kind === 'global' ? OP.globalGet : OP.localGet, binding.index);
      }
      case 'MemberExpression': {
        const { access, memory } = this.element(node);
        return void this.code.push(access.load, ...memory);
      }
      case 'UnaryExpression':
        if (!'!-~'.includes(node.operator)) unsupported(node);
        this.constant(node.operator === '~' ? -1 : 0);
        this.value(node.argument);
        return void this.code.push(BINARY_OPS[node.operator === '!' ? '===' : '-']);
      case 'BinaryExpression':
        this.value(node.left);
        this.value(node.right);
        return void this.code.push(BINARY_OPS[node.operator] ?? unsupported(node));
      case 'LogicalExpression': {
        const settled = { ...node, type: 'Literal', value: Number(node.operator === '||') } as Tree.Literal;
        return settled.value
          ? this.choice(node.left, settled, node.right)
          : this.choice(node.left, node.right, settled);
      }
      case 'ConditionalExpression':
        return this.choice(node.test, node.consequent, node.alternate);
      case 'CallExpression':
        return this.call(node);
      default:
        unsupported(node);
    }
  }

  private choice(test: Value, then: Value, otherwise: Value): void {
    const known = this.known(test);
    if (known !== undefined) return this.value(known ? then : otherwise);
    if (isPlain(then) && isPlain(otherwise)) {
      [then, otherwise, test].forEach((part) => this.value(part));
      return void this.code.push(OP.select);
    }
    this.value(test);
    this.nest(OP.if, I32, 'none', () => {
      this.value(then);
      this.code.push(OP.else);
      this.value(otherwise);
    });
  }

  private call({ callee, arguments: args }: Tree.CallExpression): void {
    if (callee.type === 'MemberExpression' && isNamed(callee.object, 'Math'))
      return this.math(callee.property as Tree.Identifier, args);
    if (isNamed(callee, 'Number')) return this.value(args[0]);
    const binding = this.lookUp(callee);
    if (binding.kind === 'vector') return this.vector(binding.operation, args);
    if (binding.kind === 'routine' && !this.outline)
      return this.inline(
        binding.routine,
        args.map((arg) => this.argument(arg)),
      );
    args.forEach((arg) => this.value(arg));
    if (binding.kind === 'lowest-bit') this.code.push(OP.ctz);
    else if (binding.kind === 'host') this.indexed(OP.call, binding.index);
    else if (binding.kind === 'routine') this.indexed(OP.call, this.outline!(binding.routine));
    else unsupported(callee);
  }

  private vector({ bytes, code }: VectorCode, [name, ...indices]: readonly Value[]): void {
    const { access, address } = this.array(name);
    const [to, ...operands] = indices.map((index) => {
      this.offset(access, index);
      this.indexed(OP.localSet, this.slots);
      return [OP.localGet, ...unsigned(this.slots++)];
    });
    for (let done = 0; done < bytes; done += VECTOR_BYTES) {
      const memory = [access.shift, ...unsigned(address + done)];
      const loads = operands.flatMap((operand) => [...operand, ...VECTOR_OP.load, ...memory]);
      this.code.push(...to, ...loads, ...code, ...VECTOR_OP.store, ...memory);
    }
    this.constant(0);
  }

  private math(method: Tree.Identifier, args: readonly Value[]): void {
    if (!['min', 'max', 'imul'].includes(method.name) || args.length !== 2) unsupported(method);
    const operands = args.flatMap((arg) => [OP.localGet, ...unsigned(this.saved(arg))]);
    if (method.name === 'imul') this.code.push(...operands, OP.mul);
    else this.code.push(...operands, ...operands, BINARY_OPS[method.name === 'min' ? '<' : '>'], OP.select);
  }

  private argument(node: Value): Binding {
    const value = this.known(node);
    return value === undefined ? { kind: 'parameter', index: this.saved(node) } : { kind: 'constant', value };
  }

  /** Enough folding to leave out the features that a model does not use. The engine folds the rest. */
  private known(node: Value): number | undefined {
    if (node.type === 'Literal') return Number(node.value) | 0;
    if (node.type === 'LogicalExpression') {
      const left = this.known(node.left);
      if (left === undefined) return undefined;
      return Boolean(left) === (node.operator === '||') ? left : this.known(node.right);
    }
    if (node.type === 'UnaryExpression' && node.operator === '!') {
      const operand = this.known(node.argument);
      return operand === undefined ? undefined : Number(!operand);
    }
    const binding = node.type === 'Identifier' ? this.lookUp(node) : undefined;
    return binding?.kind === 'constant' ? binding.value : undefined;
  }

  /** Leaves an element's offset on the stack. `memory` is the operand of its load or store. */
  private element(node: Tree.MemberExpression): { access: Access; memory: number[] } {
    const { access, address } = this.array(node.object);
    if (!node.computed) unsupported(node);
    this.offset(access, node.property);
    return { access, memory: [access.shift, ...unsigned(address)] };
  }

  private offset({ shift }: Access, index: Value): void {
    this.value(index);
    if (shift > 0) this.code.push(OP.const, shift, OP.shl);
  }

  private array(name: Value): Binding & { kind: 'array' } {
    const binding = this.lookUp(name);
    return binding.kind === 'array' ? binding : unsupported(name);
  }

  private lookUp(node: Value): Binding {
    if (node.type === 'MemberExpression' && node.property.type === 'Identifier') {
      const group = this.lookUp(node.object);
      return (group.kind === 'group' && group.members.get(node.property.name)) || unsupported(node.property);
    }
    if (node.type !== 'Identifier') unsupported(node);
    for (let depth = this.scopes.length - 1; depth >= 0; depth--) {
      const binding = this.scopes[depth].get(node.name);
      if (binding) return binding;
    }
    return unsupported(node);
  }

  private saved(node: Value): number {
    this.value(node);
    this.indexed(OP.localSet, this.slots);
    return this.slots++;
  }

  private scoped(body: () => void): void {
    this.scopes.push(new Map());
    body();
    this.scopes.pop();
  }

  private nest(op: number, type: number, label: Label, body: () => void): void {
    this.code.push(op, type);
    this.labels.push(label);
    body();
    this.labels.pop();
    this.code.push(OP.end);
  }

  private branch(op: number, label: Label): void {
    this.indexed(op, this.labels.length - 1 - this.labels.lastIndexOf(label));
  }

  private indexed(op: number, index: number): void {
    this.code.push(op, ...unsigned(index));
  }

  private constant(value: number): void {
    this.code.push(OP.const, ...signed(value));
  }
}
