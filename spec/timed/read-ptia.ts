import { Diagnostics, didYouMean, type Diagnostic } from '../diagnostics.js';
import type { Source, Span } from '../source.js';
import { Cursor, type Name } from '../syntax/cursor.js';
import { allOf, TRUE, type Guard } from './guard.js';
import { factorsOf, type Linear } from './linear.js';
import { CLOCK, edgesFrom, TAU, type Ptia, type PtiaEdge, type Repeat } from './ptia.js';
import { GUARD_KEYWORDS, parseGuard, parseLinear } from './read-guard.js';
import { DECLARATIONS } from './tokens.js';

const INTERNAL = [TAU, 'i', 'τ'];

export interface PtiaFile {
  /** At least one. Several form a network. */
  readonly automata: readonly Ptia[];
  readonly warnings: readonly Diagnostic[];
}

/** `inherited` are parameters that need no declaration here: a claim may use its model's. */
export function readPtia(source: Source, inherited?: Pick<Ptia, 'parameters' | 'counts'>): PtiaFile {
  return new PtiaReader(new Diagnostics(source), inherited).file();
}

/** For a job that takes no network. */
export function readOnePtia(source: Source, inherited?: Pick<Ptia, 'parameters' | 'counts'>): Ptia {
  const [first, second] = readPtia(source, inherited).automata;
  if (second) new Diagnostics(source).fatal(second.span!, 'this file must hold one automaton, not a network');
  return first;
}

interface Block {
  readonly name: Name;
  readonly states: Map<string, number>;
  readonly edges: PtiaEdge[];
  readonly actions: string[];
  initial?: Name;
  accepting?: Name[];
  isBuchi?: boolean;
}

class PtiaReader {
  private readonly cursor: Cursor;
  private readonly blocks: Block[] = [];
  /** Whether each parameter is a count. */
  private readonly declared = new Map<string, boolean>();
  private readonly uses: Name[] = [];
  private readonly assumptions: Guard[] = [];
  /** Checks that wait for all declarations. */
  private readonly deferred: (() => void)[] = [];

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly inherited?: Pick<Ptia, 'parameters' | 'counts'>,
  ) {
    this.cursor = new Cursor(diagnostics);
  }

  file(): PtiaFile {
    const { cursor, diagnostics, declared, inherited } = this;
    while (!cursor.atEnd) {
      const first = cursor.peek();
      try {
        this.statement();
      } catch (error) {
        cursor.recover(error, () => cursor.peek() !== first && this.startsLine);
      }
    }
    diagnostics.stopIfFailed();
    if (this.blocks.length === 0)
      diagnostics.fatal(cursor.peek(), 'this file has no automaton', "start one with 'automaton Name'");
    for (const { text, span } of this.uses) {
      if (declared.has(text)) continue;
      if (inherited?.parameters.includes(text)) declared.set(text, inherited.counts.includes(text));
      else {
        const hint =
          (text.length > 2 && didYouMean(text, declared.keys())) || `declare it: 'parameters ${text}'`;
        diagnostics.error(span, `'${text}' is not a parameter`, hint);
      }
    }
    diagnostics.stopIfFailed();
    for (const check of this.deferred) check();
    const automata = this.blocks.map((block) => this.automaton(block));
    diagnostics.stopIfFailed();
    return { automata, warnings: diagnostics.all };
  }

  private get startsLine(): boolean {
    const { cursor, diagnostics } = this;
    return /[\r\n]/.test(diagnostics.source.text.slice(cursor.previous.end, cursor.peek().start));
  }

  private statement(): void {
    const { cursor } = this;
    if (cursor.accept(';')) return;
    if (cursor.word(1) === '->') return this.edge(this.block());
    const word = cursor.word();
    if (!DECLARATIONS.includes(word)) {
      const hint = didYouMean(word, DECLARATIONS) ?? "an edge reads 'idle -> busy : send [1 <= t <= 2]'";
      cursor.expected('an edge or a declaration', hint);
    }
    if (word === 'automaton') return this.open();
    const block = ['parameters', 'counts', 'assume'].includes(word) ? undefined : this.block();
    const keyword = cursor.next();
    if (word === 'assume') this.assumptions.push(this.guard(false));
    else if (!block) for (const name of this.names('a parameter')) this.declare(name, word === 'counts');
    else if (word === 'actions') block.actions.push(...this.names('an action').map(({ text }) => text));
    else if (word === 'initial') {
      if (block.initial) cursor.fail(keyword, `'${block.name.text}' already has an initial state`);
      block.initial = this.label('a state');
      if (cursor.at(',')) cursor.fail(cursor.peek(), 'an automaton has one initial state');
    } else {
      if (block.accepting && block.isBuchi !== (word === 'recurring'))
        cursor.fail(keyword, "an automaton has 'accepting' or 'recurring' states, not both");
      block.isBuchi = word === 'recurring';
      block.accepting = [...(block.accepting ?? []), ...this.names('a state')];
    }
  }

  private open(): void {
    this.cursor.next();
    if (this.startsLine) this.cursor.fail(this.cursor.previous, 'this automaton needs a name');
    const name = this.cursor.name("the automaton's name");
    if (this.blocks.some((block) => block.name.text === name.text))
      this.diagnostics.error(name.span, `there is already an automaton '${name.text}'`);
    this.blocks.push({ name, states: new Map(), edges: [], actions: [] });
  }

  private block(): Block {
    const hint = "put 'automaton Name' before it";
    return this.blocks.at(-1) ?? this.diagnostics.fatal(this.cursor.peek(), 'this is in no automaton', hint);
  }

  /** A list may be empty. */
  private names(what: string): Name[] {
    const { cursor } = this;
    if (cursor.atEnd || this.startsLine) return [];
    const names = cursor.list(() => (what === 'a state' ? this.label(what) : cursor.name(what)));
    const isNext =
      cursor.atEnd || this.startsLine || cursor.at(';', ...DECLARATIONS) || cursor.word(1) === '->';
    return isNext ? names : cursor.expected("',' or the end of the line");
  }

  /** A state may be a number. */
  private label(what: string): Name {
    if (this.cursor.peek().kind !== 'number') return this.cursor.name(what);
    const token = this.cursor.next();
    return { text: token.text, span: token };
  }

  private declare({ text, span }: Name, isCount: boolean): void {
    if (text === CLOCK) this.diagnostics.error(span, `'${CLOCK}' is the clock, so it cannot be a parameter`);
    else if (GUARD_KEYWORDS.has(text.toLowerCase()))
      this.diagnostics.error(span, `'${text}' is a word of guards, so it cannot be a parameter`);
    else
      this.declared.set(
        text,
        isCount || !!this.declared.get(text) || !!this.inherited?.counts.includes(text),
      );
  }

  private edge(block: Block): void {
    const { cursor } = this;
    const first = cursor.peek();
    const from = stateIn(block, this.label('a state'));
    cursor.next();
    const to = stateIn(block, this.label('a state'));
    cursor.expect(':', "an edge reads 'idle -> busy : send [1 <= t <= 2]'");
    if (cursor.word(1) === '->')
      cursor.fail(cursor.previous, "an action must follow ':'", "'tau' is internal");
    const { text } = cursor.name('an action');
    const action = INTERNAL.includes(text) ? TAU : text;
    let guard = TRUE;
    if (cursor.accept('[')) {
      guard = this.guard(true);
      cursor.expect(']');
    }
    const repeat = cursor.at('repeat') && cursor.word(1) !== '->' ? this.repeat() : undefined;
    const span = cursor.spanFrom(first);
    if (repeat && (from !== to || action !== TAU))
      this.diagnostics.error(span, "only a 'tau' edge from a state to itself can repeat");
    block.edges.push({ from, to, action, guard, ...(repeat && { repeat }), span });
  }

  private repeat(): Repeat {
    const { cursor } = this;
    cursor.next();
    const isExact = !cursor.accept('<=');
    const first = cursor.peek();
    const rounds = parseLinear(cursor, { onVariable: (name) => this.use(name, false) });
    const span = cursor.spanFrom(first);
    this.deferred.push(() => {
      const real = rounds.variables.find((name) => !this.declared.get(name));
      if (real) this.diagnostics.error(span, `'${real}' is not a count`, `declare it with 'counts ${real}'`);
      if ([rounds.constant, ...rounds.terms.values()].some((value) => !value.isInteger || value.sign < 0))
        this.diagnostics.error(span, 'rounds are a sum of counts and whole numbers, none negative');
    });
    return { rounds, isExact };
  }

  private use(name: Name, hasClock: boolean): void {
    if (name.text !== CLOCK) this.uses.push(name);
    else if (!hasClock)
      this.diagnostics.error(name.span, `only an edge's guard can read the clock '${CLOCK}'`);
  }

  private guard(hasClock: boolean): Guard {
    const first = this.cursor.peek();
    const guard = parseGuard(this.cursor, { onVariable: (name) => this.use(name, hasClock), products: true });
    const span = this.cursor.spanFrom(first);
    this.deferred.push(() => this.restrict(guard, span));
    return guard;
  }

  /** With values for the counts a guard must be linear, and with values for all parameters a union of intervals. */
  private restrict(guard: Guard, span: Span): void {
    const refuse = (message: string, hint?: string): void => this.diagnostics.error(span, message, hint);
    const linear = ({ terms }: Linear): void => {
      for (const factors of [...terms.keys()].map(factorsOf))
        if (
          factors.length > 1 &&
          (factors.includes(CLOCK) || factors.filter((f) => !this.declared.get(f))[1])
        )
          refuse(
            `'${factors.join('*')}' is not linear`,
            "multiply a parameter by a number, or by a whole number that 'counts' declares",
          );
    };
    if (guard.kind === 'compare') [guard.left, guard.right].forEach(linear);
    else if (guard.kind === 'congruent') {
      if (guard.value.variables.includes(CLOCK)) refuse('a guard cannot take a remainder of the clock');
      linear(guard.value);
    } else if ('operands' in guard) for (const operand of guard.operands) this.restrict(operand, span);
    else if (guard.kind === 'not') this.restrict(guard.operand, span);
    else refuse(`an automaton's guard cannot use '${guard.kind}'`);
  }

  private automaton(block: Block): Ptia {
    const { diagnostics, declared } = this;
    const { name, edges, states, isBuchi } = block;
    if (!block.initial)
      diagnostics.error(name.span, `'${name.text}' has no initial state`, "add a line 'initial STATE'");
    // A misspelt state here would make every claim hold.
    const known = ({ text, span }: Name): number => {
      if (!states.has(text))
        diagnostics.error(span, `no edge has the state '${text}'`, didYouMean(text, states.keys()));
      return states.get(text) ?? 0;
    };
    if (block.initial && edges.length === 0) stateIn(block, block.initial);
    const initial = block.initial ? known(block.initial) : 0;
    const accepting = block.accepting && [...new Set(block.accepting.map(known))];
    const actions = block.actions.filter((action) => !INTERNAL.includes(action));
    const automaton: Ptia = {
      name: name.text,
      parameters: [...declared.keys()],
      counts: [...declared.keys()].filter((parameter) => declared.get(parameter)),
      assumption: allOf(this.assumptions),
      states: [...states.keys()],
      initial,
      ...(accepting && { accepting }),
      ...(isBuchi && { isBuchi }),
      ...(actions.length > 0 && { actions }),
      edges,
      source: diagnostics.source,
      span: name.span,
    };
    if (!diagnostics.failed) this.warnOfUnreachable(automaton);
    return automaton;
  }

  private warnOfUnreachable(automaton: Ptia): void {
    const leaving = edgesFrom(automaton);
    const reached = new Set([automaton.initial]);
    for (const state of reached) for (const { to } of leaving[state]) reached.add(to);
    leaving.forEach(([edge], state) => {
      if (edge && !reached.has(state))
        this.diagnostics.warning(edge.span!, `no path leads to the state '${automaton.states[state]}'`);
    });
  }
}

function stateIn({ states }: Block, { text }: Name): number {
  if (!states.has(text)) states.set(text, states.size);
  return states.get(text)!;
}
