// A checked ATLANTIF module: typed, with every name resolved. Units, states and gates are known by their indices.
import type { Source, Span } from '../source.js';
import type { Rational } from '../timed/rational.js';

export type Timing = 'none' | 'discrete' | 'dense';
export type Tag = 'visible' | 'hidden' | 'urgent' | 'silent';

export interface DataType {
  readonly kind: 'data';
  readonly name: string;
  readonly constructors: readonly Constructor[];
}

export type Type =
  | { readonly kind: 'bool' | 'float'; readonly name: string }
  /** `int`, `nat` and ranges. A missing bound is infinite. */
  | { readonly kind: 'int'; readonly name: string; readonly low: number; readonly high: number }
  | { readonly kind: 'array'; readonly name: string; readonly length: number; readonly element: Type }
  | DataType;

export interface Constructor {
  readonly name: string;
  /** Among its type's. */
  readonly index: number;
  readonly type: DataType;
  readonly fields: readonly { readonly name?: string; readonly type: Type }[];
}

/** A constructor's term or, without `head`, an array. */
export interface Compound {
  readonly head?: Constructor;
  readonly items: readonly Value[];
}

/** An integer is a number, and a `float` is exact. */
export type Value = boolean | number | Rational | Compound;

export interface Variable {
  readonly name: string;
  /** In `Module.variables`, or in the frame of a function. */
  readonly index: number;
  readonly type: Type;
  /** The unit that declares it, or -1 in a function. */
  readonly unit: number;
  readonly initial?: Value;
  readonly span: Span;
}

export interface FunctionDefinition {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly result: Type;
  /** It sees no variable of a unit. */
  readonly body: Expression;
}

export type Operator =
  '+' | '-' | '*' | '/' | 'mod' | 'min' | 'max' | '=' | '<>' | '<' | '<=' | '>' | '>=' | 'and' | 'or' | 'xor';

type Node<Kinds> = Readonly<{ span: Span } & Kinds>;

/** An expression without variables is folded to a `constant`. */
export type Expression = Node<
  { type: Type } & (
    | { kind: 'constant'; value: Value }
    | { kind: 'variable'; variable: Variable }
    | { kind: 'call'; callee: FunctionDefinition; args: readonly Expression[] }
    /** Without `head`, an array. */
    | { kind: 'construct'; head?: Constructor; args: readonly Expression[] }
    /** `float` converts an integer. */
    | { kind: 'unary'; operator: '-' | 'not' | 'abs' | 'float'; operand: Expression }
    | { kind: 'binary'; operator: Operator; left: Expression; right: Expression }
    | { kind: 'if'; condition: Expression; then: Expression; otherwise: Expression }
    | { kind: 'case'; subject: Expression; arms: readonly Arm<Expression>[] }
    | { kind: 'field'; operand: Expression; name: string }
    | { kind: 'index'; operand: Expression; index: Expression }
    | { kind: 'update'; operand: Expression; index: Expression; value: Expression }
  )
>;

export interface Arm<Body> {
  readonly pattern: Pattern;
  readonly body: Body;
}

/** It matches only values of its type. */
export type Pattern = Node<
  { type: Type } & (
    | { kind: 'any' }
    | { kind: 'variable'; variable: Variable }
    /** A literal, a constant or a constructor without fields. */
    | { kind: 'constant'; value: Value }
    | { kind: 'construct'; head: Constructor; args: readonly Pattern[] }
    | { kind: 'where'; pattern: Pattern; condition: Expression }
  )
>;

export type Offer = Node<{ kind: 'send'; value: Expression } | { kind: 'receive'; pattern: Pattern }>;

/** Its bounds are integers or, in dense time, also floats. */
export type Window = Node<
  | { kind: 'interval'; low: Expression; isLowOpen: boolean; high?: Expression; isHighOpen: boolean }
  | { kind: 'and' | 'or'; left: Window; right: Window }
>;

export type Communication = Node<{
  kind: 'communicate';
  /** An index of `Module.synchronizers`. */
  gate: number;
  offers: readonly Offer[];
  isMust: boolean;
  window?: Window;
}>;

/** A path that jumps before it has communicated goes on with the action of that state, in the same step. */
export type Action =
  | Communication
  | Node<
      | { kind: 'null' }
      | { kind: 'assign'; targets: readonly Variable[]; values: readonly Expression[] }
      | { kind: 'any'; targets: readonly Variable[]; types: readonly Type[]; condition?: Expression }
      | { kind: 'reset'; targets: readonly Variable[] }
      | { kind: 'wait'; delay: Expression }
      | { kind: 'to'; state: number }
      | { kind: 'sequence'; actions: readonly Action[] }
      | { kind: 'if'; condition: Expression; then: Action; otherwise: Action }
      /** The first arm that matches is taken. With none, the path ends. */
      | { kind: 'case'; subject: Expression; arms: readonly Arm<Action>[] }
      | { kind: 'select'; branches: readonly Action[] }
      | { kind: 'while'; condition: Expression; body: Action }
    >;

export interface State {
  readonly name: string;
  readonly action: Action;
  readonly span: Span;
}

export interface Unit {
  readonly name: string;
  readonly index: number;
  /** The unit of which this is a subunit. */
  readonly parent?: number;
  /** Those it declares. */
  readonly variables: readonly Variable[];
  /** The first is initial. A unit that only holds variables and subunits has none, and is never active. */
  readonly states: readonly State[];
  readonly span: Span;
}

export interface Synchronizer {
  readonly gate: string;
  readonly tag: Tag;
  /** The synchronisation sets, each in ascending order of units. */
  readonly sets: readonly (readonly number[])[];
  readonly stop: readonly number[];
  readonly start: readonly number[];
  readonly span: Span;
}

export interface Module {
  readonly name: string;
  readonly source: Source;
  readonly timing: Timing;
  readonly types: readonly Type[];
  readonly functions: readonly FunctionDefinition[];
  readonly synchronizers: readonly Synchronizer[];
  readonly init: readonly number[];
  readonly initSpan: Span;
  /** Subunits too, each after its parent. */
  readonly units: readonly Unit[];
  /** Of all units. Two units that are not nested may each have a variable of the same name. */
  readonly variables: readonly Variable[];
}

/** The actions directly inside an action. */
export function partsOf(action: Action): readonly Action[] {
  switch (action.kind) {
    case 'sequence':
      return action.actions;
    case 'select':
      return action.branches;
    case 'if':
      return [action.then, action.otherwise];
    case 'case':
      return action.arms.map(({ body }) => body);
    case 'while':
      return [action.body];
    default:
      return [];
  }
}

/** An action and all those inside it. */
export function actionsIn(action: Action): Action[] {
  return [action, ...partsOf(action).flatMap(actionsIn)];
}

export function intervalsIn(window: Window): Extract<Window, { kind: 'interval' }>[] {
  return window.kind === 'interval' ? [window] : [...intervalsIn(window.left), ...intervalsIn(window.right)];
}

/** The variables that a pattern gives values to. */
export function boundBy(pattern: Pattern): Variable[] {
  if (pattern.kind === 'variable') return [pattern.variable];
  if (pattern.kind === 'where') return boundBy(pattern.pattern);
  return pattern.kind === 'construct' ? pattern.args.flatMap(boundBy) : [];
}

/** The variables that the conditions of a pattern read, including those that it has just bound. */
export function readByPattern(pattern: Pattern): Variable[] {
  if (pattern.kind === 'where') return [...readByPattern(pattern.pattern), ...readBy(pattern.condition)];
  return pattern.kind === 'construct' ? pattern.args.flatMap(readByPattern) : [];
}

/** The variables that an expression reads, except those that its own `case`s bind. */
export function readBy(expression: Expression): Variable[] {
  switch (expression.kind) {
    case 'constant':
      return [];
    case 'variable':
      return [expression.variable];
    case 'call':
    case 'construct':
      return expression.args.flatMap(readBy);
    case 'unary':
    case 'field':
      return readBy(expression.operand);
    case 'binary':
      return [expression.left, expression.right].flatMap(readBy);
    case 'if':
      return [expression.condition, expression.then, expression.otherwise].flatMap(readBy);
    case 'index':
      return [expression.operand, expression.index].flatMap(readBy);
    case 'update':
      return [expression.operand, expression.index, expression.value].flatMap(readBy);
    case 'case':
      return readBy(expression.subject).concat(
        expression.arms.flatMap(({ pattern, body }) =>
          [...readByPattern(pattern), ...readBy(body)].filter((each) => !boundBy(pattern).includes(each)),
        ),
      );
  }
}

/** Whether `outer` is `inner` or holds it, at any depth. */
export function encloses({ units }: Pick<Module, 'units'>, outer: number, inner: number): boolean {
  for (let unit: number | undefined = inner; unit !== undefined; unit = units[unit].parent)
    if (unit === outer) return true;
  return false;
}
