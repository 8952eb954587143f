import type { Span } from '../../source.js';
import type { Cursor, Name } from '../../syntax/cursor.js';
import { substituteIn, TRUE, type Guard } from '../guard.js';
import { Linear } from '../linear.js';
import { parseGuard, parseLinear } from '../read-guard.js';
import { INTERNAL, NOW, partsOf, type Behaviour, type Prefix, type Process } from './syntax.js';
import { BEHAVIOUR_KEYWORDS } from './tokens.js';

/** Later stages recurse over behaviours. */
const MAX_DEPTH = 400;
const SHARED_TYPES = ['time', 'real', 'int', 'nat'];

export interface ParsedFile {
  readonly top?: Behaviour;
  readonly processes: readonly Process[];
  /** The uses of names that nothing binds. */
  readonly free: readonly Name[];
  readonly recorded: readonly Name[];
}

interface Binding {
  readonly name: Name;
  isUsed: boolean;
}

export function parseLotosT(cursor: Cursor): ParsedFile {
  return new Parser(cursor).file();
}

/** The names that a guard sets equal to the time, written `x = t`. */
function recordedIn(guard: Guard): string[] {
  if ('operands' in guard) return guard.operands.flatMap(recordedIn);
  if ('names' in guard) return recordedIn(guard.operand).filter((name) => !guard.names.includes(name));
  if (guard.kind !== 'compare' || guard.operator !== '=' || String(guard.right) !== NOW) return [];
  return guard.left.variables.filter((name) => name !== NOW && name === String(guard.left));
}

class Parser {
  private readonly processes: Process[] = [];
  private readonly free: Name[] = [];
  private readonly recorded: Name[] = [];
  private readonly heights = new Map<Behaviour, number>();
  private scope: Binding[] = [];
  private depth = 0;

  constructor(private readonly cursor: Cursor) {}

  file(): ParsedFile {
    const { cursor, processes, free, recorded } = this;
    let top: Behaviour | undefined;
    this.recovering(() => {
      if (cursor.accept('specification')) {
        this.name('the name of the specification');
        this.heading();
        if (!cursor.accept('behaviour', 'behavior')) cursor.expected("'behaviour'");
      }
      if (!this.atDefinition()) top = this.behaviour();
    });
    while (!cursor.atEnd)
      this.recovering(() => {
        if (cursor.accept('where', 'endproc', 'endspec')) return;
        if (this.atDefinition()) return this.definition();
        // After the definitions, only a keyword, or a call on a new line, tells the top behaviour from a slip.
        if (top || !(cursor.accept('behaviour', 'behavior', 'in') || this.isAfterDefinition()))
          cursor.expected("an operator such as '[]', a process definition or the end");
        top = this.behaviour();
      });
    return { top, processes, free, recorded };
  }

  private isAfterDefinition(): boolean {
    const { cursor } = this;
    const lineOf = ({ start }: Span): number => cursor.diagnostics.source.position(start).line;
    if (this.processes.length === 0) return false;
    if (cursor.previous.text.toLowerCase() === 'endproc') return true;
    const isCall = this.processes.some(({ name }) => name.text === cursor.peek().text);
    return isCall && lineOf(cursor.peek()) > lineOf(cursor.previous);
  }

  private recovering(parse: () => void): void {
    const { cursor } = this;
    const first = cursor.peek();
    [this.scope, this.depth] = [[], 0];
    try {
      parse();
    } catch (error) {
      cursor.recover(error, () => cursor.peek() !== first && cursor.at('process', 'where'));
    }
  }

  /** The place after the brackets that open `ahead` tokens on, or `ahead` itself if none do. */
  private past(ahead: number, open: string, close: string): number {
    const { cursor } = this;
    if (cursor.word(ahead) !== open) return ahead;
    while (![close, ';', ''].includes(cursor.word(ahead))) ahead++;
    return ahead + 1;
  }

  private atDefinition(): boolean {
    const { cursor } = this;
    if (cursor.at('process')) return true;
    const after = this.past(this.past(1, '[', ']'), '(', ')');
    return cursor.peek().kind === 'name' && [':=', '=', ':'].includes(cursor.word(after));
  }

  private definition(): void {
    const { cursor } = this;
    cursor.accept('process');
    const name = this.name('the name of a process');
    const { gates, formals } = this.heading();
    if (!cursor.accept('=')) cursor.expect(':=');
    this.scope = formals.map((formal) => ({ name: formal, isUsed: true }));
    this.processes.push({ name, gates, formals, body: this.behaviour() });
  }

  private heading(): Pick<Process, 'gates' | 'formals'> {
    const { cursor } = this;
    const gates = cursor.at('[') ? this.bracketedGates() : [];
    const formals = cursor.at('(') ? cursor.bracketed(() => this.formal()) : [];
    for (const names of [gates, formals])
      for (const [index, { text, span }] of names.entries())
        if (names.findIndex((other) => other.text === text) < index)
          cursor.diagnostics.error(span, `'${text}' is listed twice`);
    if (cursor.accept(':') && !cursor.accept('exit', 'noexit')) cursor.expected("'exit' or 'noexit'");
    return { gates: gates.map(({ text }) => text), formals };
  }

  private formal(): Name {
    const { cursor } = this;
    const name = this.name('a variable');
    if (name.text === NOW) cursor.fail(name.span, "'t' is the time of an action", 'choose another name');
    if (cursor.accept(':') && !cursor.accept(...SHARED_TYPES))
      cursor.expected("'time'", 'every value in LOTOS/T is a time, so the type can be left out');
    return name;
  }

  private name(what: string): Name {
    if (BEHAVIOUR_KEYWORDS.has(this.cursor.word())) this.cursor.expected(what);
    return this.cursor.name(what);
  }

  private gates(): Name[] {
    return this.cursor.list(() => {
      const gate = this.name('a gate');
      if (gate.text === INTERNAL) this.cursor.fail(gate.span, "'i' is the internal action, not a gate");
      return gate;
    });
  }

  private bracketedGates(): Name[] {
    this.cursor.expect('[');
    const gates = this.gates();
    if (!this.cursor.accept(']'))
      this.cursor.expected("',' or ']'", "if this is an action, put ';' and what follows after its ']'");
    return gates;
  }

  private behaviour(): Behaviour {
    const disabling = (): Behaviour => this.chain('disable', '[>', () => this.parallel());
    return this.chain('enable', '>>', disabling);
  }

  private chain(kind: 'choice' | 'disable' | 'enable', symbol: string, operand: () => Behaviour): Behaviour {
    const { cursor } = this;
    const first = cursor.peek();
    let left = operand();
    while (cursor.accept(symbol)) {
      if (cursor.at('accept') && cursor.peek(1).kind === 'name')
        cursor.fail(
          cursor.peek(),
          "LOTOS/T passes no values through '>>'",
          'pass times to a process instead',
        );
      left = this.made({ kind, left, right: operand(), span: cursor.spanFrom(first) });
    }
    return left;
  }

  private parallel(): Behaviour {
    const { cursor } = this;
    const first = cursor.peek();
    const operand = (): Behaviour => this.chain('choice', '[]', () => this.unary());
    let left = operand();
    while (cursor.at('|||', '||', '|')) {
      const symbol = cursor.next().text;
      let gates: string[] | 'all' = symbol === '||' ? 'all' : [];
      if (symbol === '|') {
        if (!cursor.accept('[]')) gates = this.bracketedGates().map(({ text }) => text);
        cursor.expect('|', "write 'A |[g, h]| B'");
      }
      left = this.made({ kind: 'parallel', gates, left, right: operand(), span: cursor.spanFrom(first) });
    }
    return left;
  }

  private unary(): Behaviour {
    if (++this.depth > MAX_DEPTH) this.tooDeep(this.cursor.peek());
    const behaviour = this.primary();
    this.depth--;
    return this.made(behaviour);
  }

  private primary(): Behaviour {
    const { cursor } = this;
    const span = cursor.peek();
    if (cursor.accept('stop')) return { kind: 'stop', span };
    if (cursor.accept('exit')) {
      if (cursor.at('(', '[')) cursor.fail(cursor.peek(), "'exit' takes no values and no guard in LOTOS/T");
      return { kind: 'exit', span };
    }
    if (cursor.accept('(')) {
      const inner = this.behaviour();
      cursor.expect(')');
      return inner;
    }
    if (cursor.accept('hide')) {
      const gates = this.gates().map(({ text }) => text);
      cursor.expect('in');
      return { kind: 'hide', gates, next: this.behaviour(), span };
    }
    if (cursor.at('[')) return this.when();
    const name = this.name("an action, a process, 'stop' or 'exit'");
    if (cursor.at('!', '?'))
      cursor.fail(cursor.peek(), 'LOTOS/T actions carry no data', `write '${name.text}[t <= 5]; …'`);
    const isPrefix = cursor.word(this.past(0, '[', ']')) === ';' || (cursor.at('[') && !this.atGates());
    return isPrefix ? this.prefix(name) : this.call(name);
  }

  private atGates(): boolean {
    return this.cursor.peek(1).kind === 'name' && [',', ']'].includes(this.cursor.word(2));
  }

  private guard(): { guard: Guard; uses: Name[] } {
    const uses: Name[] = [];
    this.cursor.expect('[');
    const guard = parseGuard(this.cursor, { onVariable: (name) => uses.push(name) });
    this.cursor.expect(']');
    return { guard, uses };
  }

  private when(): Behaviour {
    const { cursor } = this;
    const first = cursor.peek();
    const { guard, uses } = this.guard();
    const span = cursor.spanFrom(first);
    const time = uses.find(({ text }) => text === NOW);
    if (time) cursor.fail(time.span, "only an action has a time 't'", "write 'a[t <= 5]; …'");
    for (const name of uses) this.use(name);
    cursor.expect('->');
    return { kind: 'when', guard, next: this.unary(), span };
  }

  private prefix(gate: Name): Prefix & { span: Span } {
    const { cursor } = this;
    const written = cursor.at('[') ? this.guard() : { guard: TRUE, uses: [] };
    const span = cursor.spanFrom(gate.span);
    cursor.expect(';', "an action is followed by what comes next, as in 'a[t <= 5]; stop'");
    const names = [...new Set(recordedIn(written.guard))];
    for (const name of written.uses) if (!names.includes(name.text)) this.use(name);
    const bindings = names.map((text) => {
      const uses = written.uses.filter((use) => use.text === text);
      const isKnown = this.scope.some(({ name }) => name.text === text);
      if (isKnown) this.warnOfRecord(uses[0], `'${text} = t' gives '${text}' a new value`);
      return { name: uses[0], isUsed: uses.length > 1, isKnown };
    });
    this.scope.push(...bindings);
    const next = this.unary();
    this.scope.length -= bindings.length;
    for (const { name, isUsed } of bindings.filter(({ isKnown }) => !isKnown))
      if (isUsed) this.recorded.push(name);
      else this.warnOfRecord(name, `'${name.text} = t' records a time that nothing uses`);
    const guard = substituteIn(written.guard, new Map(names.map((name) => [name, Linear.of(NOW)])));
    return { kind: 'prefix', gate: gate.text, guard, records: bindings.map(({ name }) => name), next, span };
  }

  private warnOfRecord({ text, span }: Name, message: string): void {
    this.cursor.diagnostics.warning(span, message, `to compare the time with '${text}', write 't = ${text}'`);
  }

  private call(process: Name): Behaviour {
    const { cursor } = this;
    const gates = cursor.at('[') ? this.bracketedGates().map(({ text }) => text) : undefined;
    const value = (): Linear => parseLinear(cursor, { onVariable: (name) => this.use(name) });
    const values = cursor.at('(') ? cursor.bracketed(value) : [];
    return { kind: 'call', process, gates, values, span: cursor.spanFrom(process.span) };
  }

  private use(name: Name): void {
    const binding = this.scope.findLast((bound) => bound.name.text === name.text);
    if (binding) binding.isUsed = true;
    else if (name.text !== NOW) this.free.push(name);
  }

  private made(behaviour: Behaviour): Behaviour {
    const height = 1 + Math.max(0, ...partsOf(behaviour).map((part) => this.heights.get(part)!));
    if (height > MAX_DEPTH) this.tooDeep(this.cursor.previous);
    this.heights.set(behaviour, height);
    return behaviour;
  }

  private tooDeep(span: Span): never {
    const message = `this behaviour is nested more than ${MAX_DEPTH} deep`;
    return this.cursor.diagnostics.fatal(span, message, 'split it into processes');
  }
}
