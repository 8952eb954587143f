// Action formulas: tests on a transition's label.
import { didYouMean, type Diagnostics } from '../diagnostics.js';
import { parseLabel, type Datum } from '../lts/labels.js';
import { INTERNAL } from '../lts/state-space.js';
import type { Span } from '../source.js';
import type { Action, Data, DataKind, Environment, Label, Matcher, Vocabulary } from './formula.js';

export function labelOf(text: string): Label {
  return { ...parseLabel(text), text, internal: text === INTERNAL };
}

/** An action that reads and binds nothing. */
export function plainAction(span: Span, text: string, test: (label: Label) => boolean): Action {
  const match: Action['match'] = (label, environment) => (test(label) ? environment : undefined);
  return {
    span,
    text,
    reads: [],
    binds: [],
    match,
    observes: (label) => test(label) !== test(labelOf(INTERNAL)),
  };
}

export const tauAction = (span: Span): Action => plainAction(span, 'tau', ({ internal }) => internal);

/** No pattern matches the internal action, so this never depends on data. */
export function matchesTau(action: Action): boolean {
  return action.match(labelOf(INTERNAL), {}) !== undefined;
}

export function notAction(span: Span, operand: Action): Action {
  const match: Action['match'] = (label, environment) =>
    operand.match(label, environment) ? undefined : environment;
  return { ...operand, span, text: `not ${operand.text}`, binds: [], match };
}

export function andAction(span: Span, left: Action, right: Action): Action {
  return {
    span,
    text: `(${left.text} and ${right.text})`,
    reads: [...left.reads, ...right.reads.filter((variable) => !left.binds.includes(variable))],
    binds: [...left.binds, ...right.binds],
    observes: (label) => left.observes(label) || right.observes(label),
    match(label, environment) {
      const inner = left.match(label, environment);
      return inner && right.match(label, inner);
    },
  };
}

export function orAction(span: Span, left: Action, right: Action): Action {
  return {
    span,
    text: `(${left.text} or ${right.text})`,
    reads: [...left.reads, ...right.reads],
    binds: left.binds.filter((variable) => right.binds.includes(variable)),
    observes: (label) => left.observes(label) || right.observes(label),
    match: (label, environment) => left.match(label, environment) ?? right.match(label, environment),
  };
}

/** One value of a pattern. `kind` is absent for `any`. */
export type Clause = Matcher<Datum> & { readonly kind?: DataKind };

export interface Pattern {
  /** Absent if the pattern starts with `...`, or if its first clause stands for the gate. */
  readonly gate?: string;
  readonly gateIsClause?: boolean;
  readonly clauses: readonly Clause[];
  /** How many clauses come before `...`, if there is one. */
  readonly ellipsis?: number;
  readonly where?: Data;
}

/** Matches values in turn, each seeing what the earlier ones bound. */
export function matchAll(
  clauses: readonly Matcher<Datum>[],
  values: readonly Datum[],
  start: Environment,
): Environment | undefined {
  if (values.length !== clauses.length) return undefined;
  return clauses.reduce<Environment | undefined>(
    (environment, { match }, i) => environment && match(values[i], environment),
    start,
  );
}

/** The values that a pattern's clauses stand for. */
function aligned<Item>({ clauses, ellipsis }: Pattern, values: readonly Item[]): readonly Item[] {
  return ellipsis === undefined
    ? values
    : values.toSpliced(ellipsis, Math.max(0, values.length - clauses.length));
}

export function patternAction(span: Span, pattern: Pattern): Action {
  const { gate, clauses, ellipsis, where } = pattern;
  const binds = clauses.flatMap((clause) => clause.binds);
  const words = clauses
    .map(({ text }) => text)
    .toSpliced(ellipsis ?? 0, 0, ...(ellipsis === undefined ? [] : ['...']));
  return {
    span,
    text: `{${[gate ?? [], words, where ? `where ${where.text}` : []].flat().join(' ')}}`,
    reads: [...clauses, ...(where ? [where] : [])]
      .flatMap(({ reads }) => reads)
      .filter((variable) => !binds.includes(variable)),
    binds,
    observes: (label) => (gate ?? label.gate) === label.gate,
    match(label, environment) {
      if (label.internal || (gate !== undefined && label.gate !== gate)) return undefined;
      const bound = matchAll(
        clauses,
        aligned(pattern, pattern.gateIsClause ? [label.gate, ...label.values] : label.values),
        environment,
      );
      return bound && (!where || where.evaluate(bound)) ? bound : undefined;
    },
  };
}

/** The model's own spelling of a gate. LOTOS tools print gates in capitals, and formulas often do not. */
export function spellingOf(gate: string, { gates }: Vocabulary): string {
  const alike =
    gates && !gates.has(gate)
      ? [...gates.keys()].filter((other) => other.toLowerCase() === gate.toLowerCase())
      : [];
  return alike.length === 1 ? alike[0] : gate;
}

/** An action that can match nothing makes most properties hold, so it is worth a warning. Returns whether it may match. */
export function warnIfImpossible(
  span: Span,
  pattern: Pattern,
  { gates }: Vocabulary,
  diagnostics: Diagnostics,
): boolean {
  const { gate, clauses } = pattern;
  if (!gates || gate === undefined) return true;
  const shapes = gates.get(gate);
  const fits = (kinds: readonly DataKind[]): boolean =>
    kinds.length === clauses.length && clauses.every(({ kind }, i) => (kind ?? kinds[i]) === kinds[i]);
  if (shapes?.length === 0 || shapes?.some((shape) => fits(aligned(pattern, shape)))) return true;
  if (shapes) {
    const example = shapes[0].map((kind, i) => ` ?x${i + 1}:${kind === 'text' ? 'string' : kind}`).join('');
    diagnostics.warning(
      span,
      `no event on '${gate}' has values like these`,
      `its events read {${gate}${example}}; {${gate} ...} matches them all`,
    );
  } else diagnostics.warning(span, `the model has no visible gate '${gate}'`, didYouMean(gate, gates.keys()));
  return false;
}

/** CADP's regular expressions are POSIX basic ones, in which these characters are plain unless escaped. */
export function basicRegExp(source: string): RegExp {
  const translated = source.replace(/\[\^?\]?(?:\[:\w+:\]|[^\]])*(?:\]|$)|\\.|[(){}|+?]/gs, (piece) => {
    if (piece.startsWith('[')) return piece.endsWith(']') ? bracketExpression(piece) : piece;
    if (!piece.startsWith('\\')) return `\\${piece}`;
    return '(){}|+?'.includes(piece[1]) ? piece[1] : piece;
  });
  return new RegExp(`^(?:${translated})$`);
}

const CLASSES: Readonly<Record<string, string>> = {
  alpha: 'a-zA-Z',
  digit: '0-9',
  alnum: 'a-zA-Z0-9',
  upper: 'A-Z',
  lower: 'a-z',
  space: '\\s',
  xdigit: '0-9a-fA-F',
};

function bracketExpression(text: string): string {
  const inside = text.slice(1, -1).replace(/\[:(\w+):\]|[\\\]]/g, (piece, name?: string) => {
    if (name !== undefined && !Object.hasOwn(CLASSES, name)) throw new SyntaxError(`unknown class ${piece}`);
    return name === undefined ? `\\${piece}` : CLASSES[name];
  });
  return `[${inside}]`;
}
