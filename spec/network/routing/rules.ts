import { Diagnostics, InputError } from '../../diagnostics.js';
import { Source, type Span } from '../../source.js';
import { Cursor } from '../../syntax/cursor.js';
import { parseExpression, type Expression } from '../../syntax/expression.js';
import type { Topology } from '../topology.js';
import type { Rule, Term } from './relation.js';
import { checkTerm, type TermType } from './terms.js';

/** A guarded rule as it is written, by users and in the built-in routings alike. */
export interface RuleText {
  readonly when?: string | boolean;
  readonly go: string;
  /** One channel, or `first .. last`. */
  readonly vcs?: string | number;
  readonly escape?: boolean;
  readonly 'drop-if-busy'?: string | boolean;
  readonly continue?: boolean;
}

/** `span` counts from the start of the field's text. */
export type RefuseField = (field: keyof RuleText, span: Span, message: string, hint?: string) => never;

export function parseRule(text: RuleText, topology: Topology, refuse: RefuseField): Rule {
  const read = (field: keyof RuleText, fallback: string, type: TermType): Term[] => {
    const diagnostics = new Diagnostics(new Source(field, String(text[field] ?? fallback)));
    try {
      const expressions = parseField(diagnostics, field === 'vcs');
      return expressions.map((expression) => checkTerm(expression, type, topology, diagnostics));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [{ location, message, hint }] = error.diagnostics;
      return refuse(field, location!, message, hint);
    }
  };
  const [guard] = read('when', 'true', 'condition');
  const [port] = read('go', '', 'direction');
  const [firstVc, lastVc = firstVc] = read('vcs', '0 .. vcs - 1', 'number');
  const [dropIfBusy] = read('drop-if-busy', 'false', 'condition');
  const { escape = false, continue: continues = false } = text;
  return { guard, port, firstVc, lastVc, escape, dropIfBusy, continues };
}

function parseField(diagnostics: Diagnostics, isRange: boolean): Expression[] {
  const cursor = new Cursor(diagnostics);
  const expressions: Expression[] = [];
  try {
    expressions.push(parseExpression(cursor));
    if (isRange && cursor.accept('..')) expressions.push(parseExpression(cursor));
    if (!cursor.atEnd) cursor.expected('an operator');
  } catch (error) {
    cursor.recover(error, () => false);
  }
  diagnostics.stopIfFailed();
  return expressions;
}
