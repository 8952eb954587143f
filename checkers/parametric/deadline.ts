// A deadline as a never-claim. A claim's clock restarts at each action that it sees, so a second request would hide
// the age of the first. The model is therefore doubled: it picks one request, and hides all else until the answer.
import { compare, TRUE } from '../../spec/timed/guard.js';
import type { Linear } from '../../spec/timed/linear.js';
import { CLOCK, TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import type { Part, Question, System } from './question.js';

/** The action of the step from which the time runs. */
export const REQUEST = 'request';

export interface Deadline {
  /** If empty, the time runs from the start. */
  readonly from: readonly string[];
  readonly to: readonly string[];
  readonly within: Linear;
}

/** After each action of `from`, the next action of `to` must not come later than `within`. */
export function deadlineQuestion(system: System, { from, to, within }: Deadline): Question {
  const { automaton } = system;
  const size = automaton.states.length;
  const [timing, end] = [size, 2 * size];
  const parts = new Map<PtiaEdge, readonly Part[]>();
  for (const [edge, step] of system.parts) {
    const add = (source: number, target: number, action: string): void =>
      void parts.set({ ...edge, from: source, to: target, action }, step);
    if (to.includes(edge.action)) add(timing + edge.from, end, 'answer');
    else add(timing + edge.from, timing + edge.to, TAU);
    if (from.length === 0) continue;
    // Before the request all steps are seen, so that none of their delays is summed.
    add(edge.from, edge.to, edge.repeat ? TAU : 'other');
    if (from.includes(edge.action)) add(edge.from, timing + edge.to, REQUEST);
  }
  const doubled: Ptia = {
    ...automaton,
    states: [...automaton.states, ...automaton.states, 'answered'],
    initial: automaton.initial + (from.length === 0 ? timing : 0),
    accepting: [end],
    isBuchi: false,
    actions: [],
    edges: [...parts.keys()],
  };
  const claim: Ptia = {
    name: 'Deadline',
    parameters: within.variables,
    counts: [],
    assumption: TRUE,
    states: ['idle', 'waiting', 'late'],
    initial: from.length === 0 ? 1 : 0,
    accepting: [2],
    edges: [
      { from: 0, to: 0, action: 'other', guard: TRUE },
      { from: 0, to: 1, action: REQUEST, guard: TRUE },
      { from: 1, to: 2, action: 'answer', guard: compare(CLOCK, '>', within) },
    ],
  };
  return { system: { ...system, automaton: doubled, parts }, claim, kind: 'never', prefixes: false };
}
