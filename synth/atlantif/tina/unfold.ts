// Unfolds the data of a module, unit by unit, so the size is that of the units and not of their product.
import { Usage } from '../../../checkers/atlantif/static/graph.js';
import { includes, liveVariables, type VariableSet } from '../../../checkers/atlantif/static/usage.js';
import { evaluate, match, type Store } from '../../../spec/atlantif/evaluate.js';
import type { Module, Synchronizer, Value, Variable } from '../../../spec/atlantif/module.js';
import { areEqual, tuples, valueText } from '../../../spec/atlantif/values.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import { Rational } from '../../../spec/timed/rational.js';
import { arrivalsAfter, offeringsFrom, type Offering } from '../paths.js';
import { stretchesOf, type Stretch } from '../windows.js';
import { breadthOf, Concrete, MAX_UNFOLDED, storeKey, valuesMatching, type Run } from './values.js';

export const MAX_TRANSITIONS = 10_000;
const MAX_MEETINGS = 2_000_000;

/** A state of a unit, with the values that the unit may still read. */
export interface Position {
  readonly unit: number;
  readonly state: number;
  readonly store: Store;
}

export interface Branch extends Offering<Run> {
  readonly position: Position;
  readonly window: readonly Stretch[];
  /** By offer, the value if it is sent. */
  readonly sent: readonly (Value | undefined)[];
}

export interface Part {
  readonly branch: Branch;
  /** Absent if the unit is stopped. */
  readonly target?: Position;
  /** What it has written to variables that are handed over. */
  readonly writes: readonly (readonly [Variable, Value])[];
}

/** A synchronisation, whatever the time and the other units. */
export interface Move {
  readonly synchronizer: Synchronizer;
  readonly set: readonly number[];
  readonly values: readonly Value[];
  readonly parts: readonly Part[];
}

type Values = Map<string, Value | undefined>;

export class Unfolding {
  readonly moves: Move[] = [];
  /** By unit. */
  readonly positions: readonly Map<string, Position>[];
  /** The variables whose value a unit takes over when it starts, with every value that they can have. */
  readonly handedOver = new Map<Variable, Values>();
  private readonly live: readonly (readonly VariableSet[])[];
  private readonly concrete: Concrete;
  private readonly pending: Position[] = [];
  /** By unit and gate, of the positions that are no longer pending. */
  private readonly branches: Branch[][][];
  private meetings = 0;

  constructor(
    private readonly module: Module,
    private readonly diagnostics: Diagnostics,
  ) {
    const { units, synchronizers, variables, init } = module;
    const { local } = new Usage(module);
    this.concrete = new Concrete(diagnostics);
    this.live = local.map(liveVariables);
    this.positions = units.map(() => new Map());
    this.branches = units.map(() => synchronizers.map(() => []));
    const written = new Set(local.flat().flatMap(({ writes }) => writes.map(({ variable }) => variable)));
    for (const unit of synchronizers.flatMap(({ start }) => start))
      for (const variable of variables)
        if (
          written.has(variable) &&
          this.readsAtFirst(unit, variable) &&
          (variable.unit !== unit || variable.initial === undefined)
        )
          this.handedOver.set(variable, new Map([[storeKey([variable.initial]), variable.initial]]));

    for (const unit of init) this.entry(unit, new Map());
    while (this.pending.length > 0) {
      while (this.pending.length > 0) this.expand(this.pending.shift()!);
      for (const move of this.moves) this.addEntries(move);
    }
  }

  readsAtFirst(unit: number, variable: Variable): boolean {
    return includes(this.live[unit][0], variable);
  }

  /** Where a unit starts. The variables that are not given have their initial values. */
  entry(unit: number, given: ReadonlyMap<Variable, Value | undefined>): Position {
    return this.position(
      unit,
      0,
      this.module.variables.map((each) => (given.has(each) ? given.get(each) : each.initial)),
    );
  }

  private position(unit: number, state: number, values: Store): Position {
    const store = this.module.variables.map((each) =>
      includes(this.live[unit][state], each) ? values[each.index] : undefined,
    );
    const [known, key] = [this.positions[unit], `${state} ${storeKey(store)}`];
    if (known.has(key)) return known.get(key)!;
    if (known.size >= MAX_UNFOLDED) {
      const { name, span } = this.module.units[unit];
      this.diagnostics.fatal(
        span,
        `a net needs a place for each value of the variables, and ${name} has over ${withCommas(MAX_UNFOLDED)}`,
        "give them small ranges, such as '0..7', or export to UPPAAL, which keeps variables",
      );
    }
    this.pending.push({ unit, state, store });
    return known.set(key, this.pending.at(-1)!).get(key)!;
  }

  private addEntries({ synchronizer, parts }: Move): void {
    const writes = new Map(parts.flatMap((part) => part.writes));
    const possible = (variable: Variable, known: Values): (Value | undefined)[] => {
      if (variable.initial !== undefined && synchronizer.start.includes(variable.unit))
        return [variable.initial];
      return writes.has(variable) ? [writes.get(variable)] : [...known.values()];
    };
    for (const unit of synchronizer.start) {
      const read = [...this.handedOver].filter(([variable]) => this.readsAtFirst(unit, variable));
      const lists = read.map(([variable, known]) =>
        possible(variable, known).map((value) => [variable, value] as const),
      );
      for (const given of this.product(lists, synchronizer)) this.entry(unit, new Map(given));
    }
  }

  /** Meets each new branch with those that the partners have so far, so every meeting is tried once. */
  private expand(position: Position): void {
    const { module, concrete } = this;
    const { unit, state, store } = position;
    for (const offering of offeringsFrom(
      module.units[unit],
      state,
      { store, delay: Rational.ZERO },
      concrete,
    )) {
      const {
        communication: { gate, window, offers },
        path,
      } = offering;
      const branch = concrete.attempt((): Branch => ({
        ...offering,
        position,
        window: stretchesOf(window, path.delay, module.timing, (bound) => concrete.time(bound, path.store)),
        sent: offers.map((offer) => (offer.kind === 'send' ? evaluate(offer.value, path.store) : undefined)),
      }));
      if (!branch?.window.length) continue;
      this.branches[unit][gate].push(branch);
      const synchronizer = module.synchronizers[gate];
      for (const set of synchronizer.sets.filter((each) => each.includes(unit))) {
        const lists = set.map((member) =>
          member === unit ? [branch] : this.branches[member][gate].filter((other) => agree(branch, other)),
        );
        for (const branches of this.product(lists, synchronizer)) this.meet(synchronizer, set, branches);
      }
    }
  }

  private meet(synchronizer: Synchronizer, set: readonly number[], branches: readonly Branch[]): void {
    const candidates = branches[0].sent.map((_, at): Value[] => {
      const sent = branches.find((branch) => branch.sent[at] !== undefined)?.sent[at];
      if (sent !== undefined) return [sent];
      const narrowest = branches
        .flatMap(({ communication: { offers } }) =>
          offers[at].kind === 'receive' ? [offers[at].pattern] : [],
        )
        .reduce((a, b) => (breadthOf(b) < breadthOf(a) ? b : a));
      return breadthOf(narrowest) > MAX_UNFOLDED
        ? this.concrete.refuseChoice(narrowest.span)
        : valuesMatching(narrowest);
    });
    for (const values of this.product(candidates, synchronizer)) {
      const stores = branches.map((branch) => this.concrete.attempt(() => accepted(branch, values)));
      if (stores.includes(undefined)) continue;
      const ends = branches.map((branch, at) =>
        arrivalsAfter(branch, { ...branch.path, store: stores[at]! }, this.concrete),
      );
      for (const arrivals of this.product(ends, synchronizer)) {
        const parts = arrivals.map(({ state, path: { store } }, at): Part => ({
          branch: branches[at],
          target: synchronizer.stop.includes(set[at]) ? undefined : this.position(set[at], state, store),
          writes: this.writesOf(branches[at].position.store, store),
        }));
        if (this.moves.push({ synchronizer, set, values, parts }) > MAX_TRANSITIONS)
          this.refuseSize(synchronizer);
      }
    }
  }

  private writesOf(before: Store, after: Store): [Variable, Value][] {
    return [...this.handedOver].flatMap(([variable, known]): [Variable, Value][] => {
      const [old, value] = [before[variable.index], after[variable.index]];
      if (value === undefined || (old !== undefined && areEqual(old, value))) return [];
      known.set(valueText(value), value);
      return [[variable, value]];
    });
  }

  /** Every way to take one item from each list, unless that is too many. */
  product<Item>(lists: readonly (readonly Item[])[], synchronizer: Synchronizer): Item[][] {
    const size = lists.reduce((product, { length }) => product * length, 1);
    if (size > 20 * MAX_TRANSITIONS || (this.meetings += size) > MAX_MEETINGS) this.refuseSize(synchronizer);
    return size === 0 ? [] : tuples(lists);
  }

  refuseSize({ gate, span }: Synchronizer): never {
    return this.diagnostics.fatal(
      span,
      `the net grows too large at '${gate}': it may have ${withCommas(MAX_TRANSITIONS)} transitions`,
      'it needs one for each way to combine the states, values and time windows of the units; UPPAAL does not',
    );
  }
}

function agree({ sent }: Branch, other: Branch): boolean {
  return (
    sent.length === other.sent.length &&
    sent.every(
      (value, at) => value === undefined || other.sent[at] === undefined || areEqual(value, other.sent[at]),
    )
  );
}

/** The store after the branch's offers have taken the values, if they can. */
function accepted({ communication, path, sent }: Branch, values: readonly Value[]): Store | undefined {
  let store: Store | undefined = path.store;
  for (const [at, offer] of communication.offers.entries())
    if (offer.kind === 'receive') store &&= match(offer.pattern, values[at], store);
    else if (!areEqual(sent[at]!, values[at])) return undefined;
  return store;
}
