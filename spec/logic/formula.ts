// A checked formula of MCL: Mateescu and Thivolle, "A Model Checking Language for Concurrent Value-Passing Systems".
import type { Datum, Event } from '../lts/labels.js';
import type { Span } from '../source.js';

/** The values of a formula's variables. No two variables in scope share a slot. */
export type Environment = Readonly<Record<number, Datum>>;

/** `text` is for constants, constructors and strings. */
export type DataKind = 'bool' | 'int' | 'text';

export interface DataType {
  readonly name: string;
  readonly kind: DataKind;
  readonly accepts: (value: Datum) => boolean;
  /** For a finite type: its least and greatest value, or all of them in order. */
  readonly bounds?: readonly [bigint, bigint];
  readonly members?: readonly Datum[];
}

export interface Variable {
  readonly name: string;
  readonly type: DataType;
  readonly slot: number;
}

/** Something that reads variables, with the text that it is shown as. */
interface Reader {
  readonly span: Span;
  readonly text: string;
  readonly reads: readonly Variable[];
}

export interface Data extends Reader {
  readonly kind: DataKind;
  /** Throws a `DataError` where it has no value. */
  readonly evaluate: (environment: Environment) => Datum;
}

export class DataError extends Error {
  constructor(
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }
}

/** A test on a subject. It gives the environment with the variables that it `binds`, or undefined. */
export interface Matcher<Subject> extends Reader {
  readonly binds: readonly Variable[];
  readonly match: (subject: Subject, environment: Environment) => Environment | undefined;
}

export interface Label extends Event {
  readonly text: string;
  readonly internal: boolean;
}

export interface Action extends Matcher<Label> {
  /** Whether it may tell this label from the internal action. */
  readonly observes: (label: Label) => boolean;
}

export interface Definition {
  readonly variable: Variable;
  readonly value: Data;
}

interface Let<Body> {
  readonly kind: 'let';
  readonly definitions: readonly Definition[];
  readonly body: Body;
}

interface If<Body> {
  readonly kind: 'if';
  readonly condition: Formula;
  readonly then: Body;
  readonly otherwise: Body;
}

interface Case<Body> {
  readonly kind: 'case';
  readonly subject: Data;
  readonly arms: readonly { readonly pattern: Matcher<Datum>; readonly body: Body }[];
  /** Absent where the arms must cover every value. */
  readonly otherwise?: Body;
}

/** The forms that state formulas and regular formulas share. */
export type Control<Body> = Let<Body> | If<Body> | Case<Body>;

export interface Series<Part> {
  readonly kind: 'sequence' | 'choice';
  readonly parts: readonly Part[];
}

export interface Iteration<Part> {
  readonly kind: 'star' | 'plus';
  readonly body: Part;
}

export type Regular = { readonly span: Span } & (
  | { kind: 'nil' }
  | Series<Regular>
  | Iteration<Regular>
  | { kind: 'action'; action: Action }
  /** Without `most`, exactly `least` times. */
  | { kind: 'repeat'; body: Regular; least: Data; most?: Data }
  | { kind: 'while'; condition: Formula; body: Regular }
  | Let<Regular>
  | If<Regular>
  | Case<Regular>
);

export interface Fixpoint {
  readonly name: string;
  readonly greatest: boolean;
  readonly parameters: readonly Variable[];
  readonly span: Span;
}

export type Formula = { readonly span: Span } & (
  | { kind: 'data'; value: Data }
  | { kind: 'not'; operand: Formula }
  | { kind: 'and' | 'or' | 'implies' | 'equ'; left: Formula; right: Formula }
  | { kind: 'modality'; box: boolean; regular: Regular; body: Formula }
  /** `<β>@`, or with `box` its negation `[β]-|`. */
  | { kind: 'loop'; box: boolean; regular: Regular }
  | {
      kind: 'quantifier';
      universal: boolean;
      variable: Variable;
      range?: readonly [Data, Data];
      body: Formula;
    }
  | { kind: 'fixpoint'; fixpoint: Fixpoint; args: readonly Data[]; body: Formula }
  | { kind: 'call'; fixpoint: Fixpoint; args: readonly Data[] }
  | Let<Formula>
  | If<Formula>
  | Case<Formula>
);

export interface Property {
  readonly name?: string;
  readonly formula: Formula;
}

/** What is known of a model's labels before it is explored. It lets a misspelt action be reported. */
export interface Vocabulary {
  /** By gate: the kinds of the values in each shape of event. */
  readonly gates?: ReadonlyMap<string, readonly (readonly DataKind[])[]>;
  /** If given, no other enumerations exist. */
  readonly enumerations?: ReadonlyMap<string, readonly string[]>;
  /** If given, no other labels exist. */
  readonly labels?: readonly string[];
}

/** The formulas directly inside a formula or a regular formula. */
export function partsOf(node: Formula | Regular): (Formula | Regular)[] {
  if (node.kind === 'case')
    return [...node.arms.map(({ body }) => body), ...(node.otherwise ? [node.otherwise] : [])];
  if (node.kind === 'if') return [node.condition, node.then, node.otherwise];
  if (node.kind === 'while') return [node.condition, node.body];
  if ('left' in node) return [node.left, node.right];
  if ('parts' in node) return [...node.parts];
  if ('operand' in node) return [node.operand];
  return [...('regular' in node ? [node.regular] : []), ...('body' in node ? [node.body] : [])];
}

export function actionsIn(node: Formula | Regular): Action[] {
  return node.kind === 'action' ? [node.action] : partsOf(node).flatMap(actionsIn);
}

/** The calls in a formula of fixed points that are defined outside it. */
export function freeCalls(node: Formula | Regular): (Formula & { kind: 'call' })[] {
  if (node.kind === 'call') return [node];
  const inner = partsOf(node).flatMap(freeCalls);
  return node.kind === 'fixpoint' ? inner.filter(({ fixpoint }) => fixpoint !== node.fixpoint) : inner;
}
