// What expanding a text's families needs: constants, indexed names and repetitions.
import { didYouMean, type Diagnostics } from '../diagnostics.js';
import { withCommas } from '../words.js';
import type { Span } from '../source.js';
import type { Expression } from '../syntax/expression.js';
import type { Reference, Repetition } from './syntax.js';

export type Constant = number | boolean;
export type Scope = ReadonlyMap<string, Constant>;

/** Bounds the instances of every repetition together, and with them the program's size. */
const MAX_INSTANCES = 2_000_000;

/** Gives up one declaration, after its error has been reported. */
class Abandoned extends Error {}

const ON_NUMBERS: Readonly<Record<string, (a: number, b: number) => Constant>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  // Both round down, so that `(i - 1) mod n` is the neighbour in a ring.
  '/': (a, b) => Math.floor(a / b),
  mod: (a, b) => a - b * Math.floor(a / b),
  shl: (a, b) => Math.floor(a * 2 ** b),
  shr: (a, b) => Math.floor(a / 2 ** b),
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const ON_BITS: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
};

export class Expansion {
  private instances = 0;
  private readonly abandoned = new Set<object>();

  constructor(readonly diagnostics: Diagnostics) {}

  fail(span: Span, message: string, hint?: string): never {
    this.diagnostics.error(span, message, hint);
    throw new Abandoned();
  }

  /** A declaration with an error is passed over in the rest of its family, so that it is reported once. */
  attempt(declaration: object, expand: () => void): void {
    try {
      if (!this.abandoned.has(declaration)) expand();
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
      this.abandoned.add(declaration);
    }
  }

  spend(span: Span, instances = 1): void {
    if ((this.instances += instances) <= MAX_INSTANCES) return;
    const message = `the program expands to more than ${withCommas(MAX_INSTANCES)} parts`;
    this.diagnostics.fatal(span, message, 'make its ranges smaller');
  }

  /** The scope that `visit` gets lasts only until it returns. */
  repeat({ ranges, filter }: Repetition, outer: Scope, visit: (scope: Scope) => void): void {
    const own = ranges.length > 0 ? new Map(outer) : undefined;
    const scope = own ?? outer;
    const from = (level: number): void => {
      if (level === ranges.length) return !filter || this.truth(filter, scope) ? visit(scope) : undefined;
      const { name, low, high } = ranges[level];
      if (scope.has(name.text))
        this.fail(name.span, `'${name.text}' already has a value`, 'choose another name');
      const [first, last] = [this.number(low, scope), this.number(high, scope)];
      this.spend(high.span, Math.max(0, last - first + 1));
      for (let index = first; index <= last; index++) {
        own!.set(name.text, index);
        from(level + 1);
      }
      own!.delete(name.text);
    };
    from(0);
  }

  /** Such as `Router[1,2]`. */
  name({ name, indices }: Reference, scope: Scope): string {
    return indices.length === 0
      ? name.text
      : `${name.text}[${indices.map((index) => this.number(index, scope)).join()}]`;
  }

  value(expression: Expression, scope: Scope): Constant {
    const value = this.unchecked(expression, scope);
    if (typeof value === 'number' && !Number.isSafeInteger(value))
      this.fail(expression.span, 'this number is too large');
    return value;
  }

  private number(expression: Expression, scope: Scope): number {
    const value = this.value(expression, scope);
    return typeof value === 'number'
      ? value
      : this.fail(expression.span, `expected a number, but this is ${value}`);
  }

  private truth(expression: Expression, scope: Scope): boolean {
    const value = this.value(expression, scope);
    return typeof value === 'boolean'
      ? value
      : this.fail(
          expression.span,
          `expected true or false, but this is ${value}`,
          "compare it, as in 'i = 0'",
        );
  }

  private unchecked(expression: Expression, scope: Scope): Constant {
    switch (expression.kind) {
      case 'number':
        return Number(expression.value);
      case 'boolean':
        return expression.value;
      case 'name': {
        const { text, span } = expression.name;
        const hint = (): string =>
          didYouMean(text, scope.keys()) ?? "give it a value with 'param', 'let' or 'for'";
        return scope.get(text) ?? this.fail(span, `there is no constant or index '${text}'`, hint());
      }
      case 'unary':
        return expression.operator === '-'
          ? -this.number(expression.operand, scope)
          : !this.truth(expression.operand, scope);
      case 'if':
        return this.value(
          this.truth(expression.condition, scope) ? expression.then : expression.otherwise,
          scope,
        );
      case 'binary':
        return this.binary(expression, scope);
      default:
        return this.fail(expression.span, 'only numbers, truth values and their operators can stand here');
    }
  }

  private binary({ operator, left, right }: Expression & { kind: 'binary' }, scope: Scope): Constant {
    if (operator in ON_NUMBERS) {
      const [a, b] = [this.number(left, scope), this.number(right, scope)];
      if (b === 0 && (operator === '/' || operator === 'mod')) this.fail(right.span, 'this divides by zero');
      return ON_NUMBERS[operator](a, b);
    }
    const a = this.value(left, scope);
    if ((operator === 'and' && a === false) || (operator === 'or' && a === true)) return a;
    const b = typeof a === 'number' ? this.number(right, scope) : this.truth(right, scope);
    if (!(operator in ON_BITS)) return (a === b) === (operator === '=');
    const bits = ON_BITS[operator](BigInt(a), BigInt(b));
    return typeof a === 'number' ? Number(bits) : bits === 1n;
  }
}
