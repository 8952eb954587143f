// The part of a module's semantics that does not depend on the timers' values: configurations and their meetings.
import { Fault, match, type Store } from '../../spec/atlantif/evaluate.js';
import { encloses, type Module, type Value, type Variable } from '../../spec/atlantif/module.js';
import { areEqual, tuples, valueText } from '../../spec/atlantif/values.js';
import { candidates, combinations } from './choices.js';
import { endingsOf, readinessOf, storeKey, type Ending, type Proposal, type Readiness } from './paths.js';

export const INACTIVE = -1;

/** Equal configurations of a system are the same object. */
export interface Configuration {
  readonly id: number;
  /** By unit. */
  readonly states: readonly number[];
  readonly store: Store;
}

/** One synchronisation. */
export interface Meeting {
  readonly gate: number;
  /** Such as `put !3`. */
  readonly text: string;
  /** `next` is the state that the unit jumps to, unless there is a fault. */
  readonly parts: readonly { readonly unit: number; readonly proposal: Proposal; readonly next?: number }[];
  readonly outcome: Configuration | Fault;
}

export class System {
  readonly initial: Configuration;
  private readonly configurations = new Map<string, Configuration>();
  /** By unit: the variables that it can name. */
  private readonly visible: readonly (readonly Variable[])[];
  private readonly readiness = new Map<string, Readiness>();

  constructor(readonly module: Module) {
    this.visible = module.units.map(({ index }) =>
      module.variables.filter(({ unit }) => encloses(module, unit, index)),
    );
    const none = module.units.map(() => INACTIVE);
    this.initial = this.switched(
      none,
      module.variables.map(() => undefined),
      [],
      module.init,
    );
  }

  /** The unit is active. Its proposals' stores have only the variables that it can name. */
  ready({ states, store }: Configuration, unit: number): Readiness {
    const own = Array<Value | undefined>(store.length);
    for (const { index } of this.visible[unit]) own[index] = store[index];
    const key = `${unit} ${states[unit]} ${storeKey(own)}`;
    let found = this.readiness.get(key);
    if (!found)
      this.readiness.set(key, (found = readinessOf(this.module, this.module.units[unit], states[unit], own)));
    return found;
  }

  /** Those that the data allows, whatever the timers are. */
  meetings(configuration: Configuration): Meeting[] {
    const proposed = configuration.states.map((state, unit) =>
      state === INACTIVE ? [] : this.ready(configuration, unit).proposals,
    );
    const found: Meeting[] = [];
    for (const [gate, { sets }] of this.module.synchronizers.entries()) {
      const onGate = proposed.map((all) => all.filter(({ communication }) => communication.gate === gate));
      for (const set of sets) {
        if (set.some((unit) => onGate[unit].length === 0)) continue;
        for (const parts of tuples(set.map((unit) => onGate[unit].map((proposal) => ({ unit, proposal })))))
          this.meet(configuration, gate, parts, found);
      }
    }
    return found;
  }

  private meet(configuration: Configuration, gate: number, parts: Meeting['parts'], found: Meeting[]): void {
    const { module } = this;
    const { gate: name, stop, start } = module.synchronizers[gate];
    const attempt = (text: string, action: () => void): void => {
      try {
        action();
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        found.push({ gate, text, parts, outcome: error });
      }
    };
    attempt(name, () => {
      for (const values of agreedValues(parts.map(({ proposal }) => proposal))) {
        const text = [name, ...values.map(valueText)].join(' !');
        attempt(text, () => {
          const stores = parts.map(({ proposal }) => accepted(proposal, values));
          if (stores.includes(undefined)) return;
          const endings = parts.map(({ unit, proposal }, at) =>
            endingsOf(module, module.units[unit], proposal, stores[at]!),
          );
          for (const chosen of tuples<Ending>(endings)) {
            const [states, store] = [[...configuration.states], [...configuration.store]];
            for (const [at, { unit }] of parts.entries()) {
              states[unit] = chosen[at].state;
              // No two active units write one variable, so each change is one unit's.
              for (const { index } of this.visible[unit])
                if (!isSame(chosen[at].store[index], configuration.store[index]))
                  store[index] = chosen[at].store[index];
            }
            const jumped = parts.map((part) => ({ ...part, next: states[part.unit] }));
            found.push({ gate, text, parts: jumped, outcome: this.switched(states, store, stop, start) });
          }
        });
      }
    });
  }

  /** A variable lives while a unit that can name it is active, and starts afresh with the unit that declares it. */
  private switched(
    before: readonly number[],
    values: Store,
    stop: readonly number[],
    start: readonly number[],
  ): Configuration {
    let [states, store] = [before, values];
    if (stop.length + start.length > 0) {
      states = before.map((state, unit) =>
        start.includes(unit) ? 0 : stop.includes(unit) ? INACTIVE : state,
      );
      const [lived, lives] = [before, states].map(
        (each) => new Set(this.visible.filter((_, unit) => each[unit] !== INACTIVE).flat()),
      );
      store = this.module.variables.map((variable) => {
        const { index, initial, unit } = variable;
        if (!lives.has(variable)) return undefined;
        return start.includes(unit) || !lived.has(variable) ? (initial ?? values[index]) : values[index];
      });
    }
    const key = `${states.join()} ${storeKey(store)}`;
    const { configurations } = this;
    return (
      configurations.get(key) ?? configurations.set(key, { id: configurations.size, states, store }).get(key)!
    );
  }
}

function isSame(a: Value | undefined, b: Value | undefined): boolean {
  return a === undefined || b === undefined ? a === b : areEqual(a, b);
}

/** The lists of values to try. Where nobody sends, they come from the pattern that allows fewest. */
function agreedValues(proposals: readonly Proposal[]): Value[][] {
  const [{ communication }] = proposals;
  if (proposals.some(({ sent }) => sent.length !== communication.offers.length)) return [];
  const sent = communication.offers.map((_, at) => proposals.flatMap((proposal) => proposal.sent[at] ?? []));
  if (sent.some((values) => values.some((value) => !areEqual(value, values[0])))) return [];
  const choices = sent.map((values, at) => {
    if (values.length > 0) return [values[0]];
    let [fewest, refusal]: [Value[]?, unknown?] = [];
    for (const {
      communication: { offers },
      store,
    } of proposals) {
      const offer = offers[at];
      try {
        const own = offer.kind === 'receive' ? candidates(offer.pattern, store) : [];
        if (!fewest || own.length < fewest.length) fewest = own;
      } catch (error) {
        refusal = error;
      }
    }
    if (!fewest) throw refusal;
    return fewest;
  });
  return combinations(choices, communication.span);
}

function accepted({ communication, store }: Proposal, values: readonly Value[]): Store | undefined {
  let next: Store | undefined = store;
  for (const [at, offer] of communication.offers.entries())
    if (offer.kind === 'receive') next &&= match(offer.pattern, values[at], next);
  return next;
}
