// CTRL as it is written. Values, state formulas and regular formulas share one grammar, since `(a | b)` can be each.
import type { Span } from '../../source.js';

export type Term = Readonly<
  { span: Span; grouped?: boolean } & (
    | { kind: 'number'; value: bigint }
    | { kind: 'boolean'; value: boolean }
    | { kind: 'nil' }
    /** A term in the path is an index, of an array or of a bit. */
    | { kind: 'name'; path: readonly (string | Term)[] }
    | { kind: 'slice'; operand: Term; high: Term; low: Term }
    | { kind: 'call'; name: string; argument: Term }
    | { kind: 'unary'; operator: 'not' | '~' | '-'; operand: Term }
    | { kind: 'binary'; operator: string; left: Term; right: Term }
    | { kind: 'sequence'; parts: readonly Term[] }
    /** Without `most` there is no end to it. */
    | { kind: 'repeat'; body: Term; least: Term; most?: Term }
    /** `regular` is `true*` where it is left out. Without a `body`, it is looping or saturation. */
    | { kind: 'temporal'; all: boolean; every: boolean; regular: Term; body?: Term }
    | { kind: 'until'; all: boolean; operator: string; left: Term; right: Term }
    | { kind: 'quantifier'; universal: boolean; variable: string; low: Term; high: Term; body: Term }
  )
>;

export type TermOf<Kind extends Term['kind']> = Term & { readonly kind: Kind };

/** Whether it can only be a regular formula. */
export function isSequence(term: Term): boolean {
  if (term.kind === 'binary')
    return term.operator === '|' && (isSequence(term.left) || isSequence(term.right));
  return term.kind === 'nil' || term.kind === 'sequence' || term.kind === 'repeat';
}

/** Loosest first, each operator with its other spellings. */
const LEVELS = [
  ['iff <=> <-> equ equiv'],
  ['implies => ->'],
  ['or || \\/', '|'],
  ['xor', '^'],
  ['and && /\\', '&'],
  ['= == ===', '<> != !==', '<', '<=', '>', '>='],
  ['<< shl', '>> shr'],
  ['+', '-'],
  ['*', '/ div', 'mod %'],
];

export const INFIX: ReadonlyMap<string, { readonly operator: string; readonly rank: number }> = new Map(
  LEVELS.flatMap((level, rank) =>
    level.flatMap((spellings) =>
      spellings.split(' ').map((word, _, [operator]) => [word, { operator, rank }] as const),
    ),
  ),
);

export const COMPARISON: number = INFIX.get('=')!.rank;
