// From a `.sync` text to a program and its properties, with every family expanded.
import { didYouMean, InputError, type Diagnostics } from '../diagnostics.js';
import { withCommas } from '../words.js';
import { Directory, nearest } from './directory.js';
import { Expansion, type Constant, type Scope } from './expansion.js';
import type { Property } from './formula.js';
import { warnOfLonelyMoves } from './lint.js';
import { parseProgram } from './parse.js';
import {
  moveOf,
  rising,
  type Automaton,
  type Condition,
  type Literal,
  type LocalState,
  type Move,
  type Program,
} from './program.js';
import { readFormula } from './read-formula.js';
import type { AutomatonSyntax, ConstantSyntax, MoveSyntax, ProgramSyntax, Reference } from './syntax.js';

export interface SyncFile {
  readonly program: Program;
  readonly properties: readonly Property[];
}

/** An automaton whose moves wait until all the others are known. */
interface Member extends Omit<Automaton, 'moves'> {
  readonly syntax: AutomatonSyntax;
  readonly scope: Scope;
  readonly numbers: ReadonlyMap<string, number>;
}

const MAX_AUTOMATA = 10_000;

/** `parameters` holds the texts that replace the values after `param`. Throws an `InputError`. */
export function readSync(
  diagnostics: Diagnostics,
  parameters: ReadonlyMap<string, string> = new Map(),
): SyncFile {
  const syntax = parseProgram(diagnostics);
  const declared = syntax.constants.flatMap(({ name, isParameter }) => (isParameter ? name.text : []));
  for (const name of parameters.keys())
    if (!declared.includes(name))
      throw InputError.of(`--param: the program has no parameter '${name}'`, didYouMean(name, declared));
  const file = new Reader(diagnostics, parameters).read(syntax);
  warnOfLonelyMoves(file.program, diagnostics);
  return file;
}

function parameterValue(name: string, text: string, usual: Constant): Constant {
  if (typeof usual === 'boolean' && /^(true|false)$/i.test(text)) return text.length === 4;
  if (typeof usual === 'number' && /^-?\d{1,15}$/.test(text)) return Number(text);
  const kind = typeof usual === 'number' ? 'a whole number' : 'true or false';
  throw InputError.of(`--param ${name} must be ${kind}, not '${text}'`);
}

class Reader extends Expansion {
  constructor(
    diagnostics: Diagnostics,
    private readonly parameters: ReadonlyMap<string, string>,
  ) {
    super(diagnostics);
  }

  read(syntax: ProgramSyntax): SyncFile {
    const { diagnostics } = this;
    let scope: Scope = new Map();
    this.attempt(syntax, () => (scope = this.define(syntax.constants, scope)));
    diagnostics.stopIfFailed();

    const members = this.members(syntax.automata, scope);
    diagnostics.stopIfFailed();
    if (members.length === 0)
      diagnostics.fatal(
        syntax.automata[0]?.name.span ?? { start: 0, end: 0 },
        'the program has no automaton',
        syntax.automata.length > 0
          ? 'its ranges are empty'
          : "write one as 'automaton P states a initial a a -> a end'",
      );

    const directory = new Directory(members, this);
    const rules = new Map(syntax.automata.flatMap(({ moves }) => moves).map((move, rule) => [move, rule]));
    const program = members.map((member, component): Automaton => {
      const { name, states, propositions, initial, span } = member;
      const moves = member.syntax.moves.flatMap((move) =>
        this.moves(move, rules.get(move)!, member, component, directory),
      );
      return { name, states, propositions, initial, moves, span };
    });
    const properties = this.properties(syntax, scope, directory);
    diagnostics.stopIfFailed();
    return { program, properties };
  }

  private define(constants: readonly ConstantSyntax[], outer: Scope): Scope {
    const scope = new Map(outer);
    for (const { name, value, isParameter } of constants) {
      if (scope.has(name.text))
        this.fail(name.span, `'${name.text}' already has a value`, 'choose another name');
      const usual = this.value(value, scope);
      const given = isParameter ? this.parameters.get(name.text) : undefined;
      scope.set(name.text, given === undefined ? usual : parameterValue(name.text, given, usual));
    }
    return scope;
  }

  private fresh(
    reference: Reference,
    scope: Scope,
    taken: { has(name: string): boolean },
    noun: string,
  ): string {
    const name = this.name(reference, scope);
    this.spend(reference.span);
    if (taken.has(name))
      this.fail(
        reference.span,
        `there is already ${noun} ${name}`,
        `in a family, give each its index, as in '${reference.name.text}[i]'`,
      );
    return name;
  }

  private members(automata: readonly AutomatonSyntax[], outer: Scope): Member[] {
    const members = new Map<string, Member>();
    for (const syntax of automata) {
      const add = (scope: Scope): void => {
        const name = this.fresh(syntax.name, scope, members, 'an automaton');
        if (members.size === MAX_AUTOMATA)
          this.fail(syntax.name.span, `a program has at most ${withCommas(MAX_AUTOMATA)} automata`);
        members.set(name, this.member(name, syntax, this.define(syntax.constants, scope)));
      };
      this.attempt(syntax, () => this.repeat(syntax.repetition, outer, add));
    }
    return [...members.values()];
  }

  private member(name: string, syntax: AutomatonSyntax, scope: Scope): Member {
    const states: LocalState[] = [];
    const numbers = new Map<string, number>();
    const propositions = new Set<string>();
    for (const { items, repetition } of syntax.states) {
      this.repeat(repetition, scope, (inner) => {
        for (const item of items) {
          const own = this.fresh(item.name, inner, numbers, 'a state');
          const held = new Set([own]);
          propositions.add(own);
          for (const proposition of item.propositions) {
            const text = this.name(proposition.name, inner);
            this.spend(proposition.name.span);
            propositions.add(text);
            this.repeat(proposition.repetition, inner, () => held.add(text));
          }
          numbers.set(own, states.push({ name: own, propositions: held }) - 1);
        }
      });
    }
    for (const state of states) {
      const other = [...state.propositions].find((text) => text !== state.name && numbers.has(text));
      if (other !== undefined)
        this.fail(
          syntax.name.span,
          `in ${name}, '${other}' is both a state and a proposition of '${state.name}'`,
          'rename one',
        );
    }
    const initial: number[] = [];
    for (const { items, repetition } of syntax.initial)
      this.repeat(repetition, scope, (inner) =>
        items.forEach((item) => initial.push(this.state({ name, numbers }, item, inner))),
      );
    if (initial.length === 0)
      this.fail(
        syntax.name.span,
        `${name} has no initial state`,
        `add 'initial ${states[0]?.name ?? 'idle'}'`,
      );
    return {
      name,
      states,
      propositions,
      initial: rising(initial),
      span: syntax.name.span,
      syntax,
      scope,
      numbers,
    };
  }

  private state(
    { name, numbers }: Pick<Member, 'name' | 'numbers'>,
    reference: Reference,
    scope: Scope,
  ): number {
    const state = this.name(reference, scope);
    return (
      numbers.get(state) ??
      this.fail(
        reference.span,
        `${name} has no state '${state}'`,
        nearest(state, numbers.keys()) ?? "declare it after 'states'",
      )
    );
  }

  private moves(
    syntax: MoveSyntax,
    rule: number,
    member: Member,
    component: number,
    directory: Directory,
  ): Move[] {
    const moves: Move[] = [];
    const { span } = syntax;
    const add = (scope: Scope): void => {
      const sources = syntax.sources.map((source) => this.state(member, source, scope));
      const to = this.state(member, syntax.target, scope);
      const conditions = this.conditions(syntax, scope, member, component, directory);
      const values = syntax.event?.values.map((value) => ` !${this.value(value, scope)}`);
      const event = syntax.event && syntax.event.gate.text + values!.join('');
      this.spend(span, sources.length);
      for (const from of sources) moves.push(moveOf({ component, from, to, conditions, event, rule, span }));
    };
    this.attempt(syntax, () => this.repeat(syntax.repetition, member.scope, add));
    return moves;
  }

  /** Several conditions on one partner must all be met. */
  private conditions(
    move: MoveSyntax,
    outer: Scope,
    member: Member,
    component: number,
    directory: Directory,
  ): Condition[] {
    const wanted = new Map<number, { before: Literal[]; after: Literal[] }>();
    for (const syntax of move.conditions) {
      this.repeat(syntax.repetition, outer, (scope) => {
        const [first] = [...syntax.before, ...syntax.after];
        if (!syntax.partner && !first)
          this.fail(
            syntax.span,
            'this condition does not tell who the partner is',
            "name it, as in 'with Bus'",
          );
        const partner = syntax.partner
          ? directory.automaton(syntax.partner, scope)
          : directory.owner(first.proposition, scope, (owner, name) => `${owner}(${name} : true)`);
        if (partner === component) this.fail(syntax.span, `${member.name} cannot be its own partner`);
        if (!wanted.has(partner)) wanted.set(partner, { before: [], after: [] });
        for (const side of ['before', 'after'] as const)
          for (const literal of syntax[side])
            wanted.get(partner)![side].push(directory.literal(partner, literal, scope));
      });
    }
    return rising(wanted.keys()).map((partner) => ({
      partner,
      before: directory.guard(partner, wanted.get(partner)!.before, move.span),
      after: directory.guard(partner, wanted.get(partner)!.after, move.span),
    }));
  }

  private properties({ properties }: ProgramSyntax, outer: Scope, directory: Directory): Property[] {
    const found = new Map<string, Property>();
    for (const syntax of properties) {
      const { span, name: family } = syntax.name;
      const before = found.size;
      this.attempt(syntax, () => {
        this.repeat(syntax.repetition, outer, (scope) => {
          const name = this.fresh(syntax.name, scope, found, 'a property');
          const formula = readFormula(syntax.formula, scope, directory, this);
          found.set(name, { name, family: family.text, formula, span });
        });
        if (found.size === before)
          this.diagnostics.warning(span, 'this property has no instance, so it is not checked');
      });
    }
    return [...found.values()];
  }
}
