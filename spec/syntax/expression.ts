// The one expression grammar of Weft's small languages. It is untyped: each language gives it meaning.
import { joinSpans, type Span } from '../source.js';
import type { Cursor, Name } from './cursor.js';

export type ArithmeticOperator = '+' | '-' | '*' | '/' | 'mod';
export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | 'shl' | 'shr' | 'and' | 'or' | 'xor';

export type TypeSyntax =
  | { readonly kind: 'named'; readonly name: Name }
  | { readonly kind: 'array'; readonly length: Expression; readonly element: TypeSyntax };

export interface Binding {
  readonly name: Name;
  readonly type?: TypeSyntax;
  readonly value: Expression;
}

export type Expression = Readonly<
  { span: Span } & (
    | { kind: 'number'; value: bigint }
    | { kind: 'boolean'; value: boolean }
    | { kind: 'name'; name: Name }
    | { kind: 'call'; name: Name; args: readonly Expression[] }
    | { kind: 'unary'; operator: '-' | 'not'; operand: Expression }
    | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
    | { kind: 'if'; condition: Expression; then: Expression; otherwise: Expression }
    | { kind: 'let'; bindings: readonly Binding[]; body: Expression }
    | { kind: 'slice'; operand: Expression; high: Expression; low: Expression }
    | { kind: 'index'; operand: Expression; index: Expression }
    | { kind: 'update'; operand: Expression; index: Expression; value: Expression }
    | { kind: 'concat'; items: readonly Expression[] }
    | { kind: 'array'; items: readonly Expression[] }
  )
>;

/** Loosest first. */
const LEVELS = ['or', 'xor', 'and', '= <> < <= > >=', 'shl shr', '+ -', '* / mod'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((word) => [word, rank])));
const COMPARISON = PRECEDENCE.get('=');
const SYNONYMS = new Map([
  ['div', '/'],
  ['%', 'mod'],
]);
/** Operators that other languages spell differently. They get an error, and parsing goes on. */
const FOREIGN = new Map([
  ['==', '='],
  ['!=', '<>'],
  ['&&', 'and'],
  ['&', 'and'],
  ['|', 'or'],
  ['||', 'or'],
  ['^', 'xor'],
  ['<<', 'shl'],
  ['>>', 'shr'],
]);
/** Every later stage recurses over expressions, so their depth is bounded here. */
const MAX_DEPTH = 600;

export function isComparison(operator: string): operator is ComparisonOperator {
  return PRECEDENCE.get(operator) === COMPARISON;
}

/**
 * `endsAtBracket` is asked at each `[` outside any brackets. It lets a language put a `[` of its own
 * after an expression.
 */
export function parseExpression(cursor: Cursor, endsAtBracket?: () => boolean): Expression {
  return new ExpressionParser(cursor, endsAtBracket).binary(0);
}

export function parseType(cursor: Cursor): TypeSyntax {
  return new ExpressionParser(cursor).type();
}

/** `x:T = e, …`, as after `let`. */
export function parseBindings(cursor: Cursor): Binding[] {
  return new ExpressionParser(cursor).bindings();
}

class ExpressionParser {
  private depth = 0;

  constructor(
    private readonly cursor: Cursor,
    private endsAtBracket?: () => boolean,
  ) {}

  type(): TypeSyntax {
    const { cursor } = this;
    if (!cursor.at('array') || cursor.word(1) !== '[') return { kind: 'named', name: cursor.name('a type') };
    this.deepen();
    cursor.next();
    cursor.next();
    const length = this.enclosed();
    cursor.expect(']');
    cursor.expect('of', "an array type reads 'array [4] of uint8'");
    return { kind: 'array', length, element: this.type() };
  }

  bindings(): Binding[] {
    const { cursor } = this;
    return cursor.list(() => {
      const name = cursor.name('a name for the value');
      const type = cursor.accept(':') ? this.type() : undefined;
      if (!cursor.accept('=', ':=')) cursor.expected("'='", "a definition reads 'x:uint8 = 0'");
      return { name, type, value: this.enclosed() };
    });
  }

  binary(lowest: number): Expression {
    const { cursor, depth } = this;
    let left = this.unary();
    let compared = false;
    for (;;) {
      const word = cursor.word();
      const operator = (SYNONYMS.get(word) ?? FOREIGN.get(word) ?? word) as BinaryOperator;
      const rank = PRECEDENCE.get(operator);
      if (rank === undefined || rank < lowest) break;
      const token = cursor.next();
      if (FOREIGN.has(word))
        cursor.diagnostics.error(token, `'${word}' is not an operator on values`, `write '${operator}'`);
      if (compared && rank === COMPARISON)
        cursor.fail(token, 'comparisons do not chain', "write 'a < b and b < c'");
      compared = rank === COMPARISON;
      this.deepen();
      const right = this.binary(rank + 1);
      left = { kind: 'binary', operator, left, right, span: joinSpans(left.span, right.span) };
    }
    this.depth = depth;
    return left;
  }

  private unary(): Expression {
    const { cursor } = this;
    this.deepen();
    if (!cursor.at('-') && !(cursor.at('not') && this.startsOperand(1))) return this.postfix(this.primary());
    const token = cursor.next();
    const operand = this.unary();
    const span = joinSpans(token, operand.span);
    if (token.text !== '-') return { kind: 'unary', operator: 'not', operand, span };
    // A negative literal is one number, so that -128 fits int8.
    if (operand.kind === 'number') return { kind: 'number', value: -operand.value, span };
    return { kind: 'unary', operator: '-', operand, span };
  }

  private postfix(operand: Expression): Expression {
    const { cursor } = this;
    while (cursor.at('[') && !this.endsAtBracket?.()) {
      this.deepen();
      cursor.next();
      const index = this.enclosed();
      const separator = cursor.word();
      const second = cursor.accept(':', ':=') ? this.enclosed() : undefined;
      const span = joinSpans(operand.span, cursor.expect(']'));
      if (!second) operand = { kind: 'index', operand, index, span };
      else if (separator === ':') operand = { kind: 'slice', operand, high: index, low: second, span };
      else operand = { kind: 'update', operand, index, value: second, span };
    }
    return operand;
  }

  private primary(): Expression {
    const { cursor } = this;
    const first = cursor.peek();
    if (first.kind === 'number') return { kind: 'number', value: this.number(), span: first };
    if (cursor.accept('true', 'false'))
      return { kind: 'boolean', value: first.text.length === 4, span: first };
    if (cursor.accept('(')) {
      const inner = this.enclosed();
      return { ...inner, span: joinSpans(first, cursor.expect(')')) };
    }
    if (cursor.accept('{', '[')) {
      const items = cursor.list(() => this.enclosed());
      const span = joinSpans(first, cursor.expect(first.text === '{' ? '}' : ']'));
      return { kind: first.text === '{' ? 'concat' : 'array', items, span };
    }
    if (cursor.accept('if')) {
      const condition = this.enclosed();
      cursor.expect('then');
      const then = this.enclosed();
      cursor.expect('else', "an 'if' is a value, so it needs both branches");
      const otherwise = this.binary(0);
      return { kind: 'if', condition, then, otherwise, span: cursor.spanFrom(first) };
    }
    if (cursor.at('let') && [':', '='].includes(cursor.word(2)) && cursor.peek(1).kind === 'name') {
      cursor.next();
      const bindings = this.bindings();
      cursor.expect('in');
      return { kind: 'let', bindings, body: this.binary(0), span: cursor.spanFrom(first) };
    }
    const name = cursor.name('a value');
    if (!cursor.at('(')) return { kind: 'name', name, span: first };
    return {
      kind: 'call',
      name,
      args: cursor.bracketed(() => this.enclosed()),
      span: cursor.spanFrom(first),
    };
  }

  private number(): bigint {
    const token = this.cursor.next();
    const digits = token.text.replaceAll('_', '');
    if (digits.length < 200 && /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits)) return BigInt(digits);
    return this.cursor.fail(
      token,
      `'${token.text.slice(0, 40)}' is not a whole number`,
      'numbers read 31, 0x1F or 0b11111',
    );
  }

  /** An expression whose end is marked by a token, so a `[` inside it is always an index. */
  private enclosed(): Expression {
    const outer = this.endsAtBracket;
    this.endsAtBracket = undefined;
    const expression = this.binary(0);
    this.endsAtBracket = outer;
    return expression;
  }

  private startsOperand(ahead: number): boolean {
    const { kind, text } = this.cursor.peek(ahead);
    return kind === 'name' || kind === 'number' || ['(', '{', '-'].includes(text);
  }

  private deepen(): void {
    if (++this.depth <= MAX_DEPTH) return;
    const message = `this expression is more than ${MAX_DEPTH} operators deep`;
    this.cursor.diagnostics.fatal(this.cursor.peek(), message, "name its parts with 'let'");
  }
}
