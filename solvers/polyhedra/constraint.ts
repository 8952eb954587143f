// The constraints of a polyhedron, in normal form. Every variable is non-negative.
import { LimitError } from '../../spec/diagnostics.js';
import { Linear, type Valuation } from '../../spec/timed/linear.js';
import { gcd, lcm, Rational, residue } from '../../spec/timed/rational.js';

/** A sum of terms, sorted by name. A bound's coefficients have no common factor, and the first is positive. */
export interface Form {
  readonly terms: readonly (readonly [name: string, coefficient: bigint])[];
  readonly key: string;
  /** Whether all its terms are integers. */
  readonly isWhole: boolean;
}

/** On a whole form, a bound is whole and never strict. */
export interface Bound {
  readonly kind: 'upper' | 'lower';
  readonly form: Form;
  readonly value: Rational;
  readonly isStrict: boolean;
}

export interface Congruence {
  readonly kind: 'congruence';
  readonly form: Form;
  readonly modulus: bigint;
  readonly remainder: bigint;
}

export type Constraint = Bound | Congruence;
/** A conjunction. */
export type Polyhedron = readonly Constraint[];
/** A union of polyhedra, none of which is empty. */
export type Region = readonly Polyhedron[];
/** Says which terms range over the naturals. The rest range over the non-negative reals. */
export type Sorts = (term: string) => boolean;

function formOf(terms: Form['terms'], isInteger: Sorts): Form {
  return { terms, key: terms.join(' '), isWhole: terms.every(([name]) => isInteger(name)) };
}

/** The terms with whole coefficients, and the factor that made them whole. */
function wholeTerms({ terms }: Linear, denominator = 1n): [Form['terms'], bigint] {
  for (const coefficient of terms.values()) denominator = lcm(denominator, coefficient.denominator);
  const scaled = [...terms].map(
    ([name, each]) => [name, (each.numerator * denominator) / each.denominator] as const,
  );
  return [scaled.sort(([a], [b]) => (a < b ? -1 : 1)), denominator];
}

export function boundOn(form: Form, kind: Bound['kind'], value: Rational, isStrict: boolean): Bound {
  if (!form.isWhole || (value.isInteger && !isStrict)) return { kind, form, value, isStrict };
  const whole = kind === 'upper' ? value.ceiling() - 1n : value.floor() + 1n;
  return { kind, form, value: Rational.of(whole), isStrict: false };
}

export function formOfTerm(name: string, isInteger: Sorts): Form {
  return formOf([[name, 1n]], isInteger);
}

/** `excess >= 0`, or `> 0`. It is a boolean if that is plain to see. */
export function inequality(excess: Linear, isStrict: boolean, isInteger: Sorts): Bound | boolean {
  if (excess.isConstant) return excess.constant.sign >= Number(isStrict);
  const [terms, scale] = wholeTerms(excess);
  const common = terms.reduce((sofar, [, coefficient]) => gcd(sofar, coefficient), 0n);
  const divisor = terms[0][1] < 0n ? -common : common;
  const form = formOf(
    terms.map(([name, coefficient]) => [name, coefficient / divisor]),
    isInteger,
  );
  const value = excess.constant.times(Rational.of(-scale, divisor));
  const bound = boundOn(form, divisor < 0n ? 'upper' : 'lower', value, isStrict);
  if (bound.value.sign > 0 || form.terms.some(([, coefficient]) => coefficient < 0n)) return bound;
  const holdsAtZero = admits(bound, Rational.ZERO);
  return holdsAtZero === (bound.kind === 'lower') ? holdsAtZero : bound;
}

/** That `value` is a whole multiple of `period`. */
export function divisibility(value: Linear, period: bigint, isInteger: Sorts): Congruence | boolean {
  const real = [...value.terms.keys()].find((name) => !isInteger(name));
  if (real !== undefined) throw new LimitError(`a remainder needs whole numbers, and '${real}' is a real`);
  const [terms, scale] = wholeTerms(value, value.constant.denominator);
  const common = terms.reduce((sofar, [, coefficient]) => gcd(sofar, coefficient), period * scale);
  const constant = value.constant.times(Rational.of(scale)).numerator;
  if (constant % common !== 0n) return false;
  const modulus = (period * scale) / common;
  if (modulus === 1n) return true;
  const reduced = terms
    .map(([name, coefficient]) => [name, residue(coefficient / common, modulus)] as const)
    .filter(([, coefficient]) => coefficient !== 0n);
  const unit = inverse(reduced[0][1], modulus) ?? 1n;
  const form = formOf(
    reduced.map(([name, coefficient]) => [name, (coefficient * unit) % modulus]),
    isInteger,
  );
  return { kind: 'congruence', form, modulus, remainder: residue((-constant / common) * unit, modulus) };
}

function inverse(value: bigint, modulus: bigint): bigint | undefined {
  let [a, b, x, y] = [value, modulus, 1n, 0n];
  while (b !== 0n) [a, b, x, y] = [b, a % b, y, x - (a / b) * y];
  return a === 1n ? residue(x, modulus) : undefined;
}

export function linearOf({ terms }: Form): Linear {
  return Linear.from(terms.map(([name, coefficient]) => [name, Rational.of(coefficient)]));
}

/** What a bound keeps non-negative, or a congruence keeps a multiple of its modulus. */
export function excessOf(constraint: Constraint): Linear {
  const sum = linearOf(constraint.form);
  if (constraint.kind === 'congruence') return sum.minus(Linear.of(constraint.remainder));
  const value = Linear.of(constraint.value);
  return constraint.kind === 'lower' ? sum.minus(value) : value.minus(sum);
}

/** The same kind of constraint, on a changed excess. */
export function rewritten(
  constraint: Constraint,
  change: (excess: Linear) => Linear,
  isInteger: Sorts,
): Constraint | boolean {
  const excess = change(excessOf(constraint));
  if (constraint.kind === 'congruence') return divisibility(excess, constraint.modulus, isInteger);
  return inequality(excess, constraint.isStrict, isInteger);
}

export function opposite({ kind, form, value, isStrict }: Bound): Bound {
  return boundOn(form, kind === 'upper' ? 'lower' : 'upper', value, !isStrict);
}

const MAX_MODULUS = 100_000n;

/** Constraints whose union is the complement. */
export function negations(constraint: Constraint): Constraint[] {
  if (constraint.kind !== 'congruence') return [opposite(constraint)];
  const { modulus, remainder } = constraint;
  if (modulus > MAX_MODULUS) throw new LimitError(`a condition has a period of more than ${MAX_MODULUS}`);
  return Array.from({ length: Number(modulus) - 1 }, (_, step) => ({
    ...constraint,
    remainder: (remainder + BigInt(step + 1)) % modulus,
  }));
}

/** A term without a value is 0. */
export function valueOf({ terms }: Form, point: Valuation): Rational {
  let sum = Rational.ZERO;
  for (const [name, coefficient] of terms) {
    const value = point.get(name);
    if (value?.sign) sum = sum.plus(coefficient === 1n ? value : value.times(Rational.of(coefficient)));
  }
  return sum;
}

/** Whether a constraint holds when its form has this value. */
export function admits(constraint: Constraint, value: Rational): boolean {
  if (constraint.kind === 'congruence')
    return value.isInteger && residue(value.numerator, constraint.modulus) === constraint.remainder;
  const order = value.compare(constraint.value);
  return order === 0 ? !constraint.isStrict : order < 0 === (constraint.kind === 'upper');
}

export function satisfies(point: Valuation, constraint: Constraint): boolean {
  return admits(constraint, valueOf(constraint.form, point));
}

/** Whether one constraint implies another on the same form. */
export function isAsTight(tight: Constraint, loose: Constraint): boolean {
  if (tight.form.key !== loose.form.key) return false;
  if (tight.kind === 'congruence')
    return (
      loose.kind === 'congruence' &&
      tight.modulus % loose.modulus === 0n &&
      tight.remainder % loose.modulus === loose.remainder
    );
  if (tight.kind !== loose.kind) return false;
  return admits(loose, tight.value) || (tight.isStrict && tight.value.compare(loose.value) === 0);
}

/** Whether two constraints are the halves of an equation. */
export function areEquation(a: Constraint, b: Constraint): boolean {
  if (a.kind === 'congruence' || b.kind === 'congruence' || a.kind === b.kind) return false;
  return a.form.key === b.form.key && !a.isStrict && !b.isStrict && a.value.compare(b.value) === 0;
}

/** The conjunction, with the tightest of each kind on a form. Undefined if it is plainly empty. */
export function meet(constraints: readonly (Constraint | boolean)[]): Polyhedron | undefined {
  const byForm = new Map<string, Constraint[]>();
  for (const constraint of constraints) {
    if (constraint === false) return undefined;
    if (constraint === true) continue;
    const peers = byForm.get(constraint.form.key) ?? [];
    if (peers.some((peer) => isAsTight(peer, constraint))) continue;
    if (constraint.kind !== 'congruence' && peers.some((peer) => isAsTight(peer, opposite(constraint))))
      return undefined;
    byForm.set(constraint.form.key, [...peers.filter((peer) => !isAsTight(constraint, peer)), constraint]);
  }
  return [...byForm.values()].flat();
}

export function termsOf(polyhedron: Polyhedron): string[] {
  return [...new Set(polyhedron.flatMap(({ form }) => form.terms.map(([name]) => name)))];
}

export function coefficientOf({ form }: Constraint, name: string): bigint {
  return form.terms.find(([term]) => term === name)?.[1] ?? 0n;
}

/** Replaces one term. Unlike `substitute`, it leaves alone the products of which the term is a factor. */
export function withTerm(sum: Linear, term: string, value: Linear): Linear {
  return sum.plus(value.minus(Linear.of(term)).scaled(sum.coefficient(term)));
}
