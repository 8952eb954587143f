// `.ilts` files: automata with polynomials for labels, systems of polynomial equations, and their compositions.
import { didYouMean, InputError, type Diagnostics } from '../diagnostics.js';
import { count } from '../words.js';
import { Cursor, type Name } from '../syntax/cursor.js';
import { MAX_NESTING, ProgramBuilder } from './builder.js';
import {
  both,
  constant,
  difference,
  negated,
  product,
  square,
  sum,
  type Polynomial,
  type Program,
  type Variable,
} from './program.js';
import { tokenizeIlts } from './tokens.js';

type Scope = ReadonlyMap<string, Polynomial>;
/** What has been read, waiting for the names that an instance gives it. */
type Open<Result> = (scope: Scope) => Result;

interface Definition {
  readonly name: Name;
  readonly signals: readonly string[];
  readonly expand: Open<void>;
}

/** The first definition, or the one that `top` names. */
export function readIlts(diagnostics: Diagnostics, top?: string): Program {
  const cursor = new Cursor(diagnostics, undefined, tokenizeIlts);
  const builder = new ProgramBuilder(diagnostics);
  const reader = new IltsReader(cursor, builder);
  const written: Definition[] = [];
  try {
    do written.push(reader.definition());
    while (!cursor.atEnd);
  } catch (error) {
    cursor.recover(error, () => false);
  }
  diagnostics.stopIfFailed();
  const definitions = (reader.definitions = builder.distinct(written));
  const main = top === undefined ? written[0] : definitions.get(top);
  if (!main)
    throw InputError.of(`--top: nothing here is called '${top}'`, didYouMean(top!, definitions.keys()));
  const signals = main.signals.map((name): Variable => ({ kind: 'variable', name }));
  builder.instantiate(main, main.name, () =>
    main.expand(new Map(signals.map((signal) => [signal.name, signal]))),
  );
  return builder.finish({ name: main.name.text, signals });
}

class IltsReader {
  definitions: ReadonlyMap<string, Definition> = new Map();
  private depth = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly builder: ProgramBuilder,
  ) {}

  definition(): Definition {
    const { cursor } = this;
    const kind = cursor.word();
    if (!cursor.accept('automaton', 'system', 'compose'))
      cursor.expected("'automaton', 'system' or 'compose'");
    const name = this.name(`the name of the ${kind === 'compose' ? 'composition' : kind}`);
    const signals = [
      ...this.builder.distinct(cursor.bracketed(() => ({ name: this.name('a signal') }))).keys(),
    ];
    const expand =
      kind === 'automaton' ? this.automaton(name) : kind === 'system' ? this.system() : this.composition();
    cursor.expect('end');
    return { name, signals, expand };
  }

  private automaton(name: Name): Open<void> {
    const { cursor } = this;
    const states = new Map<string, number>();
    const state = (): number => {
      const { text } = cursor.peek().kind === 'number' ? cursor.next() : this.name('a state');
      return states.get(text) ?? states.set(text, states.size).size - 1;
    };
    cursor.expect('initial', "an automaton begins with 'initial idle;'");
    state();
    cursor.expect(';');
    const edges: { from: number; to: number; label: Open<Polynomial> }[] = [];
    while (!cursor.at('end')) {
      const from = state();
      cursor.expect('->', "an edge reads 'idle -> busy : a = 1;'");
      const to = state();
      cursor.expect(':');
      edges.push({ from, to, label: this.equations() });
    }
    return (scope) =>
      this.builder.automata.push({
        name: name.text,
        states: [...states.keys()],
        edges: edges.map((edge) => ({ ...edge, label: edge.label(scope) })),
      });
  }

  private system(): Open<void> {
    const { cursor, builder } = this;
    const memories: { name: Name; initial: 1 | -1 }[] = [];
    while (cursor.accept('state')) {
      cursor.list(() => {
        const name = this.name('a state variable');
        cursor.expect('=', "a state variable reads 'state x = true;'");
        const word = `${cursor.accept('-') ? '-' : ''}${cursor.word()}`;
        if (!['true', 'false', '1', '-1'].includes(word))
          cursor.expected("'true' or 'false'", 'a state variable is never 0');
        cursor.next();
        memories.push({ name, initial: word === 'true' || word === '1' ? 1 : -1 });
      });
      cursor.expect(';');
    }
    const equations: Open<Polynomial>[] = [];
    while (!cursor.at('end')) equations.push(this.equations());
    return (outer) => {
      const scope = new Map(outer);
      for (const { name, initial } of builder.distinct(memories).values()) {
        if (outer.has(name.text)) cursor.diagnostics.error(name.span, `'${name.text}' is a signal already`);
        const variable = builder.memory(name.text, initial);
        scope.set(name.text, variable).set(`${name.text}'`, { kind: 'next', variable });
      }
      for (const equation of equations) builder.equations.push(equation(scope));
    };
  }

  /** Instances with bars between them. */
  private composition(): Open<void> {
    const parts = [this.instance()];
    while (this.cursor.accept('|')) parts.push(this.instance());
    return (scope) => parts.forEach((part) => part(scope));
  }

  private instance(): Open<void> {
    const { cursor, builder } = this;
    const inner = cursor.at('(') ? this.enclosed(() => this.composition()) : this.use();
    const hidden: Name[] = [];
    while (cursor.accept('\\')) {
      cursor.expect('{', "hiding reads '\\ {a, b}'");
      hidden.push(...cursor.list(() => this.name('a signal to hide')));
      cursor.expect('}');
    }
    return (scope) =>
      inner(new Map([...scope, ...hidden.map(({ text }) => [text, builder.local(text)] as const)]));
  }

  /** Without a list of signals, it keeps the names that its definition gave them. */
  private use(): Open<void> {
    const { cursor, builder } = this;
    const name = this.name('an automaton or a system');
    const given = cursor.at('(') ? cursor.bracketed(() => this.name('a signal')) : undefined;
    return (scope) => {
      const definition = builder.find(this.definitions, name, 'automaton or system');
      const { signals } = definition;
      const actual = given ?? signals.map((text) => ({ text, span: name.span }));
      if (actual.length !== signals.length)
        cursor.diagnostics.fatal(name.span, `'${name.text}' has ${count(signals.length, 'signal')}`);
      const inner = new Map(signals.map((formal, i) => [formal, builder.find(scope, actual[i], 'signal')]));
      builder.instantiate(definition, name, () => definition.expand(inner));
    };
  }

  /** Equations with commas between them, up to a semicolon. A polynomial alone is one with 0. */
  private equations(): Open<Polynomial> {
    const { cursor } = this;
    const all = cursor.list((): Open<Polynomial> => {
      const [left, right] = [this.sum(), cursor.accept('=') && this.sum()];
      return right ? (scope) => difference(left(scope), right(scope)) : left;
    });
    if (!cursor.accept(';')) cursor.expected("an operator or ';'", "a product reads 'a * b'");
    return (scope) => all.map((equation) => equation(scope)).reduce(both);
  }

  private sum(): Open<Polynomial> {
    const terms = [this.term()];
    while (this.cursor.at('+', '-')) terms.push(this.term());
    return (scope) => sum(...terms.map((term) => term(scope)));
  }

  private term(): Open<Polynomial> {
    this.cursor.accept('+');
    const factors = [this.factor()];
    while (this.cursor.accept('*')) factors.push(this.factor());
    return (scope) => product(...factors.map((factor) => factor(scope)));
  }

  private factor(): Open<Polynomial> {
    const { cursor } = this;
    let isNegative = false;
    while (cursor.accept('-')) isNegative = !isNegative;
    const base = this.atom();
    const power = cursor.accept('²') ? 2n : cursor.accept('^') ? this.number() : 1n;
    // In Z/3Z a cube is the number itself.
    const raised = (p: Polynomial): Polynomial => (power === 0n ? constant(1) : power % 2n ? p : square(p));
    return (scope) => (isNegative ? negated(raised(base(scope))) : raised(base(scope)));
  }

  private atom(): Open<Polynomial> {
    const { cursor } = this;
    if (cursor.at('(')) return this.enclosed(() => this.sum());
    if (cursor.peek().kind === 'number' || cursor.at('true', 'false')) {
      const value = cursor.accept('true') ? 1 : cursor.accept('false') ? -1 : Number(this.number() % 3n);
      return () => constant(value);
    }
    const name = this.name('a signal or a number', true);
    return (scope) => this.builder.find(scope, name, 'signal or state variable');
  }

  private number(): bigint {
    return /^\d+$/.test(this.cursor.word())
      ? BigInt(this.cursor.next().text)
      : this.cursor.expected('a whole number');
  }

  private enclosed<Result>(parse: () => Result): Result {
    const { cursor } = this;
    if (++this.depth > MAX_NESTING) cursor.fail(cursor.peek(), `this nests more than ${MAX_NESTING} deep`);
    cursor.next();
    const result = parse();
    cursor.expect(')');
    this.depth--;
    return result;
  }

  private name(what: string, mayBeNext = false): Name {
    const word = this.cursor.word();
    const isRefused = word === 'end' || (word.endsWith("'") && !mayBeNext);
    return isRefused ? this.cursor.expected(what) : this.cursor.name(what);
  }
}
