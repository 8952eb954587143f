// From CTRL as it is written to checked formulas. CTL's operators and the quantifiers are expanded here.
import type { Diagnostics } from '../../diagnostics.js';
import type { Span } from '../../source.js';
import { isNullable, type Ctrl, type Interval } from './formula.js';
import type { Names } from './names.js';
import type { Term, TermOf } from './syntax.js';
import { Values, type Bindings } from './values.js';

const MAX_PARTS = 50_000;
const MAX_REPEATS = 1000;
const CONNECTIVES: Readonly<Record<string, string>> = {
  and: 'and',
  or: 'or',
  xor: 'xor',
  implies: 'implies',
  iff: 'iff',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
};

const not = (operand: Ctrl, span = operand.span): Ctrl => ({ kind: 'not', operand, span });

function joined(kind: 'and' | 'or', parts: readonly Ctrl[], span: Span): Ctrl {
  const operands = parts.flatMap((part) => (part.kind === kind ? part.operands : [part]));
  if (operands.length === 0) return { kind: 'constant', value: kind === 'and', span };
  return operands.length === 1 ? operands[0] : { kind, operands, span };
}

/** Whether it can be worked out from the values in one state, with no quantifier. */
function isValue(term: Term): boolean {
  if (term.kind === 'binary') return isValue(term.left) && isValue(term.right);
  return term.kind === 'unary'
    ? isValue(term.operand)
    : ['number', 'boolean', 'name', 'slice', 'call'].includes(term.kind);
}

export class Meaning {
  private readonly values: Values;
  private parts = 0;

  constructor(
    names: Names,
    private readonly diagnostics: Diagnostics,
  ) {
    this.values = new Values(names, diagnostics);
  }

  state(term: Term, bindings: Bindings = new Map()): Ctrl {
    const { span } = term;
    this.count(span);
    switch (term.kind) {
      case 'boolean':
        return { kind: 'constant', value: term.value, span };
      case 'temporal':
        return this.temporal(term, bindings);
      case 'until':
        return this.until(term, bindings);
      case 'quantifier':
        return this.quantifier(term, bindings);
      case 'nil':
      case 'sequence':
      case 'repeat':
        this.diagnostics.error(
          span,
          'expected a state formula, but this is a sequence',
          "a sequence stands in braces, as in 'EF{a . b} true'",
        );
        return { kind: 'constant', value: true, span };
      case 'unary':
        if (
          term.operator === 'not' ||
          (term.operator === '~' && !(isValue(term) && this.isWide(term.operand, bindings)))
        )
          return not(this.state(term.operand, bindings), span);
        return this.atom(term, bindings);
      case 'binary':
        return this.connective(term, bindings) ?? this.atom(term, bindings);
      default:
        return this.atom(term, bindings);
    }
  }

  /** Whether it is a value of several bits, on which `&`, `^` and `~` work bit by bit. */
  private isWide(term: Term, bindings: Bindings): boolean {
    if (term.kind === 'unary' && term.operator !== '-')
      return term.operator === '~' && this.isWide(term.operand, bindings);
    if (term.kind === 'binary' && Object.hasOwn(CONNECTIVES, term.operator))
      return (
        '&|^'.includes(term.operator) &&
        (this.isWide(term.left, bindings) || this.isWide(term.right, bindings))
      );
    return this.values.value(term, bindings).width !== 1;
  }

  private connective(term: TermOf<'binary'>, bindings: Bindings): Ctrl | undefined {
    const { operator, span } = term;
    if (!Object.hasOwn(CONNECTIVES, operator)) return undefined;
    if ('&^'.includes(operator) && isValue(term) && this.isWide(term, bindings)) {
      // Verilog would mask the wide side with one bit, and other checkers would test each side for 0.
      const isCondition = (side: Term): boolean =>
        side.kind !== 'number' &&
        !this.isWide(side, bindings) &&
        this.values.value(side, bindings).reads.length > 0;
      if (isCondition(term.left) || isCondition(term.right))
        this.diagnostics.error(
          span,
          `'${operator}' has one bit on one side and several on the other`,
          `for two conditions, write '${CONNECTIVES[operator]}'`,
        );
      return undefined;
    }
    const kind = CONNECTIVES[operator];
    const operands = [this.state(term.left, bindings), this.state(term.right, bindings)] as const;
    if (kind === 'and' || kind === 'or') return joined(kind, operands, span);
    return kind === 'xor'
      ? not({ kind: 'iff', operands, span })
      : { kind: kind as 'implies' | 'iff', operands, span };
  }

  private atom(term: Term, bindings: Bindings): Ctrl {
    const { span } = term;
    const { text, reads, width, evaluate } = this.values.value(term, bindings);
    if (width === undefined)
      this.diagnostics.error(
        span,
        'expected a condition, but this is a number',
        "compare it with something; between two steps, write '.'",
      );
    const holds = (read: Parameters<typeof evaluate>[0]): boolean | undefined => {
      const value = evaluate(read);
      return value === undefined ? undefined : value !== 0n;
    };
    return reads.length > 0
      ? { kind: 'atom', text, reads, holds, span }
      : { kind: 'constant', value: holds(() => undefined) === true, span };
  }

  private temporal(term: TermOf<'temporal'>, bindings: Bindings): Ctrl {
    const { all, every, span } = term;
    const regular = this.interval(term.regular, bindings);
    const body = term.body && this.state(term.body, bindings);
    if (isNullable(regular) && (!body || (term.body!.kind === 'boolean' && term.body!.value !== every)))
      this.diagnostics.warning(
        regular.span,
        `this matches a sequence of no steps, so the operator is ${!every} in every state`,
        "ask for at least one step, as with '+' in place of '*'",
      );
    return body
      ? { kind: 'modality', all, every, regular, body, span }
      : { kind: 'looping', all, every, regular, span };
  }

  private until({ all, operator, span, ...sides }: TermOf<'until'>, bindings: Bindings): Ctrl {
    const [left, right] = [this.state(sides.left, bindings), this.state(sides.right, bindings)];
    const [formula, body] =
      operator === 'U'
        ? [left, right]
        : operator === 'R'
          ? [not(left), right]
          : [not(right), joined('or', [left, right], span)];
    const regular: Interval = {
      kind: 'star',
      body: { kind: 'test', formula, span: formula.span },
      span: formula.span,
    };
    return { kind: 'modality', all, every: operator !== 'U', regular, body, span };
  }

  private quantifier(term: TermOf<'quantifier'>, bindings: Bindings): Ctrl {
    const [low, high] = [term.low, term.high].map((end) => this.values.number(end, bindings));
    if (high < low) this.diagnostics.warning(term.high.span, `the range from ${low} to ${high} is empty`);
    const instances: Ctrl[] = [];
    for (let value = low; value <= high; value++)
      instances.push(this.state(term.body, new Map(bindings).set(term.variable, value)));
    return joined(term.universal ? 'and' : 'or', instances, term.span);
  }

  private interval(term: Term, bindings: Bindings): Interval {
    const { span } = term;
    this.count(span);
    const inner = (part: Term): Interval => this.interval(part, bindings);
    if (term.kind === 'nil') return { kind: 'nil', span };
    if (term.kind === 'sequence') return { kind: 'sequence', parts: term.parts.map(inner), span };
    if (term.kind === 'binary' && term.operator === '|') {
      const [left, right] = [inner(term.left), inner(term.right)];
      return { kind: 'choice', parts: [...(left.kind === 'choice' ? left.parts : [left]), right], span };
    }
    if (term.kind !== 'repeat') return { kind: 'test', formula: this.state(term, bindings), span };

    const body = inner(term.body);
    const [least, most] = [term.least, term.most ?? term.least].map((end) =>
      Number(this.values.number(end, bindings)),
    );
    if (least < 0 || most < least || most > MAX_REPEATS)
      this.diagnostics.fatal(
        span,
        `the counts of a repetition must rise, from at least 0 to at most ${MAX_REPEATS}`,
      );
    const counted: Interval = { kind: 'repeat', body, least, most, span };
    if (term.most) return counted;
    if (least <= 1) return { kind: least === 0 ? 'star' : 'plus', body, span };
    return { kind: 'sequence', parts: [counted, { kind: 'star', body, span }], span };
  }

  private count(span: Span): void {
    if (++this.parts > MAX_PARTS)
      this.diagnostics.fatal(span, `this formula expands to more than ${MAX_PARTS} operators`);
  }
}
