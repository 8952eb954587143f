// Words as clauses, one literal for each bit, the lowest first.
import { SatSolver, type Literal } from '../sat.js';
import type { Gate } from './exhaust.js';
import type { Word } from './word.js';

type Bits = readonly Literal[];
const [TRUE, FALSE] = [0, 1];
/** Products and quotients of at most this many bits are always spelt out. */
const NARROW = 5;
const MAX_VARIABLES = 400_000;

/** The question is too large to ask. */
export class TooManyGates extends Error {}

export class Blaster {
  readonly solver = new SatSolver();
  /** The wide products and quotients of which little more is known than that equal operands give equal results. */
  readonly uninterpreted: Word[] = [];
  private readonly blasted = new Map<Word, Bits>();
  private readonly gates = new Map<number, Literal>();

  constructor(private readonly exact: boolean) {
    this.solver.add(this.solver.fresh());
  }

  require(condition: Word): void {
    this.solver.add(this.bits(condition)[0]);
  }

  /** In the solution. Undefined for a word that the question does not hold. */
  valueOf(word: Word): bigint | undefined {
    return this.blasted.get(word)?.reduceRight((sum, bit) => 2n * sum + BigInt(this.solver.isTrue(bit)), 0n);
  }

  /** In the order in which they were made. */
  get net(): Gate[] {
    return Array.from(this.gates, ([key, out]) => {
      const pair = Math.abs(key);
      return { kind: key < 0 ? 'xor' : 'and', out, a: Math.floor(pair / 2 ** 24), b: pair % 2 ** 24 };
    });
  }

  bits(word: Word): Bits {
    let bits = this.blasted.get(word);
    if (!bits) this.blasted.set(word, (bits = this.encode(word)));
    return bits;
  }

  private encode(word: Word): Bits {
    const { op, width, param, value } = word;
    const args = word.args.map((arg) => this.bits(arg));
    const [a, b, c] = args;
    switch (op) {
      case 'constant':
        return Array.from({ length: width }, (_, i) => ((value! >> BigInt(i)) & 1n ? TRUE : FALSE));
      case 'symbol':
        return this.freshBits(width);
      case 'not':
        return inverse(a);
      case 'and':
      case 'or':
      case 'xor':
        return a.map((bit, i) => this[op](bit, b[i]));
      case 'add':
        return this.sum(a, b, FALSE).slice(0, width);
      case 'sub':
        return this.sum(a, inverse(b), TRUE).slice(0, width);
      case 'shl':
      case 'lshr':
      case 'ashr':
        return b.reduce<Bits>((bits, enabled, stage) => {
          const by = (op === 'shl' ? -1 : 1) * Math.min(2 ** stage, width);
          const fill = op === 'ashr' ? a[width - 1] : FALSE;
          return bits.map((bit, i) => this.mux(enabled, bits[i + by] ?? fill, bit));
        }, a);
      case 'eq':
        return [this.equal(a, b)];
      case 'ult':
        return [this.less(a, b)];
      case 'slt':
        return [this.less(a.with(-1, a.at(-1)! ^ 1), b.with(-1, b.at(-1)! ^ 1))];
      case 'mux':
        return b.map((bit, i) => this.mux(a[0], bit, c[i]));
      case 'concat':
        return args.toReversed().flat();
      case 'slice':
        return a.slice(param, param + width);
      case 'pick':
        return a.reduce((options, bit) => {
          const pairs = Array.from({ length: Math.ceil(options.length / 2) }, (_, i) => 2 * i);
          return pairs.map((i) =>
            options[i].map((low, j) => this.mux(bit, options[i + 1]?.[j] ?? FALSE, low)),
          );
        }, args.slice(1))[0];
      default: {
        const isLinear = op === 'mul' && word.args[1].value !== undefined && width <= 16;
        if (!this.exact && width > NARROW && !isLinear) return this.opaque(word, a, b);
        if (op === 'mul') return this.product(a, b);
        const [quotient, remainder] = this.divide(a, b, op === 'udiv' || op === 'urem' ? width : param);
        return op === 'udiv' || op === 'quotientAfter' ? quotient : remainder;
      }
    }
  }

  /**
   * Ackermann's reduction. The low bits of a product depend only on the low bits of its factors, and leading zeros do not change a division. Of a remainder, as much
   * more is known as repeated subtraction needs.
   */
  private opaque(word: Word, a: Bits, b: Bits): Bits {
    const result = this.freshBits(word.width);
    for (const other of this.uninterpreted) {
      const isProduct = word.op === 'mul';
      if (
        other.op !== word.op ||
        other.param !== word.param ||
        (word.param > 0 && other.width !== word.width)
      )
        continue;
      const [c, d] = other.args.map((arg) => this.bits(arg));
      const width = isProduct ? 0 : Math.max(word.width, other.width);
      const same = (x: Bits, y: Bits): Literal => this.equal(padded(x, width), padded(y, width));
      const straight = this.and(same(a, c), same(b, d));
      const alike = isProduct ? this.or(straight, this.and(this.equal(a, d), this.equal(b, c))) : straight;
      this.solver.add(alike ^ 1, this.equal(result, this.bits(other)));
      if (word.op !== 'urem' || other.width !== word.width) continue;
      const isCongruent = this.and(
        this.equal(b, d),
        this.or(this.exceedsBy(a, c, b), this.exceedsBy(c, a, b)),
      );
      this.solver.add(isCongruent ^ 1, this.equal(result, this.bits(other)));
    }
    if (word.op === 'urem') {
      const isZero = this.equal(
        b,
        b.map(() => FALSE),
      );
      this.solver.add(this.or(isZero, this.less(a, b)) ^ 1, this.equal(result, a));
      this.solver.add(isZero, this.less(result, b));
    }
    this.uninterpreted.push(word);
    return result;
  }

  private exceedsBy(a: Bits, b: Bits, difference: Bits): Literal {
    return this.equal(this.sum(a, inverse(difference), TRUE), [...b, TRUE]);
  }

  private product(a: Bits, b: Bits): Bits {
    const row = (bit: Literal, shift: number): Bits => a.map((_, i) => this.and(bit, a[i - shift] ?? FALSE));
    return b.reduce<Bits>(
      (total, bit, i) => (bit === FALSE ? total : this.sum(total, row(bit, i), FALSE).slice(0, -1)),
      row(FALSE, 0),
    );
  }

  private divide(quotient: Bits, divisor: Bits, steps: number): [Bits, Bits] {
    let remainder: Bits = quotient.map(() => FALSE);
    for (let step = 0; step < steps; step++) {
      const shifted = [quotient.at(-1)!, ...remainder];
      const trial = this.sum(shifted, inverse([...divisor, FALSE]), TRUE);
      const fits = trial.at(-1)!;
      remainder = remainder.map((_, i) => this.mux(fits, trial[i], shifted[i]));
      quotient = [fits, ...quotient.slice(0, -1)];
    }
    return [quotient, remainder];
  }

  /** With the carry as one more bit. */
  private sum(a: Bits, b: Bits, carry: Literal): Bits {
    const bits = a.map((bit, i) => {
      const [half, before] = [this.xor(bit, b[i]), carry];
      carry = this.mux(half, before, Math.min(bit, b[i]));
      return this.xor(half, before);
    });
    return [...bits, carry];
  }

  private less(a: Bits, b: Bits): Literal {
    return a.reduce((below, bit, i) => this.mux(this.xor(bit, b[i]), b[i], below), FALSE);
  }

  /** On the bits that both have. */
  private equal(a: Bits, b: Bits): Literal {
    return a.slice(0, b.length).reduce((same, bit, i) => this.and(same, this.xor(bit, b[i]) ^ 1), TRUE);
  }

  private and(a: Literal, b: Literal): Literal {
    if (a > b) return this.and(b, a);
    if (a === FALSE || a === (b ^ 1)) return FALSE;
    if (a === TRUE || a === b) return b;
    const key = a * 2 ** 24 + b;
    let out = this.gates.get(key);
    if (out !== undefined) return out;
    this.gates.set(key, (out = this.fresh()));
    this.solver.add(out ^ 1, a);
    this.solver.add(out ^ 1, b);
    this.solver.add(out, a ^ 1, b ^ 1);
    return out;
  }

  private or(a: Literal, b: Literal): Literal {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  private xor(a: Literal, b: Literal): Literal {
    if (a > b) return this.xor(b, a);
    if ((a | b) & 1) return this.xor(a & ~1, b & ~1) ^ ((a ^ b) & 1);
    if (a === b) return FALSE;
    if (a === TRUE) return b ^ 1;
    const key = -(a * 2 ** 24 + b);
    let out = this.gates.get(key);
    if (out !== undefined) return out;
    this.gates.set(key, (out = this.fresh()));
    this.solver.add(out ^ 1, a, b);
    this.solver.add(out ^ 1, a ^ 1, b ^ 1);
    this.solver.add(out, a ^ 1, b);
    this.solver.add(out, a, b ^ 1);
    return out;
  }

  private mux(condition: Literal, high: Literal, low: Literal): Literal {
    return high === low ? high : this.or(this.and(condition, high), this.and(condition ^ 1, low));
  }

  private fresh(): Literal {
    if (this.solver.variables > MAX_VARIABLES) throw new TooManyGates();
    return this.solver.fresh();
  }

  private freshBits(width: number): Bits {
    return Array.from({ length: width }, () => this.fresh());
  }
}

const padded = (bits: Bits, width: number): Bits => [
  ...bits,
  ...Array<Literal>(Math.max(0, width - bits.length)).fill(FALSE),
];
const inverse = (bits: Bits): Bits => bits.map((bit) => bit ^ 1);
