// A run of a module, as the figures and the command show it.
import type { Story, StoryEvent } from '../../figures/check/view.js';
import type { TimedStep } from '../../figures/timed/view.js';
import type { Chain } from '../../simulators/atlantif/chains.js';
import { configurationText, standingOf } from '../../simulators/atlantif/explain.js';
import { eventText, historyOf, type Moment, type Simulator } from '../../simulators/atlantif/simulator.js';
import type { Module } from '../../spec/atlantif/module.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { Rational } from '../../spec/timed/rational.js';
import { placeOf } from '../check/narrate.js';

/** The moments just after each event. */
export function eventsOf(moment: Moment): Moment[] {
  return historyOf(moment).filter(({ last }) => last.chain);
}

function chainText(chain: Chain): string {
  const silent = chain.meetings.slice(0, -1).map(({ text }) => text);
  return eventText(chain) + (silent.length > 0 ? ` after silent ${silent.join(', ')}` : '');
}

function eventAt(
  { timing, source }: Module,
  { last, time }: Moment,
  rename: (label: string) => string,
): StoryEvent {
  const chain = last?.chain;
  if (!chain) return { label: INTERNAL, text: `time passes to ${time}`, hidden: true, parts: [] };
  const parts = chain.meetings.toReversed().flatMap((meeting) => {
    const sends = ({ proposal }: (typeof meeting.parts)[number]): number =>
      Number(proposal.sent.some((value) => value !== undefined));
    return meeting.parts.toSorted((a, b) => sends(b) - sends(a));
  });
  return {
    label: chain.label,
    text: chainText(chain) + (timing === 'none' ? '' : ` at ${time}`),
    hidden: rename(chain.label) === INTERNAL,
    parts: parts.map(({ unit, proposal }) => ({
      lane: unit,
      place: placeOf(proposal.communication, source),
    })),
  };
}

/** Each of `steps` is the moment after an event or a delay. */
export function storyOf(
  simulator: Simulator,
  steps: readonly Moment[],
  rename: (label: string) => string,
  { loop, stuck }: { loop?: number; stuck?: Moment },
): Story {
  const { module } = simulator;
  return {
    lanes: module.units.map(({ name }) => name),
    events: steps.map((moment) => eventAt(module, moment, rename)),
    loop,
    waiting:
      stuck &&
      module.units.map(({ index }) => {
        const { text, span } = standingOf(simulator, stuck, index);
        return { text, place: span && placeOf({ span }, module.source) };
      }),
  };
}

export function timedStepsOf(module: Module, end: Moment): TimedStep[] {
  return eventsOf(end).map(({ time, last, configuration }, at, all) => {
    const chain = last!.chain!;
    const parts = chain.meetings.flatMap((meeting) => meeting.parts);
    return {
      time: String(time),
      delay: String(time.minus(all[at - 1]?.time ?? Rational.ZERO)),
      action: chainText(chain),
      by: [...new Set(parts.map(({ unit }) => module.units[unit].name))],
      state: configurationText(module, configuration),
      isInternal: chain.label === INTERNAL,
      span: chain.meetings.at(-1)!.parts[0].proposal.communication.span,
    };
  });
}
