// An ATLANTIF module as it is written. See Stöcker, Lang and Garavel, "Parallel Processes with Real-Time and Data".
import type { Span } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import type { Rational } from '../timed/rational.js';
import type { Operator, Tag, Timing } from './module.js';

type Node<Kinds> = Readonly<{ span: Span } & Kinds>;

export type TypeSyntax = Node<
  | { kind: 'named'; name: Name }
  | { kind: 'range'; low: ExpressionSyntax; high: ExpressionSyntax }
  | { kind: 'array'; length: ExpressionSyntax; element: TypeSyntax }
>;

export type ExpressionSyntax = Node<
  | { kind: 'literal'; value: boolean | number | Rational }
  | { kind: 'name'; name: Name }
  | { kind: 'call'; name: Name; args: readonly ExpressionSyntax[] }
  | { kind: 'unary'; operator: '-' | 'not'; operand: ExpressionSyntax }
  | { kind: 'binary'; operator: Operator; left: ExpressionSyntax; right: ExpressionSyntax; isDiv?: boolean }
  | { kind: 'if'; condition: ExpressionSyntax; then: ExpressionSyntax; otherwise: ExpressionSyntax }
  | { kind: 'case'; subject: ExpressionSyntax; arms: readonly ArmSyntax<ExpressionSyntax>[] }
  | { kind: 'field'; operand: ExpressionSyntax; name: Name }
  | { kind: 'index'; operand: ExpressionSyntax; index: ExpressionSyntax }
  | { kind: 'update'; operand: ExpressionSyntax; index: ExpressionSyntax; value: ExpressionSyntax }
  | { kind: 'array'; items: readonly ExpressionSyntax[] }
>;

export interface ArmSyntax<Body> {
  readonly pattern: PatternSyntax;
  readonly body: Body;
}

export type PatternSyntax = Node<
  | { kind: 'any'; type?: TypeSyntax }
  | { kind: 'literal'; value: ExpressionSyntax }
  | { kind: 'name'; name: Name; args?: readonly PatternSyntax[] }
  | { kind: 'where'; pattern: PatternSyntax; condition: ExpressionSyntax }
>;

export type OfferSyntax = Node<
  { kind: 'send'; value: ExpressionSyntax } | { kind: 'receive'; pattern: PatternSyntax }
>;

export type WindowSyntax = Node<
  | {
      kind: 'interval';
      low: ExpressionSyntax;
      isLowOpen: boolean;
      high?: ExpressionSyntax;
      isHighOpen: boolean;
    }
  | { kind: 'and' | 'or'; left: WindowSyntax; right: WindowSyntax }
>;

export type ActionSyntax = Node<
  | { kind: 'null' }
  | { kind: 'assign'; targets: readonly Name[]; values: readonly ExpressionSyntax[] }
  | { kind: 'any'; targets: readonly Name[]; types: readonly TypeSyntax[]; condition?: ExpressionSyntax }
  | { kind: 'reset'; targets: readonly Name[] }
  | { kind: 'wait'; delay: ExpressionSyntax }
  | {
      kind: 'communicate';
      gate: Name;
      offers: readonly OfferSyntax[];
      isMust: boolean;
      window?: WindowSyntax;
    }
  | { kind: 'to'; state: Name }
  | { kind: 'sequence'; actions: readonly ActionSyntax[] }
  | { kind: 'if'; condition: ExpressionSyntax; then: ActionSyntax; otherwise: ActionSyntax }
  | { kind: 'case'; subject: ExpressionSyntax; arms: readonly ArmSyntax<ActionSyntax>[] }
  | { kind: 'select'; branches: readonly ActionSyntax[] }
  | { kind: 'while'; condition: ExpressionSyntax; body: ActionSyntax }
>;

export interface Declaration {
  readonly name: Name;
  readonly type: TypeSyntax;
  readonly initial?: ExpressionSyntax;
}

export interface ConstructorSyntax {
  readonly name: Name;
  readonly fields: readonly { readonly name?: Name; readonly type: TypeSyntax }[];
}

export interface TypeDeclaration {
  readonly name: Name;
  /** One bare name is another type's if there is such a type, and else a constructor. */
  readonly definition:
    TypeSyntax | { readonly kind: 'data'; readonly constructors: readonly ConstructorSyntax[] };
}

/** A constant is a function without parameters. */
export interface FunctionSyntax {
  readonly name: Name;
  readonly parameters: readonly Declaration[];
  readonly result?: TypeSyntax;
  readonly body: ExpressionSyntax;
}

export type FormulaSyntax = Node<
  | { kind: 'unit'; name: Name }
  | { kind: 'and' | 'or'; parts: readonly FormulaSyntax[] }
  | { kind: 'among'; counts: readonly number[]; parts: readonly FormulaSyntax[] }
>;

export interface SynchronizerSyntax {
  readonly gate: Name;
  readonly tag: Tag;
  readonly formula: FormulaSyntax;
  readonly stop: readonly Name[];
  readonly start: readonly Name[];
}

export interface UnitSyntax {
  readonly name: Name;
  readonly variables: readonly Declaration[];
  readonly states: readonly { readonly name: Name; readonly action: ActionSyntax }[];
  readonly subunits: readonly UnitSyntax[];
}

export interface ModuleSyntax {
  readonly name: Name;
  readonly timing: Timing;
  readonly types: readonly TypeDeclaration[];
  readonly functions: readonly FunctionSyntax[];
  readonly synchronizers: readonly SynchronizerSyntax[];
  readonly init: readonly Name[];
  readonly units: readonly UnitSyntax[];
}
