// A `.sync` file as it was written, before its families are expanded.
import type { Span } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import type { Expression } from '../syntax/expression.js';

/** `Station`, `Station[i + 1]` or `fill[x, y]`. */
export interface Reference {
  readonly name: Name;
  readonly indices: readonly Expression[];
  readonly span: Span;
}

/** `for i in 0..n-1, j in 0..i if i <> j`. With neither part, there is one instance. */
export interface Repetition {
  readonly ranges: readonly { readonly name: Name; readonly low: Expression; readonly high: Expression }[];
  readonly filter?: Expression;
}

export interface LiteralSyntax {
  readonly proposition: Reference;
  readonly positive: boolean;
}

export interface ConditionSyntax {
  readonly repetition: Repetition;
  /** Absent if the propositions tell whose they are. */
  readonly partner?: Reference;
  readonly before: readonly LiteralSyntax[];
  readonly after: readonly LiteralSyntax[];
  readonly span: Span;
}

export interface StateSyntax {
  readonly name: Reference;
  readonly propositions: readonly { readonly name: Reference; readonly repetition: Repetition }[];
}

export interface ConstantSyntax {
  readonly name: Name;
  readonly value: Expression;
  readonly isParameter: boolean;
}

export interface MoveSyntax {
  readonly sources: readonly Reference[];
  readonly target: Reference;
  readonly conditions: readonly ConditionSyntax[];
  readonly event?: { readonly gate: Name; readonly values: readonly Expression[] };
  readonly repetition: Repetition;
  readonly span: Span;
}

export interface AutomatonSyntax {
  readonly name: Reference;
  readonly repetition: Repetition;
  readonly constants: ConstantSyntax[];
  readonly states: { readonly items: readonly StateSyntax[]; readonly repetition: Repetition }[];
  readonly initial: { readonly items: readonly Reference[]; readonly repetition: Repetition }[];
  readonly moves: MoveSyntax[];
}

export type FormulaSyntax = Readonly<
  { span: Span } & (
    | { kind: 'constant'; value: boolean }
    | { kind: 'proposition'; owner?: Reference; proposition: Reference }
    | { kind: 'not'; operand: FormulaSyntax }
    | { kind: 'and' | 'or'; operands: readonly FormulaSyntax[] }
    | { kind: 'implies'; left: FormulaSyntax; right: FormulaSyntax }
    | { kind: 'forall' | 'exists'; repetition: Repetition; body: FormulaSyntax }
    | { kind: 'until'; weak: boolean; left: FormulaSyntax; right: FormulaSyntax }
  )
>;

export interface PropertySyntax {
  readonly name: Reference;
  readonly repetition: Repetition;
  readonly formula: FormulaSyntax;
}

export interface ProgramSyntax {
  readonly constants: ConstantSyntax[];
  readonly automata: AutomatonSyntax[];
  readonly properties: PropertySyntax[];
}
