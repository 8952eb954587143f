// Formulas of ACTL without a next-step operator, with negation on propositions only.
import type { Span } from '../source.js';
import { rising, type Guard, type Locals } from './program.js';

/** On every fair path, `left` holds until `right` does. If it is `weak`, `right` need never come. */
export interface Until {
  readonly kind: 'until';
  readonly weak: boolean;
  readonly left: Formula;
  readonly right: Formula;
}

export type Formula =
  | Until
  | Readonly<
      | { kind: 'constant'; value: boolean }
      | { kind: 'literal'; component: number; guard: Guard }
      /** With `premise`, it was an implication, and the first operand is the negation of that text. */
      | { kind: 'and' | 'or'; operands: readonly Formula[]; premise?: Span }
    >;

export interface Property {
  /** Such as `served[3]`. */
  readonly name: string;
  /** Such as `served`. */
  readonly family: string;
  readonly formula: Formula;
  readonly span: Span;
}

export const FALSE: Formula = { kind: 'constant', value: false };

export const always = (left: Formula): Until => ({ kind: 'until', weak: true, left, right: FALSE });

export function isAlways({ weak, right }: Until): boolean {
  return weak && right.kind === 'constant' && !right.value;
}

export function isEventually({ weak, left }: Until): boolean {
  return !weak && left.kind === 'constant' && left.value;
}

function operandsOf(formula: Formula): readonly Formula[] {
  return formula.kind === 'until'
    ? [formula.left, formula.right]
    : 'operands' in formula
      ? formula.operands
      : [];
}

export function subformulas(formula: Formula): Formula[] {
  return [formula, ...operandsOf(formula).flatMap(subformulas)];
}

export function isTemporal(formula: Formula): boolean {
  return formula.kind === 'until' || operandsOf(formula).some(isTemporal);
}

/** The automata that it speaks of, in rising order. */
export function componentsIn(formula: Formula): number[] {
  return rising(subformulas(formula).flatMap((part) => (part.kind === 'literal' ? part.component : [])));
}

/** Whether it fails in a state, if each until in it is taken to fail or not as `untilFails` says. */
export function failsIn(formula: Formula, locals: Locals, untilFails = false): boolean {
  switch (formula.kind) {
    case 'constant':
      return !formula.value;
    case 'literal':
      return formula.guard.states[locals[formula.component]] !== 1;
    case 'until':
      return untilFails;
    default: {
      const decisive = formula.kind === 'and';
      for (const operand of formula.operands)
        if (failsIn(operand, locals, untilFails) === decisive) return decisive;
      return !decisive;
    }
  }
}

/** The same formula about `project(program, kept)`, which has all its automata. */
export function projectFormula(formula: Formula, kept: readonly number[]): Formula {
  switch (formula.kind) {
    case 'constant':
      return formula;
    case 'literal':
      return { ...formula, component: kept.indexOf(formula.component) };
    case 'until':
      return {
        ...formula,
        left: projectFormula(formula.left, kept),
        right: projectFormula(formula.right, kept),
      };
    default:
      return { ...formula, operands: formula.operands.map((operand) => projectFormula(operand, kept)) };
  }
}

/** Formulas that all hold exactly if this does. Each may speak of fewer automata, since AG distributes over `and`. */
export function conjunctsOf(formula: Formula): Formula[] {
  if (formula.kind === 'and' && formula.operands.length > 0) return formula.operands.flatMap(conjunctsOf);
  if (formula.kind === 'until' && isAlways(formula)) return conjunctsOf(formula.left).map(always);
  return [formula];
}
