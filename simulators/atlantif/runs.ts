// Runs that chance or a script steers.
import { Fault } from '../../spec/atlantif/evaluate.js';
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import { meaningOf } from '../../spec/lts/labels.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import type { Random } from '../../spec/random.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Chain } from './chains.js';
import { whyNoDelay, whyNoEvent } from './explain.js';
import { contains, firstOf, shifted, upTo, type Interval } from './intervals.js';
import { eventText, momentKey, type Moment, type Simulator } from './simulator.js';

/** An interval's ends are where designs go wrong, so they get a good share of the choices. */
function randomInstant(interval: Interval, isDense: boolean, random: Random): Rational {
  const { low, high } = interval;
  const grain = Rational.of(1, isDense ? 4 : 1);
  const room = high ? Number(high.minus(low).over(grain).floor()) : isDense ? 24 : 6;
  const instant =
    high && random.chance(0.2)
      ? high
      : low.plus(grain.times(Rational.of(random.chance(0.2) ? 0 : random.below(room + 1))));
  return contains([interval], instant) ? instant : firstOf([interval]);
}

/** It takes one of the next events whenever there is one, so it never idles past them all. */
export function randomRun(
  simulator: Simulator,
  steps: number,
  random: Random,
  checkpoint: () => void,
): Moment {
  const { timing } = simulator.module;
  let moment = simulator.start;
  for (let step = 0; step < steps; step++) {
    checkpoint();
    const prospects = simulator.prospects(moment);
    if (prospects.length === 0) break;
    const { chain, delays } = random.pick(prospects);
    const [interval] = shifted([random.pick(delays)], moment.time);
    const delay =
      timing === 'none'
        ? Rational.ZERO
        : randomInstant(interval, timing === 'dense', random).minus(moment.time);
    moment = simulator.follow(moment, { chain, delays: [{ ...upTo(delay), low: delay }] });
  }
  return moment;
}

export interface Refusal {
  /** Among the script's items, from 1. */
  readonly item: number;
  readonly text: string;
  readonly reason: string;
}

/** Its delays and events. Commas, semicolons or spaces part them, except in an event's values. */
export function scriptItems(script: string): string[] {
  const items = [''];
  let depth = 0;
  for (const character of script.replace(/\s*!\s*/g, '!').replace(/\s+\(/g, '(')) {
    depth += Number('(['.includes(character)) - Number(')]'.includes(character));
    if (depth === 0 && /[\s,;]/.test(character)) items.push('');
    else items[items.length - 1] += character === '!' ? ' !' : character;
  }
  return items.filter((item) => item !== '');
}

/** Follows every run that fits the script, so an item is refused only if none can take it. */
export function scriptedRun(
  simulator: Simulator,
  items: readonly string[],
  checkpoint: () => void,
): { moment: Moment; refusal?: Refusal } {
  const moves = items.map((text) => moveFor(simulator, text));
  let moments = [simulator.start];
  for (const [at, { take, whyNot }] of moves.entries()) {
    const next = moments.flatMap((moment) => (checkpoint(), take(moment)));
    if (next.length === 0)
      return { moment: moments[0], refusal: { item: at + 1, text: items[at], reason: whyNot(moments[0]) } };
    moments = [...new Map(next.map((moment) => [momentKey(moment), moment])).values()];
  }
  return { moment: moments[0] };
}

function moveFor(
  simulator: Simulator,
  text: string,
): { take: (moment: Moment) => Moment[]; whyNot: (moment: Moment) => string } {
  const delay = Rational.parse(text);
  if (delay && delay.sign < 0) throw InputError.of(`--script: the delay ${text} is negative`);
  if (delay)
    return {
      take: (moment) => [simulator.wait(moment, delay) ?? []].flat(),
      whyNot: (moment) => whyNoDelay(simulator, moment, delay),
    };
  const { synchronizers } = simulator.module;
  const [name] = text.split(/ !|\(/);
  const names = synchronizers.map((each) => each.gate);
  const gate = names.indexOf(name);
  if (gate < 0 && text !== INTERNAL)
    throw InputError.of(
      `--script: there is no gate '${name}'`,
      didYouMean(name, names) ?? 'a script lists gates and bare numbers, as in "3, put !1, 0.5, get"',
    );
  if (synchronizers[gate]?.tag === 'silent')
    throw InputError.of(
      `--script: '${name}' is silent, so it is no step of its own`,
      'leave it out: it happens with the event that needs it',
    );
  const isWanted = (chain: Chain): boolean =>
    gate < 0
      ? chain.label === INTERNAL
      : chain.meetings.at(-1)?.gate === gate &&
        (text === name || meaningOf(eventText(chain)) === meaningOf(text));
  return {
    take: (moment) =>
      simulator
        .chainsOf(moment.configuration)
        // A fault before any meeting on a gate is on the way to whatever comes next.
        .filter((chain) => isWanted(chain) || (chain.outcome instanceof Fault && isUnfinished(chain)))
        .flatMap((chain) => simulator.fire(moment, chain) ?? []),
    whyNot: (moment) =>
      gate < 0 ? 'no hidden or urgent event is possible now' : whyNoEvent(simulator, moment, gate, isWanted),
  };

  function isUnfinished({ meetings }: Chain): boolean {
    return meetings.every((meeting) => synchronizers[meeting.gate].tag === 'silent');
  }
}
