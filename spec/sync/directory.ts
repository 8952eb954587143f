// Finds the automata and the propositions that conditions and formulas name.
import { didYouMean } from '../diagnostics.js';
import type { Span } from '../source.js';
import type { Expansion, Scope } from './expansion.js';
import type { Automaton, Guard, Literal } from './program.js';
import type { LiteralSyntax, Reference } from './syntax.js';

/** A guard is a byte for each state. This many cost as much as a move. */
const STATES_PER_PART = 100;

export const familyOf = (name: string): string => name.replace(/\[.*/, '');

/** The way out when `name` is none of `known`. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  const all = [...known];
  const kin = all.filter((other) => familyOf(other) === familyOf(name));
  if (kin.length > 1) return `they run from ${kin[0]} to ${kin.at(-1)}`;
  return kin.length > 0
    ? `did you mean '${kin[0]}'?`
    : didYouMean(familyOf(name), new Set(all.map(familyOf)));
}

export class Directory {
  private readonly numbers: ReadonlyMap<string, number>;
  private readonly owners = new Map<string, number[]>();
  private readonly guards = new Map<string, Guard>();

  constructor(
    private readonly automata: readonly Omit<Automaton, 'moves'>[],
    private readonly expansion: Expansion,
  ) {
    this.numbers = new Map(automata.map(({ name }, component) => [name, component]));
    automata.forEach(({ propositions }, component) => {
      for (const proposition of propositions) {
        if (!this.owners.has(proposition)) this.owners.set(proposition, []);
        this.owners.get(proposition)!.push(component);
      }
    });
  }

  automaton(reference: Reference, scope: Scope): number {
    const name = this.expansion.name(reference, scope);
    return (
      this.numbers.get(name) ??
      this.expansion.fail(reference.span, `there is no automaton ${name}`, nearest(name, this.numbers.keys()))
    );
  }

  /** The one automaton that has this proposition. */
  owner(reference: Reference, scope: Scope, qualified: (owner: string, name: string) => string): number {
    const name = this.expansion.name(reference, scope);
    const owners = this.owners.get(name) ?? [];
    if (owners.length === 1) return owners[0];
    const [first, second] = owners.map((component) => this.automata[component].name);
    if (owners.length > 1)
      this.expansion.fail(
        reference.span,
        `both ${first} and ${second} have '${name}'`,
        `say whose it is, as in '${qualified(first, name)}'`,
      );
    const hint = this.numbers.has(name)
      ? `name one of its states, as in '${qualified(name, this.automata[this.numbers.get(name)!].states[0].name)}'`
      : nearest(name, this.owners.keys());
    return this.expansion.fail(reference.span, `no automaton has a state or a proposition '${name}'`, hint);
  }

  literal(component: number, { proposition: reference, positive }: LiteralSyntax, scope: Scope): Literal {
    const { name, propositions } = this.automata[component];
    const proposition = this.expansion.name(reference, scope);
    if (!propositions.has(proposition))
      this.expansion.fail(
        reference.span,
        `${name} has no state or proposition '${proposition}'`,
        nearest(proposition, propositions),
      );
    return { proposition, positive };
  }

  /** Equal conjunctions about one automaton give the same object. */
  guard(component: number, literals: readonly Literal[], span: Span): Guard {
    const key = [
      component,
      ...literals.map(({ proposition, positive }) => `${positive} ${proposition}`),
    ].join(' ');
    if (!this.guards.has(key)) {
      const { states } = this.automata[component];
      this.expansion.spend(span, states.length / STATES_PER_PART);
      const satisfied = Uint8Array.from(states, ({ propositions }) =>
        Number(literals.every(({ proposition, positive }) => propositions.has(proposition) === positive)),
      );
      this.guards.set(key, { literals, states: satisfied });
    }
    return this.guards.get(key)!;
  }
}
