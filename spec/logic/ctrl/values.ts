// The values in CTRL's atoms. Integers are unbounded, and a truth value is 0 or 1.
import { didYouMean, type Diagnostics } from '../../diagnostics.js';
import type { Quantity } from '../../lts/state-space.js';
import type { Span } from '../../source.js';
import type { Reading } from './formula.js';
import type { Names } from './names.js';
import { COMPARISON, INFIX, type Term, type TermOf } from './syntax.js';

export interface Value {
  readonly text: string;
  readonly reads: readonly Quantity[];
  /** Absent for the result of arithmetic, which does not wrap. */
  readonly width?: number;
  /** Set if the value is just this. */
  readonly quantity?: Quantity;
  readonly hasRows?: boolean;
  readonly evaluate: (read: Reading) => bigint | undefined;
}

/** The numbers that quantifiers have given to names. */
export type Bindings = ReadonlyMap<string, bigint>;

const MAX_SHIFT = 4096n;
const bit = (holds: boolean): bigint => (holds ? 1n : 0n);
const ones = (value: bigint): number => value.toString(2).replaceAll('0', '').length;

const OPERATIONS: Readonly<Record<string, (a: bigint, b: bigint) => bigint | undefined>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? undefined : a / b),
  mod: (a, b) => (b === 0n ? undefined : a % b),
  '<<': (a, b) => (b < 0n || b > MAX_SHIFT ? undefined : a << b),
  '>>': (a, b) => (b < 0n ? undefined : a >> b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '=': (a, b) => bit(a === b),
  '<>': (a, b) => bit(a !== b),
  '<': (a, b) => bit(a < b),
  '<=': (a, b) => bit(a <= b),
  '>': (a, b) => bit(a > b),
  '>=': (a, b) => bit(a >= b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  implies: (a, b) => bit(a <= b),
  iff: (a, b) => bit(a === b),
};
const BITWISE_TWINS: Readonly<Record<string, string>> = { and: '&', or: '|', xor: '^' };
const COUNTS: Readonly<Record<string, (ones: number) => bigint>> = {
  onehot: (n) => bit(n === 1),
  onehot0: (n) => bit(n <= 1),
  countones: (n) => BigInt(n),
};

function constant(value: bigint, text = String(value)): Value {
  return { text, reads: [], width: value < 0n ? undefined : value.toString(2).length, evaluate: () => value };
}

function reference(quantity: Quantity): Value {
  const { name, width, hasRows } = quantity;
  const text = /^[\p{L}_][\p{L}\p{N}_$.[\]()]*$/u.test(name) ? name : `"${name}"`;
  return { text, reads: [quantity], width, quantity, hasRows, evaluate: (read) => read(quantity) };
}

function derived(
  text: string,
  width: number | undefined,
  operand: Value,
  apply: (value: bigint) => bigint,
): Value {
  const evaluate: Value['evaluate'] = (read) => {
    const value = operand.evaluate(read);
    return value === undefined ? undefined : apply(value);
  };
  return { text, width, reads: operand.reads, evaluate };
}

function combined(
  text: string,
  width: number | undefined,
  left: Value,
  right: Value,
  apply: (typeof OPERATIONS)[string],
): Value {
  const evaluate: Value['evaluate'] = (read) => {
    const a = left.evaluate(read);
    const b = right.evaluate(read);
    return a === undefined || b === undefined ? undefined : apply(a, b);
  };
  return { text, width, reads: [...new Set([...left.reads, ...right.reads])], evaluate };
}

const fixed = (value: Value): bigint | undefined =>
  value.reads.length === 0 ? value.evaluate(() => undefined) : undefined;

export class Values {
  constructor(
    private readonly names: Names,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** `members` are the names that the other side of a comparison gives to its values. */
  value(term: Term, bindings: Bindings, members: readonly string[] = []): Value {
    switch (term.kind) {
      case 'number':
        return constant(term.value);
      case 'boolean':
        return constant(bit(term.value), String(term.value));
      case 'name':
        return this.name(term, bindings, members);
      case 'slice': {
        const [high, low] = [term.high, term.low].map((end) => this.number(end, bindings));
        return this.bits(this.value(term.operand, bindings), high, low, term.span);
      }
      case 'call':
        return this.call(term, bindings);
      case 'unary':
        return this.unary(term, this.value(term.operand, bindings));
      case 'binary':
        return this.binary(term, bindings);
      default:
        return this.mistake(
          term.span,
          'expected a value, but this is a formula',
          "to compare two formulas, write '<=>'",
        );
    }
  }

  /** A value that must be known before the model runs. */
  number(term: Term, bindings: Bindings): bigint {
    const value = fixed(this.value(term, bindings));
    if (value === undefined) this.diagnostics.stopIfFailed();
    return value ?? this.diagnostics.fatal(term.span, 'this must be a constant');
  }

  private mistake(span: Span, message: string, hint?: string): Value {
    this.diagnostics.error(span, message, hint);
    return reference({ name: 'unknown', width: 1 });
  }

  private quantity(name: string, span: Span, members: readonly string[] = []): Value {
    const quantity = this.names.find(name);
    if (!quantity)
      return this.mistake(span, `the model has nothing called '${name}'`, this.names.hintFor(name, members));
    if (quantity.refusal) return this.mistake(span, `'${name}' ${quantity.refusal}`);
    return quantity.constant === undefined
      ? reference(quantity)
      : { ...constant(quantity.constant, name), width: quantity.width };
  }

  private name({ path, span }: TermOf<'name'>, bindings: Bindings, members: readonly string[]): Value {
    const [first, last] = [path[0] as string, path.at(-1)!];
    if (path.length === 1 && bindings.has(first)) return constant(bindings.get(first)!);
    if (path.length === 1 && members.includes(first) && !this.names.find(first))
      return constant(BigInt(members.indexOf(first)), first);
    const spelt = (part: string | Term): string =>
      typeof part === 'string' ? part : `[${this.number(part, bindings)}]`;
    const stem = path.slice(0, -1).map(spelt).join('');
    if (typeof last === 'string') return this.quantity(stem + last, span, members);

    const index = this.value(last, bindings);
    const at = fixed(index);
    if (at !== undefined && this.names.find(`${stem}[${at}]`)) return this.quantity(`${stem}[${at}]`, span);
    const text = `${stem}[${index.text}]`;
    const elements = this.names.find(stem) ? new Map<bigint, Quantity>() : this.names.elements(stem);
    if (elements.size > 0) {
      if (at !== undefined) return this.quantity(`${stem}[${at}]`, span);
      // Yosys pads an array down to index 0 with words that nothing drives.
      const all = [...elements.values()].filter(({ refusal }) => !refusal);
      if (all.length === 0) return this.quantity([...elements.values()][0].name, span);
      const evaluate: Value['evaluate'] = (read) => {
        const element = elements.get(index.evaluate(read)!);
        return !element || element.refusal ? undefined : (element.constant ?? read(element));
      };
      return {
        text,
        width: all[0].width,
        reads: [...index.reads, ...all.filter((element) => element.constant === undefined)],
        hasRows: all[0].hasRows,
        evaluate,
      };
    }
    const whole =
      path.length === 2 && bindings.has(first) ? constant(bindings.get(first)!) : this.quantity(stem, span);
    if (whole.hasRows) return this.rows(whole, span);
    if (at !== undefined) return this.bits(whole, at, at, span);
    return combined(text, 1, whole, index, (value, wanted) => {
      const place = placeOf(whole, wanted);
      return place === undefined ? undefined : (value >> place) & 1n;
    });
  }

  private rows({ text }: Value, span: Span): Value {
    return this.mistake(
      span,
      `'${text}' has several packed dimensions, and can only be read whole`,
      'assign the part to a wire, and name that',
    );
  }

  private bits(whole: Value, high: bigint, low: bigint, span: Span): Value {
    if (whole.hasRows) return this.rows(whole, span);
    const [top, bottom] = [placeOf(whole, high), placeOf(whole, low)];
    if (top === undefined || bottom === undefined || top < bottom) {
      if (whole.quantity?.name === 'unknown' && this.diagnostics.failed) return whole;
      return this.mistake(span, `'${whole.text}' has the bits [${indicesOf(whole).join(':')}]`);
    }
    const width = Number(top - bottom) + 1;
    const text = `${whole.text}[${high === low ? high : `${high}:${low}`}]`;
    return derived(text, width, whole, (value) => BigInt.asUintN(width, value >> bottom));
  }

  private call({ name, argument, span }: TermOf<'call'>, bindings: Bindings): Value {
    if (name === 'enabled') {
      if (argument.kind !== 'name' || argument.path.some((part) => typeof part !== 'string'))
        return this.mistake(argument.span, "expected a gate's or a transition's name");
      return this.quantity(`enabled(${argument.path.join('')})`, span);
    }
    const operand = this.value(argument, bindings);
    const text = `${name}(${operand.text})`;
    if (name === 'defined')
      return {
        text,
        width: 1,
        reads: operand.reads,
        evaluate: (read) => bit(operand.evaluate(read) !== undefined),
      };
    if (!Object.hasOwn(COUNTS, name))
      return this.mistake(
        span,
        `there is no function '${name}'`,
        didYouMean(name, Object.keys(COUNTS)) ??
          "for an earlier value, write a sequence, as in 'AG{true* . not a} a'",
      );
    if (operand.width === undefined)
      return this.mistake(argument.span, 'this has no width, so its bits cannot be counted');
    return derived(text, name === 'countones' ? undefined : 1, operand, (value) =>
      COUNTS[name](ones(BigInt.asUintN(operand.width!, value))),
    );
  }

  private unary({ operator, span }: TermOf<'unary'>, operand: Value): Value {
    const { text, width, quantity } = operand;
    if (operator === '-') return derived(`(-${text})`, undefined, operand, (value) => -value);
    if (operator === 'not') return derived(`(not ${text})`, 1, operand, (value) => bit(value === 0n));
    // A literal has no width of its own, so `x & ~1` keeps all of x's other bits.
    if (operand.reads.length === 0 || quantity?.signed)
      return derived(`(~${text})`, undefined, operand, (value) => ~value);
    if (width === undefined) return this.mistake(span, 'this has no width, so it cannot be inverted');
    return derived(`(~${text})`, width, operand, (value) => BigInt.asUintN(width, ~value));
  }

  private binary(term: TermOf<'binary'>, bindings: Bindings): Value {
    const { operator, span } = term;
    const isComparison = INFIX.get(operator)!.rank === COMPARISON;
    const isSwapped =
      isComparison &&
      term.left.kind === 'name' &&
      !this.names.begins(term.left.path[0] as string) &&
      term.right.kind === 'name';
    const one = this.value(isSwapped ? term.right : term.left, bindings);
    const other = this.value(
      isSwapped ? term.left : term.right,
      bindings,
      isComparison ? one.quantity?.members : [],
    );
    const [left, right] = isSwapped ? [other, one] : [one, other];
    if (isComparison) this.warnOfRange(one, other, span);
    const isLogical = /^[a-z]/.test(operator) && operator !== 'mod';
    if (isLogical && (left.width !== 1 || right.width !== 1))
      return this.mistake(
        span,
        `'${operator}' takes conditions, but here is a value of several bits`,
        Object.hasOwn(BITWISE_TWINS, operator) ? `bit by bit, it is '${BITWISE_TWINS[operator]}'` : undefined,
      );
    const widths = [left.width, right.width].filter((width) => width !== undefined);
    const isBitwise = '&|^'.includes(operator) && widths.length > Number(operator !== '&');
    const width =
      isComparison || isLogical
        ? 1
        : isBitwise
          ? Math.max(...widths)
          : operator === '>>'
            ? left.width
            : undefined;
    return combined(`(${left.text} ${operator} ${right.text})`, width, left, right, OPERATIONS[operator]);
  }

  private warnOfRange({ quantity }: Value, other: Value, span: Span): void {
    const value = fixed(other);
    if (!quantity || value === undefined || this.diagnostics.failed) return;
    const { name, width, signed } = quantity;
    const fits = (near: bigint): boolean => (signed ? BigInt.asIntN : BigInt.asUintN)(width, near) === near;
    if (!fits(value))
      this.diagnostics.warning(
        span,
        `'${name}' can never be ${value}: it is ${signed ? 'signed' : 'unsigned'}, and its width is ${width}`,
      );
  }
}

function indicesOf({ quantity, width = 32 }: Value): readonly [number, number] {
  return quantity?.indices ?? [(quantity ? width : Math.max(32, width)) - 1, 0];
}

/** How far a bit lies from the lowest, given its index. */
function placeOf(value: Value, index: bigint): bigint | undefined {
  const [high, low] = indicesOf(value);
  const place = high < low ? BigInt(low) - index : index - BigInt(low);
  return place >= 0n && place <= Math.abs(high - low) ? place : undefined;
}
