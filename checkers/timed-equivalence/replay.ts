// Plays a strategy on the two systems themselves, with numbers. It knows nothing of pairs or fixed points.
import { allOf, compare, substituteIn, TRUE, type Guard } from '../../spec/timed/guard.js';
import { constantsOf, Linear, type Valuation } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Entry, SymbolicEdge, SymbolicState } from '../../spec/timed/symbolic-system.js';
import { both, other, type Both, type Comparison, type Side } from './pairs.js';
import type { Attack, Step } from './strategy.js';

interface Instance {
  readonly state: SymbolicState;
  /** Of the parameters and the variables. */
  readonly values: Valuation;
  readonly waited: Rational;
}

export interface PlayedStep {
  readonly side: Side;
  readonly delay: Rational;
  readonly edge?: SymbolicEdge;
}

export interface Play extends PlayedStep {
  readonly answers: readonly (PlayedStep & { readonly then: Play })[];
}

/** Throws unless every step is possible and no edge that could answer an attack is left out. */
export function replay(comparison: Comparison, parameters: Valuation, strategy: Attack): Play {
  const { systems, isUntimed, arithmetic } = comparison;
  const enter = (side: Side, { to, values }: Entry, before: Valuation): Instance => ({
    state: systems[side].states[to],
    values: new Map([
      ...parameters,
      ...[...values].map(([name, value]) => [name, value.valueAt(before)] as const),
    ]),
    waited: Rational.ZERO,
  });
  /** After exactly `delay`, or else after any delay still to come. */
  const can = ({ state, values, waited }: Instance, guard: Guard, delay?: Rational): boolean => {
    const constants = constantsOf(values).set(state.delay, Linear.of('#delay'));
    const when = [compare(state.delay, '>=', waited), delay ? compare(state.delay, '=', delay) : TRUE];
    return !arithmetic.isEmpty(arithmetic.of(substituteIn(allOf([...when, state.wait, guard]), constants)));
  };
  const take = (side: Side, from: Instance, { delay, edge: index }: Step): [PlayedStep, Instance] => {
    const edge = index === undefined ? undefined : from.state.edges[index];
    demand(can(from, edge?.guard ?? TRUE, delay), 'a step is not possible');
    const values = new Map([...from.values, [from.state.delay, delay]]);
    return [{ side, delay, edge }, edge ? enter(side, edge, values) : { ...from, waited: delay }];
  };

  const plays = new Map<Attack, Map<string, Play>>();
  const pending: (() => void)[] = [];
  function play(attack: Attack, instances: Both<Instance>): Play {
    const key = instances
      .map(({ state, values, waited }) => [state.name, ...values, waited].join(' '))
      .join('|');
    const seen = plays.get(attack) ?? new Map<string, Play>();
    if (seen.has(key)) return seen.get(key)!;
    const [side, answerer] = [attack.side, other(attack.side)];
    const [step, reached] = take(side, instances[side], attack);
    const defender = instances[answerer];
    const delay = isUntimed ? undefined : attack.delay;
    const due: (number | undefined)[] = step.edge
      ? defender.state.edges.flatMap(({ action, guard }, edge) =>
          action === step.edge!.action && can(defender, guard, delay) ? edge : [],
        )
      : can(defender, TRUE, delay)
        ? [undefined]
        : [];
    demand(
      due.every((edge) => attack.answers.some((answer) => answer.edge === edge)),
      'an answer is missing',
    );
    const answers: Play['answers'][number][] = [];
    pending.push(() => {
      for (const answer of attack.answers) {
        demand(
          due.includes(answer.edge) && (!delay || answer.delay.compare(delay) === 0),
          'an answer does not match',
        );
        const [reply, followed] = take(answerer, defender, answer);
        answers.push({
          ...reply,
          then: play(
            answer.then,
            both((who) => (who === side ? reached : followed)),
          ),
        });
      }
    });
    plays.set(attack, seen.set(key, { ...step, answers }));
    return seen.get(key)!;
  }

  const first = play(
    strategy,
    both((side) => enter(side, systems[side].initial, parameters)),
  );
  for (const goOn of pending) goOn();
  return first;
}

function demand(isSo: boolean, fault: string): void {
  if (!isSo) throw new Error(`the strategy does not replay: ${fault}`);
}
