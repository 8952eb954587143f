// First-order formulas over linear terms, as guards are written and conditions are printed.
import type { ComparisonOperator } from '../syntax/expression.js';
import { Linear, type Valuation } from './linear.js';
import { residue, type Rational } from './rational.js';

export type Guard = Readonly<
  | { kind: 'compare'; left: Linear; operator: ComparisonOperator; right: Linear }
  /** `value mod modulus = remainder`, which is false where the value is not whole. */
  | { kind: 'congruent'; value: Linear; modulus: bigint; remainder: bigint }
  /** With no operands, `and` is true and `or` is false. */
  | { kind: 'and' | 'or'; operands: readonly Guard[] }
  | { kind: 'not'; operand: Guard }
  | { kind: 'exists' | 'forall'; names: readonly string[]; operand: Guard }
>;

export const TRUE: Guard = { kind: 'and', operands: [] };
export const FALSE: Guard = { kind: 'or', operands: [] };

type Side = Linear | string | number | bigint | Rational;

/** A string is a variable. */
export function compare(left: Side, operator: ComparisonOperator, right: Side): Guard {
  const linear = (side: Side): Linear => (side instanceof Linear ? side : Linear.of(side));
  return { kind: 'compare', left: linear(left), operator, right: linear(right) };
}

function joined(kind: 'and' | 'or', guards: readonly Guard[]): Guard {
  const operands = guards.flatMap((guard) => (guard.kind === kind ? guard.operands : [guard]));
  const deciding = operands.find((guard) => 'operands' in guard && guard.operands.length === 0);
  return deciding ?? (operands.length === 1 ? operands[0] : { kind, operands });
}

export function allOf(guards: readonly Guard[]): Guard {
  return joined('and', guards);
}

export function anyOf(guards: readonly Guard[]): Guard {
  return joined('or', guards);
}

const NEGATIONS = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

/** Pushes the negation as far in as it goes. */
export function negation(guard: Guard): Guard {
  switch (guard.kind) {
    case 'compare':
      return { ...guard, operator: NEGATIONS[guard.operator] };
    case 'congruent':
      return { kind: 'not', operand: guard };
    case 'and':
    case 'or':
      return joined(guard.kind === 'and' ? 'or' : 'and', guard.operands.map(negation));
    case 'not':
      return guard.operand;
    case 'exists':
    case 'forall':
      return {
        ...guard,
        kind: guard.kind === 'exists' ? 'forall' : 'exists',
        operand: negation(guard.operand),
      };
  }
}

/** The free variables, in the order of the text. */
export function variablesOf(guard: Guard): string[] {
  switch (guard.kind) {
    case 'compare':
      return [...new Set([...guard.left.variables, ...guard.right.variables])];
    case 'congruent':
      return guard.value.variables;
    case 'and':
    case 'or':
      return [...new Set(guard.operands.flatMap(variablesOf))];
    case 'not':
      return variablesOf(guard.operand);
    default:
      return variablesOf(guard.operand).filter((name) => !guard.names.includes(name));
  }
}

/** Replaces free variables, all at once. A bound variable is renamed where it would capture another. */
export function substituteIn(guard: Guard, replacements: ReadonlyMap<string, Linear>): Guard {
  switch (guard.kind) {
    case 'compare':
      return {
        ...guard,
        left: guard.left.substitute(replacements),
        right: guard.right.substitute(replacements),
      };
    case 'congruent':
      return { ...guard, value: guard.value.substitute(replacements) };
    case 'and':
    case 'or':
      return { ...guard, operands: guard.operands.map((operand) => substituteIn(operand, replacements)) };
    case 'not':
      return { ...guard, operand: substituteIn(guard.operand, replacements) };
    default: {
      const taken = new Set(
        variablesOf(guard).flatMap((name) => replacements.get(name)?.variables ?? [name]),
      );
      const inner = new Map(replacements);
      const names = guard.names.map((name) => {
        let fresh = name;
        while (taken.has(fresh)) fresh += "'";
        taken.add(fresh);
        inner.set(name, Linear.of(fresh));
        return fresh;
      });
      return { ...guard, names, operand: substituteIn(guard.operand, inner) };
    }
  }
}

/** Evaluates a guard without quantifiers. It shares nothing with the polyhedra, so it can judge them. */
export function holdsAt(guard: Guard, valuation: Valuation): boolean {
  switch (guard.kind) {
    case 'compare': {
      const order = guard.left.valueAt(valuation).compare(guard.right.valueAt(valuation));
      return guard.operator.includes(['<', '=', '>'][order + 1]);
    }
    case 'congruent': {
      const value = guard.value.valueAt(valuation);
      return value.isInteger && residue(value.numerator, guard.modulus) === guard.remainder;
    }
    case 'and':
      return guard.operands.every((operand) => holdsAt(operand, valuation));
    case 'or':
      return guard.operands.some((operand) => holdsAt(operand, valuation));
    case 'not':
      return !holdsAt(guard.operand, valuation);
    default:
      throw new Error('a quantifier must be eliminated before its guard is evaluated');
  }
}
