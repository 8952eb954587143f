export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a < 0n ? -a : a;
}

export function lcm(a: bigint, b: bigint): bigint {
  return (a / gcd(a, b)) * b;
}

/** From 0 to `modulus` - 1, whatever the sign of `value`. */
export function residue(value: bigint, modulus: bigint): bigint {
  return ((value % modulus) + modulus) % modulus;
}

const NUMERAL = /^(-?)(\d{0,60})(?:\.(\d{0,60}))?(?:e([-+]?\d{1,2}))?(?:\s*\/\s*(\d{1,60}))?$/i;

/** An exact fraction in lowest terms, whose denominator is positive. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  /** Both are whole numbers. */
  static of(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
    const [above, below] = [BigInt(numerator), BigInt(denominator)];
    if (below === 1n) return new Rational(above, 1n);
    if (below === 0n) throw new RangeError('division by zero');
    const common = below < 0n ? -gcd(above, below) : gcd(above, below);
    return new Rational(above / common, below / common);
  }

  /** Reads `3`, `-2.5`, `1e-3` or `7/3`. */
  static parse(text: string): Rational | undefined {
    const [, sign, whole = '', decimals = '', exponent = '0', below = '1'] = NUMERAL.exec(text.trim()) ?? [];
    if (whole + decimals === '' || BigInt(below) === 0n) return undefined;
    const shift = Number(exponent) - decimals.length;
    const [up, down] = [10n ** BigInt(Math.max(0, shift)), 10n ** BigInt(Math.max(0, -shift))];
    return Rational.of(BigInt(sign + whole + decimals) * up, BigInt(below) * down);
  }

  get sign(): number {
    return this.numerator > 0n ? 1 : this.numerator < 0n ? -1 : 0;
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  plus({ numerator, denominator }: Rational): Rational {
    if (denominator === this.denominator) return Rational.of(this.numerator + numerator, denominator);
    return Rational.of(
      this.numerator * denominator + numerator * this.denominator,
      this.denominator * denominator,
    );
  }

  minus(other: Rational): Rational {
    return this.plus(other.negated());
  }

  times({ numerator, denominator }: Rational): Rational {
    return Rational.of(this.numerator * numerator, this.denominator * denominator);
  }

  over({ numerator, denominator }: Rational): Rational {
    return Rational.of(this.numerator * denominator, this.denominator * numerator);
  }

  negated(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  /** -1, 0 or 1, as this is less than, equal to or more than the other. */
  compare({ numerator, denominator }: Rational): number {
    const isAlike = denominator === this.denominator;
    const left = isAlike ? this.numerator : this.numerator * denominator;
    const right = isAlike ? numerator : numerator * this.denominator;
    return left < right ? -1 : left > right ? 1 : 0;
  }

  floor(): bigint {
    return (this.numerator - residue(this.numerator, this.denominator)) / this.denominator;
  }

  ceiling(): bigint {
    return -this.negated().floor();
  }

  /** Rounded: for drawing only. */
  toNumber(): number {
    return Number(this.numerator) / Number(this.denominator);
  }

  /** Exact: `2.5` where a short decimal is, and otherwise `7/3`. */
  toString(): string {
    if (this.isInteger) return String(this.numerator);
    if (10n ** 9n % this.denominator !== 0n) return `${this.numerator}/${this.denominator}`;
    const size = this.sign < 0 ? -this.numerator : this.numerator;
    const digits = String((size * 10n ** 9n) / this.denominator).padStart(10, '0');
    return `${this.sign < 0 ? '-' : ''}${digits.slice(0, -9)}.${digits.slice(-9).replace(/0+$/, '')}`;
  }
}
