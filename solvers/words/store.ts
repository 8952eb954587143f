// Builds words. Each constructor simplifies a little, so that what is computed alike is mostly the same word.
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { wholeProduct } from './pieces.js';
import { compute, isCommutative, ones, type Shape, type Word, type WordOperator } from './word.js';

/** Everything that walks a word recurses on its depth. */
const MAX_DEPTH = 1200;
const MAX_WORDS = 4_000_000;

const isShiftedProduct = ({ op, args }: Word): boolean => op === 'concat' && args[0].op === 'mul';

export class Words {
  /** How often a word has been asked for: a measure of work that is the same on every machine. */
  requests = 0;
  private readonly table = new Map<string, Word>();
  readonly false: Word = this.constant(0n, 1);
  readonly true: Word = this.constant(1n, 1);

  constant(value: bigint | number, width: number): Word {
    const bits = BigInt.asUintN(width, BigInt(value));
    return this.intern(`${width}'${bits.toString(32)}`, { op: 'constant', width, args: [], param: 0 }, bits);
  }

  /** The same name and width give the same symbol. Without a name it is a new one. */
  symbol(width: number, name = `#${this.table.size}`): Word {
    return this.intern(`${width}:${name}`, { op: 'symbol', width, args: [], param: 0 });
  }

  not(a: Word): Word {
    return a.op === 'not' ? a.args[0] : this.make('not', a.width, [a]);
  }

  all(conditions: readonly Word[]): Word {
    return conditions.reduce((a, b) => this.binary('and', a, b), this.true);
  }

  any(conditions: readonly Word[]): Word {
    return conditions.reduce((a, b) => this.binary('or', a, b), this.false);
  }

  eq(a: Word, b: Word): Word {
    return this.binary('eq', a, b);
  }

  binary(op: WordOperator, a: Word, b: Word): Word {
    const isShift = op === 'shl' || op === 'lshr' || op === 'ashr';
    if (!isShift && a.width !== b.width) throw new Error(`${op} of ${a.width} and ${b.width} bits`);
    if (isCommutative(op) && b.value === undefined && (a.value !== undefined || a.id > b.id)) [a, b] = [b, a];
    const width = op === 'eq' || op === 'ult' || op === 'slt' ? 1 : a.width;
    if (a.value !== undefined && b.value !== undefined) return this.make(op, width, [a, b]);
    if (isShift) return this.shift(op, a, b);
    return (
      (b.value === undefined ? this.related(op, a, b) : this.withConstant(op, a, b, b.value)) ??
      (op === 'add' && [a, b].some(isShiftedProduct)
        ? this.sumOfProducts(a, b)
        : this.make(op, width, [a, b]))
    );
  }

  mux(condition: Word, high: Word, low: Word): Word {
    if (high.width !== low.width || condition.width !== 1) throw new Error('a mux of unequal widths');
    if (condition.value !== undefined) return condition.value ? high : low;
    if (condition.op === 'not') return this.mux(condition.args[0], low, high);
    if (high.op === 'mux' && high.args[0] === condition) high = high.args[1];
    if (low.op === 'mux' && low.args[0] === condition) low = low.args[2];
    if (high === low) return high;
    if (high.width === 1 && (high.value ?? low.value) !== undefined)
      return this.any([this.all([condition, high]), this.all([this.not(condition), low])]);
    if (low.value === 0n && high.value === ones(high.width)) return this.resize(condition, high.width, true);
    return this.make('mux', high.width, [condition, high, low]);
  }

  concat(words: readonly Word[]): Word {
    const parts: Word[] = [];
    for (const word of words.flatMap((part) => (part.op === 'concat' ? part.args : part))) {
      const last = parts.at(-1);
      const width = word.width + (last?.width ?? 0);
      if (last?.value !== undefined && word.value !== undefined)
        parts[parts.length - 1] = this.constant((last.value << BigInt(word.width)) | word.value, width);
      else if (
        last?.op === 'slice' &&
        word.op === 'slice' &&
        last.args[0] === word.args[0] &&
        last.param === word.param + word.width
      )
        parts[parts.length - 1] = this.slice(word.args[0], word.param, width);
      else parts.push(word);
    }
    const width = parts.reduce((sum, part) => sum + part.width, 0);
    return parts.length === 1 ? parts[0] : this.make('concat', width, parts);
  }

  slice(a: Word, low: number, width: number): Word {
    if (low < 0 || width < 1 || low + width > a.width)
      throw new Error(`no bits ${low}+${width} in ${a.width}`);
    if (width === a.width) return a;
    if (a.op === 'slice') return this.slice(a.args[0], a.param + low, width);
    if (a.op === 'not') return this.not(this.slice(a.args[0], low, width));
    // Verilog works on 32 bits wherever a number has no size, and cuts the result.
    const isPadded = (arm: Word): boolean =>
      arm.value !== undefined || (arm.op === 'concat' && arm.args[0].value === 0n);
    if (a.op === 'mux' && low === 0 && a.args.slice(1).some(isPadded))
      return this.mux(a.args[0], this.slice(a.args[1], 0, width), this.slice(a.args[2], 0, width));
    if (a.op !== 'concat') return this.make('slice', width, [a], low);
    const parts: Word[] = [];
    let top = a.width;
    for (const part of a.args) {
      const bottom = top - part.width;
      const [from, to] = [Math.max(low, bottom), Math.min(low + width, top)];
      if (from < to) parts.push(this.slice(part, from - bottom, to - from));
      top = bottom;
    }
    return this.concat(parts);
  }

  sign(a: Word): Word {
    return this.slice(a, a.width - 1, 1);
  }

  /** Truncates or extends. */
  resize(a: Word, width: number, signed = false): Word {
    const extra = width - a.width;
    if (extra <= 0) return this.slice(a, 0, width);
    return this.concat(signed ? [...Array<Word>(extra).fill(this.sign(a)), a] : [this.constant(0, extra), a]);
  }

  /** The option at an unsigned index, or 0 if there is none. */
  pick(index: Word, options: readonly Word[]): Word {
    const { width } = options[0];
    if (index.value !== undefined) return options[Number(index.value)] ?? this.constant(0, width);
    index = this.withoutLeadingZeros(index);
    const reachable = options.slice(0, 2 ** index.width);
    const usual = reachable.length === 2 ** index.width ? reachable[0] : this.constant(0, width);
    return reachable.every((option) => option === usual)
      ? usual
      : this.make('pick', width, [index, ...reachable]);
  }

  /** Whether an unsigned word is this number, which need not fit in it. */
  is(a: Word, value: number): Word {
    return value < 2 ** a.width ? this.eq(a, this.constant(value, a.width)) : this.false;
  }

  /** A word of the same shape, on other arguments. */
  rebuild({ op, width, param }: Shape, args: readonly Word[]): Word {
    switch (op) {
      case 'not':
        return this.not(args[0]);
      case 'mux':
        return this.mux(args[0], args[1], args[2]);
      case 'concat':
        return this.concat(args);
      case 'slice':
        return this.slice(args[0], param, width);
      case 'pick':
        return this.pick(args[0], args.slice(1));
      case 'quotientAfter':
      case 'remainderAfter':
        if (param < width) return this.make(op, width, args, param);
        return this.binary(op === 'quotientAfter' ? 'udiv' : 'urem', args[0], args[1]);
      default:
        return this.binary(op, args[0], args[1]);
    }
  }

  /** A function that replaces, all at once, the outermost parts for which `replace` has a word. */
  substitution(replace: (part: Word) => Word | undefined): (word: Word) => Word {
    const done = new Map<Word, Word>();
    const apply = (word: Word): Word => {
      let result = done.get(word) ?? replace(word);
      if (!result) {
        const args = word.args.map(apply);
        result = args.every((arg, i) => arg === word.args[i]) ? word : this.rebuild(word, args);
      }
      done.set(word, result);
      return result;
    };
    return apply;
  }

  private sumOfProducts(a: Word, b: Word): Word {
    const sum = this.make('add', a.width, [a, b]);
    return wholeProduct(this, sum) ?? sum;
  }

  private withoutLeadingZeros(a: Word): Word {
    return a.op === 'concat' && a.args[0].value === 0n ? this.concat(a.args.slice(1)) : a;
  }

  private shift(op: WordOperator, a: Word, amount: Word): Word {
    const { width } = a;
    if (a.value === 0n || amount.value === 0n) return a;
    if (amount.value === undefined) return this.make(op, width, [a, this.withoutLeadingZeros(amount)]);
    if (amount.value >= width)
      return op === 'ashr' ? this.resize(this.sign(a), width, true) : this.constant(0, width);
    const by = Number(amount.value);
    return op === 'shl'
      ? this.concat([this.slice(a, 0, width - by), this.constant(0, by)])
      : this.resize(this.slice(a, by, width - by), width, op === 'ashr');
  }

  private related(op: WordOperator, a: Word, b: Word): Word | undefined {
    const opposite = (a.op === 'not' && a.args[0] === b) || (b.op === 'not' && b.args[0] === a);
    if (op === 'ult' && a.value === 0n) return this.not(this.eq(b, a));
    if (a !== b && !opposite) return undefined;
    if (op === 'and' || op === 'or') return opposite ? this.constant(op === 'or' ? -1 : 0, a.width) : a;
    if (op === 'xor') return this.constant(opposite ? -1 : 0, a.width);
    if (op === 'eq') return opposite ? this.false : this.true;
    if (opposite) return undefined;
    return op === 'sub' ? this.constant(0, a.width) : op === 'ult' || op === 'slt' ? this.false : undefined;
  }

  private withConstant(op: WordOperator, a: Word, b: Word, value: bigint): Word | undefined {
    const { width } = a;
    const [isZero, isFull] = [value === 0n, value === ones(width)];
    const offset = a.op === 'add' ? a.args[1].value : undefined;
    switch (op) {
      case 'and':
        return isZero ? b : isFull ? a : undefined;
      case 'or':
        return isZero ? a : isFull ? b : undefined;
      case 'xor':
        return isZero ? a : isFull ? this.not(a) : undefined;
      case 'add':
        if (offset !== undefined) return this.binary('add', a.args[0], this.constant(offset + value, width));
        return isZero ? a : undefined;
      case 'sub':
        return this.binary('add', a, this.constant(-value, width));
      case 'mul':
        return isZero ? b : value === 1n ? a : undefined;
      case 'udiv':
      case 'urem': {
        if (isZero) return op === 'udiv' ? this.constant(-1, width) : a;
        if ((value & (value - 1n)) !== 0n) return undefined;
        return op === 'udiv'
          ? this.shift('lshr', a, this.constant(value.toString(2).length - 1, 32))
          : this.binary('and', a, this.constant(value - 1n, width));
      }
      case 'ult':
        return isZero ? this.false : value > ones(this.withoutLeadingZeros(a).width) ? this.true : undefined;
      case 'eq': {
        if (width === 1) return isZero ? this.not(a) : a;
        if (offset !== undefined) return this.eq(a.args[0], this.constant(value - offset, width));
        if (a.op === 'mux' && (a.args[1].value ?? a.args[2].value) !== undefined)
          return this.mux(a.args[0], this.eq(a.args[1], b), this.eq(a.args[2], b));
        const narrow = this.withoutLeadingZeros(a);
        if (narrow === a) return undefined;
        return value > ones(narrow.width) ? this.false : this.eq(narrow, this.constant(value, narrow.width));
      }
      default:
        return undefined;
    }
  }

  private make(op: WordOperator, width: number, args: readonly Word[], param = 0): Word {
    const shape = { op, width, args, param };
    if (args.every(({ value }) => value !== undefined)) {
      const values = args.map(({ value }) => value!);
      return this.constant(compute(shape, values), width);
    }
    let key = op === 'slice' || param > 0 ? `${op}${param}+${width}` : op;
    for (const { id } of args) key += `,${id}`;
    return this.intern(key, shape);
  }

  private intern(key: string, { op, width, args, param }: Shape, value?: bigint): Word {
    this.requests++;
    let word = this.table.get(key);
    if (word) return word;
    const depth = args.reduce((deepest, arg) => Math.max(deepest, arg.depth + 1), 0);
    if (depth > MAX_DEPTH) throw new LimitError(`a value depends on a chain of over ${MAX_DEPTH} operators`);
    if (this.table.size > MAX_WORDS) throw new LimitError(`the proof passed ${withCommas(MAX_WORDS)} terms`);
    this.table.set(key, (word = { id: this.table.size, op, width, args, param, value, depth }));
    return word;
  }
}
