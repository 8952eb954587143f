// Guards have a grammar of their own: their numbers are fractions, their comparisons chain, and they quantify.
import { Diagnostics } from '../diagnostics.js';
import { Source, type Span } from '../source.js';
import { Cursor, type Name } from '../syntax/cursor.js';
import { isComparison } from '../syntax/expression.js';
import { allOf, anyOf, compare, FALSE, negation, TRUE, type Guard } from './guard.js';
import { Linear } from './linear.js';
import { Rational } from './rational.js';

/** Later stages recurse over guards. */
const MAX_DEPTH = 200;
const MAX_MODULUS = 1000n;
const MAX_PRODUCT_TERMS = 1000;
/** A product of constants could otherwise grow without end. */
const MAX_NUMBER = 10n ** 200n;
const SPELLINGS: Readonly<Record<string, string>> = { '==': '=', '!=': '<>', '&&': 'and', '||': 'or' };

export const GUARD_KEYWORDS: ReadonlySet<string> = new Set(
  'and or not implies true false exists forall mod'.split(' '),
);

export interface GuardSyntax {
  /** Called at each use of a free variable, to record or to refuse it. */
  readonly onVariable?: (name: Name) => void;
  /** Whether two variables may be multiplied. */
  readonly products?: boolean;
}

/** `value mod modulus`, which only `=` or `<>` and a number may follow. */
interface Remainder {
  readonly of: Linear;
  readonly modulus: bigint;
}

/** Until a bracket closes, it may hold a term or a formula. */
type Parsed = Guard | Linear | Remainder;

export function parseGuard(cursor: Cursor, syntax: GuardSyntax = {}): Guard {
  return new GuardParser(cursor, syntax).formula();
}

export function parseLinear(cursor: Cursor, syntax: GuardSyntax = {}): Linear {
  const parser = new GuardParser(cursor, syntax);
  return parser.term(() => parser.sum());
}

/** A whole text as one guard, such as an option's value. `origin` stands for the file's name in errors. */
export function readGuard(text: string, origin = 'guard', syntax: GuardSyntax = { products: true }): Guard {
  const diagnostics = new Diagnostics(new Source(origin, text));
  const cursor = new Cursor(diagnostics);
  let guard = TRUE;
  try {
    guard = parseGuard(cursor, syntax);
    if (!cursor.atEnd) cursor.expected("'and', 'or' or the end");
  } catch (error) {
    cursor.recover(error, () => true);
  }
  diagnostics.stopIfFailed();
  return guard;
}

class GuardParser {
  private depth = 0;
  private readonly bound: string[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly syntax: GuardSyntax,
  ) {}

  formula(): Guard {
    const first = this.cursor.peek();
    return this.asGuard(this.implication(), first);
  }

  term(parse: () => Parsed): Linear {
    const first = this.cursor.peek();
    return this.asLinear(parse(), first);
  }

  sum(): Parsed {
    const { cursor } = this;
    const first = cursor.peek();
    const left = this.product();
    if (!cursor.at('+', '-')) return left;
    const parts = [this.asLinear(left, first)];
    while (cursor.at('+', '-')) {
      const sign = Rational.of(cursor.next().text === '+' ? 1 : -1);
      parts.push(this.term(() => this.product()).scaled(sign));
    }
    return Linear.sum(parts);
  }

  private get word(): string {
    const word = this.cursor.word();
    return Object.hasOwn(SPELLINGS, word) ? SPELLINGS[word] : word;
  }

  private implication(): Parsed {
    const first = this.cursor.peek();
    const left = this.junction('or');
    if (!this.cursor.at('implies')) return left;
    const premise = this.asGuard(left, first);
    this.cursor.next();
    return anyOf([negation(premise), this.nested(() => this.formula())]);
  }

  private junction(kind: 'and' | 'or'): Parsed {
    const operand = (): Parsed => (kind === 'or' ? this.junction('and') : this.literal());
    const first = this.cursor.peek();
    const left = operand();
    if (this.word !== kind) return left;
    const operands = [this.asGuard(left, first)];
    while (this.word === kind) {
      this.cursor.next();
      const next = this.cursor.peek();
      operands.push(this.asGuard(operand(), next));
    }
    return kind === 'or' ? anyOf(operands) : allOf(operands);
  }

  private literal(): Parsed {
    const { cursor, bound } = this;
    if (cursor.accept('not')) {
      const first = cursor.peek();
      return negation(
        this.asGuard(
          this.nested(() => this.literal()),
          first,
        ),
      );
    }
    if (!cursor.at('exists', 'forall')) return this.comparisons();
    const kind = cursor.next().text.toLowerCase() as 'exists' | 'forall';
    const names = cursor.list(() => cursor.name('a variable').text);
    if (!cursor.accept(':', '.') && !cursor.at('(')) cursor.expected("':'", `write '${kind} x: x > 1'`);
    bound.push(...names);
    const operand = this.nested(() => this.formula());
    bound.length -= names.length;
    return { kind, names, operand };
  }

  private comparisons(): Parsed {
    const first = this.cursor.peek();
    const parsed = this.sum();
    if (!isComparison(this.word)) return parsed;
    if ('of' in parsed) return this.congruence(parsed);
    const links: Guard[] = [];
    let left = this.asLinear(parsed, first);
    for (let operator: string = this.word; isComparison(operator); operator = this.word) {
      this.cursor.next();
      const right = this.term(() => this.sum());
      links.push(compare(left, operator, right));
      left = right;
    }
    return allOf(links);
  }

  private congruence({ of: value, modulus }: Remainder): Guard {
    const { cursor, word } = this;
    if (word !== '=' && word !== '<>') cursor.expected("'=' or '<>' after a remainder");
    cursor.next();
    const remainder = this.whole(0n, modulus - 1n, 'a remainder');
    const guard: Guard = { kind: 'congruent', value, modulus, remainder };
    return word === '=' ? guard : negation(guard);
  }

  private product(): Parsed {
    const { cursor } = this;
    const first = cursor.peek();
    let parsed = this.factor();
    while (cursor.at('*', '/', 'mod', '%')) {
      const left = this.asLinear(parsed, first);
      const operator = cursor.next().text;
      if (operator !== '*' && operator !== '/')
        return { of: left, modulus: this.whole(1n, MAX_MODULUS, 'a modulus') };
      const right = this.term(() => this.factor());
      parsed = this.multiplied(left, operator, right, cursor.spanFrom(first));
    }
    return parsed;
  }

  private multiplied(left: Linear, operator: '*' | '/', right: Linear, span: Span): Linear {
    const { cursor } = this;
    if (operator === '/' && (!right.isConstant || right.constant.sign === 0))
      cursor.fail(span, 'a divisor must be a number other than 0');
    if (!left.isConstant && !right.isConstant && !this.syntax.products)
      cursor.fail(span, 'this multiplies two variables, which is not linear', 'make one of them a number');
    if (left.terms.size * right.terms.size > MAX_PRODUCT_TERMS)
      cursor.fail(span, `this product has more than ${MAX_PRODUCT_TERMS} terms`);
    const result = operator === '*' ? left.times(right) : left.scaled(Rational.ONE.over(right.constant));
    const isVast = ({ numerator, denominator }: Rational): boolean =>
      numerator > MAX_NUMBER || -numerator > MAX_NUMBER || denominator > MAX_NUMBER;
    if ([result.constant, ...result.terms.values()].some(isVast))
      cursor.fail(span, 'this number has more than 200 digits');
    return result;
  }

  private factor(): Parsed {
    const { cursor } = this;
    const token = cursor.peek();
    if (cursor.accept('-')) return this.term(() => this.nested(() => this.factor())).scaled(Rational.of(-1));
    if (cursor.accept('true', 'false')) return token.text.length === 4 ? TRUE : FALSE;
    if (cursor.accept('(')) {
      const inner = this.nested(() => this.implication());
      cursor.expect(')');
      return inner;
    }
    if (token.kind === 'number') {
      const value = Rational.parse(cursor.next().text.replaceAll('_', ''));
      const hint = 'numbers read 3 or 2.5, and a multiple reads 2*x';
      return Linear.of(value ?? cursor.fail(token, `'${token.text.slice(0, 40)}' is not a number`, hint));
    }
    if (GUARD_KEYWORDS.has(cursor.word())) cursor.expected('a number or a variable');
    const name = cursor.name('a number or a variable');
    if (!this.bound.includes(name.text)) this.syntax.onVariable?.(name);
    return Linear.of(name.text);
  }

  private whole(least: bigint, most: bigint, what: string): bigint {
    const first = this.cursor.peek();
    const { isConstant, constant } = this.term(() => this.factor());
    if (isConstant && constant.isInteger && constant.numerator >= least && constant.numerator <= most)
      return constant.numerator;
    return this.cursor.fail(
      this.cursor.spanFrom(first),
      `${what} must be a whole number from ${least} to ${most}`,
    );
  }

  private asGuard(parsed: Parsed, first: Span): Guard {
    if ('kind' in parsed) return parsed;
    return this.cursor.fail(
      this.cursor.spanFrom(first),
      'this is a value, not a condition',
      "compare it, as in 't <= 5'",
    );
  }

  private asLinear(parsed: Parsed, first: Span): Linear {
    if (parsed instanceof Linear) return parsed;
    const span = this.cursor.spanFrom(first);
    if ('kind' in parsed) return this.cursor.fail(span, 'this is a condition, not a value');
    return this.cursor.fail(span, 'a remainder can only be compared with a number', "write 'x mod 3 = 1'");
  }

  private nested<Result>(parse: () => Result): Result {
    if (++this.depth > MAX_DEPTH)
      this.cursor.diagnostics.fatal(this.cursor.peek(), `this guard is nested more than ${MAX_DEPTH} deep`);
    const result = parse();
    this.depth--;
    return result;
  }
}
