import { didYouMean, type Diagnostics } from '../diagnostics.js';
import type { Name } from '../syntax/cursor.js';
import type { Expression, TypeSyntax } from '../syntax/expression.js';
import { FormulaChecker } from './check-formula.js';
import { evaluate } from './evaluate.js';
import type { Formula, PureFunction, Variable } from './model.js';
import { Scope, Variables } from './scope.js';
import type { DataSyntax, ParameterSyntax } from './syntax.js';
import { arrayType, BOOL, enumType, ERROR_TYPE, intType, MAX_WIDTH, NAT, type Type } from './types.js';

const MAX_ARRAY_BITS = 1 << 16;
const MAX_ARRAY_LENGTH = 4096;

type Declaration<Kind> = DataSyntax & { kind: Kind };

/** A file's types, constants and functions. Each is checked on first use, so their order is free. */
export class DataChecker {
  readonly formulas: FormulaChecker = new FormulaChecker(this);
  private readonly types: Scope<DataSyntax>;
  private readonly values: Scope<DataSyntax>;
  private readonly resolved = new Map<DataSyntax | Expression, unknown>();
  private readonly resolving = new Set<DataSyntax | Expression>();

  constructor(
    declarations: readonly DataSyntax[],
    readonly diagnostics: Diagnostics,
  ) {
    const types = declarations.filter(({ kind }) => kind === 'enum' || kind === 'alias');
    const values = declarations.flatMap((declaration): [Name, DataSyntax][] => {
      if (declaration.kind === 'enum') return declaration.members.map((member) => [member, declaration]);
      return declaration.kind === 'alias' ? [] : [[declaration.name, declaration]];
    });
    this.types = new Scope<DataSyntax>().extend(
      types.map(({ name }) => name),
      types,
      diagnostics,
    );
    this.values = new Scope<DataSyntax>().extend(
      values.map(([name]) => name),
      values.map(([, owner]) => owner),
      diagnostics,
    );
    for (const { kind, name } of declarations) {
      if (kind !== 'const' && /^(bool|nat|u?int\d*)$/.test(name.text)) {
        diagnostics.error(name.span, `'${name.text}' is a built-in type`, 'choose another name');
      }
      if (kind === 'function') this.function(name);
      else if (kind !== 'const') this.namedType(name);
      else if (!this.untypedConstant(name)) this.constant(name);
    }
  }

  type(syntax: TypeSyntax): Type {
    if (syntax.kind === 'named') {
      const { text, span } = syntax.name;
      const type = this.namedType(syntax.name);
      if (type) return type;
      const near = didYouMean(text, [...this.types.names(), 'bool', 'int', 'nat', 'uint8', 'int8']);
      this.diagnostics.error(
        span,
        `unknown type '${text}'`,
        near ?? 'the built-in types are bool, intN, uintN, int and nat',
      );
      return ERROR_TYPE;
    }
    const element = this.type(syntax.element);
    const length = this.formulas.constantInteger(syntax.length, new Variables(), "an array's length");
    if (length === undefined || element.kind === 'error') return ERROR_TYPE;
    if (length >= 1 && length <= MAX_ARRAY_LENGTH && length * element.width <= MAX_ARRAY_BITS)
      return arrayType(element, length);
    this.diagnostics.error(
      syntax.length.span,
      `an array holds 1 to ${MAX_ARRAY_LENGTH} elements and at most ${MAX_ARRAY_BITS} bits`,
    );
    return ERROR_TYPE;
  }

  namedType({ text, span }: Name): Type | undefined {
    const declaration = this.types.lookup(text);
    if (declaration?.kind === 'enum')
      return enumType(
        text,
        declaration.members.map((member) => member.text),
      );
    if (declaration?.kind === 'alias')
      return this.once(declaration, () => this.type(declaration.type)) ?? ERROR_TYPE;
    if (/^bool$/i.test(text)) return BOOL;
    if (/^nat$/i.test(text)) return NAT;
    const match = /^(u?)int(\d*)$/i.exec(text);
    if (!match) return undefined;
    const width = match[2] === '' ? 32 : Number(match[2]);
    if (width >= 1 && width <= MAX_WIDTH) return intType(width, match[1] === '');
    this.diagnostics.error(span, `an integer has 1 to ${MAX_WIDTH} bits`, 'hold a wider value in an array');
    return ERROR_TYPE;
  }

  declare(parameters: readonly ParameterSyntax[], variables: Variables): [Variable[], Variables] {
    const types = parameters.map(({ type }) => this.type(type));
    return variables.declare(
      parameters.map(({ name }) => name),
      types,
      this.diagnostics,
    );
  }

  /** The text of a constant that, like a literal, takes its type from where it is used. */
  untypedConstant({ text }: Name): Expression | undefined {
    const declaration = this.values.lookup(text);
    if (declaration?.kind !== 'const' || declaration.type) return undefined;
    const { value } = declaration;
    return this.once(value, () => this.formulas.isLiteral(value, new Variables()), declaration.name)
      ? value
      : undefined;
  }

  /** A constant with a type of its own, or an enumeration's member. */
  constant({ text, span }: Name): Formula | undefined {
    const declaration = this.values.lookup(text);
    if (declaration?.kind === 'enum') {
      const value = BigInt(declaration.members.findIndex((member) => member.text === text));
      return { kind: 'constant', type: this.namedType(declaration.name)!, value, span };
    }
    if (declaration?.kind !== 'const') return undefined;
    const checked = this.once(declaration, () => this.checkConstant(declaration));
    return { kind: 'constant', type: checked?.type ?? ERROR_TYPE, value: checked?.value ?? 0n, span };
  }

  /** Null for a function that is being checked, which has been reported. */
  function({ text }: Name): PureFunction | null | undefined {
    const declaration = this.values.lookup(text);
    if (declaration?.kind !== 'function') return undefined;
    const checked = this.once(declaration, () => {
      const [parameters, variables] = this.declare(declaration.parameters, new Variables());
      return {
        name: text,
        parameters,
        body: this.formulas.expect(declaration.body, this.type(declaration.result), variables),
      };
    });
    return checked ?? null;
  }

  valueNames(): string[] {
    return this.values.names();
  }

  private checkConstant({ type, value }: Declaration<'const'>): { type: Type; value: bigint } {
    const variables = new Variables();
    const formula = type
      ? this.formulas.expect(value, this.type(type), variables)
      : this.formulas.infer(value, variables);
    return { type: formula.type, value: evaluate(formula, []) };
  }

  private once<Result>(
    key: DataSyntax | Expression,
    check: () => Result,
    name: Name = (key as DataSyntax).name,
  ): Result | undefined {
    if (this.resolving.has(key)) {
      this.diagnostics.error(
        name.span,
        `'${name.text}' is defined in terms of itself`,
        'only processes may recurse',
      );
      return undefined;
    }
    if (!this.resolved.has(key)) {
      this.resolving.add(key);
      this.resolved.set(key, check());
      this.resolving.delete(key);
    }
    return this.resolved.get(key) as Result;
  }
}
