import { joinSpans, type Span } from '../../source.js';
import type { Cursor } from '../../syntax/cursor.js';
import type { Token } from '../../syntax/tokens.js';
import { Lookahead, UNTILS } from './lookahead.js';
import type { Names } from './names.js';
import { COMPARISON, INFIX, isSequence, type Term } from './syntax.js';
import { TEMPORAL_WORD } from './tokens.js';

const MAX_DEPTH = 200;
const CLOSING: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const FUNCTIONS = /^(\$.*|onehot0?|countones|enabled|defined)$/i;

const number = (value: number, span: Span): Term => ({ kind: 'number', value: BigInt(value), span });
const repeated = (body: Term, span: Span, least: number, most?: Term): Term => ({
  kind: 'repeat',
  body,
  least: number(least, span),
  most,
  span,
});

/** Whether it is such an operation, and stands in no brackets. */
const isBare = (term: Term, passes: (operator: string) => boolean): boolean =>
  term.kind === 'binary' && !term.grouped && passes(term.operator);

export class CtrlParser {
  private depth = 0;
  private readonly ahead: Lookahead;

  /** Without `names`, only the syntax can be checked. */
  constructor(
    private readonly cursor: Cursor,
    private readonly names?: Names,
  ) {
    this.ahead = new Lookahead(cursor, names);
  }

  formula(): Term {
    return this.within(false, false, () => this.binary(0));
  }

  private within(inRegular: boolean, inUntil: boolean, parse: () => Term): Term {
    const outer = [this.ahead.inRegular, this.ahead.inUntil];
    [this.ahead.inRegular, this.ahead.inUntil] = [inRegular, inUntil];
    const term = parse();
    [this.ahead.inRegular, this.ahead.inUntil] = outer;
    return term;
  }

  private choice(): Term {
    let left = this.sequence();
    while (this.cursor.accept('|')) {
      const right = this.sequence();
      for (const side of [left, right])
        if (isBare(side, (inner) => inner === 'implies' || inner === 'iff')) this.unclear(side, '|');
      left = { kind: 'binary', operator: '|', left, right, span: joinSpans(left.span, right.span) };
    }
    return left;
  }

  private sequence(): Term {
    const parts = [this.repetitions(this.binary(0))];
    while (this.cursor.accept('.', ';')) parts.push(this.repetitions(this.binary(0)));
    return parts.length > 1
      ? { kind: 'sequence', parts, span: this.cursor.spanFrom(parts[0].span) }
      : parts[0];
  }

  private repetitions(body: Term): Term {
    const { cursor } = this;
    for (;;) {
      if (cursor.at('^') && ['*', '+'].includes(cursor.word(1))) cursor.next();
      if (!cursor.accept('*', '+', '?', '{')) return body;
      const [{ text }, span] = [cursor.previous, cursor.spanFrom(body.span)];
      if (text !== '{') {
        body = repeated(body, span, Number(text === '+'), text === '?' ? number(1, span) : undefined);
        continue;
      }
      const least = this.formula();
      const most = !cursor.accept('...', '..', ',', ':')
        ? least
        : cursor.at('}')
          ? undefined
          : this.formula();
      body = { kind: 'repeat', body, least, most, span: joinSpans(span, cursor.expect('}')) };
    }
  }

  private binary(lowest: number): Term {
    const { cursor } = this;
    let left = this.unary();
    for (let compared = false; ;) {
      const { operator = '', rank = -1 } = INFIX.get(cursor.word()) ?? {};
      const isRegular = operator === '|' || ('*+^'.includes(operator) && !this.ahead.startsOperand(1));
      if (rank < lowest || (this.ahead.inRegular && isRegular)) return left;
      if (compared && rank === COMPARISON)
        cursor.fail(cursor.peek(), 'comparisons do not chain', "write 'a < b and b < c'");
      compared = rank === COMPARISON;
      cursor.next();
      const right = this.nested(() => this.binary(operator === 'implies' ? rank : rank + 1));
      // Verilog ranks `|` and `^` above `&&`, and logic ranks them below.
      if (operator === '|' || operator === '^')
        for (const side of [left, right])
          if (isBare(side, (inner) => inner === 'and')) this.unclear(side, operator);
      left = { kind: 'binary', operator, left, right, span: joinSpans(left.span, right.span) };
    }
  }

  private unclear({ span }: Term, neighbour: string): void {
    this.cursor.fail(span, `it is unclear how far this reaches beside '${neighbour}'`, 'put it in brackets');
  }

  private nested(parse: () => Term): Term {
    if (++this.depth > MAX_DEPTH)
      this.cursor.diagnostics.fatal(
        this.cursor.peek(),
        `this formula is more than ${MAX_DEPTH} operators deep`,
      );
    const term = parse();
    this.depth--;
    return term;
  }

  /** What follows `not` or a temporal operator. */
  private operand(): Term {
    return this.nested(() => this.binary(COMPARISON));
  }

  private unary(): Term {
    const { cursor } = this;
    const first = cursor.peek();
    if (cursor.accept('not', '!', '~', '-')) {
      const operator = first.text === '~' || first.text === '-' ? first.text : 'not';
      const operand = operator === 'not' ? this.operand() : this.nested(() => this.unary());
      // Verilog's `!` takes only the first value of `!a < b`.
      if (first.text === '!' && isBare(operand, () => true)) this.unclear(operand, '!');
      return { kind: 'unary', operator, operand, span: cursor.spanFrom(first) };
    }
    if (this.ahead.atTemporal()) return this.nested(() => this.temporal());
    if (this.ahead.atUntil()) return this.nested(() => this.until());
    if (cursor.at('forall', 'exists') && this.ahead.startsOperand(1))
      return this.nested(() => this.quantifier());
    return this.nested(() => this.primary());
  }

  private temporal(): Term {
    const { cursor } = this;
    const first = cursor.next();
    const [, word, glued] = TEMPORAL_WORD.exec(first.text)!;
    const name = word.toUpperCase();
    const always: Term = { kind: 'boolean', value: true, span: first };
    const all = name[0] === 'A';
    if (name[1] === 'X')
      return {
        kind: 'temporal',
        all,
        every: all,
        regular: always,
        body: this.operand(),
        span: cursor.spanFrom(first),
      };
    const every = name[1] === 'G';
    const early = glued?.toLowerCase() ?? this.ahead.mark();
    const regular = this.subscript(
      cursor.accept('_') || cursor.previous.text.endsWith('_'),
      early !== undefined,
    );
    const mark = early ?? (regular && this.ahead.mark());
    if (!mark) {
      const body = this.operand();
      return {
        kind: 'temporal',
        all,
        every,
        regular: regular ?? repeated(always, first, 0),
        body,
        span: cursor.spanFrom(first),
      };
    }
    if (every !== (mark === 'sat'))
      cursor.fail(
        cursor.spanFrom(first),
        `${name} has no such form`,
        'there are EFinf and AFinf, and EGsat and AGsat',
      );
    if (!regular) return cursor.expected("'{'", `say what repeats, as in '${name}${mark}{a . b}'`);
    return { kind: 'temporal', all, every, regular, span: cursor.spanFrom(first) };
  }

  private subscript(lowered: boolean, isNeeded: boolean): Term | undefined {
    const { cursor } = this;
    const isRound = (): boolean =>
      cursor.at('(') &&
      (lowered ||
        isNeeded ||
        this.ahead.atSubscript(0, '(') ||
        ['@', '-|'].includes(cursor.word(this.ahead.closing(0) + 1)));
    if (cursor.at('{', '[') || isRound()) {
      const { text } = cursor.next();
      const regular = this.within(true, false, () => this.choice());
      if (!cursor.accept(CLOSING[text])) cursor.expected(`'.', '|' or '${CLOSING[text]}'`);
      // `AG (p) AG (q)` is more likely two formulas than one.
      if (text === '(' && !lowered && !isNeeded && !isSequence(regular) && this.ahead.startsOperand(0))
        cursor.expected('an operator', `several formulas each need 'property NAME is … end property'`);
      return text === '(' ? this.repetitions(regular) : regular;
    }
    return lowered ? this.repetitions(this.primary()) : undefined;
  }

  private until(): Term {
    const { cursor } = this;
    const [first, { text }] = [cursor.next(), cursor.next()];
    const left = this.within(false, true, () => this.binary(0));
    if (!cursor.at(...UNTILS)) cursor.expected("'U', 'W' or 'R'");
    const operator = cursor.next().text.toUpperCase();
    const right = this.formula();
    const span = joinSpans(first, cursor.expect(CLOSING[text]));
    return { kind: 'until', all: /a/i.test(first.text), operator, left, right, span };
  }

  private quantifier(): Term {
    const { cursor } = this;
    const hint = "it reads 'forall i among {0 ... 3} . formula'";
    const first = cursor.next();
    const variable = cursor.name('a name for the number').text;
    if (cursor.accept(':')) cursor.name('a type');
    if (!cursor.accept('among', 'in')) cursor.expected("'among'", hint);
    cursor.expect('{', hint);
    const low = this.formula();
    if (!cursor.accept('...', '..')) cursor.expected("'...'", hint);
    const high = this.formula();
    cursor.expect('}');
    if (!cursor.accept('.', ':')) cursor.expected("'.'", hint);
    const body = this.binary(0);
    const universal = first.text.toLowerCase() === 'forall';
    return { kind: 'quantifier', universal, variable, low, high, body, span: cursor.spanFrom(first) };
  }

  private primary(): Term {
    const { cursor } = this;
    const first = cursor.peek();
    if (first.kind === 'number') return { kind: 'number', value: this.number(cursor.next()), span: first };
    // Keywords may be in any case, but a signal called `True` is not one.
    if (
      first.kind === 'name' &&
      /[A-Z]/.test(first.text) &&
      cursor.at('true', 'false', 'nil') &&
      this.names?.begins(first.text)
    )
      return this.name(cursor.next());
    if (cursor.accept('true', 'false'))
      return { kind: 'boolean', value: first.text.length === 4, span: first };
    if (cursor.accept('nil')) return { kind: 'nil', span: first };
    if (cursor.accept('(')) {
      const inner = this.within(this.ahead.inRegular, false, () =>
        this.ahead.inRegular ? this.choice() : this.binary(0),
      );
      return { ...inner, grouped: true, span: joinSpans(first, cursor.expect(')')) };
    }
    const isSignal = cursor.at('div', 'mod', 'shl', 'shr', 'equ', 'equiv');
    if (first.kind === 'symbol' || !(isSignal || this.ahead.startsOperand(0))) cursor.expected('a formula');
    cursor.next();
    if (first.kind !== 'name' || !cursor.at('(') || !FUNCTIONS.test(first.text)) return this.name(first);
    cursor.next();
    const [name, argument] = [first.text.replace('$', '').toLowerCase(), this.formula()];
    return { kind: 'call', name, argument, span: joinSpans(first, cursor.expect(')')) };
  }

  private name(first: Token): Term {
    const { cursor } = this;
    let shape = (first.kind === 'string' ? first.text.slice(1, -1) : first.text).normalize();
    const path: (string | Term)[] = [shape];
    for (;;) {
      const operand: Term = { kind: 'name', path, span: cursor.spanFrom(first) };
      if (cursor.accept('[')) {
        const high = this.formula();
        const low = cursor.accept(':') ? this.formula() : undefined;
        const span = joinSpans(first, cursor.expect(']'));
        if (low) return { kind: 'slice', operand, high, low, span };
        path.push(high);
        shape += '[]';
      } else if (this.ahead.atScopeDot(shape)) {
        cursor.next();
        path.push(`.${cursor.next().text.normalize()}`);
        shape += path.at(-1);
      } else return operand;
    }
  }

  private number(token: Token): bigint {
    const [, size, base = '', digits] = /^(?:(\d*)'(\w))?(.*)$/.exec(
      token.text.replaceAll('_', '').toLowerCase(),
    )!;
    const text = base === '' || base === 'd' ? digits : `0${base.replace('h', 'x')}${digits}`;
    if (text.length > 1100 || !/^(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/.test(text))
      this.cursor.fail(
        token,
        `'${token.text.slice(0, 40)}' is not a whole number`,
        "numbers read 31, 0x1F, 0b11111 or 5'h1F",
      );
    if (size && BigInt(text).toString(2).length > Number(size))
      this.cursor.fail(token, `this number does not fit in ${size} bits`);
    return BigInt(text);
  }
}
