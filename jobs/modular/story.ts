// A run of a sync-program in the terms of its text.
import type { Run } from '../../checkers/modular/counterexample.js';
import type { Story, StoryEvent } from '../../figures/check/view.js';
import type { Timeline } from '../../figures/modular/view.js';
import { choosesStart } from '../../simulators/sync/network.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { labelOf, namer, type Locals, type Program } from '../../spec/sync/program.js';
import { nameList } from '../../spec/words.js';
import { placeOf } from '../check/narrate.js';
import type { LoadedSync } from './load.js';

export const SHOWN_NAMES = 6;

/** "a, b and c", or the first few and how many more. */
export function someNames(items: readonly string[], conjunction = 'and'): string {
  return nameList(items, SHOWN_NAMES - 1, conjunction);
}

/** "Bus is free and Cpu is waiting". */
export function describeStates(program: Program, locals: Locals, components: readonly number[]): string {
  return someNames(
    components.map((own) => `${program[own].name} is ${program[own].states[locals[own]].name}`),
  );
}

/** Its labels are a trace of the model's state space, so they include the step that chooses a start. */
export function storyOf(
  { program, source }: LoadedSync,
  { start, steps, loop }: Pick<Run, 'start' | 'steps' | 'loop'>,
  chooses = choosesStart(program),
): Story {
  const events = steps.map((step): StoryEvent => {
    const lead = namer(step) ?? step[0];
    const { states } = program[lead.component];
    return {
      label: labelOf(program, step),
      text: lead.event ?? `${states[lead.from].name} → ${states[lead.to].name}`,
      hidden: false,
      parts: [lead, ...step.filter((move) => move !== lead)].map(({ component, span }) => ({
        lane: component,
        place: placeOf({ span }, source),
      })),
    };
  });
  const lanes = program.map(({ name }) => name);
  if (!chooses) return { lanes, events, loop };
  const free = [...program.keys()].filter((component) => program[component].initial.length > 1);
  const first = {
    label: INTERNAL,
    text: describeStates(program, start, free),
    hidden: true,
    parts: [{ lane: free[0] }],
  };
  return { lanes, events: [first, ...events], loop: loop === undefined ? undefined : loop + 1 };
}

export function waitingIn({ program, source }: LoadedSync, locals: Locals): Story['waiting'] {
  return program.map(({ states, moves }, component) => {
    const offered = moves.filter(({ from }) => from === locals[component]);
    const partners = new Set(
      offered.flatMap(({ conditions }) => conditions.map(({ partner }) => program[partner].name)),
    );
    const plight = offered.length > 0 ? `waits for ${someNames([...partners], 'or')}` : 'has no move';
    return {
      text: `is ${states[locals[component]].name}, and ${plight}`,
      place: offered[0] && placeOf(offered[0], source),
    };
  });
}

/** `subjects` are the automata that the property speaks of. */
export function timelineOf(
  { program, source }: LoadedSync,
  { start, steps, loop, turn, waits }: Run,
  subjects: readonly number[],
): Timeline {
  return {
    rows: program.map(({ name, states }, component) => ({
      name,
      start: states[start[component]].name,
      isSubject: subjects.includes(component),
    })),
    steps: steps.slice(0, waits ? undefined : turn).map((step) => ({
      label: labelOf(program, step),
      moves: step.map(({ component, to, span }) => ({
        row: component,
        to: program[component].states[to].name,
        place: placeOf({ span }, source),
      })),
    })),
    skipped: Number(choosesStart(program)),
    loop: waits ? loop : undefined,
    turn,
  };
}
