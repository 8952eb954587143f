// What the paths through one state's action do to variables: the local usage graphs.
import {
  readBy,
  type Action,
  type Expression,
  type Pattern,
  type Unit,
  type Variable,
  intervalsIn,
} from '../../../spec/atlantif/module.js';
import type { Span } from '../../../spec/source.js';

/** A set of variables, with one bit for each by its index. */
export type VariableSet = bigint;

export function setOf(variables: readonly Variable[]): VariableSet {
  return variables.reduce((set, { index }) => set | (1n << BigInt(index)), 0n);
}

export function includes(set: VariableSet, variable: Variable): boolean {
  return (set & setOf([variable])) !== 0n;
}

/** The variables that every one of some paths leaves with a value, and those that one of them leaves reset. */
export interface Effect {
  readonly assigned: VariableSet;
  readonly reset: VariableSet;
}

export interface Access {
  readonly variable: Variable;
  readonly span: Span;
}

/** A read that some path comes to without having assigned the variable. */
export interface Need extends Access {
  readonly isAfterReset: boolean;
  /** The gate on which the path has communicated by then. */
  readonly gate?: number;
}

/** All the paths with one gate, or with none, and one target. */
export interface LocalEdge extends Effect {
  readonly gate?: number;
  readonly target: number;
}

export interface StateUsage {
  readonly edges: readonly LocalEdge[];
  readonly needs: readonly Need[];
  readonly reads: readonly Access[];
  /** Resets too. */
  readonly writes: readonly Access[];
}

/** By the gate that they have communicated on. Merging loses nothing, and keeps a row of `if`s linear. */
type Paths = ReadonlyMap<number | undefined, Effect>;

const either = (a: Effect, b: Effect = a): Effect => ({
  assigned: a.assigned & b.assigned,
  reset: a.reset | b.reset,
});

function merged(all: readonly Paths[]): Paths {
  const result = new Map<number | undefined, Effect>();
  for (const paths of all)
    for (const [gate, effect] of paths) result.set(gate, either(effect, result.get(gate)));
  return result;
}

function areSame(a: Paths, b: Paths): boolean {
  return [...b].every(
    ([gate, { assigned, reset }]) => a.get(gate)?.assigned === assigned && a.get(gate)?.reset === reset,
  );
}

class Walk {
  readonly edges = new Map<string, LocalEdge>();
  readonly needs: Need[] = [];
  readonly reads: Access[] = [];
  readonly writes: Access[] = [];

  /** From the paths that come to an action to those that go on after it. */
  action(action: Action, paths: Paths): Paths {
    if (paths.size === 0) return paths;
    switch (action.kind) {
      case 'null':
        return paths;
      case 'wait':
        return this.read([action.delay], paths);
      case 'assign':
        return this.write(action.targets, action.span, this.read(action.values, paths));
      case 'any':
        return this.read([action.condition], this.write(action.targets, action.span, paths));
      case 'reset':
        return this.write(action.targets, action.span, paths, true);
      case 'communicate': {
        const bounds = action.window
          ? intervalsIn(action.window).flatMap(({ low, high }) => [low, high])
          : [];
        const offered = action.offers.reduce(
          (before, offer) =>
            offer.kind === 'send' ? this.read([offer.value], before) : this.pattern(offer.pattern, before),
          this.read(bounds, paths),
        );
        return merged([...offered.values()].map((effect) => new Map([[action.gate, effect]])));
      }
      case 'to':
        for (const [gate, effect] of paths) {
          const key = `${gate} ${action.state}`;
          this.edges.set(key, { ...either(effect, this.edges.get(key)), gate, target: action.state });
        }
        return new Map();
      case 'sequence':
        return action.actions.reduce((before, part) => this.action(part, before), paths);
      case 'select':
        return merged(action.branches.map((branch) => this.action(branch, paths)));
      case 'if':
        this.read([action.condition], paths);
        return merged([
          this.action(action.then, when(action.condition, true, paths)),
          this.action(action.otherwise, when(action.condition, false, paths)),
        ]);
      case 'case':
        this.read([action.subject], paths);
        return merged(
          action.arms.map(({ pattern, body }) => this.action(body, this.pattern(pattern, paths))),
        );
      case 'while':
        for (let entry = paths; ;) {
          this.read([action.condition], entry);
          const again = merged([entry, this.action(action.body, when(action.condition, true, entry))]);
          if (areSame(entry, again)) return when(action.condition, false, entry);
          entry = again;
        }
    }
  }

  /** A pattern's own conditions, and what follows it, find its variables assigned. */
  private pattern(pattern: Pattern, paths: Paths): Paths {
    if (pattern.kind === 'variable') return this.write([pattern.variable], pattern.span, paths);
    if (pattern.kind === 'where') return this.read([pattern.condition], this.pattern(pattern.pattern, paths));
    return pattern.kind === 'construct'
      ? pattern.args.reduce((before, part) => this.pattern(part, before), paths)
      : paths;
  }

  private read(expressions: readonly (Expression | undefined)[], paths: Paths): Paths {
    for (const expression of expressions)
      for (const variable of new Set(expression ? readBy(expression) : [])) {
        const access = { variable, span: expression!.span };
        this.reads.push(access);
        for (const [gate, { assigned, reset }] of paths)
          if (!includes(assigned, variable))
            this.needs.push({ ...access, gate, isAfterReset: includes(reset, variable) });
      }
    return paths;
  }

  private write(variables: readonly Variable[], span: Span, paths: Paths, isReset = false): Paths {
    this.writes.push(...variables.map((variable) => ({ variable, span })));
    const set = setOf(variables);
    const changed = ({ assigned, reset }: Effect): Effect =>
      isReset
        ? { assigned: assigned & ~set, reset: reset | set }
        : { assigned: assigned | set, reset: reset & ~set };
    return new Map([...paths].map(([gate, effect]) => [gate, changed(effect)]));
  }
}

function when(condition: Expression, outcome: boolean, paths: Paths): Paths {
  return condition.kind === 'constant' && condition.value !== outcome ? new Map() : paths;
}

/** By state. */
export function usageOf({ states }: Unit): StateUsage[] {
  return states.map(({ action }) => {
    const walk = new Walk();
    walk.action(action, new Map([[undefined, { assigned: 0n, reset: 0n }]]));
    return { edges: [...walk.edges.values()], needs: walk.needs, reads: walk.reads, writes: walk.writes };
  });
}

/** By state, the variables whose values the unit may still read. */
export function liveVariables(usage: readonly StateUsage[]): VariableSet[] {
  const live = usage.map(({ needs }) => setOf(needs.map(({ variable }) => variable)));
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (let state = usage.length - 1; state >= 0; state--) {
      const wider = usage[state].edges.reduce(
        (set, { target, assigned }) => set | (live[target] & ~assigned),
        live[state],
      );
      hasGrown ||= wider !== live[state];
      live[state] = wider;
    }
  }
  return live;
}
