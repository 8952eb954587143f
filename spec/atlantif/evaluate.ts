// The meaning of expressions and patterns.
import type { Span } from '../source.js';
import { Rational } from '../timed/rational.js';
import type { Compound, Expression, Operator, Pattern, Type, Value, Variable } from './module.js';
import { areEqual, asRational, fits, valueText } from './values.js';

/** By the indices of variables. */
export type Store = readonly (Value | undefined)[];

/** A computation that has no result, such as a division by zero. */
export class Fault extends Error {
  constructor(
    readonly span: Span,
    message: string,
    /** The computation was cut short, and might have had a result. */
    readonly isLimit = false,
  ) {
    super(message);
  }
}

const MAX_DEPTH = 1500;
const MAX_CALLS = 1_000_000;

export function fitted(value: Value, type: Type, span: Span): Value {
  if (fits(value, type)) return value;
  const range = type.kind === 'int' && type.high < Infinity ? `${type.low}..${type.high}` : type.name;
  throw new Fault(
    span,
    `${valueText(value)} is outside ${type.name}${range === type.name ? '' : ` (${range})`}`,
  );
}

export function assigned(store: Store, { index }: Variable, value: Value | undefined): Store {
  const next = [...store];
  next[index] = value;
  return next;
}

/** Throws a `Fault`. */
export function evaluate(expression: Expression, store: Store): Value {
  return expression.kind === 'constant' ? expression.value : new Evaluation().value(expression, store);
}

/** The store with the pattern's variables bound, if the value matches. */
export function match(pattern: Pattern, value: Value, store: Store): Store | undefined {
  return new Evaluation().match(pattern, value, store);
}

class Evaluation {
  private depth = 0;
  private calls = 0;

  value(expression: Expression, store: Store): Value {
    if (++this.depth > MAX_DEPTH) throw new Fault(expression.span, 'the calls here nest too deeply', true);
    const value = this.compute(expression, store);
    this.depth--;
    return value;
  }

  match(pattern: Pattern, value: Value, store: Store): Store | undefined {
    if (!fits(value, pattern.type)) return undefined;
    switch (pattern.kind) {
      case 'any':
        return store;
      case 'variable':
        return assigned(store, pattern.variable, value);
      case 'constant':
        return areEqual(pattern.value, value) ? store : undefined;
      case 'where': {
        const bound = this.match(pattern.pattern, value, store);
        return bound && this.value(pattern.condition, bound) ? bound : undefined;
      }
      case 'construct': {
        const { head, items } = value as Compound;
        let bound = head === pattern.head ? store : undefined;
        for (const [at, part] of pattern.args.entries()) bound &&= this.match(part, items[at], bound);
        return bound;
      }
    }
  }

  private compute(expression: Expression, store: Store): Value {
    const { span } = expression;
    switch (expression.kind) {
      case 'constant':
        return expression.value;
      case 'variable': {
        const value = store[expression.variable.index];
        if (value === undefined) throw new Fault(span, `'${expression.variable.name}' has no value here`);
        return value;
      }
      case 'call': {
        const { parameters, body, result } = expression.callee;
        if (++this.calls > MAX_CALLS) throw new Fault(span, 'this takes over a million calls', true);
        const frame = expression.args.map((each, at) =>
          fitted(this.value(each, store), parameters[at].type, each.span),
        );
        return fitted(this.value(body, frame), result, span);
      }
      case 'construct': {
        const { head, args } = expression;
        const items = args.map((each) => this.value(each, store));
        head?.fields.forEach(({ type }, at) => fitted(items[at], type, args[at].span));
        return { head, items };
      }
      case 'unary': {
        const { operator } = expression;
        const operand = this.value(expression.operand, store);
        if (operator === 'not') return !operand;
        if (operator === 'float') return asRational(operand);
        if (operator === 'abs' && asRational(operand).sign >= 0) return operand;
        return operand instanceof Rational ? operand.negated() : 0 - (operand as number);
      }
      case 'binary': {
        const { operator } = expression;
        const left = this.value(expression.left, store);
        if (operator === 'and') return left && this.value(expression.right, store);
        if (operator === 'or') return left || this.value(expression.right, store);
        return operate(operator, left, this.value(expression.right, store), span);
      }
      case 'if':
        return this.value(
          this.value(expression.condition, store) ? expression.then : expression.otherwise,
          store,
        );
      case 'case': {
        const subject = this.value(expression.subject, store);
        for (const { pattern, body } of expression.arms) {
          const bound = this.match(pattern, subject, store);
          if (bound) return this.value(body, bound);
        }
        throw new Fault(span, `no pattern matches ${valueText(subject)}`);
      }
      case 'field': {
        const whole = this.value(expression.operand, store) as Compound;
        const at = whole.head!.fields.findIndex(({ name }) => name === expression.name);
        if (at < 0) throw new Fault(span, `${valueText(whole)} has no field '${expression.name}'`);
        return whole.items[at];
      }
      case 'index':
      case 'update': {
        const { items } = this.value(expression.operand, store) as Compound;
        const at = this.value(expression.index, store) as number;
        if (!(at in items))
          throw new Fault(expression.index.span, `index ${at} is outside 0..${items.length - 1}`);
        if (expression.kind === 'index') return items[at];
        const value = this.value(expression.value, store);
        return { items: items.map((item, place) => (place === at ? value : item)) };
      }
    }
  }
}

function operate(operator: Operator, left: Value, right: Value, span: Span): Value {
  if (operator === '=') return areEqual(left, right);
  if (operator === '<>' || operator === 'xor') return !areEqual(left, right);
  const [a, b] = [left as number, right as number];
  const order = left instanceof Rational ? left.compare(right as Rational) : a - b;
  switch (operator) {
    case '<':
      return order < 0;
    case '<=':
      return order <= 0;
    case '>':
      return order > 0;
    case '>=':
      return order >= 0;
    case 'min':
      return order < 0 ? left : right;
    case 'max':
      return order < 0 ? right : left;
  }
  if ((operator === '/' || operator === 'mod') && asRational(right).sign === 0)
    throw new Fault(span, 'division by zero');
  if (left instanceof Rational) {
    const other = right as Rational;
    if (operator === '+') return left.plus(other);
    return operator === '-' ? left.minus(other) : operator === '*' ? left.times(other) : left.over(other);
  }
  // Division rounds down, so a remainder has the divisor's sign.
  const rest = (): number => ((a % b) + b) % b;
  const result =
    operator === '+'
      ? a + b
      : operator === '-'
        ? a - b
        : operator === '*'
          ? a * b
          : operator === '/'
            ? (a - rest()) / b
            : rest();
  if (!Number.isSafeInteger(result)) throw new Fault(span, 'this integer passes 2^53', true);
  return result + 0;
}
