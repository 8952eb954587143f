import { Rational } from './rational.js';

/** Values of variables, by name. */
export type Valuation = ReadonlyMap<string, Rational>;

/** The variables of a term: one, or those of a product such as `a*k`. */
export function factorsOf(term: string): string[] {
  return term.split('*');
}

/**
 * A sum of terms with rational coefficients, and a constant. A product of variables, such as a loop's count times a
 * delay, is one more term, which becomes linear once all but one of its factors have a value.
 */
export class Linear {
  private constructor(
    /** No coefficient is zero. */
    readonly terms: ReadonlyMap<string, Rational>,
    readonly constant: Rational,
  ) {}

  /** A variable, or a constant. A number must be whole. */
  static of(value: string | number | bigint | Rational): Linear {
    if (typeof value === 'string') return new Linear(new Map([[value, Rational.ONE]]), Rational.ZERO);
    return new Linear(new Map(), value instanceof Rational ? value : Rational.of(value));
  }

  static from(terms: Iterable<readonly [string, Rational]>, constant = Rational.ZERO): Linear {
    const sums = new Map<string, Rational>();
    for (const [term, coefficient] of terms) sums.set(term, sums.get(term)?.plus(coefficient) ?? coefficient);
    for (const [term, coefficient] of sums) if (coefficient.sign === 0) sums.delete(term);
    return new Linear(sums, constant);
  }

  static sum(parts: readonly Linear[]): Linear {
    return Linear.from(
      parts.flatMap(({ terms }) => [...terms]),
      parts.reduce((sum, { constant }) => sum.plus(constant), Rational.ZERO),
    );
  }

  get isConstant(): boolean {
    return this.terms.size === 0;
  }

  get variables(): string[] {
    return [...new Set([...this.terms.keys()].flatMap(factorsOf))];
  }

  coefficient(term: string): Rational {
    return this.terms.get(term) ?? Rational.ZERO;
  }

  plus(other: Linear): Linear {
    return Linear.sum([this, other]);
  }

  minus(other: Linear): Linear {
    return this.plus(other.scaled(Rational.ONE.negated()));
  }

  scaled(factor: Rational): Linear {
    const terms = [...this.terms].map(([term, coefficient]) => [term, coefficient.times(factor)] as const);
    return Linear.from(terms, this.constant.times(factor));
  }

  times(other: Linear): Linear {
    const products = [...this.terms].flatMap(([left, a]) =>
      [...other.terms].map(
        ([right, b]) => [[...factorsOf(left), ...factorsOf(right)].sort().join('*'), a.times(b)] as const,
      ),
    );
    return Linear.sum([
      Linear.from(products),
      Linear.from(this.terms).scaled(other.constant),
      other.scaled(this.constant),
    ]);
  }

  /** All at once. Variables without a replacement stay. */
  substitute(replacements: ReadonlyMap<string, Linear>): Linear {
    const parts = [...this.terms].map(([term, coefficient]) =>
      factorsOf(term).reduce(
        (product, name) => product.times(replacements.get(name) ?? Linear.of(name)),
        Linear.of(coefficient),
      ),
    );
    return Linear.sum([...parts, Linear.of(this.constant)]);
  }

  /** Every variable must have a value. */
  valueAt(valuation: Valuation): Rational {
    let sum = this.constant;
    for (const [term, coefficient] of this.terms)
      sum = sum.plus(factorsOf(term).reduce((value, name) => value.times(valuation.get(name)!), coefficient));
    return sum;
  }

  /** Such as `b + 2*e - a - 1`. Terms that are added come first. */
  toString(): string {
    const parts = [...this.terms, ['', this.constant] as const]
      .filter(([, coefficient]) => coefficient.sign !== 0)
      .sort(([, a], [, b]) => b.sign - a.sign)
      .map(([term, coefficient], index) => {
        const size = String(coefficient.sign < 0 ? coefficient.negated() : coefficient);
        const sign = coefficient.sign < 0 ? (index ? '- ' : '-') : index ? '+ ' : '';
        return sign + (term === '' ? size : size === '1' ? term : `${size}*${term}`);
      });
    return parts.join(' ') || '0';
  }
}

/** For `substitute`: each variable's value. */
export function constantsOf(valuation: Valuation): Map<string, Linear> {
  return new Map([...valuation].map(([name, value]) => [name, Linear.of(value)]));
}
