// The paths through one unit's action: up to a communication, and from there to the jump.
import { assigned, evaluate, Fault, fitted, match, type Store } from '../../spec/atlantif/evaluate.js';
import type {
  Action,
  Communication,
  Expression,
  Module,
  State,
  Unit,
  Value,
  Window,
} from '../../spec/atlantif/module.js';
import { asRational, valueText } from '../../spec/atlantif/values.js';
import { Rational } from '../../spec/timed/rational.js';
import { combinations, valuesFor } from './choices.js';
import { ALWAYS, intersection, overIntegers, type Interval } from './intervals.js';

/** What is left to do. */
type Rest = { readonly action: Action; readonly next: Rest } | undefined;

interface Point {
  readonly rest: Rest;
  readonly store: Store;
  /** The sum of the waits so far. */
  readonly wait: Rational;
}

/** A path that has come to a communication. */
export interface Proposal extends Point {
  readonly communication: Communication;
  /** For each offer, its value if it sends one. */
  readonly sent: readonly (Value | undefined)[];
  /** Counted from the end of the waits. */
  readonly window: readonly Interval[];
}

export interface Readiness {
  readonly proposals: readonly Proposal[];
  /** The paths that go wrong, once their waits are over. */
  readonly faults: readonly { readonly fault: Fault; readonly wait: Rational }[];
}

export interface Ending {
  readonly state: number;
  readonly store: Store;
}

const MAX_POINTS = 200_000;
const MAX_ROUNDS = 1000;

export function storeKey(store: Store): string {
  let key = '';
  for (const value of store) key += value === undefined ? ';' : `${valueText(value)};`;
  return key;
}

/** What a unit can propose from a state. */
export function readinessOf(module: Module, unit: Unit, state: number, store: Store): Readiness {
  // Most communications that come with a wait also come with any longer one. Then loops that wait add nothing.
  const hasty = new Walk(module, unit, true).from(state, store);
  const countsLateness = ({ window, communication }: Proposal): boolean =>
    window.some(({ high }) => high) || module.synchronizers[communication.gate].tag === 'silent';
  return hasty.hasSkipped && hasty.proposals.some(countsLateness)
    ? new Walk(module, unit, false).from(state, store)
    : hasty;
}

/** Where a proposal leads once its offers have given this store. Throws a `Fault`. */
export function endingsOf(module: Module, unit: Unit, { rest }: Proposal, store: Store): Ending[] {
  const endings: Ending[] = [];
  const walk = new Walk(module, unit, false, endings).along({ rest, store, wait: Rational.ZERO });
  if (walk.faults.length > 0) throw walk.faults[0].fault;
  return endings;
}

class Walk implements Readiness {
  readonly proposals: Proposal[] = [];
  readonly faults: { fault: Fault; wait: Rational }[] = [];
  hasSkipped = false;
  private readonly pending: Point[] = [];
  /** The waits with which each loop's head was reached, by the store there. */
  private readonly seen = new Map<Action | State, Map<string, Rational[]>>();

  /** Given `endings`, a jump ends a path. Otherwise the path goes on in that state. */
  constructor(
    private readonly module: Module,
    private readonly unit: Unit,
    private readonly skipsLongerWaits: boolean,
    private readonly endings?: Ending[],
  ) {}

  from(state: number, store: Store): this {
    const { span } = this.unit.states[state];
    return this.along({
      rest: { action: { kind: 'to', state, span }, next: undefined },
      store,
      wait: Rational.ZERO,
    });
  }

  along(start: Point): this {
    this.pending.push(start);
    for (const [at, { rest, store, wait }] of this.pending.entries()) {
      if (!rest) continue;
      try {
        if (at > MAX_POINTS) throw new Fault(rest.action.span, 'this action takes too many steps', true);
        this.step(rest.action, { rest: rest.next, store, wait });
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        this.faults.push({ fault: error, wait });
        if (error.isLimit) break;
      }
    }
    this.pending.length = 0;
    this.seen.clear();
    return this;
  }

  private isNew(head: Action | State, { store, wait }: Point): boolean {
    const byStore = this.seen.get(head) ?? this.seen.set(head, new Map()).get(head)!;
    const key = storeKey(store);
    const waits = byStore.get(key) ?? byStore.set(key, []).get(key)!;
    if (waits.some((other) => other.compare(wait) === 0)) return false;
    if (this.skipsLongerWaits && waits.some((other) => other.compare(wait) < 0)) {
      this.hasSkipped = true;
      return false;
    }
    if (waits.push(wait) > MAX_ROUNDS)
      throw new Fault(
        head.span,
        'this can wait again and again without communicating: put a hidden gate in the loop',
        true,
      );
    return true;
  }

  private step(action: Action, point: Point): void {
    const { store, rest } = point;
    const enter = (inner: Action, next = rest, own = store): void =>
      void this.pending.push({ ...point, store: own, rest: { action: inner, next } });
    const goOn = (own: Store): void => void this.pending.push({ ...point, store: own });
    switch (action.kind) {
      case 'null':
        return goOn(store);
      case 'assign':
        return goOn(
          action.targets.reduce(
            (next, target, at) =>
              assigned(next, target, fitted(evaluate(action.values[at], store), target.type, action.span)),
            store,
          ),
        );
      case 'any': {
        const { targets, types, condition, span } = action;
        const restriction = { conditions: condition ? [condition] : [], open: targets, store };
        for (const values of combinations(
          targets.map((target, at) => valuesFor(target, types[at], restriction, span)),
          span,
        )) {
          const next = targets.reduce((before, target, at) => assigned(before, target, values[at]), store);
          if (!condition || evaluate(condition, next)) goOn(next);
        }
        return;
      }
      case 'reset':
        return goOn(action.targets.reduce((next, target) => assigned(next, target, undefined), store));
      case 'wait':
        return void this.pending.push({ ...point, wait: point.wait.plus(duration(action.delay, store)) });
      case 'communicate': {
        const sent = action.offers.map((offer) =>
          offer.kind === 'send' ? evaluate(offer.value, store) : undefined,
        );
        const window = action.window ? this.instants(action.window, store) : ALWAYS;
        return void this.proposals.push({ ...point, communication: action, sent, window });
      }
      case 'to': {
        if (this.endings) return void this.endings.push({ state: action.state, store });
        const state = this.unit.states[action.state];
        if (this.isNew(state, point))
          this.pending.push({ ...point, rest: { action: state.action, next: undefined } });
        return;
      }
      case 'sequence':
        return void this.pending.push({
          ...point,
          rest: action.actions.reduceRight<Rest>((next, part) => ({ action: part, next }), rest),
        });
      case 'if':
        return enter(evaluate(action.condition, store) ? action.then : action.otherwise);
      case 'case': {
        const subject = evaluate(action.subject, store);
        for (const { pattern, body } of action.arms) {
          const bound = match(pattern, subject, store);
          if (bound) return enter(body, rest, bound);
        }
        return;
      }
      case 'select':
        return action.branches.forEach((branch) => enter(branch));
      case 'while':
        if (!this.isNew(action, point)) return;
        return evaluate(action.condition, store) ? enter(action.body, { action, next: rest }) : goOn(store);
    }
  }

  private instants(window: Window, store: Store): Interval[] {
    if (window.kind !== 'interval') {
      const [left, right] = [this.instants(window.left, store), this.instants(window.right, store)];
      return window.kind === 'or' ? [...left, ...right] : intersection(left, right);
    }
    const { isLowOpen, isHighOpen } = window;
    const interval = {
      low: duration(window.low, store),
      high: window.high && duration(window.high, store),
      isLowOpen,
      isHighOpen,
    };
    return intersection([this.module.timing === 'discrete' ? overIntegers(interval) : interval], ALWAYS);
  }
}

function duration(expression: Expression, store: Store): Rational {
  const value = asRational(evaluate(expression, store));
  if (value.sign < 0)
    throw new Fault(expression.span, `this time is ${value}, and a time cannot be negative`);
  return value;
}
