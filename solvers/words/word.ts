// Bit-vector terms, and what each operator means.

/**
 * `udiv` by zero gives all ones and `urem` the dividend. `concat` has its first argument in the high bits. `pick` takes
 * an index and then the options, and is 0 past their end. `quotientAfter` and `remainderAfter` are the two registers of
 * a long division after `param` of its steps.
 */
export type WordOperator =
  | 'constant'
  | 'symbol'
  | 'not'
  | 'and'
  | 'or'
  | 'xor'
  | 'add'
  | 'sub'
  | 'mul'
  | 'udiv'
  | 'urem'
  | 'shl'
  | 'lshr'
  | 'ashr'
  | 'eq'
  | 'ult'
  | 'slt'
  | 'mux'
  | 'concat'
  | 'slice'
  | 'pick'
  | 'quotientAfter'
  | 'remainderAfter';

/** Words of one store that are built alike are the same object. */
export interface Word {
  /** Higher than those of its arguments. */
  readonly id: number;
  readonly op: WordOperator;
  readonly width: number;
  readonly args: readonly Word[];
  /** A slice's lowest bit, or a division's steps. */
  readonly param: number;
  /** Only of a constant. It is never negative. */
  readonly value: bigint | undefined;
  readonly depth: number;
}

export type Shape = Pick<Word, 'op' | 'width' | 'args' | 'param'>;

export const ones = (width: number): bigint => (1n << BigInt(width)) - 1n;

/** The value of an operator, given those of its arguments. */
export function compute({ op, width, args, param }: Shape, values: readonly bigint[]): bigint {
  const [a, b] = values;
  switch (op) {
    case 'not':
      return BigInt.asUintN(width, ~a);
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'add':
      return BigInt.asUintN(width, a + b);
    case 'sub':
      return BigInt.asUintN(width, a - b);
    case 'mul':
      return BigInt.asUintN(width, a * b);
    case 'udiv':
      return b === 0n ? ones(width) : a / b;
    case 'urem':
      return b === 0n ? a : a % b;
    case 'shl':
      return b >= width ? 0n : BigInt.asUintN(width, a << b);
    case 'lshr':
      return b >= width ? 0n : a >> b;
    case 'ashr':
      return BigInt.asUintN(width, BigInt.asIntN(width, a) >> (b >= width ? BigInt(width) : b));
    case 'eq':
      return a === b ? 1n : 0n;
    case 'ult':
      return a < b ? 1n : 0n;
    case 'slt':
      return BigInt.asIntN(args[0].width, a) < BigInt.asIntN(args[0].width, b) ? 1n : 0n;
    case 'mux':
      return values[a ? 1 : 2];
    case 'concat':
      return values.reduce((bits, value, i) => (bits << BigInt(args[i].width)) | value, 0n);
    case 'slice':
      return BigInt.asUintN(width, a >> BigInt(param));
    case 'pick':
      return values[1 + Number(a)] ?? 0n;
    case 'quotientAfter':
      return BigInt.asUintN(width, a << BigInt(param)) | (b ? (a >> BigInt(width - param)) / b : ones(param));
    case 'remainderAfter':
      return b ? (a >> BigInt(width - param)) % b : a >> BigInt(width - param);
    case 'constant':
    case 'symbol':
      throw new Error(`a ${op} is no operator`);
  }
}

/** A value for every symbol, and so for every word. */
export class Valuation {
  private readonly known = new Map<Word, bigint>();

  constructor(private readonly valueOfSymbol: (symbol: Word) => bigint) {}

  of(word: Word): bigint {
    let value = word.value ?? this.known.get(word);
    if (value !== undefined) return value;
    const { op, args } = word;
    if (op === 'symbol') value = this.valueOfSymbol(word);
    else if (op === 'mux') value = this.of(args[this.of(args[0]) ? 1 : 2]);
    else
      value = compute(
        word,
        args.map((arg) => this.of(arg)),
      );
    this.known.set(word, value);
    return value;
  }
}

/** Every word inside the roots, and the roots. The search does not look inside those that `enters` refuses. */
export function partsOf(roots: Iterable<Word>, enters?: (word: Word) => boolean): Set<Word> {
  const parts = new Set(roots);
  for (const part of parts) if (!enters || enters(part)) for (const arg of part.args) parts.add(arg);
  return parts;
}

export function symbolsOf(roots: Iterable<Word>): Set<Word> {
  const symbols = new Set<Word>();
  for (const part of partsOf(roots)) if (part.op === 'symbol') symbols.add(part);
  return symbols;
}

export const isCommutative = (op: WordOperator): boolean =>
  op === 'and' || op === 'or' || op === 'xor' || op === 'add' || op === 'mul' || op === 'eq';
