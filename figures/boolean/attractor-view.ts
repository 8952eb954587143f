// The result of a search for attractors. A state is a string of 0 and 1, with the first node first.
import type { Update } from '../../spec/boolean/network.js';
import { count, withCommas } from '../../spec/words.js';
import type { Count } from '../check/view.js';
import type { Dependencies } from './dependencies.js';

export interface ListedAttractor {
  readonly kind: 'fixed' | 'cycle' | 'complex';
  /** How many states it has, or null if measuring that was too much work. */
  readonly size: Count | null;
  /** Each node's one value, or `*` if it varies. If `exact` is false, a node with `*` may be constant after all. */
  readonly pattern: string;
  readonly exact: boolean;
  /** Some or all of its states. Those of a synchronous cycle are in order. */
  readonly states: readonly string[];
  /** How many states can reach it, and under asynchronous update how many can reach no other. */
  readonly basin?: Count;
  readonly strongBasin?: Count;
}

export interface Stimulation {
  /** The inputs that are 1. */
  readonly on: readonly string[];
  readonly count: Count;
  /** By observed node: `0`, `1` or `~` if it oscillates, joined by `/` where the attractors differ. */
  readonly values: Readonly<Record<string, string>>;
}

export interface AttractorSummary {
  readonly update: Update;
  readonly method: string;
  readonly nodes: readonly string[];
  /** The mean number of nodes that a rule depends on. */
  readonly density: number;
  readonly count: Count;
  readonly fixedPoints: Count;
  /** Under synchronous update, how many attractors have each length. */
  readonly lengths?: Readonly<Record<string, Count>>;
  /** Whether `attractors` leaves some out. */
  readonly truncated: boolean;
  readonly attractors: readonly ListedAttractor[];
  /** Set if the method finds no attractor in which a state has two successors, so that `count` may be too low. */
  readonly omitsComplex?: true;
  readonly stimulation?: readonly Stimulation[];
  readonly assumptions: readonly string[];
}

export interface AttractorView extends AttractorSummary {
  readonly dependencies: Dependencies;
  readonly inputs: readonly string[];
  /** Paths in the first few attractors that move, by their place in `attractors`. */
  readonly runs: readonly { readonly attractor: number; readonly states: readonly string[] }[];
}

export function kindText({ kind, size }: ListedAttractor): string {
  if (kind === 'fixed') return 'fixed point';
  if (size === null) return 'complex, size not measured';
  return `${kind === 'cycle' ? 'cycle of' : 'complex,'} ${count(size, 'state')}`;
}

/** A count as a share of all states, of which there may be more than a float can hold. */
export function shareOf(count: Count, nodes: number): number {
  const excess = Math.max(0, nodes - 1000);
  return Number(BigInt(count) >> BigInt(excess)) / 2 ** (nodes - excess);
}

export function shareText(count: Count, nodes: number): string {
  const percent = 100 * shareOf(count, nodes);
  return percent < 0.01
    ? '<0.01%'
    : percent > 99.9 && percent < 100
      ? '>99.9%'
      : `${Number(percent.toPrecision(3))}%`;
}

export function truncationText({ attractors, count }: AttractorSummary): string {
  return `Only ${withCommas(attractors.length)} of the ${withCommas(count)} attractors are listed; --list changes that.`;
}
