// A normal form for arithmetic, which clauses handle badly: sums and products become polynomials modulo 2^width.
// It also undoes narrowing, where an extended result cannot have overflowed.
import type { Words } from './store.js';
import { ones, type Word } from './word.js';

interface Monomial {
  readonly factors: readonly Word[];
  readonly coefficient: bigint;
}
/** By the ids of each monomial's factors. */
type Polynomial = ReadonlyMap<string, Monomial>;
interface Extension {
  readonly inner: Word;
  readonly signed: boolean;
}
interface Term {
  readonly factors: readonly Extension[];
  readonly coefficient: bigint;
}
interface Significant {
  readonly bits: number;
  readonly signed: boolean;
}
type Interval = readonly [lowest: bigint, highest: bigint];

/** A product that would expand to more monomials, or to one of more factors, stays as it is. */
const MAX_MONOMIALS = 128;
const MAX_DEGREE = 12;

const isRingOperator = ({ op }: Word): boolean => op === 'add' || op === 'sub' || op === 'mul';

export class Algebra {
  private readonly polynomials = new Map<string, Polynomial>();
  private readonly intervals = new Map<number, Interval | undefined>();
  private readonly normals = new Map<Word, Word>();

  constructor(private readonly words: Words) {}

  /** A word of the same value. */
  normal(word: Word): Word {
    let normal = this.normals.get(word);
    if (!normal) this.normals.set(word, (normal = word.args.length > 0 ? this.normalise(word) : word));
    return normal;
  }

  /** `a - b`, if that is a constant. */
  difference(a: Word, b: Word): bigint | undefined {
    return this.normal(this.words.binary('sub', a, b)).value;
  }

  private normalise(word: Word): Word {
    const { words } = this;
    const { op, args, width } = word;
    if (op === 'eq' && this.difference(args[0], args[1]) !== undefined)
      return this.difference(args[0], args[1]) === 0n ? words.true : words.false;
    const inner =
      op === 'slice' ? (word.param === 0 ? args[0] : word) : (this.extension(word)?.inner ?? word);
    if (!isRingOperator(inner)) return this.opaque(word, width);
    const { bits, signed } = this.significant(word);
    return words.resize(this.wordOf(this.polynomial(word, bits, false), bits), width, signed);
  }

  /** The low bits of which the others are only an extension. */
  private significant(word: Word): Significant {
    for (const signed of [false, true]) {
      const interval = this.unwrapped(word, signed)?.interval;
      const bits = interval ? fewestBits([interval], word.width, signed) : word.width;
      if (bits < word.width) return { bits, signed };
    }
    return { bits: word.width, signed: false };
  }

  /** The low bits of a word that is not arithmetic. */
  private opaque(word: Word, width: number): Word {
    const { words } = this;
    const { op, args } = word;
    if (args.length === 0) return words.slice(word, 0, width);
    // The bits above a slice do not matter, so arithmetic of two widths meets in the narrower.
    if (op === 'slice' && word.param > 0)
      return words.slice(this.normal(words.slice(args[0], 0, word.param + width)), word.param, width);
    const isBitwise = op === 'and' || op === 'or' || op === 'xor' || op === 'not' || op === 'mux';
    if (op === 'slice' && word.param === 0 && args[0].op !== 'slice' && !isRingOperator(args[0]))
      return this.opaque(args[0], width);
    const normals = args.map((arg, i) =>
      this.normal(isBitwise && (op !== 'mux' || i > 0) ? words.slice(arg, 0, width) : arg),
    );
    const fewest =
      isBitwise && op !== 'not' ? this.narrowest(normals.slice(op === 'mux' ? 1 : 0), width) : undefined;
    if (!fewest) return words.slice(words.rebuild(word, normals), 0, width);
    const cut = normals.map((arg, i) => (op === 'mux' && i === 0 ? arg : words.slice(arg, 0, fewest.bits)));
    return words.resize(words.rebuild(word, cut), width, fewest.signed);
  }

  /** The low bits of which each of these constants or extensions is an extension, if they are not all. */
  private narrowest(normals: readonly Word[], width: number): Significant | undefined {
    for (const signed of [false, true]) {
      const intervals = normals.map((word): Interval => {
        const value = word.value !== undefined && (signed ? BigInt.asIntN(width, word.value) : word.value);
        if (value !== false) return [value, value];
        const extension = this.extension(word);
        return extension
          ? fullInterval(extension.inner.width, extension.signed)
          : fullInterval(width, signed);
      });
      const bits = fewestBits(intervals, width, signed);
      if (bits < width) return { bits, signed };
    }
    return undefined;
  }

  private wordOf(polynomial: Polynomial, width: number): Word {
    const { words } = this;
    const terms = [...polynomial]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, { factors, coefficient }]) =>
        [...factors, words.constant(coefficient, width)].reduce((a, b) => words.binary('mul', a, b)),
      );
    return terms.reduce((a, b) => words.binary('add', a, b), words.constant(0, width));
  }

  /** The word's value modulo 2^width. Where that is more than its own width, `signed` says how to read it. */
  private polynomial(word: Word, width: number, signed: boolean): Polynomial {
    const key = `${word.id} ${width} ${signed && width > word.width}`;
    let polynomial = this.polynomials.get(key);
    if (!polynomial)
      this.polynomials.set(
        key,
        (polynomial = this.withoutIdleBits(
          this.withoutIdleSigns(this.expand(word, width, signed), width),
          width,
        )),
      );
    return polynomial;
  }

  /** Where a coefficient shifts all the added bits out, an extension may have either sign. It takes that of its like. */
  private withoutIdleSigns(polynomial: Polynomial, width: number): Polynomial {
    const { words } = this;
    const monomials = [...polynomial.values()].map((monomial) => {
      const { factors, coefficient } = monomial;
      const extension = factors.length === 1 ? this.extension(factors[0]) : undefined;
      const isIdle = (value: bigint): boolean => BigInt.asUintN(width - extension!.inner.width, value) === 0n;
      if (!extension || !isIdle(coefficient)) return monomial;
      const unsigned = polynomial.get(`${words.resize(extension.inner, width).id}`);
      const signed = !unsigned || isIdle(unsigned.coefficient);
      return { factors: [words.resize(extension.inner, width, signed)], coefficient };
    });
    return collect(monomials, width);
  }

  /** A coefficient that ends in zeros shifts bits of its factor out, so a factor that agrees on the rest will do. */
  private withoutIdleBits(polynomial: Polynomial, width: number): Polynomial {
    const { words } = this;
    const monomials = [...polynomial.values()];
    const linear = monomials.filter(({ factors }) => factors.length === 1);
    const used = ({ coefficient }: Monomial): number =>
      width + 1 - (coefficient & -coefficient).toString(2).length;
    const merged = monomials.map((monomial) => {
      const bits = used(monomial);
      if (monomial.factors.length !== 1 || bits === width || linear.length > MAX_DEGREE) return monomial;
      const low = ({ factors: [factor] }: Monomial): Word => words.slice(factor, 0, bits);
      const like = linear.find((other) => used(other) > bits && low(other) === low(monomial));
      return like ? { ...monomial, factors: like.factors } : monomial;
    });
    return collect(merged, width);
  }

  private expand(word: Word, width: number, signed: boolean): Polynomial {
    const { words } = this;
    const { op, args, value } = word;
    const widens = width > word.width;
    const scalar = (coefficient: bigint): Polynomial => collect([{ factors: [], coefficient }], width);
    const atom = (factor: Word): Polynomial =>
      factor.value === undefined
        ? collect([{ factors: [factor], coefficient: 1n }], width)
        : scalar(factor.value);
    if (value !== undefined) return scalar(signed ? BigInt.asIntN(word.width, value) : value);
    const extension = this.extension(word);
    if (extension && (!widens || signed || !extension.signed))
      return this.polynomial(extension.inner, width, extension.signed);
    if (op === 'concat' && args.at(-1)!.value === 0n && widens)
      return collect(
        times(
          this.polynomial(words.concat(args.slice(0, -1)), width, signed),
          scalar(1n << BigInt(args.at(-1)!.width)),
        ),
        width,
      );
    if (isRingOperator(word) && (!widens || this.exactInterval(word, signed))) {
      const [a, b] = args.map((arg) => this.polynomial(arg, width, signed));
      if (op !== 'mul') return collect([...a.values(), ...times(b, scalar(op === 'sub' ? -1n : 1n))], width);
      const product = a.size * b.size <= MAX_MONOMIALS ? times(a, b) : undefined;
      if (product?.every(({ factors }) => factors.length <= MAX_DEGREE)) return collect(product, width);
      return atom(words.binary('mul', this.wordOf(a, width), this.wordOf(b, width)));
    }
    if (widens)
      return this.widened(word, width, signed) ?? atom(words.resize(this.normal(word), width, signed));
    if (op === 'slice' && word.param === 0) return this.polynomial(args[0], width, false);
    if (op === 'not')
      return collect(
        [...scalar(-1n).values(), ...times(this.polynomial(args[0], width, false), scalar(-1n))],
        width,
      );
    if (op === 'concat' && args.at(-1)!.value === 0n) {
      // A shift to the left. The bits that it drops would be multiplied away, so they may be put back.
      const kept = words.concat(args.slice(0, -1));
      const whole = kept.op === 'slice' && kept.param === 0 ? kept.args[0] : kept;
      const isSigned =
        this.extension(whole)?.signed ?? (isRingOperator(whole) && this.unwrapped(whole, true) !== undefined);
      const factor = scalar(1n << BigInt(args.at(-1)!.width));
      return collect(times(this.polynomial(whole, width, isSigned), factor), width);
    }
    return atom(this.opaque(word, width));
  }

  private extension({ op, args }: Word): Extension | undefined {
    if (op !== 'concat') return undefined;
    const { words } = this;
    if (args[0].value === 0n) return { inner: words.concat(args.slice(1)), signed: false };
    if (args[0].width > 1) return undefined;
    const other = args.findIndex((arg) => arg !== args[0]);
    if (other < 0) return { inner: args[0], signed: true };
    const start = words.sign(args[other]) === args[0] ? other : other - 1;
    return start > 0 ? { inner: words.concat(args.slice(start)), signed: true } : undefined;
  }

  /** The word's polynomial over the integers, if its values always fit in the bits that the word has. */
  private unwrapped(word: Word, signed: boolean): { terms: Term[]; interval: Interval } | undefined {
    const monomials = [...this.polynomial(word, word.width, false).values()];
    const inside = (factor: Word): Extension => this.extension(factor) ?? { inner: factor, signed };
    for (const reading of [BigInt.asIntN, BigInt.asUintN]) {
      const terms = monomials.map(({ factors, coefficient }) => ({
        factors: factors.map(inside),
        coefficient: reading(word.width, coefficient),
      }));
      const intervals = terms.map(({ factors, coefficient }) =>
        factors.reduce<Interval>(
          (product, factor) => multiplied(product, fullInterval(factor.inner.width, factor.signed)),
          [coefficient, coefficient],
        ),
      );
      const interval = intervals.reduce<Interval>(
        (sum, [low, high]) => [sum[0] + low, sum[1] + high],
        [0n, 0n],
      );
      if (fits(interval, word.width, signed)) return { terms, interval };
    }
    return undefined;
  }

  private widened(word: Word, width: number, signed: boolean): Polynomial | undefined {
    const monomials = this.unwrapped(word, signed)?.terms.map(({ factors, coefficient }) => ({
      factors: factors
        .map((factor) => this.words.resize(factor.inner, width, factor.signed))
        .sort((a, b) => a.id - b.id),
      coefficient,
    }));
    return monomials && collect(monomials, width);
  }

  /** The values of a sum, difference or product by those of its operands, unless it may overflow. */
  private exactInterval(word: Word, signed: boolean): Interval | undefined {
    const key = 2 * word.id + Number(signed);
    if (this.intervals.has(key)) return this.intervals.get(key);
    const [a, b] = word.args.map((arg) => this.interval(arg, signed));
    const interval: Interval =
      word.op === 'mul'
        ? multiplied(a, b)
        : word.op === 'add'
          ? [a[0] + b[0], a[1] + b[1]]
          : [a[0] - b[1], a[1] - b[0]];
    return this.intervals.set(key, fits(interval, word.width, signed) ? interval : undefined).get(key);
  }

  private interval(word: Word, signed: boolean): Interval {
    const extension = this.extension(word);
    if (extension && (signed || !extension.signed)) return this.interval(extension.inner, extension.signed);
    const exact = isRingOperator(word) ? this.exactInterval(word, signed) : undefined;
    return exact ?? this.unwrapped(word, signed)?.interval ?? fullInterval(word.width, signed);
  }
}

function fits([low, high]: Interval, width: number, signed: boolean): boolean {
  const [lowest, highest] = fullInterval(width, signed);
  return low >= lowest && high <= highest;
}

/** `width` if no fewer will do. */
function fewestBits(intervals: readonly Interval[], width: number, signed: boolean): number {
  let bits = width;
  while (bits > 1 && intervals.every((interval) => fits(interval, bits - 1, signed))) bits--;
  return bits;
}

function multiplied(a: Interval, b: Interval): Interval {
  const corners = a.flatMap((x) => b.map((y) => x * y)).sort((x, y) => (x < y ? -1 : 1));
  return [corners[0], corners[3]];
}

function fullInterval(width: number, signed: boolean): Interval {
  return signed ? [-1n - ones(width - 1), ones(width - 1)] : [0n, ones(width)];
}

function times(a: Polynomial, b: Polynomial): Monomial[] {
  return [...a.values()].flatMap((x) =>
    [...b.values()].map((y) => ({
      factors: [...x.factors, ...y.factors].sort((p, q) => p.id - q.id),
      coefficient: x.coefficient * y.coefficient,
    })),
  );
}

function collect(monomials: readonly Monomial[], width: number): Polynomial {
  const polynomial = new Map<string, Monomial>();
  for (const { factors, coefficient: added } of monomials) {
    const key = factors.map(({ id }) => id).join();
    const coefficient = BigInt.asUintN(width, added + (polynomial.get(key)?.coefficient ?? 0n));
    if (coefficient === 0n) polynomial.delete(key);
    else polynomial.set(key, { factors, coefficient });
  }
  return polynomial;
}
