// Time Petri nets, after Merlin, with read arcs, inhibitor arcs and priorities.

export const MAX_TIME = 2 ** 27;
export const MAX_TOKENS = 2 ** 31 - 1;

/** Whole numbers, of which `latest` may be infinite. */
export interface Interval {
  readonly earliest: number;
  readonly latest: number;
  readonly opensEarly: boolean;
  readonly opensLate: boolean;
}

export const ANY_TIME: Interval = { earliest: 0, latest: Infinity, opensEarly: false, opensLate: true };

export function between(earliest: number, latest: number): Interval {
  return { earliest, latest, opensEarly: false, opensLate: latest === Infinity };
}

export interface Arc {
  readonly place: number;
  readonly weight: number;
}

export const ARC_KINDS = ['inputs', 'outputs', 'reads', 'inhibitors'] as const;
export type ArcKind = (typeof ARC_KINDS)[number];

/**
 * It is enabled while its inputs and reads hold at least their weights, and its inhibitors less. It may fire
 * once it has been enabled for a time in its interval, and must before that interval ends.
 */
export interface Transition extends Readonly<Record<ArcKind, readonly Arc[]>> {
  readonly name: string;
  readonly label?: string;
  readonly interval: Interval;
}

export interface NetPlace {
  readonly name: string;
  readonly label?: string;
  readonly tokens: number;
}

/** No transition of `lower` fires while one of `higher` can. The relation is taken transitively. */
export interface Priority {
  readonly higher: readonly number[];
  readonly lower: readonly number[];
}

export interface PetriNet {
  readonly name: string;
  readonly places: readonly NetPlace[];
  readonly transitions: readonly Transition[];
  readonly priorities: readonly Priority[];
  /** Whether an event is a transition's label, and internal if it has none. Otherwise it is the transition's name. */
  readonly labelsAreEvents?: boolean;
}

/** The name of the note by which a `.net` file sets `labelsAreEvents`. */
export const EVENTS_NOTE = 'labels_are_events';

export function isTimed({ transitions }: PetriNet): boolean {
  return transitions.some(
    ({ interval }) => interval.earliest > 0 || interval.opensEarly || interval.latest < Infinity,
  );
}

/** Whether one transition has priority over another. Each one's superiors are found when first asked for. */
export function precedence({
  transitions,
  priorities,
}: PetriNet): (higher: number, lower: number) => boolean {
  if (priorities.length === 0) return () => false;
  const direct = transitions.map((): (readonly number[])[] => []);
  for (const { higher, lower } of priorities) for (const each of lower) direct[each].push(higher);
  const superiors: (Uint8Array | undefined)[] = [];
  const search = (lower: number): Uint8Array => {
    const found = new Uint8Array(transitions.length);
    const queue = [lower];
    for (const transition of queue)
      for (const higher of direct[transition].flat())
        if (!found[higher]) found[higher] = Math.sign(queue.push(higher));
    return found;
  };
  return (higher, lower) => (superiors[lower] ??= search(lower))[higher] === 1;
}

export interface TimedFiring {
  readonly transition: string;
  /** From the start of the run. */
  readonly time: number;
}
