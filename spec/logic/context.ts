// What the parsers of state formulas and of regular formulas share: the scope, declarations, and `let`, `if` and `case`.
import type { Datum } from '../lts/labels.js';
import type { Cursor, Name } from '../syntax/cursor.js';
import { matchAll, type Clause } from './actions.js';
import { argumentsOf, expectKind, typeNamed } from './data.js';
import { freeCalls } from './formula.js';
import type {
  Control,
  Data,
  DataKind,
  Definition,
  Fixpoint,
  Formula,
  Matcher,
  Variable,
  Vocabulary,
} from './formula.js';

const MAX_DEPTH = 400;

export class Context {
  /** Innermost last. */
  readonly scope: Variable[] = [];
  readonly fixpoints: Fixpoint[] = [];
  /** Variables that an earlier alternative bound. One declared alike is the same variable. */
  twins: readonly Variable[] = [];
  private slots = 0;
  private depth = 0;

  constructor(
    readonly cursor: Cursor,
    readonly vocabulary: Vocabulary,
    /** Parses a state formula, or with `operand` only what binds tighter than a comparison. */
    readonly formula: (operand?: boolean) => Formula,
  ) {}

  /** Later stages recurse over formulas, so their depth is bounded here. */
  nested<Result>(parse: () => Result): Result {
    const { cursor } = this;
    if (++this.depth > MAX_DEPTH)
      cursor.diagnostics.fatal(cursor.peek(), `this formula nests more than ${MAX_DEPTH} deep`);
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  /** Variables that `parse` declares go out of scope after it. */
  scoped<Result>(parse: () => Result): Result {
    const { length } = this.scope;
    try {
      return parse();
    } finally {
      this.scope.length = length;
    }
  }

  asData(formula: Formula, kind?: DataKind): Data {
    if (formula.kind !== 'data')
      return this.cursor.fail(formula.span, 'a value is needed here, not a property of states');
    return kind ? expectKind(formula.value, kind, this.cursor.diagnostics) : formula.value;
  }

  data(kind?: DataKind): Data {
    return this.asData(this.formula(), kind);
  }

  /** A formula that is true or false in each state. */
  truth(formula: Formula = this.formula()): Formula {
    if (formula.kind === 'data') this.asData(formula, 'bool');
    return formula;
  }

  /** A test that is read both ways round, so that a fixed point inside it would not be monotonic. */
  condition(formula: Formula = this.formula()): Formula {
    const [call] = freeCalls(this.truth(formula));
    if (call) {
      const message = `the formula is not monotonic: '${call.fixpoint.name}' is read both as it stands and negated`;
      this.cursor.diagnostics.error(
        call.span,
        message,
        "a condition, 'equ' or 'xor' may not use a fixed point from outside it",
      );
    }
    return formula;
  }

  /** `x:T`. It is not yet in scope. */
  variable(name: Name = this.cursor.name('a variable'), twins: readonly Variable[] = []): Variable {
    const { cursor } = this;
    cursor.expect(':', "a variable is declared with its type, as in 'n:nat'");
    const type = typeNamed(cursor.name('a type'), this.vocabulary, cursor.diagnostics);
    const twin = twins.find((other) => other.name === name.text && other.type.name === type.name);
    return twin ?? { name: name.text, type, slot: this.slots++ };
  }

  /** `:T` after several names. */
  variables([first, ...others]: readonly Name[]): Variable[] {
    const variable = this.variable(first);
    return [variable, ...others.map(({ text }) => ({ ...variable, name: text, slot: this.slots++ }))];
  }

  /** `x:T := e, …`. The variables come into scope after all the values. */
  definitions(): Definition[] {
    const { cursor } = this;
    const definitions = cursor
      .list(() => {
        const variables = this.variables(cursor.list(() => cursor.name('a variable')));
        if (!cursor.accept(':=', '=')) cursor.expected("':='", "give it a first value, as in 'n:nat := 0'");
        const value = this.data(variables[0].type.kind);
        return variables.map((variable) => ({ variable, value }));
      })
      .flat();
    this.scope.push(...definitions.map(({ variable }) => variable));
    return definitions;
  }

  /** `let`, `if` or `case`, if one starts here. `fallback` stands in for a missing branch, where one may be missing. */
  control<Body>(body: () => Body, wrap: (control: Control<Body>) => Body, fallback?: Body): Body | undefined {
    const { cursor } = this;
    const word = cursor.word();
    if (!cursor.accept('let', 'if', 'case')) return undefined;
    const branch = (): Body => this.scoped(body);
    const conditional = (): Body => {
      const condition = this.condition();
      cursor.expect('then');
      const then = branch();
      if (cursor.accept('elsif', 'elseif'))
        return wrap({ kind: 'if', condition, then, otherwise: this.nested(conditional) });
      if (!fallback) cursor.expect('else', "a state formula's 'if' needs every branch");
      return wrap({
        kind: 'if',
        condition,
        then,
        otherwise: !fallback || cursor.accept('else') ? branch() : fallback,
      });
    };
    const result = this.scoped(() => {
      if (word === 'if') return conditional();
      if (word === 'case') return wrap(this.selection(body, fallback));
      const definitions = this.definitions();
      cursor.expect('in');
      return wrap({ kind: 'let', definitions, body: body() });
    });
    cursor.end(word);
    return result;
  }

  anything(): Clause {
    return {
      span: this.cursor.previous,
      text: 'any',
      reads: [],
      binds: [],
      match: (_, environment) => environment,
    };
  }

  equalTo({ span, text, reads, kind, evaluate }: Data): Clause {
    const match: Clause['match'] = (value, environment) =>
      evaluate(environment) === value ? environment : undefined;
    return { span, text: `!${text}`, reads, kind, binds: [], match };
  }

  /** Brings the variable into scope. */
  extraction(variable: Variable): Clause {
    const { name, type, slot } = variable;
    this.scope.push(variable);
    const match: Clause['match'] = (value, environment) =>
      type.accepts(value) ? { ...environment, [slot]: value } : undefined;
    return {
      span: this.cursor.previous,
      text: `?${name}:${type.name}`,
      reads: [],
      kind: type.kind,
      binds: [variable],
      match,
    };
  }

  private selection<Body>(body: () => Body, otherwise?: Body): Control<Body> {
    const { cursor } = this;
    const subject = this.data();
    if (!cursor.accept('is', 'in')) cursor.expected("'is'");
    const arms: { pattern: Matcher<Datum>; body: Body }[] = [];
    do {
      this.scoped(() => {
        const pattern = this.guarded(this.valuePattern(subject.kind));
        cursor.expect('->');
        arms.push({ pattern, body: body() });
      });
    } while (cursor.accept('|'));
    const texts = arms.map(({ pattern }) => pattern.text);
    const covered =
      texts.some((text) => /^(any|\?\S+)$/.test(text)) ||
      ['!true', '!false'].every((text) => texts.includes(text));
    if (!otherwise && !covered && subject.kind !== 'text')
      cursor.diagnostics.error(
        subject.span,
        "this 'case' does not cover every value",
        "end it with '| any -> …'",
      );
    return { kind: 'case', subject, arms, otherwise };
  }

  private guarded(pattern: Clause): Matcher<Datum> {
    if (!this.cursor.accept('where')) return pattern;
    const where = this.data('bool');
    return {
      ...pattern,
      text: `${pattern.text} where ${where.text}`,
      reads: [...pattern.reads, ...where.reads.filter((variable) => !pattern.binds.includes(variable))],
      match(value, environment) {
        const bound = pattern.match(value, environment);
        return bound && where.evaluate(bound) ? bound : undefined;
      },
    };
  }

  /** `any`, `x:T`, a value, `f(p, …)` or `[p, …]`. */
  private valuePattern(kind?: DataKind): Clause {
    const { cursor } = this;
    const first = cursor.peek();
    if (cursor.accept('any')) return this.anything();
    if (cursor.word(1) === ':') {
      const variable = this.variable();
      if (kind && variable.type.kind !== kind)
        cursor.fail(first, `no ${variable.type.name} can match this value`);
      return this.extraction(variable);
    }
    if (!cursor.at('[') && (first.kind !== 'name' || cursor.word(1) !== '('))
      return this.equalTo(this.asData(this.formula(true), kind));
    const part = (): Clause => this.nested(() => this.valuePattern());
    const name = cursor.accept('[') ? '' : cursor.next().text;
    const parts = name === '' ? cursor.list(part) : cursor.bracketed(part);
    if (name === '') cursor.expect(']');
    const binds = parts.flatMap((clause) => clause.binds);
    return {
      span: cursor.spanFrom(first),
      text: `${name}(${parts.map(({ text }) => text).join(', ')})`,
      reads: parts.flatMap(({ reads }) => reads).filter((variable) => !binds.includes(variable)),
      binds,
      match(value, environment) {
        const args = argumentsOf(value, name);
        return args && matchAll(parts, args, environment);
      },
    };
  }
}
