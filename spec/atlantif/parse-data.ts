// Types, expressions and patterns. They have a grammar of their own: the shared one has no `case`, fields or
// fractions, and would read the `|` between arms and the `[` that ends a window as operators.
import { joinSpans } from '../source.js';
import type { Cursor } from '../syntax/cursor.js';
import { Rational } from '../timed/rational.js';
import type { Operator } from './module.js';
import type { ArmSyntax, ExpressionSyntax, PatternSyntax, TypeSyntax } from './syntax.js';
import { ATLANTIF_KEYWORDS } from './tokens.js';

/** Loosest first. */
const LEVELS = ['or', 'xor', 'and', 'not', '= <> < <= > >=', '+ -', '* / mod'].map((level) =>
  level.split(' '),
);
const rankOf = (word: string): number => LEVELS.findIndex((level) => level.includes(word));
const SYNONYMS = new Map(
  Object.entries({ div: '/', '%': 'mod', '==': '=', '!=': '<>', '&&': 'and', '||': 'or' }),
);
const NEVER_VALUES = new Set('end then else elsif do is from to in where of'.split(' '));
/** Later stages recurse over the tree. */
const MAX_DEPTH = 200;

/** What ends an `if` value: `end if` where that follows, always `end`, or nothing while an `if` action is open. */
export type IfEnding = 'optional' | 'always' | 'leftToAction';

export class DataParser {
  /** The constructors, functions and variables so far, so that one may be called `Not` or `From`. */
  protected readonly declared = new Set<string>();
  protected openIfActions = 0;
  private depth = 0;

  constructor(
    protected readonly cursor: Cursor,
    private readonly ifEnding: IfEnding,
  ) {}

  protected atDeclared(): boolean {
    const { text } = this.cursor.peek();
    return this.declared.has(text) && !ATLANTIF_KEYWORDS.has(text);
  }

  type(): TypeSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    if (cursor.at('array') && cursor.word(1) === '[') {
      cursor.next();
      cursor.next();
      const length = this.expression();
      cursor.expect(']', "an array type reads 'array [4] of bool'");
      cursor.expect('of');
      return { kind: 'array', length, element: this.nested(() => this.type()), span: cursor.spanFrom(first) };
    }
    if (!this.atRange()) return { kind: 'named', name: cursor.name('a type'), span: first };
    cursor.accept('range');
    const isBracketed = cursor.accept('[');
    const low = this.expression(rankOf('+'));
    if (!cursor.accept('..', '...')) cursor.expected("'..'", "a range reads '0..7'");
    const high = this.expression(rankOf('+'));
    if (isBracketed) cursor.expect(']');
    if (cursor.accept('of')) cursor.name("'int' or 'nat'");
    return { kind: 'range', low, high, span: cursor.spanFrom(first) };
  }

  expression(lowest = 0): ExpressionSyntax {
    return this.nested(() => {
      const { cursor } = this;
      let left = this.unary();
      for (let hasCompared = false; ; this.deepen()) {
        const operator = (SYNONYMS.get(cursor.word()) ?? cursor.word()) as Operator;
        const rank = cursor.at('not') ? -1 : rankOf(operator);
        if (rank < lowest) return left;
        const token = cursor.next();
        if (hasCompared && rank === rankOf('='))
          cursor.fail(token, 'comparisons do not chain', "write 'a < b and b < c'");
        hasCompared = rank === rankOf('=');
        const right = this.expression(rank + 1);
        const isDiv = token.text.toLowerCase() === 'div';
        left = { kind: 'binary', operator, isDiv, left, right, span: joinSpans(left.span, right.span) };
      }
    });
  }

  protected atRange(): boolean {
    const { cursor } = this;
    return (
      cursor.at('-', '[') ||
      cursor.peek().text === 'range' ||
      cursor.peek().kind === 'number' ||
      cursor.word(1) === '..'
    );
  }

  protected pattern(): PatternSyntax {
    return this.nested(() => {
      let pattern = this.simplePattern();
      for (; this.cursor.accept('where'); this.deepen()) {
        const condition = this.expression();
        pattern = { kind: 'where', pattern, condition, span: this.cursor.spanFrom(pattern.span) };
      }
      return pattern;
    });
  }

  /** What follows `case`. */
  protected arms<Body>(body: () => Body): { subject: ExpressionSyntax; arms: ArmSyntax<Body>[] } {
    const { cursor } = this;
    const subject = this.expression();
    if (!cursor.accept('is', 'in', 'of')) cursor.expected("'is'");
    cursor.accept('|');
    const arms: ArmSyntax<Body>[] = [];
    do {
      const pattern = this.pattern();
      cursor.expect('->');
      arms.push({ pattern, body: body() });
    } while (cursor.accept('|'));
    this.close('case');
    return { subject, arms };
  }

  /** `end`, with or without the word. */
  protected close(word: string): void {
    if (this.cursor.accept(`end_${word}`, `end${word}`)) return;
    if (this.cursor.word(1) === 'unit' && this.cursor.at('end') && this.cursor.word(3) !== 'is')
      this.cursor.fail(
        this.cursor.peek(),
        `this '${word}' is still open at the unit's end`,
        `close it with 'end ${word}'`,
      );
    this.cursor.expect('end', `close it with 'end ${word}'`);
    this.cursor.accept(word);
  }

  protected nested<Result>(parse: () => Result): Result {
    const { depth } = this;
    this.deepen();
    try {
      return parse();
    } finally {
      this.depth = depth;
    }
  }

  protected deepen(): void {
    if (++this.depth > MAX_DEPTH)
      this.cursor.diagnostics.fatal(this.cursor.peek(), `this is nested more than ${MAX_DEPTH} deep`);
  }

  private simplePattern(): PatternSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    if (cursor.accept('(')) {
      const inner = this.pattern();
      cursor.expect(')');
      return inner;
    }
    if (cursor.accept('_')) return { kind: 'any', span: first };
    const isName = this.atDeclared();
    if (!isName && cursor.accept('any')) {
      const type = cursor.at('->', ',', ')', ';', 'where') ? undefined : this.type();
      return { kind: 'any', type, span: cursor.spanFrom(first) };
    }
    if (first.kind === 'number' || (!isName && cursor.at('-', 'true', 'false')))
      return { kind: 'literal', value: this.unary(), span: cursor.spanFrom(first) };
    const name = cursor.name('a pattern');
    const args = cursor.at('(') ? cursor.bracketed(() => this.pattern()) : undefined;
    return { kind: 'name', name, args, span: cursor.spanFrom(first) };
  }

  private unary(): ExpressionSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    if (!this.atDeclared() && cursor.accept('not', '-')) {
      const operator = first.text === '-' ? '-' : 'not';
      const operand = this.expression(operator === '-' ? LEVELS.length : rankOf('not'));
      return { kind: 'unary', operator, operand, span: cursor.spanFrom(first) };
    }
    for (let operand = this.primary(); ; this.deepen()) {
      if (cursor.accept('.')) {
        operand = { kind: 'field', operand, name: cursor.name('a field'), span: cursor.spanFrom(first) };
      } else if (this.atIndex()) {
        cursor.next();
        const index = this.expression();
        const value = cursor.accept(':=') ? this.expression() : undefined;
        const span = joinSpans(first, cursor.expect(']'));
        operand = value
          ? { kind: 'update', operand, index, value, span }
          : { kind: 'index', operand, index, span };
      } else return operand;
    }
  }

  /** No value follows the `[` that ends a window. */
  private atIndex(): boolean {
    const { cursor } = this;
    const { kind, text } = cursor.peek(1);
    if (!cursor.at('[') || NEVER_VALUES.has(text) || text === 'and' || text === 'or') return false;
    return kind === 'name' || kind === 'number' || text === '(' || text === '-';
  }

  private primary(): ExpressionSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    if (first.kind === 'number') return { kind: 'literal', value: this.number(), span: first };
    if (this.atDeclared()) return this.named();
    if (cursor.accept('true', 'false'))
      return { kind: 'literal', value: first.text.length === 4, span: first };
    if (cursor.accept('(')) {
      const inner = this.expression();
      return { ...inner, span: joinSpans(first, cursor.expect(')')) };
    }
    if (cursor.accept('[')) {
      const items = cursor.list(() => this.expression());
      return { kind: 'array', items, span: joinSpans(first, cursor.expect(']')) };
    }
    if (cursor.accept('if')) {
      const value = this.conditional();
      const mayClose = this.ifEnding === 'optional' || this.openIfActions === 0;
      if (this.ifEnding === 'always' || (mayClose && cursor.at('end') && cursor.word(1) === 'if'))
        this.close('if');
      return { ...value, span: cursor.spanFrom(first) };
    }
    if (cursor.accept('case'))
      return { kind: 'case', ...this.arms(() => this.result()), span: cursor.spanFrom(first) };
    if (NEVER_VALUES.has(first.text)) cursor.expected('a value');
    return this.named();
  }

  private named(): ExpressionSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    const name = cursor.name('a value');
    if (!cursor.at('(')) return { kind: 'name', name, span: first };
    return {
      kind: 'call',
      name,
      args: cursor.bracketed(() => this.expression()),
      span: cursor.spanFrom(first),
    };
  }

  /** A value, perhaps written `return E;`. */
  protected result(): ExpressionSyntax {
    if (!this.cursor.accept('return')) return this.expression();
    const value = this.expression();
    this.cursor.accept(';');
    return value;
  }

  private conditional(): ExpressionSyntax {
    const { cursor } = this;
    const condition = this.expression();
    cursor.expect('then');
    const then = this.result();
    if (!cursor.at('elsif')) cursor.expect('else', "this 'if' is a value, so it needs both branches");
    const otherwise = cursor.accept('elsif') ? this.nested(() => this.conditional()) : this.result();
    return { kind: 'if', condition, then, otherwise, span: cursor.spanFrom(condition.span) };
  }

  private number(): number | Rational {
    const token = this.cursor.next();
    const digits = token.text.replaceAll('_', '');
    const value = /^\d+\.\d+$/.test(digits) ? Rational.parse(digits) : undefined;
    if (value) return value;
    if (/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits) && Number.isSafeInteger(Number(digits)))
      return Number(digits);
    return this.cursor.fail(
      token,
      `'${token.text.slice(0, 40)}' is not a number below 2^53`,
      'numbers read 31, 0x1F or 2.5',
    );
  }
}
