// The automaton of one unit, while it is being built.
import type { Module, Unit } from '../../../spec/atlantif/module.js';
import { Identifiers } from '../../../spec/uppaal/identifiers.js';
import type { Automaton, Edge } from '../../../spec/uppaal/network.js';
import { isAlwaysActive } from '../caveats.js';
import { restingStates, type Branch, type Interval } from './branches.js';
import type { Declarations } from './declarations.js';
import { allOf, anyOf, compared, extreme, integer, named, not, TRUE, type Term } from './terms.js';

export const DISABLED = -1;

/** A state's index, `DISABLED`, or a committed location. */
export type Where = number | { readonly name: string };

export interface Step {
  readonly source: Where;
  readonly target: Where;
  /** The state that the unit counts as entering, which starts its clock anew. */
  readonly enters?: number;
  readonly select?: string;
  readonly guard?: Term;
  readonly synchronisation?: string;
  readonly updates?: readonly string[];
}

export class Process {
  readonly name: string;
  readonly steps: Step[] = [];
  /** Where it can be between two steps. */
  readonly places: readonly number[];
  private readonly first: number;
  private readonly invariants = new Map<Where, Term[]>();
  private readonly flags = new Map<Where, Set<string>>();

  constructor(
    module: Module,
    readonly unit: Unit,
    private readonly declarations: Declarations,
  ) {
    this.name = declarations.names.fresh(unit.name);
    this.places = [...restingStates(unit), ...(isAlwaysActive(module, unit.index) ? [] : [DISABLED])];
    this.first = module.init.includes(unit.index) ? 0 : DISABLED;
  }

  private get clock(): Term {
    return named(
      this.declarations.helper(`clock ${this.name}`, `${this.name}_x`, (name) => `clock ${name};`),
      -Infinity,
      Infinity,
    );
  }

  /** For the guards of other automata, which cannot name a location. */
  isAt(place: number): Term {
    if (this.places.length === 1) return TRUE;
    const last = this.unit.states.length - 1;
    const declare = (name: string): string =>
      `int[-1,${last}] ${name} = ${this.first}; // the state of ${this.name}, or -1`;
    return compared(
      named(this.declarations.helper(`at ${this.name}`, `${this.name}_at`, declare), -1, last),
      '==',
      integer(place),
    );
  }

  during({ from, to }: Interval): Term {
    return allOf([
      from.time.high === 0 && !from.isOpen ? TRUE : compared(this.clock, from.isOpen ? '>' : '>=', from.time),
      to ? compared(this.clock, to.isOpen ? '<' : '<=', to.time) : TRUE,
    ]);
  }

  /** Time cannot pass `time` in the branch's state while its guards hold, unless `excuse` does. */
  limit({ state, path }: Branch, time: Term, ...excuse: Term[]): void {
    const bound = compared(this.clock, '<=', extreme(time, 'max', integer(0)));
    this.invariants.set(state, [
      ...(this.invariants.get(state) ?? []),
      anyOf([...excuse, not(allOf(path.guards)), bound]),
    ]);
  }

  /** An edge on an urgent channel may not read a clock. It reads a flag, which an edge of its own raises on time. */
  hasReached(branch: Branch, time: Term): Term {
    if (time.high === 0) return TRUE;
    const { state, path } = branch;
    const key = `flag ${this.name} ${state} ${time.text} ${allOf(path.guards).text}`;
    const flag = named(
      this.declarations.helper(key, `${this.name}_waited`, (name) => `bool ${name} = false;`),
    );
    const known = this.flags.get(state) ?? new Set();
    if (known.has(flag.text)) return flag;
    this.flags.set(state, known.add(flag.text));
    this.limit(branch, time, flag);
    const guard = allOf([not(flag), ...path.guards, compared(this.clock, '>=', time)]);
    this.steps.push({ source: state, target: state, guard, updates: [`${flag.text} = true`] });
    return flag;
  }

  /** Once every global name has been given. */
  build(): Automaton {
    const { declarations, unit, steps } = this;
    const names = new Identifiers(declarations.names);
    // Committed locations stand next to the first state that leads to them.
    const callsFrom = new Map<Where, Where[]>();
    for (const { source, target } of steps)
      if (typeof target === 'object') callsFrom.set(source, [...new Set(callsFrom.get(source)).add(target)]);
    const withCalls = (where: Where): Where[] => [where, ...(callsFrom.get(where) ?? []).flatMap(withCalls)];
    const all = [...new Set(this.places.flatMap(withCalls))];
    const indices = new Map(all.map((where, index) => [where, index]));
    const locations = all.map((where) => {
      if (typeof where === 'object') return { name: names.fresh(where.name), committed: true };
      const name = names.fresh(where === DISABLED ? 'disabled' : unit.states[where].name);
      return { name, invariant: textUnlessTrue(allOf(this.invariants.get(where) ?? [])) };
    });
    const [clock, at] = ['clock', 'at'].map((kind) => declarations.knownHelper(`${kind} ${this.name}`));
    const edges = steps
      .filter(({ source }) => indices.has(source))
      .map(({ source, target, enters, select, guard, synchronisation, updates = [] }): Edge => {
        const onEntry = [
          ...(clock ? [`${clock} = 0`] : []),
          ...(at && enters !== source ? [`${at} = ${enters}`] : []),
          ...Array.from(this.flags.get(source) ?? [], (flag) => `${flag} = false`),
        ];
        return {
          source: indices.get(source)!,
          target: indices.get(target)!,
          select: select || undefined,
          guard: guard && textUnlessTrue(guard),
          synchronisation,
          assignment: [...updates, ...(enters === undefined ? [] : onEntry)].join(', ') || undefined,
        };
      });
    const distinct = new Map(edges.map((edge) => [JSON.stringify(edge), edge]));
    return { name: this.name, locations, initial: indices.get(this.first)!, edges: [...distinct.values()] };
  }
}

function textUnlessTrue({ text, low }: Term): string | undefined {
  return low === 1 ? undefined : text;
}
