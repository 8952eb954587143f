// Expressions in UPPAAL's syntax. Each knows bounds on its value, which fold constants and reveal overflows.

export interface Term {
  readonly text: string;
  /** How tightly its outermost operator binds. */
  readonly rank: number;
  /** `false` is 0 and `true` is 1. */
  readonly low: number;
  readonly high: number;
  /** Of a condition: its negation, where that is more than a `!` in front. */
  readonly opposite?: () => Term;
}

const RANKS = {
  '?': 0,
  '||': 1,
  '&&': 2,
  '==': 3,
  '!=': 3,
  '<': 4,
  '<=': 4,
  '>': 4,
  '>=': 4,
  '+': 5,
  '-': 5,
  '*': 6,
  '/': 6,
  '%': 6,
};
const [UNARY, ATOM] = [7, 8];
export const MAX_INT = 2 ** 31 - 1;

export const named = (text: string, low = 0, high = 1): Term => ({ text, rank: ATOM, low, high });
export const TRUE: Term = named('true', 1, 1);
export const FALSE: Term = named('false', 0, 0);

export function integer(value: number): Term {
  return { text: String(value + 0), rank: value < 0 ? UNARY : ATOM, low: value + 0, high: value + 0 };
}

export const isKnown = ({ low, high }: Term): boolean => low === high;

/** Its text as an operand of an operator of that rank. */
function operand({ text, rank }: Term, least: number): string {
  return rank < least ? `(${text})` : text;
}

function infix(left: Term, operator: keyof typeof RANKS, right: Term, low: number, high: number): Term {
  const rank = RANKS[operator];
  return { text: `${operand(left, rank)} ${operator} ${operand(right, rank + 1)}`, rank, low, high };
}

export function not(term: Term): Term {
  if (isKnown(term)) return term.low ? FALSE : TRUE;
  return (
    term.opposite?.() ?? {
      text: `!${operand(term, ATOM)}`,
      rank: UNARY,
      low: 0,
      high: 1,
      opposite: () => term,
    }
  );
}

/** Later conditions are evaluated only if the earlier ones hold. */
export function allOf(terms: readonly Term[]): Term {
  return joined(terms, '&&', TRUE);
}

export function anyOf(terms: readonly Term[]): Term {
  return joined(terms, '||', FALSE);
}

function joined(terms: readonly Term[], operator: '&&' | '||', neutral: Term): Term {
  const open = new Map(
    terms.filter((term) => !isKnown(term) || term.low !== neutral.low).map((term) => [term.text, term]),
  );
  const parts = [...open.values()];
  if (parts.some((term) => isKnown(term) || open.has(not(term).text))) return not(neutral);
  if (parts.length < 2) return parts[0] ?? neutral;
  const rank = RANKS[operator];
  return { text: parts.map((term) => operand(term, rank)).join(` ${operator} `), rank, low: 0, high: 1 };
}

const OPPOSITES = { '==': '!=', '!=': '==', '<': '>=', '>=': '<', '>': '<=', '<=': '>' } as const;
export type Comparison = keyof typeof OPPOSITES;

function isCertain(a: Term, operator: Comparison, b: Term): boolean {
  if (a.text === b.text) return operator.endsWith('=') && operator !== '!=';
  if (operator === '==') return isKnown(a) && isKnown(b) && a.low === b.low;
  if (operator === '!=') return a.high < b.low || b.high < a.low;
  const room = operator.startsWith('<') ? b.low - a.high : a.low - b.high;
  return operator.endsWith('=') ? room >= 0 : room > 0;
}

export function compared(left: Term, operator: Comparison, right: Term): Term {
  if (isCertain(left, operator, right)) return TRUE;
  if (isCertain(left, OPPOSITES[operator], right)) return FALSE;
  return {
    ...infix(left, operator, right, 0, 1),
    opposite: () => compared(left, OPPOSITES[operator], right),
  };
}

export function conditional(condition: Term, then: Term, otherwise: Term): Term {
  if (isKnown(condition) || then.text === otherwise.text) return condition.high ? then : otherwise;
  const [test, yes, no] = [condition, then, otherwise].map((term) => operand(term, RANKS['||']));
  return {
    text: `${test} ? ${yes} : ${no}`,
    rank: 0,
    low: Math.min(then.low, otherwise.low),
    high: Math.max(then.high, otherwise.high),
  };
}

function arithmetic(
  left: Term,
  operator: '+' | '-' | '*' | '/' | '%',
  right: Term,
  low: number,
  high: number,
): Term {
  return low === high ? integer(low) : infix(left, operator, right, low, high);
}

export function sum(a: Term, b: Term): Term {
  if (a.text === '0' || b.text === '0') return a.text === '0' ? b : a;
  return arithmetic(a, '+', b, a.low + b.low, a.high + b.high);
}

export function difference(a: Term, b: Term): Term {
  return arithmetic(a, '-', b, a.low - b.high, a.high - b.low);
}

export function product(a: Term, b: Term): Term {
  if (b.text === '1') return a;
  // Zero times an infinite bound is zero.
  const corners = [a.low, a.high].flatMap((x) => [b.low, b.high].map((y) => x * y || 0));
  return arithmetic(a, '*', b, Math.min(...corners), Math.max(...corners));
}

/** With the sign of the divisor, where UPPAAL's has that of the dividend. */
export function remainder(a: Term, b: Term): Term {
  if (isKnown(a) && isKnown(b) && b.low !== 0) return integer(((a.low % b.low) + b.low) % b.low);
  const [low, high] = [Math.min(0, b.low + 1), Math.max(0, b.high - 1)];
  if (a.low >= 0 && b.low >= 0) return arithmetic(a, '%', b, 0, Math.min(a.high, high));
  return arithmetic(sum(infix(a, '%', b, -Infinity, Infinity), b), '%', b, low, high);
}

/** Rounded down, where UPPAAL rounds toward zero. */
export function quotient(a: Term, b: Term): Term {
  if (isKnown(a) && isKnown(b) && b.low !== 0) return integer(Math.floor(a.low / b.low));
  if (a.low >= 0 && b.low >= 0) return arithmetic(a, '/', b, 0, Math.floor(a.high / Math.max(1, b.low)));
  const most = Math.max(-a.low, a.high);
  return arithmetic(difference(a, remainder(a, b)), '/', b, -most, most);
}

export function extreme(a: Term, which: 'min' | 'max', b: Term): Term {
  const term = conditional(compared(a, which === 'min' ? '<=' : '>=', b), a, b);
  return { ...term, low: Math[which](a.low, b.low), high: Math[which](a.high, b.high) };
}

export function mentions({ text }: Term, name: string): boolean {
  return text.match(/\w+/g)!.includes(name);
}

export function substituted(term: Term, meanings: ReadonlyMap<string, Term>): Term {
  if (meanings.has(term.text)) return meanings.get(term.text)!;
  const text = term.text.replace(/\w+/g, (word) =>
    meanings.has(word) ? operand(meanings.get(word)!, ATOM) : word,
  );
  return text === term.text ? term : { ...term, text, opposite: undefined };
}

/** Whether one of the conjunctions holds, as far as their form shows. They come from paths, so they form a tree. */
export function areExhaustive(conjunctions: readonly (readonly Term[])[]): boolean {
  if (conjunctions.length === 0 || conjunctions.some(({ length }) => length === 0))
    return conjunctions.length > 0;
  const [[split]] = conjunctions;
  const given = ({ text }: Term): Term[][] =>
    conjunctions.filter(([first]) => first.text === text).map((each) => each.slice(1));
  const others = conjunctions.filter(
    ([first]) => first.text !== split.text && first.text !== not(split).text,
  );
  return (areExhaustive(given(split)) && areExhaustive(given(not(split)))) || areExhaustive(others);
}
