// A region as a person would write it: the shorter of its two normal forms, with what is shared factored out.
import type { ComparisonOperator } from '../../spec/syntax/expression.js';
import { allOf, anyOf, compare, negation, type Guard } from '../../spec/timed/guard.js';
import { factorsOf, Linear } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Arithmetic } from './arithmetic.js';
import {
  areEquation,
  opposite,
  type Bound,
  type Constraint,
  type Polyhedron,
  type Region,
} from './constraint.js';
import { weightOf } from './cover.js';

export interface Wording {
  /** Variables come in this order. */
  readonly order?: readonly string[];
  /** What goes without saying. Outside it the description may differ from the region. */
  readonly assuming?: Region;
  /** Describes the complement, which may have too many pieces to be listed. */
  readonly negated?: boolean;
}

/** A constraint, or the two that make an equation. */
interface Atom {
  readonly key: string;
  readonly guard: Guard;
  readonly isEquation: boolean;
  readonly weight: number;
  /** For sorting: its variables' places in the order, then its constant. */
  readonly place: readonly number[];
}

interface Formula {
  readonly guard: Guard;
  readonly atoms: readonly Atom[];
}

/** The other normal form is tried up to this many pieces more than the given one has. */
const SPARE_PIECES = 48;

export function describe(arithmetic: Arithmetic, region: Region, wording: Wording = {}): Guard {
  const { order = [], assuming, negated = false } = wording;
  const given = arithmetic.simplify(region, assuming);
  const complement = arithmetic.smallComplement(given, given.length + SPARE_PIECES);
  const other = complement && arithmetic.simplify(complement, assuming);
  const names = [...new Set([...order, ...arithmetic.variables(given).sort()])];
  const forms = (negated ? [other, given] : [given, other]).flatMap((pieces, side) =>
    pieces ? [new Writer(names, side === 1).write(pieces)] : [],
  );
  const length = ({ atoms }: Formula): number => atoms.reduce((sum, { weight }) => sum + 1 + weight, 0);
  return forms.reduce((best, each) => (length(each) < length(best) ? each : best)).guard;
}

function byPlace(a: readonly number[], b: readonly number[]): number {
  const at = a.findIndex((value, index) => value !== b[index]);
  return at < 0 ? 0 : a[at] - (b[at] ?? -Infinity);
}

const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '=': '=', '<>': '<>' } as const;

class Writer {
  /** If `isNegated`, the pieces are those of the complement, so `and` and `or` change places. */
  constructor(
    private readonly order: readonly string[],
    private readonly isNegated: boolean,
  ) {}

  write(region: Region): Formula {
    return this.factored(region.map((piece) => this.atomsOf(piece)));
  }

  private factored(pieces: readonly (readonly Atom[])[]): Formula {
    const parts: Formula[] = [];
    while (pieces.length > 0) {
      const uses = new Map<string, number>();
      for (const { key } of pieces.flat()) uses.set(key, (uses.get(key) ?? 0) + 1);
      const [commonest] = [...uses].reduce((best, each) => (each[1] > best[1] ? each : best), ['', 0]);
      const has = (piece: readonly Atom[], key: string): boolean => piece.some((atom) => atom.key === key);
      const group = commonest === '' ? pieces : pieces.filter((piece) => has(piece, commonest));
      const shared = group[0].filter(({ key }) => group.every((piece) => has(piece, key)));
      const rests = group.map((piece) => piece.filter(({ key }) => !has(shared, key)));
      const factors = shared.map((atom): Formula => ({ guard: atom.guard, atoms: [atom] }));
      if (rests.every((rest) => rest.length > 0)) factors.push(this.factored(rests));
      parts.push(this.joined(this.isNegated ? 'or' : 'and', factors));
      pieces = pieces.filter((piece) => !group.includes(piece));
    }
    return this.joined(this.isNegated ? 'and' : 'or', parts);
  }

  /** Equations lead a conjunction and brackets end it. Of alternatives, the simple ones come first. */
  private joined(kind: 'and' | 'or', parts: readonly Formula[]): Formula {
    const placeOf = ({ atoms }: Formula): number[] => {
      if (atoms.length === 0) return [];
      const heaviest = Math.max(...atoms.map(({ weight }) => Math.max(2, Math.ceil(weight))));
      const rank = atoms.length > 1 ? 2 : Number(!atoms[0].isEquation);
      return [kind === 'and' ? rank : 0, heaviest, ...atoms[0].place];
    };
    const sorted = parts.toSorted((a, b) => byPlace(placeOf(a), placeOf(b)));
    const guard = (kind === 'and' ? allOf : anyOf)(sorted.map((part) => part.guard));
    return { guard, atoms: sorted.flatMap((part) => part.atoms) };
  }

  private atomsOf(piece: Polyhedron): Atom[] {
    return piece.flatMap((each) => {
      const isEquation = piece.some((other) => areEquation(each, other));
      if (isEquation && each.kind === 'upper') return [];
      const guard = this.guardOf(each, isEquation);
      const ranks = each.form.terms.map(([term]) => this.rankOf(term)).sort((a, b) => a - b);
      const value = each.kind === 'congruence' ? Number(each.remainder) : each.value.toNumber();
      const detail =
        each.kind === 'congruence' ? [each.modulus, each.remainder] : [each.value, each.isStrict];
      const key = [each.form.key, isEquation || each.kind, ...detail].join(' ');
      const isNought = guard.kind === 'compare' && guard.operator === '=';
      return [
        {
          key,
          guard,
          isEquation: isEquation || isNought,
          weight: weightOf(each),
          place: [...ranks, -1, value],
        },
      ];
    });
  }

  private rankOf(term: string): number {
    const ranks = factorsOf(term).map((name) => this.order.indexOf(name));
    return ranks.length === 1 ? ranks[0] : this.order.length + Math.min(...ranks);
  }

  private guardOf(constraint: Constraint, isEquation: boolean): Guard {
    if (constraint.kind === 'congruence') {
      const { form, modulus, remainder } = constraint;
      const guard: Guard = { kind: 'congruent', value: this.sum(form.terms), modulus, remainder };
      return this.isNegated ? negation(guard) : guard;
    }
    if (isEquation) return this.comparison(constraint, this.isNegated ? '<>' : '=', constraint.value);
    const bound = this.isNegated ? opposite(constraint) : constraint;
    const sign = bound.kind === 'upper' ? '<' : '>';
    const isOneSided = bound.form.terms.every(([, coefficient]) => coefficient > 0n);
    if (isOneSided && sign === '<' && bound.value.sign === 0) return this.comparison(bound, '=', bound.value);
    // Among integers, `a > b` reads better than `a >= b + 1`.
    if (bound.form.isWhole && !isOneSided && bound.value.numerator === (sign === '<' ? -1n : 1n))
      return this.comparison(bound, sign, Rational.ZERO);
    return this.comparison(bound, bound.isStrict ? sign : `${sign}=`, bound.value);
  }

  /** Nothing is subtracted, and the longer side is on the left. */
  private comparison({ form }: Bound, operator: ComparisonOperator, value: Rational): Guard {
    const scale = String(value).includes('/') ? value.denominator : 1n;
    const side = (sign: bigint): Linear =>
      this.sum(
        form.terms
          .map(([term, each]) => [term, each * sign * scale] as const)
          .filter(([, each]) => each > 0n),
      );
    const [added, subtracted, constant] = [side(1n), side(-1n), value.times(Rational.of(scale))];
    const lead = ({ terms }: Linear): number[] => [
      -terms.size,
      ...[...terms.keys()].map((term) => this.rankOf(term)),
    ];
    const left = constant.sign < 0 ? added.minus(Linear.of(constant)) : added;
    const right = constant.sign > 0 ? subtracted.plus(Linear.of(constant)) : subtracted;
    return byPlace(lead(added), lead(subtracted)) <= 0
      ? compare(left, operator, right)
      : compare(right, MIRRORED[operator], left);
  }

  private sum(terms: Constraint['form']['terms']): Linear {
    const sorted = terms.toSorted(([a], [b]) => this.rankOf(a) - this.rankOf(b));
    return Linear.from(sorted.map(([term, coefficient]) => [term, Rational.of(coefficient)]));
  }
}
