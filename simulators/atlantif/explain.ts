// A simulator's state, and its refusals, in words.
import { valueText } from '../../spec/atlantif/values.js';
import type { Module } from '../../spec/atlantif/module.js';
import { count } from '../../spec/words.js';
import type { Span } from '../../spec/source.js';
import type { Rational } from '../../spec/timed/rational.js';
import type { Chain } from './chains.js';
import { contains, endOf, shifted, whenText, type Interval } from './intervals.js';
import type { Proposal } from './paths.js';
import { eventText, type Horizon, type Moment, type Simulator } from './simulator.js';
import { INACTIVE, type Configuration } from './system.js';

export function configurationText({ units, variables }: Module, { states, store }: Configuration): string {
  const active = units.filter(({ index }) => states[index] !== INACTIVE);
  const values = variables.flatMap(({ name, index }) =>
    store[index] === undefined ? [] : `${name} = ${valueText(store[index])}`,
  );
  return (
    [...active.map((unit) => `${unit.name}.${unit.states[states[unit.index]].name}`), ...values].join(', ') ||
    'all stopped'
  );
}

/** When a unit's own timer allows a proposal, counted from the start of the run. */
function instantsOf({ window, wait }: Proposal, unit: number, { time, timers }: Moment): Interval[] {
  return shifted(window, time.minus(timers[unit]).plus(wait));
}

/** What a unit is doing, to follow its name. */
export function standingOf(
  { module, system }: Simulator,
  moment: Moment,
  unit: number,
): { text: string; span?: Span } {
  const { configuration, time } = moment;
  if (configuration.states[unit] === INACTIVE) return { text: 'is not active' };
  const state = module.units[unit].states[configuration.states[unit]];
  const { proposals } = system.ready(configuration, unit);
  const texts = proposals.map((proposal) => {
    const { gate, window, isMust } = proposal.communication;
    const name = module.synchronizers[gate].gate;
    const instants = instantsOf(proposal, unit, moment);
    const end = endOf(instants);
    if (end && end.compare(time) <= 0 && !contains(instants, time))
      return `has missed ${name} (${isMust ? 'due by' : 'open until'} ${end})`;
    return `waits for ${name}${window || proposal.wait.sign > 0 ? ` ${whenText(instants)}` : ''}`;
  });
  return {
    text: `in ${state.name} ${[...new Set(texts)].join(' and ') || 'offers nothing'}`,
    span: proposals[0]?.communication.span ?? state.span,
  };
}

export function horizonText({ units }: Module, { time }: Moment, { chain, delay }: Horizon): string {
  const pressed = chain.tests.filter(({ deadline }) => deadline).map(({ unit }) => units[unit].name);
  const reason = chain.isUrgent
    ? `${eventText(chain)} is urgent`
    : `${pressed.join(' or ')} must do ${eventText(chain)}`;
  return `time stops at ${time.plus(delay)}, when ${reason}`;
}

export function whyNoDelay(simulator: Simulator, moment: Moment, delay: Rational): string {
  const { module } = simulator;
  if (module.timing === 'none') return 'this module has no time';
  if (module.timing === 'discrete' && !delay.isInteger) return 'discrete time passes in whole units';
  return horizonText(module, moment, simulator.horizon(moment)!);
}

/** Why no chain that `isWanted` can be taken now. They would end on `gate`. */
export function whyNoEvent(
  simulator: Simulator,
  moment: Moment,
  gate: number,
  isWanted: (chain: Chain) => boolean,
): string {
  const { module, system } = simulator;
  const { configuration, time } = moment;
  const { gate: name, sets } = module.synchronizers[gate];
  const onGate = simulator.chainsOf(configuration).filter(({ meetings }) => meetings.at(-1)?.gate === gate);
  const wanted = onGate.filter(isWanted);
  const offersOf = (unit: number): Proposal[] =>
    configuration.states[unit] === INACTIVE
      ? []
      : system
          .ready(configuration, unit)
          .proposals.filter(({ communication }) => communication.gate === gate);
  const standing = (unit: number): string =>
    `${module.units[unit].name} ${standingOf(simulator, moment, unit).text}`;
  const fewest = (hinders: (unit: number) => boolean): number[] =>
    sets.map((set) => set.filter(hinders)).reduce((a, b) => (b.length < a.length ? b : a));
  if (wanted.length > 0) {
    const unready = fewest(
      (unit) => !offersOf(unit).some((proposal) => contains(instantsOf(proposal, unit, moment), time)),
    );
    const chances = wanted.flatMap((chain) => shifted(simulator.delaysFor(chain, moment), time));
    const outlook =
      chances.length > 0 ? `the timers allow it ${whenText(chances)}` : 'no delay will allow it';
    return [
      ...(wanted.some(({ meetings }) => meetings.length > 1) ? [] : unready.map(standing)),
      outlook,
    ].join('; ');
  }
  if (onGate.length > 0) {
    const texts = [...new Set(onGate.map(eventText))];
    return `the values differ: there is only ${texts.slice(0, 5).join(', ')}${texts.length > 5 ? ` and ${count(texts.length - 5, 'other')}` : ''}`;
  }
  const absent = fewest((unit) => offersOf(unit).length === 0);
  return absent.length > 0
    ? absent.map(standing).join('; ')
    : `the units that offer ${name} do not agree on its values`;
}
