// A unit's timer in a net, after Berthomieu, Peres and Vernadat. Each bound that matters in a position has a place,
// marked on entry, and a transition that empties it when the bound is reached. These outrank all synchronisations,
// so the marking tells a synchronisation between which two bounds the timer stands: its phase.
import type { Module } from '../../../spec/atlantif/module.js';
import { isEager } from '../caveats.js';
import { compareCuts, covers, cutsOf, sortedCuts, START, type Cut } from '../windows.js';
import type { Branch, Move, Position } from './unfold.js';

export interface Timer extends Cut {
  /**
   * Time may have to stop at this bound, so the timer fires on the instant. Others may lag, but outrank it: once it
   * has fired, the marking is up to date.
   */
  readonly isPrompt: boolean;
}

/** Where the last instant of a `must` window begins. */
export function deadlineOf({ communication, window }: Branch): Cut | undefined {
  const end = window.at(-1)!.to;
  return communication.isMust && end ? { time: end.time, isPast: false } : undefined;
}

/** In order. */
export function timersByPosition(module: Module, moves: readonly Move[]): Map<Position, Timer[]> {
  const branches = new Set(moves.flatMap(({ parts }) => parts.map(({ branch }) => branch)));
  const found = new Map<Position, { all: Cut[]; prompt: Cut[] }>();
  for (const branch of branches) {
    const { position, window, communication } = branch;
    const { all, prompt } =
      found.get(position) ?? found.set(position, { all: [], prompt: [] }).get(position)!;
    const deadline = deadlineOf(branch);
    all.push(...cutsOf(window));
    if (deadline) prompt.push(deadline);
    if (isEager(module, module.synchronizers[communication.gate]))
      prompt.push(...window.map(({ from }) => from));
  }
  return new Map(
    Array.from(found, ([position, { all, prompt }]) => [
      position,
      sortedCuts([...all, ...prompt])
        .filter((cut) => compareCuts(cut, START) > 0)
        .map((cut) => ({ ...cut, isPrompt: prompt.some((other) => compareCuts(cut, other) === 0) })),
    ]),
  );
}

/** The phases in which a branch is open, each as the number of timers that have fired. */
export function phasesOf(branch: Branch, timers: readonly Timer[]): { phase: number; isDue: boolean }[] {
  const deadline = deadlineOf(branch);
  return [START, ...timers].flatMap((cut, phase) =>
    covers(branch.window, cut)
      ? [{ phase, isDue: deadline !== undefined && compareCuts(cut, deadline) === 0 }]
      : [],
  );
}
