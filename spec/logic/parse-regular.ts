// Regular formulas, and the action formulas inside them.
import { didYouMean } from '../diagnostics.js';
import { parseLabel } from '../lts/labels.js';
import { INTERNAL } from '../lts/state-space.js';
import { joinSpans, type Span } from '../source.js';
import {
  andAction,
  basicRegExp,
  labelOf,
  notAction,
  orAction,
  patternAction,
  plainAction,
} from './actions.js';
import { spellingOf, tauAction, warnIfImpossible, type Clause, type Pattern } from './actions.js';
import type { Context } from './context.js';
import type { Action, Regular, Variable } from './formula.js';
import { FORMULA_KEYWORDS } from './tokens.js';
import { weakened } from './weak.js';

/** Loosest first. */
const CONNECTIVES = [['equ', 'equiv'], ['implies', '=>'], ['or', 'xor'], ['and']];

export class RegularParser {
  constructor(private readonly context: Context) {}

  /** The variables that every sequence of it binds stay in scope. */
  modality(weak: boolean): Regular {
    const { context } = this;
    const { cursor, twins } = context;
    context.twins = [];
    const span = cursor.previous;
    const regular: Regular = weak && cursor.at('>>', ']') ? { kind: 'nil', span } : this.choice();
    context.twins = twins;
    return weak ? weakened(regular) : regular;
  }

  private choice(inCase = false): Regular {
    const { cursor } = this.context;
    const more = (): boolean => cursor.at('|') && !(inCase && this.armFollows()) && cursor.accept('|');
    return joined(
      'choice',
      this.alternatives(() => this.sequence(), more),
    );
  }

  /** Only the variables that every alternative declares alike stay in scope. */
  private alternatives(parse: () => Regular, more: () => boolean): Regular[] {
    const { context } = this;
    const { scope, twins } = context;
    const { length } = scope;
    const parts = [parse()];
    let common: Variable[] = scope.splice(length);
    while (more()) {
      context.twins = [...common, ...twins];
      parts.push(parse());
      const own = scope.splice(length);
      common = common.filter((variable) => own.includes(variable));
    }
    context.twins = twins;
    scope.push(...common);
    return parts;
  }

  /** Whether the bar here starts the next arm of a `case`. */
  private armFollows(): boolean {
    const { cursor } = this.context;
    let ahead = 1;
    while (!['', '->', '|', '.', 'end', 'end_case', 'case'].includes(cursor.word(ahead))) ahead++;
    return cursor.word(ahead) === '->';
  }

  private sequence(): Regular {
    const parts = [this.iteration()];
    while (this.context.cursor.accept('.')) parts.push(this.iteration());
    return joined('sequence', parts);
  }

  private iteration(): Regular {
    const { context } = this;
    const { cursor, scope } = context;
    const { length } = scope;
    const start = cursor.peek();
    let body = this.connective(0);
    while (cursor.at('*', '+', '?', '{')) {
      const operator = cursor.next().text;
      if (operator !== '+') scope.length = length;
      if (operator === '{') body = this.counted(body);
      else if (operator === '?')
        body = { kind: 'choice', parts: [{ kind: 'nil', span: start }, body], span: cursor.spanFrom(start) };
      else body = { kind: operator === '*' ? 'star' : 'plus', body, span: cursor.spanFrom(start) };
    }
    return body;
  }

  private counted(body: Regular): Regular {
    const { context } = this;
    const { cursor } = context;
    if (cursor.peek().kind === 'name' && ['!', '?'].includes(cursor.word(1)))
      cursor.fail(cursor.previous, "expected '.' between two actions");
    const least = context.data('int');
    const ranged = cursor.accept('...', '..', ',');
    const most = ranged && !cursor.at('}') ? context.data('int') : undefined;
    const span = joinSpans(body.span, cursor.expect('}'));
    const repeated: Regular = { kind: 'repeat', body, least, most, span };
    return ranged && !most
      ? { kind: 'sequence', parts: [repeated, { kind: 'star', body, span }], span }
      : repeated;
  }

  private connective(level: number): Regular {
    const { context } = this;
    const { cursor, scope } = context;
    if (level === CONNECTIVES.length) return context.nested(() => this.negation());
    const { length } = scope;
    const words: string[] = [];
    const more = (): boolean =>
      cursor.at(...CONNECTIVES[level]) && words.push(cursor.next().text.toLowerCase()) > 0;
    const operand = (): Regular => this.connective(level + 1);
    const parts = CONNECTIVES[level][0] === 'and' ? [operand()] : this.alternatives(operand, more);
    while (more()) parts.push(operand());
    if (words.some((word) => word !== 'and' && word !== 'or')) scope.length = length;
    if (parts.length === 1) return parts[0];
    const action = parts
      .map((part) => this.asAction(part))
      .reduce((left, right, i) => connect(words[i - 1], left, right));
    return { kind: 'action', action, span: action.span };
  }

  private negation(): Regular {
    const { context } = this;
    const start = context.cursor.peek();
    if (!context.cursor.accept('not')) return this.primary();
    const operand = context.scoped(() => this.asAction(context.nested(() => this.negation())));
    const span = context.cursor.spanFrom(start);
    return { kind: 'action', action: notAction(span, operand), span };
  }

  private asAction(regular: Regular): Action {
    if (regular.kind === 'action') return regular.action;
    return this.context.cursor.fail(
      regular.span,
      'Boolean operators apply to single actions, not to sequences',
    );
  }

  private primary(): Regular {
    const { context } = this;
    const { cursor } = context;
    const start = cursor.peek();
    if (cursor.accept('(')) return { ...this.choice(), span: joinSpans(start, cursor.expect(')')) };
    if (cursor.accept('nil')) return { kind: 'nil', span: start };
    if (cursor.accept('while')) {
      const condition = context.condition();
      cursor.expect('do');
      const body = context.scoped(() => this.choice());
      cursor.end('while');
      return { kind: 'while', condition, body, span: cursor.spanFrom(start) };
    }
    const inCase = cursor.at('case');
    const control = context.control<Regular>(
      () => this.choice(inCase),
      (form) => ({ ...form, span: cursor.spanFrom(start) }),
      { kind: 'nil', span: start },
    );
    if (control) return control;
    const action = this.action();
    return { kind: 'action', action, span: action.span };
  }

  private action(): Action {
    const { cursor } = this.context;
    const start = cursor.peek();
    const word = cursor.word();
    if (cursor.accept('true', 'false')) return plainAction(start, word, () => word === 'true');
    if (start.text === INTERNAL || word === 'tau') return tauAction(cursor.next());
    if (start.kind === 'string') return this.spelt();
    if (cursor.accept('{')) return this.pattern(start);
    if (start.kind !== 'name' || FORMULA_KEYWORDS.has(word)) cursor.expected('an action');
    if (
      ['for', 'loop', 'repeat'].includes(word) &&
      (cursor.peek(1).kind === 'name' || ['{', '('].includes(cursor.word(1)))
    )
      cursor.fail(
        start,
        `Weft's MCL has no '${word}'`,
        "use a counter such as 'β{n}', 'while', or a fixed point with parameters",
      );
    if (cursor.word(1) === '!' || (cursor.word(1) === '?' && cursor.word(3) === ':'))
      cursor.fail(start, 'an action with values goes in braces', `write {${start.text} …}`);
    if (cursor.word(1) === '(')
      cursor.fail(start, `there is no macro '${start.text}'`, 'for an event with values, write {gate !1}');
    return this.checked(start, { gate: cursor.name('a gate').text, clauses: [] });
  }

  /** `"a label"` or `'a regular expression'`, or several joined by `#`. */
  private spelt(): Action {
    const { cursor, vocabulary } = this.context;
    const pieces = [cursor.next()];
    while (cursor.accept('#'))
      pieces.push(cursor.peek().kind === 'string' ? cursor.next() : cursor.expected('a string'));
    const span = cursor.spanFrom(pieces[0]);
    const shown = pieces.map(({ text }) => text).join(' # ');
    const plain = (text: string): string => text.slice(1, -1).replace(/\\(["\\])/g, '$1');
    let test: (label: string) => boolean;
    let hint: string | undefined;
    if (pieces.every(({ text }) => text.startsWith('"'))) {
      const wanted = pieces.map(({ text }) => plain(text)).join('');
      if (wanted === INTERNAL || wanted === 'tau') return tauAction(span);
      test = (label) => label === wanted;
      hint = didYouMean(wanted, vocabulary.labels ?? []);
      const { gate, values } = parseLabel(wanted);
      if (!vocabulary.labels)
        warnIfImpossible(
          span,
          { gate, clauses: values.map(() => this.context.anything()) },
          vocabulary,
          cursor.diagnostics,
        );
    } else {
      const sources = pieces.map(({ text }) =>
        text.startsWith('"') ? plain(text).replace(/[\\.*[\]^$]/g, '\\$&') : text.slice(1, -1),
      );
      try {
        const expression = basicRegExp(sources.join(''));
        test = (label) => expression.test(label);
      } catch (error) {
        return cursor.fail(
          span,
          'this is not a regular expression',
          (error as Error).message.replace(/^.*: /, ''),
        );
      }
    }
    if (vocabulary.labels?.every((label) => !test(label)))
      cursor.diagnostics.warning(span, 'no label of the model matches this', hint);
    return plainAction(span, shown, ({ text }) => test(text));
  }

  private pattern(start: Span): Action {
    const { context } = this;
    const { cursor } = context;
    // The gate may be an offer like any other, as in `{?g:string !1}`.
    const gateIsClause = cursor.at('!', '?', 'any');
    const quoted = cursor.peek().kind === 'string' ? cursor.next().text.slice(1, -1) : undefined;
    const gate = quoted ?? (gateIsClause || cursor.at('...') ? undefined : cursor.name('a gate').text);
    const clauses: Clause[] = [];
    let ellipsis: number | undefined;
    for (;;) {
      if (ellipsis === undefined && cursor.accept('...')) ellipsis = clauses.length;
      else if (cursor.accept('!')) clauses.push(context.equalTo(context.data()));
      else if (!cursor.accept('?') && !cursor.at('any')) break;
      else if (cursor.accept('any')) clauses.push(context.anything());
      else clauses.push(context.extraction(context.variable(undefined, context.twins)));
    }
    const where = cursor.accept('where') ? context.data('bool') : undefined;
    if (!cursor.accept('}')) cursor.expected("'!', '?', 'any', 'where' or '}'");
    const span = cursor.spanFrom(start);
    if (gate === 'tau' || gate === INTERNAL) return tauAction(span);
    return this.checked(span, { gate, gateIsClause, clauses, ellipsis, where });
  }

  private checked(span: Span, written: Pattern): Action {
    const { cursor, vocabulary } = this.context;
    const pattern = { ...written, gate: written.gate && spellingOf(written.gate, vocabulary) };
    const isPossible = warnIfImpossible(span, pattern, vocabulary, cursor.diagnostics);
    const action = patternAction(span, pattern);
    const isClosed = action.reads.length === 0 && !pattern.where;
    if (isClosed && isPossible && vocabulary.labels?.every((label) => !action.match(labelOf(label), {})))
      cursor.diagnostics.warning(span, 'no label of the model matches this');
    return action;
  }
}

function joined(kind: 'sequence' | 'choice', parts: readonly Regular[]): Regular {
  return parts.length === 1 ? parts[0] : { kind, parts, span: joinSpans(parts[0].span, parts.at(-1)!.span) };
}

function connect(word: string, left: Action, right: Action): Action {
  const span = joinSpans(left.span, right.span);
  const not = (action: Action): Action => notAction(action.span, action);
  if (word === 'and') return andAction(span, left, right);
  if (word === 'or') return orAction(span, left, right);
  if (word === 'implies' || word === '=>') return orAction(span, not(left), right);
  const differ = orAction(span, andAction(span, left, not(right)), andAction(span, not(left), right));
  return word === 'xor' ? { ...differ, binds: [] } : not(differ);
}
