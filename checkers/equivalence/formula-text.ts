// Writing the formulas that tell two systems apart.
import { INTERNAL } from '../../spec/lts/state-space.js';

/** A formula that is longer than this explains nothing. */
const MAX_LENGTH = 20_000;
export const MAX_FORMULA_DEPTH = 100;

export class FormulaTooLarge extends Error {}

export function actionText(label: string): string {
  return label === INTERNAL ? 'tau' : `"${label.replace(/["\\]/g, '\\$&')}"`;
}

export function conjunction(parts: Iterable<string>): string {
  const distinct = [...new Set(parts)].filter((part) => part !== 'true');
  const text = distinct.length > 1 ? `(${distinct.join(' and ')})` : (distinct[0] ?? 'true');
  if (text.length > MAX_LENGTH) throw new FormulaTooLarge();
  return text;
}

export function negation(formula: string): string {
  return formula.startsWith('not ') ? formula.slice(4) : `not ${formula}`;
}

export function unlessTooLarge(write: () => string | undefined): string | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof FormulaTooLarge) return undefined;
    throw error;
  }
}
