// A checked formula of CTRL: Mateescu, Monteiro, Dumas and de Jong, "Computation Tree Regular Logic for Genetic
// Regulatory Networks".
import type { Quantity } from '../../lts/state-space.js';
import type { Span } from '../../source.js';
import type { Iteration, Series } from '../formula.js';

/** The values of quantities in one state. */
export type Reading = (quantity: Quantity) => bigint | undefined;

export interface Atom {
  readonly kind: 'atom';
  readonly span: Span;
  /** Atoms with the same text mean the same. */
  readonly text: string;
  readonly reads: readonly Quantity[];
  /** Undefined where something that it reads has no value. That counts as false. */
  readonly holds: (read: Reading) => boolean | undefined;
}

/** `EF`, `AF`, `EG` or `AG`: on `all` paths or one, `every` prefix that matches, or one, leads to the body. */
export interface Modality {
  readonly kind: 'modality';
  readonly span: Span;
  readonly all: boolean;
  readonly every: boolean;
  readonly regular: Interval;
  readonly body: Ctrl;
}

/** `EF∞` or `AF∞`, or with `every` the saturations `EG⊣` and `AG⊣`. */
export interface Looping extends Omit<Modality, 'kind' | 'body'> {
  readonly kind: 'looping';
}

export type Ctrl =
  | Atom
  | Modality
  | Looping
  | ({ readonly span: Span } & (
      | { kind: 'constant'; value: boolean }
      | { kind: 'not'; operand: Ctrl }
      | { kind: 'and' | 'or'; operands: readonly Ctrl[] }
      | { kind: 'implies' | 'iff'; operands: readonly [Ctrl, Ctrl] }
    ));

/** A regular formula. A `test` is one step, from a state in which its formula holds. */
export type Interval = { readonly span: Span } & (
  | { kind: 'nil' }
  | Series<Interval>
  | Iteration<Interval>
  | { kind: 'test'; formula: Ctrl }
  | { kind: 'repeat'; body: Interval; least: number; most: number }
);

export interface CtrlProperty {
  readonly name?: string;
  readonly formula: Ctrl;
}

export function testsIn(regular: Interval): Ctrl[] {
  if (regular.kind === 'test') return [regular.formula];
  return 'parts' in regular ? regular.parts.flatMap(testsIn) : 'body' in regular ? testsIn(regular.body) : [];
}

/** The state formulas directly inside one. */
export function operandsOf(formula: Ctrl): readonly Ctrl[] {
  if ('regular' in formula)
    return [...testsIn(formula.regular), ...('body' in formula ? [formula.body] : [])];
  return 'operands' in formula ? formula.operands : 'operand' in formula ? [formula.operand] : [];
}

/** The formula comes first. */
export function subformulas(formula: Ctrl): Ctrl[] {
  const found = new Set([formula]);
  for (const part of found) for (const operand of operandsOf(part)) found.add(operand);
  return [...found];
}

/** One of each meaning, in the order of the text. */
export function atomsIn(formula: Ctrl): Atom[] {
  const atoms = subformulas(formula).filter((part) => part.kind === 'atom');
  const byText = new Map<string, Atom>();
  for (const atom of atoms.sort((a, b) => a.span.start - b.span.start))
    if (!byText.has(atom.text)) byText.set(atom.text, atom);
  return [...byText.values()];
}

export function isTemporal(formula: Ctrl): boolean {
  return 'regular' in formula || operandsOf(formula).some(isTemporal);
}

/** Whether it matches an interval of no steps. */
export function isNullable(regular: Interval): boolean {
  if ('parts' in regular) return regular.parts[regular.kind === 'choice' ? 'some' : 'every'](isNullable);
  if (regular.kind === 'repeat') return regular.least === 0 || isNullable(regular.body);
  return regular.kind === 'plus' ? isNullable(regular.body) : regular.kind !== 'test';
}

export function operatorOf({ all, every }: Pick<Modality, 'all' | 'every'>): string {
  return (all ? 'A' : 'E') + (every ? 'G' : 'F');
}

/** In a form that can be read again. `nameOf` may put a name in the place of a part. */
export function printCtrl(
  formula: Ctrl,
  nameOf: (part: Ctrl) => string | undefined = () => undefined,
): string {
  const part = (inner: Ctrl): string =>
    nameOf(inner) ?? ('operands' in inner ? `(${printCtrl(inner, nameOf)})` : printCtrl(inner, nameOf));
  switch (formula.kind) {
    case 'atom':
      return formula.text;
    case 'constant':
      return String(formula.value);
    case 'not':
      return `not ${part(formula.operand)}`;
    case 'modality':
      return `${operatorOf(formula)}{${printInterval(formula.regular, part)}} ${part(formula.body)}`;
    case 'looping':
      return `${operatorOf(formula)}${formula.every ? 'sat' : 'inf'}{${printInterval(formula.regular, part)}}`;
    default:
      return formula.operands.map(part).join(` ${formula.kind} `);
  }
}

function printInterval(regular: Interval, printTest: (formula: Ctrl) => string): string {
  const part = (inner: Interval): string => {
    const text = printInterval(inner, printTest);
    const isLoose = 'parts' in inner || (inner.kind === 'test' && /^(not |[AE][FG]\w*\{)/.test(text));
    return isLoose && !(regular.kind === 'choice' && inner.kind === 'sequence') ? `(${text})` : text;
  };
  switch (regular.kind) {
    case 'nil':
      return 'nil';
    case 'test':
      return printTest(regular.formula);
    case 'sequence':
    case 'choice':
      return regular.parts.map(part).join(regular.kind === 'choice' ? ' | ' : ' . ');
    case 'repeat':
      return `${part(regular.body)}{${regular.least}${regular.most > regular.least ? ` ... ${regular.most}` : ''}}`;
    default:
      return part(regular.body) + (regular.kind === 'star' ? '*' : '+');
  }
}
