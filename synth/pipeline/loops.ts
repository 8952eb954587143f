// The innermost loops of a flow, and how fast a plain controller goes round them.
import { digraphOf, stronglyConnected } from '../../solvers/scc.js';
import { jumpsOf, type Flow, type Region } from '../flow/flow.js';
import type { Machine, Phase, State } from '../schedule/machine.js';
import { isSequential } from '../schedule/resources.js';
import { grouped } from './groups.js';

/** Its header first, and each region before those that it jumps to. Only jumps to the header go back. */
export type Loop = readonly Region[];

export function innermostLoops({ regions }: Flow): Loop[] {
  const loops: Loop[] = [];
  const numbers = new Map<Region | undefined, number>(regions.map((region, i) => [region, i]));
  const targets = regions.map((region) => jumpsOf(region).flatMap(({ target }) => numbers.get(target) ?? []));
  const cycles = componentsOf([...regions.keys()], targets).filter(({ cyclic }) => cyclic);
  for (const { members } of cycles) {
    const parts = componentsOf(members, targets, members[0]);
    const inner = parts.filter(({ cyclic }) => cyclic);
    if (inner.length > 0) cycles.push(...inner);
    else loops.push(parts.map((part) => regions[part.members[0]]));
  }
  return loops.filter((loop) => !onlyFills(loop)).sort(([a], [b]) => numbers.get(a)! - numbers.get(b)!);
}

/** A loop that synthesis made to give a RAM its first contents. */
function onlyFills([header, ...others]: Loop): boolean {
  return (
    others.length === 0 &&
    header.name.startsWith('Fill_') &&
    header.root.events.length === 0 &&
    jumpsOf(header).some(({ stores }) => stores?.length)
  );
}

/** The strongly connected components in the order of the jumps, leaving out the jumps to `header`. */
function componentsOf(
  regions: readonly number[],
  targets: readonly (readonly number[])[],
  header?: number,
): { members: number[]; cyclic: boolean }[] {
  const numbers = new Map<number, number>();
  regions.forEach((region, i) => region !== header && numbers.set(region, i));
  const { component, cyclic } = stronglyConnected(
    digraphOf(
      regions.map((region) => targets[region].filter((to) => numbers.has(to)).map((to) => numbers.get(to)!)),
    ),
  );
  const found = Array.from(cyclic, (flag) => ({ members: [] as number[], cyclic: flag === 1 }));
  regions.forEach((region, i) => found[component[i]].members.push(region));
  return found.reverse();
}

/** The cycles of the longest way round if no gate stalls. Undefined if a wait or a sequential divider is on the way. */
export function plainInterval(loop: Loop, { states, entries, schedule }: Machine): number | undefined {
  const takesTime = ({ events, starting, end }: Phase): boolean =>
    events.some(({ kind, delay }) => kind === 'pause' || delay) ||
    (end.kind === 'select' && end.delay !== undefined) ||
    starting.some((operation) => isSequential(operation, schedule.resources));
  const statesOf = grouped(states, ({ region }) => region);
  const remaining = new Map<State | undefined, number>();
  const after = ({ end }: Phase): number => {
    if (end.kind === 'next') return remaining.get(end.state)!;
    if (end.kind !== 'jump') return Math.max(...end.outcomes.map(from));
    return end.target === loop[0] ? 0 : (remaining.get(end.target && entries.get(end.target)) ?? -Infinity);
  };
  const from = (phase: Phase): number => {
    const rest = after(phase);
    return rest >= 0 && takesTime(phase) ? Infinity : rest;
  };
  for (const state of loop.flatMap((region) => statesOf.get(region)!).reverse())
    remaining.set(state, 1 + from(state.phases[0]));
  const cycles = remaining.get(entries.get(loop[0]))!;
  return Number.isFinite(cycles) ? cycles : undefined;
}
