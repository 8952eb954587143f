// Resolves the types and functions of a module.
import { didYouMean, type Diagnostics } from '../diagnostics.js';
import { count } from '../words.js';
import type { Span } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import { evaluate, Fault, fitted, type Store } from './evaluate.js';
import type { Constructor, DataType, Expression, FunctionDefinition, Type, Value } from './module.js';
import type { FunctionSyntax, ModuleSyntax, TypeDeclaration, TypeSyntax } from './syntax.js';
import { Scope, Typing } from './typing.js';
import { BOOL, FLOAT, INT, NAT } from './values.js';

const BUILT_IN = new Map(
  Object.entries({
    bool: BOOL,
    boolean: BOOL,
    int: INT,
    integer: INT,
    nat: NAT,
    natural: NAT,
    float: FLOAT,
    real: FLOAT,
    time: FLOAT,
  }),
);
const MAX_LENGTH = 4096;

/** Unwinds to the enclosing declaration or action, after the error has been reported. */
class Rejected extends Error {}

/** A module's types and functions. Each is resolved when first needed, so their order does not matter. */
export class Definitions {
  readonly types = new Map<string, Type>();
  readonly functions = new Map<string, FunctionDefinition>();
  private readonly typeSyntax: Map<string, TypeDeclaration>;
  private readonly functionSyntax: Map<string, FunctionSyntax>;
  private readonly typeOfConstructor = new Map<string, Name>();
  private readonly pending = new Set<TypeDeclaration | FunctionSyntax>();
  private readonly rejected = new Set<TypeDeclaration | FunctionSyntax>();

  constructor(
    readonly diagnostics: Diagnostics,
    { types, functions }: Pick<ModuleSyntax, 'types' | 'functions'>,
  ) {
    this.typeSyntax = this.byName(types, 'type');
    this.functionSyntax = this.byName(functions, 'function');
    const constructors = types.flatMap(({ name, definition }) =>
      definition.kind === 'data' && !this.aliasOf(definition)
        ? definition.constructors.map((each) => ({ ...each, owner: name }))
        : [],
    );
    this.byName([...constructors, ...functions], 'constructor or function');
    for (const { name, owner } of constructors) this.typeOfConstructor.set(name.text, owner);
    for (const { name } of types) this.attempt(() => this.named(name));
    for (const { name } of functions) this.attempt(() => this.function(name));
  }

  get valueNames(): string[] {
    return [...this.typeOfConstructor.keys(), ...this.functionSyntax.keys()];
  }

  reject(span: Span, message: string, hint?: string): never {
    this.diagnostics.error(span, message, hint);
    throw new Rejected(message);
  }

  attempt<Result>(check: () => Result): Result | undefined {
    try {
      return check();
    } catch (error) {
      if (error instanceof Fault) this.diagnostics.error(error.span, error.message);
      else if (!(error instanceof Rejected)) throw error;
      return undefined;
    }
  }

  byName<Item extends { readonly name: Name }>(items: readonly Item[], what: string): Map<string, Item> {
    const found = new Map<string, Item>();
    for (const item of items)
      if (found.has(item.name.text))
        this.diagnostics.error(item.name.span, `there is already a ${what} '${item.name.text}'`);
      else found.set(item.name.text, item);
    return found;
  }

  type(syntax: TypeSyntax, name?: string): Type {
    if (syntax.kind === 'named') return this.named(syntax.name);
    const typing = new Typing(this, new Scope());
    if (syntax.kind === 'array') {
      const length = this.constant(typing.expression(syntax.length, INT), INT) as number;
      if (length < 1 || length > MAX_LENGTH)
        this.reject(syntax.length.span, `an array has 1 to ${count(MAX_LENGTH, 'element')}`);
      const element = this.type(syntax.element);
      return { kind: 'array', name: name ?? `array [${length}] of ${element.name}`, length, element };
    }
    const [low, high] = [syntax.low, syntax.high].map(
      (bound) => this.constant(typing.expression(bound, INT), INT) as number,
    );
    if (low > high) this.reject(syntax.span, `the range ${low}..${high} is empty`);
    return { kind: 'int', name: name ?? `${low}..${high}`, low, high };
  }

  constant(expression: Expression, type: Type, store: Store = []): Value {
    if (expression.kind !== 'constant' && !this.canEvaluate)
      this.reject(expression.span, 'this value is needed before the function around it is complete');
    return fitted(evaluate(expression, store), type, expression.span);
  }

  /** Whether every function that has been handed out has its body. */
  get canEvaluate(): boolean {
    return [...this.functions.values()].every(({ body }) => body);
  }

  constructorNamed({ text }: Name): Constructor | undefined {
    const owner = this.typeOfConstructor.get(text);
    return owner && (this.named(owner) as DataType).constructors.find(({ name }) => name === text);
  }

  function({ text, span }: Name): FunctionDefinition | undefined {
    const syntax = this.functionSyntax.get(text);
    if (!syntax) return undefined;
    if (this.rejected.has(syntax)) throw new Rejected();
    if (this.functions.has(text)) return this.functions.get(text);
    return this.resolving(syntax, span, () => {
      const scope = new Scope();
      const declared = [...this.byName(syntax.parameters, 'parameter').values()];
      const parameters = declared.map(({ name, type }) => scope.declare(name, this.type(type)));
      const result = syntax.result && this.type(syntax.result);
      const definition = { name: text, parameters, result } as unknown as FunctionDefinition;
      // With its result's type given, a function may call itself.
      if (result) this.functions.set(text, definition);
      const body = new Typing(this, scope).expression(syntax.body, result);
      this.functions.set(text, Object.assign(definition, { body, result: result ?? body.type }));
      return definition;
    });
  }

  private aliasOf(definition: TypeDeclaration['definition']): Name | undefined {
    if (definition.kind !== 'data' || definition.constructors.length > 1) return undefined;
    const [{ name, fields }] = definition.constructors;
    const other = this.typeSyntax.get(name.text);
    const isType = other ? other.definition !== definition : BUILT_IN.has(name.text.toLowerCase());
    return fields.length === 0 && isType ? name : undefined;
  }

  private named({ text, span }: Name): Type {
    const syntax = this.typeSyntax.get(text);
    if (!syntax)
      return (
        BUILT_IN.get(text.toLowerCase()) ??
        this.reject(
          span,
          `there is no type '${text}'`,
          didYouMean(text, [...this.typeSyntax.keys(), ...BUILT_IN.keys()]),
        )
      );
    if (this.rejected.has(syntax)) throw new Rejected();
    if (this.types.has(text)) return this.types.get(text)!;
    return this.resolving(syntax, span, () => {
      const { definition } = syntax;
      const alias = this.aliasOf(definition);
      if (definition.kind !== 'data' || alias) {
        const type = definition.kind === 'data' ? this.named(alias!) : this.type(definition, text);
        this.types.set(text, type);
        return type;
      }
      const constructors: Constructor[] = [];
      const type: DataType = { kind: 'data', name: text, constructors };
      this.types.set(text, type);
      for (const [index, { name, fields }] of definition.constructors.entries()) {
        this.byName(
          fields.flatMap((field) => (field.name ? [{ name: field.name }] : [])),
          'field',
        );
        const typed = fields.map((field) => ({ name: field.name?.text, type: this.type(field.type) }));
        constructors.push({ name: name.text, index, type, fields: typed });
      }
      return type;
    });
  }

  private resolving<Result>(
    syntax: TypeDeclaration | FunctionSyntax,
    use: Span,
    resolve: () => Result,
  ): Result {
    if (this.pending.has(syntax))
      this.reject(
        use,
        `'${syntax.name.text}' is defined by itself`,
        'body' in syntax ? "give its result's type" : undefined,
      );
    if (this.pending.size > 100)
      this.reject(use, 'over 100 definitions wait on one another here', 'define each before its use');
    this.pending.add(syntax);
    try {
      return resolve();
    } catch (error) {
      this.rejected.add(syntax);
      throw error;
    } finally {
      this.pending.delete(syntax);
    }
  }
}
