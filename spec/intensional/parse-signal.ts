// The Boolean part of SIGNAL, in the syntax of its version 4, or as bare equations.
import type { Diagnostics } from '../diagnostics.js';
import type { Span } from '../source.js';
import { Cursor, type Name } from '../syntax/cursor.js';
import { MAX_NESTING } from './builder.js';
import { SIGNAL_KEYWORDS, tokenizeSignal } from './tokens.js';

export type Expression = Readonly<
  | { kind: 'name'; name: Name }
  | { kind: 'constant'; value: boolean }
  | { kind: 'operation'; operator: string; operands: readonly Expression[]; span: Span; initial?: boolean }
  | { kind: 'call'; name: Name; args: readonly Expression[] }
>;

export type Statement = Readonly<
  | { kind: 'definition'; targets: readonly Name[]; value: Expression }
  | { kind: 'clocks'; relation: string; operands: readonly Expression[] }
  | {
      kind: 'block';
      statements: readonly Statement[];
      locals: readonly Declaration[];
      processes: readonly Process[];
    }
>;

export interface Declaration {
  readonly name: Name;
  /** An event is never false. */
  readonly isEvent: boolean;
  readonly initial?: boolean;
}

export interface Process {
  readonly name: Name;
  /** Absent for bare equations, in which every name is a visible signal. */
  readonly ports?: { readonly inputs: readonly Declaration[]; readonly outputs: readonly Declaration[] };
  readonly body: Statement;
}

/** Loosest first. The prefix operators of a level are written with a dot after them. */
const LEVELS = ['default', 'when', '^+ ^-', '^*', 'when.', 'xor', 'or', 'and', 'not.', '= /=', 'cell'].map(
  (level) => level.split(' '),
);
const CLOCK_RELATIONS = ['^=', '^<', '^>', '^#'];
const TYPES = ['boolean', 'logical', 'event'];
const MAX_DELAY = 64;

export function parseSignal(diagnostics: Diagnostics): Process[] {
  const cursor = new Cursor(diagnostics, undefined, tokenizeSignal);
  diagnostics.stopIfFailed();
  const parser = new SignalParser(cursor);
  const processes: Process[] = [];
  try {
    if (cursor.at('process')) while (!cursor.atEnd) processes.push(parser.process());
    else processes.push({ name: { text: 'main', span: cursor.peek() }, body: parser.block() });
    if (!cursor.atEnd) cursor.expected("'|' or the end of the text");
  } catch (error) {
    cursor.recover(error, () => false);
  }
  diagnostics.stopIfFailed();
  return processes;
}

class SignalParser {
  private depth = 0;

  constructor(private readonly cursor: Cursor) {}

  process(): Process {
    const { cursor } = this;
    cursor.expect('process');
    const name = this.name('the name of the process');
    cursor.expect('=');
    if (cursor.at('{')) cursor.fail(cursor.peek(), 'a process here has no parameters, only signals');
    cursor.expect('(', "an interface reads '( ? boolean a; ! boolean b; )'");
    const [inputs, outputs] = ['?', '!'].map((mark) => (cursor.accept(mark) ? this.declarations() : []));
    cursor.expect(')');
    const body = this.statement();
    cursor.accept('end');
    cursor.accept(';');
    return { name, ports: { inputs, outputs }, body };
  }

  /** Statements with bars between them. */
  block(): Statement {
    const statements = [this.statement()];
    while (this.cursor.accept('|')) statements.push(this.statement());
    return this.scoped(statements);
  }

  private statement(): Statement {
    const { cursor } = this;
    return this.nested(() => {
      if (cursor.at('(|') || (cursor.at('(') && this.opensBlock())) {
        const closing = cursor.next().text === '(' ? ')' : '|)';
        const inner = this.block();
        if (!cursor.accept(closing)) cursor.expected(`'|' or '${closing}'`);
        return this.scoped([inner]);
      }
      const isTuple = cursor.at('(') && (cursor.word(2) === ',' || cursor.word(3) === ':=');
      if (isTuple || cursor.word(1) === ':=') {
        const targets = isTuple ? cursor.bracketed(() => this.name('a signal')) : [this.name('a signal')];
        cursor.expect(':=');
        return { kind: 'definition', targets, value: this.expression() };
      }
      const operands = [this.expression()];
      const relation = cursor.word();
      if (!CLOCK_RELATIONS.includes(relation)) {
        if (operands[0].kind === 'call') return { kind: 'definition', targets: [], value: operands[0] };
        cursor.expected("':=' or '^='", "an equation reads 'a := b when c', or 'a ^= b' for equal clocks");
      }
      while (cursor.accept(relation)) operands.push(this.expression());
      return { kind: 'clocks', relation, operands };
    });
  }

  /** Whether the round bracket at hand holds equations. */
  private opensBlock(): boolean {
    for (let ahead = 1, open = 1; open > 0 && this.cursor.word(ahead) !== ''; ahead++) {
      const word = this.cursor.word(ahead);
      if (word === ':=' || CLOCK_RELATIONS.includes(word)) return true;
      open += Number(word === '(') - Number(word === ')');
    }
    return false;
  }

  /** With whatever hiding or `where` follows. */
  private scoped(statements: readonly Statement[]): Statement {
    const { cursor } = this;
    const [locals, processes] = [[] as Declaration[], [] as Process[]];
    while (cursor.accept('\\', '/')) {
      const isBraced = cursor.accept('{');
      locals.push(...cursor.list(() => ({ name: this.name('a signal to hide'), isEvent: false })));
      if (isBraced) cursor.expect('}');
    }
    if (cursor.accept('where')) {
      while (!cursor.accept('end')) {
        if (cursor.at('process')) processes.push(this.nested(() => this.process()));
        else if (cursor.peek().kind === 'name') locals.push(...this.declarations());
        else cursor.expected("a declaration or 'end'");
      }
    }
    return { kind: 'block', statements, locals, processes };
  }

  private declarations(): Declaration[] {
    const { cursor } = this;
    const declared: Declaration[] = [];
    while (cursor.peek().kind === 'name' && !cursor.at('end', 'process')) {
      if (!cursor.at(...TYPES) && cursor.peek(1).kind === 'name' && !SIGNAL_KEYWORDS.has(cursor.word(1)))
        cursor.expected("'boolean' or 'event'", 'only the Boolean part of SIGNAL is read');
      const isEvent = cursor.at('event');
      cursor.accept(...TYPES);
      declared.push(
        ...cursor.list(() => ({ name: this.name('a signal'), isEvent, initial: this.initial() })),
      );
      if (!cursor.accept(';')) break;
    }
    return declared;
  }

  private initial(): boolean | undefined {
    const { cursor } = this;
    if (!cursor.accept('init')) return undefined;
    if (!cursor.at('true', 'false')) cursor.expected("'true' or 'false'");
    return cursor.next().text.length === 4;
  }

  private expression(level = 0): Expression {
    const { cursor } = this;
    if (level === LEVELS.length) return this.delayed();
    const { depth } = this;
    const first = cursor.peek();
    if (LEVELS[level].includes(`${cursor.word()}.`)) return this.prefixed(level);
    let left = this.expression(level + 1);
    while (LEVELS[level].includes(cursor.word())) {
      this.deepen();
      const operator = cursor.next().text.toLowerCase();
      const operands = [left, this.expression(level + 1)];
      const initial = operator === 'cell' ? this.initial() : undefined;
      left = { kind: 'operation', operator, operands, initial, span: cursor.spanFrom(first) };
    }
    this.depth = depth;
    return left;
  }

  private prefixed(level: number): Expression {
    const span = this.cursor.next();
    const operands = [this.nested(() => this.expression(level))];
    return { kind: 'operation', operator: `${span.text.toLowerCase()}.`, operands, span };
  }

  private delayed(): Expression {
    const { cursor, depth } = this;
    let operand = this.primary();
    while (cursor.at('$')) {
      const start = cursor.next();
      const length = cursor.peek().kind === 'number' ? Number(cursor.next().text) : 1;
      if (!Number.isInteger(length) || length < 1 || length > MAX_DELAY)
        cursor.fail(cursor.previous, `a delay is from 1 to ${MAX_DELAY}`);
      const [span, initial] = [cursor.spanFrom(start), this.initial()];
      for (let i = 0; i < length; i++, this.deepen())
        operand = { kind: 'operation', operator: '$', operands: [operand], initial, span };
    }
    this.depth = depth;
    return operand;
  }

  private primary(): Expression {
    const { cursor } = this;
    const span = cursor.peek();
    const inner = (): Expression => this.nested(() => this.expression());
    if (cursor.at('true', 'false')) return { kind: 'constant', value: cursor.next().text.length === 4 };
    if (cursor.at('^')) return this.prefixed(LEVELS.length);
    if (cursor.at('not', 'when'))
      return this.prefixed(LEVELS.findIndex(([word]) => word === `${cursor.word()}.`));
    if (cursor.accept('if')) {
      const operands = [inner(), ...['then', 'else'].map((word) => cursor.expect(word) && inner())];
      return { kind: 'operation', operator: 'if', operands, span };
    }
    if (cursor.accept('(')) {
      const enclosed = inner();
      cursor.expect(')');
      return enclosed;
    }
    if (span.kind === 'number') cursor.expected('a signal', 'only the Boolean part of SIGNAL is read');
    const name = this.name('a signal');
    return cursor.at('(') ? { kind: 'call', name, args: cursor.bracketed(inner) } : { kind: 'name', name };
  }

  private name(what: string): Name {
    return SIGNAL_KEYWORDS.has(this.cursor.word()) ? this.cursor.expected(what) : this.cursor.name(what);
  }

  private nested<Result>(parse: () => Result): Result {
    this.deepen();
    const result = parse();
    this.depth--;
    return result;
  }

  private deepen(): void {
    if (++this.depth > MAX_NESTING)
      this.cursor.fail(
        this.cursor.peek(),
        `this nests more than ${MAX_NESTING} deep`,
        'give a part a name of its own',
      );
  }
}
