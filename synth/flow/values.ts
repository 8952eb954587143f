// The dataflow graph. Enumerations are numbered, and arrays taken apart or kept in RAM, so each value is a bool or an integer.
import type { Diagnostics } from '../../spec/diagnostics.js';
import { applyBinary } from '../../spec/process/evaluate.js';
import { BOOL, intType, pack, rangeOf, wrap, type Type } from '../../spec/process/types.js';
import type { Span } from '../../spec/source.js';
import { Arrays } from './arrays.js';

/** The other comparisons are `not` of these. */
export type BinaryKind = '+' | '-' | '*' | '/' | 'mod' | 'shl' | 'shr' | 'and' | 'or' | 'xor' | '=' | '<';
/** `slice` takes the bits from its second operand up. `pick` chooses among its other operands by its first.
 * `load` reads the RAM at an address, and `store` writes a word at an address if a condition holds. */
export type OperatorKind =
  BinaryKind | 'not' | 'if' | 'cast' | 'slice' | 'concat' | 'pick' | 'load' | 'store';

export interface Memory {
  readonly name: string;
  readonly word: Type;
  readonly depth: number;
}

interface Common {
  /** Greater than the id of whatever it depends on. */
  readonly id: number;
  readonly type: Type;
  readonly span: Span;
  /** The variables of the source that stand for it. */
  readonly names: string[];
  /** The stored values that it is wired from. A stored value is its own source. */
  readonly sources: readonly Value[];
}

/** An operation takes a step and its result is stored. Wiring is free, and follows its operands at once. */
export type Computed = Common &
  Readonly<{
    kind: 'operation' | 'wiring';
    operator: OperatorKind;
    operands: readonly Value[];
    memory?: Memory;
  }>;
export type Value =
  Computed | (Common & Readonly<{ kind: 'constant'; value: bigint } | { kind: 'parameter' | 'input' }>);

/** A value of the language, as its scalars. */
export type Bundle = readonly Value[];

export const NO_SPAN: Span = { start: 0, end: 0 };

export function constantOf(value: Value): bigint | undefined {
  return value.kind === 'constant' ? value.value : undefined;
}

/** The stored values that reading all of `values` needs, each once. */
export function sourcesOf(values: readonly (Value | undefined)[]): Value[] {
  const sources = new Set<Value>();
  for (const value of values) if (value) for (const source of value.sources) sources.add(source);
  return [...sources];
}

/** The wiring that a value is made of, down to what is `known`, operands first. Chains may be too deep to recurse on. */
export function wiringUnder(value: Value, known: ReadonlyMap<Value, unknown>): Computed[] {
  const found = new Set<Computed>();
  const reach = (other: Value): unknown => other.kind === 'wiring' && !known.has(other) && found.add(other);
  reach(value);
  for (const { operands } of found) operands.forEach(reach);
  return [...found].sort((a, b) => a.id - b.id);
}

export function hardwareType(type: Type): Type {
  return type.kind === 'bool' || type.kind === 'int' ? type : intType(type.width, false);
}

const MAX_APPLICATIONS = 1_000_000;

/** Makes values. Equal computations give the same value, and constant ones are folded. */
export class Graph {
  readonly true: Value;
  readonly false: Value;
  readonly arrays: Arrays;
  private readonly made = new Map<string, Value>();
  private lastId = 0;
  private applications = 0;

  /** Arrays of at least `ramWords` elements go to RAM, unless their type's name is among `inRegisters`. */
  constructor(
    private readonly diagnostics: Diagnostics,
    ramWords = Infinity,
    inRegisters: ReadonlyMap<string, unknown> = new Map(),
  ) {
    this.arrays = new Arrays(this, ramWords, inRegisters);
    this.true = this.constant(BOOL, 1n);
    this.false = this.constant(BOOL, 0n);
  }

  nextId(): number {
    return ++this.lastId;
  }

  constant(type: Type, number: bigint): Value {
    const value = wrap(type, number);
    return this.intern(`${type.name} ${value}`, () => ({
      kind: 'constant',
      value,
      ...this.common(type, NO_SPAN),
      sources: [],
    }));
  }

  leaf(kind: 'parameter' | 'input', type: Type, span: Span): Value {
    return selfSourced({
      kind,
      ...this.common(type.kind === 'array' ? type : hardwareType(type), span),
      sources: [],
    });
  }

  /** Each store is an operation of its own, however like another. */
  store(memory: Memory, operands: readonly Value[], span: Span): Computed {
    const common = this.common(memory.word, span);
    return selfSourced({
      kind: 'operation',
      operator: 'store',
      operands,
      memory,
      ...common,
      sources: [],
    }) as Computed;
  }

  not(operand: Value): Value {
    if (operand.kind === 'wiring' && operand.operator === 'not') return operand.operands[0];
    return this.apply('not', operand.type, [operand], operand.span);
  }

  /** A comparison or a piece of logic that the controller works out within a step. */
  test(operator: '=' | '<' | 'and' | 'or', a: Value, b: Value): Value {
    return this.apply(operator, BOOL, [a, b], a.kind === 'constant' ? b.span : a.span, true);
  }

  all(conditions: readonly Value[]): Value {
    return conditions.reduce((a, b) => this.test('and', a, b), this.true);
  }

  any(conditions: readonly Value[]): Value {
    return conditions.reduce((a, b) => this.test('or', a, b), this.false);
  }

  cast(type: Type, operand: Value): Value {
    return this.apply('cast', type, [operand], operand.span);
  }

  slice(type: Type, operand: Value, low: number): Value {
    return this.apply('slice', type, [operand, this.constant(intType(32, false), BigInt(low))], operand.span);
  }

  /** `chained` makes wiring of what would be an operation. */
  apply(operator: OperatorKind, type: Type, operands: readonly Value[], span: Span, chained = false): Value {
    if (++this.applications > MAX_APPLICATIONS) {
      const hint = 'each call of a function is a copy of its logic: use a looping process instead';
      this.diagnostics.fatal(span, `the circuit has more than ${MAX_APPLICATIONS} operators`, hint);
    }
    const simpler = this.simplify(operator, type, operands, span);
    if (simpler) return simpler;
    const kind = chained || isFree(operator, operands) ? 'wiring' : 'operation';
    const ids = operands.map(({ id }) => id);
    if (COMMUTATIVE.includes(operator)) ids.sort();
    return this.intern(`${kind} ${operator} ${type.name} ${ids.join()}`, () => {
      const value: Value = {
        kind,
        operator,
        operands,
        ...this.common(type, span),
        sources: kind === 'wiring' ? sourcesOf(operands) : [],
      };
      return kind === 'wiring' ? value : selfSourced(value);
    });
  }

  /** Wiring with its sources replaced. */
  substitute(value: Value, replacements: Map<Value, Value>): Value {
    for (const wiring of wiringUnder(value, replacements)) {
      const operands = wiring.operands.map((operand) => replacements.get(operand) ?? operand);
      replacements.set(wiring, this.apply(wiring.operator, wiring.type, operands, wiring.span, true));
    }
    return replacements.get(value) ?? value;
  }

  private simplify(
    operator: OperatorKind,
    type: Type,
    operands: readonly Value[],
    span: Span,
  ): Value | undefined {
    const [a, b, c] = operands;
    const constants = operands.map(constantOf);
    const [x, y] = constants;
    const number = (value: bigint): Value => this.constant(type, value);
    switch (operator) {
      case 'load':
      case 'store':
        return undefined;
      case 'not':
        return x === undefined ? undefined : number(~x);
      case 'cast':
        return x !== undefined ? number(x) : a.type.name === type.name ? a : undefined;
      case 'slice':
        return x !== undefined
          ? number(x >> y!)
          : type.width === a.type.width
            ? this.cast(type, a)
            : undefined;
      case 'concat':
        return constants.includes(undefined)
          ? undefined
          : number(
              pack(
                operands.map((part) => part.type),
                constants as bigint[],
              ),
            );
      case 'if':
        return x !== undefined ? (x ? b : c) : b === c ? b : undefined;
      case 'pick':
        return x === undefined
          ? undefined
          : x >= 0n && x < operands.length - 1
            ? operands[Number(x) + 1]
            : number(0n);
    }
    if (x !== undefined && y !== undefined) return number(applyBinary(operator, a.type, x, y));
    if (x !== undefined && COMMUTATIVE.includes(operator)) return this.simplify(operator, type, [b, a], span);
    const ones = wrap(type, -1n);
    const [lowest, highest] = rangeOf(a.type);
    switch (operator) {
      case '=':
        return a === b ? this.true : undefined;
      case '<':
        return a === b || y === lowest || x === highest ? this.false : undefined;
      case '*':
        return y === 0n ? b : this.shifted('shl', a, y, span);
      case 'and':
        return y === 0n ? b : y === ones || a === b ? a : undefined;
      case 'or':
        return y === ones ? b : y === 0n || a === b ? a : undefined;
      case '/':
      case 'mod':
        if (y === 0n) return operator === '/' ? number(ones) : a;
        if (type.signed || !isPowerOfTwo(y)) return undefined;
        return operator === 'mod'
          ? this.apply('and', type, [a, number(y! - 1n)], span)
          : this.shifted('shr', a, y, span);
      case 'shl':
      case 'shr':
        if (x === 0n || (y !== undefined && y >= type.width && (operator === 'shl' || !type.signed)))
          return number(0n);
        return y === 0n ? a : undefined;
      default:
        return y === 0n ? a : a === b && operator !== '+' ? number(0n) : undefined;
    }
  }

  /** Undefined unless the factor is a power of two. */
  private shifted(
    operator: 'shl' | 'shr',
    value: Value,
    factor: bigint | undefined,
    span: Span,
  ): Value | undefined {
    if (!isPowerOfTwo(factor)) return undefined;
    const amount = this.constant(intType(value.type.width, false), BigInt(factor!.toString(2).length - 1));
    return this.apply(operator, value.type, [value, amount], span);
  }

  private common(type: Type, span: Span): Omit<Common, 'sources'> {
    return { id: this.nextId(), type, span, names: [] };
  }

  private intern(key: string, make: () => Value): Value {
    let value = this.made.get(key);
    if (!value) this.made.set(key, (value = make()));
    return value;
  }
}

export const COMMUTATIVE: readonly OperatorKind[] = ['+', '*', 'and', 'or', 'xor', '='];

const isPowerOfTwo = (number = 0n): boolean => number > 0n && (number & (number - 1n)) === 0n;

function selfSourced(value: Value): Value {
  (value.sources as Value[]).push(value);
  return value;
}

/** Moving bits about, masking them, and logic on single bits take no step. */
function isFree(operator: OperatorKind, [a, b]: readonly Value[]): boolean {
  if (operator === 'shl' || operator === 'shr') return b.kind === 'constant';
  if (operator === 'and' || operator === 'or' || operator === 'xor')
    return a.type.width === 1 || a.kind === 'constant' || b.kind === 'constant';
  if (operator === '=') return a.type.width === 1;
  return ['not', 'cast', 'slice', 'concat'].includes(operator);
}
