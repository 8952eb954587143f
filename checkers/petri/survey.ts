import { ClassCodec } from '../../simulators/petri/codec.js';
import type { NetSpace } from '../../simulators/petri/space.js';
import type { Limits } from '../../solvers/limits.js';
import { StateTable } from '../../solvers/state-table.js';
import { IntList } from '../../spec/int-list.js';
import type { PackedState } from '../../spec/lts/state-space.js';
import { pathThrough } from '../explore/paths.js';

export interface Survey {
  readonly classes: number;
  readonly edges: number;
  readonly markings: number;
  readonly deadClasses: number;
  /** By place, the most tokens that it ever holds. */
  readonly bounds: readonly number[];
  /** The most tokens in all places together. */
  readonly mostTokens: number;
  /** Labels of the transitions that ever fire. */
  readonly fired: ReadonlySet<string>;
  /** A shortest path to a dead class. */
  readonly deadlock?: readonly string[];
}

/** Goes through all of a net's classes, and keeps no edges. */
export function survey(space: NetSpace, limits: Limits): Survey {
  const [classes, markings, parents, codec] = [
    new StateTable(),
    new StateTable(),
    new IntList(),
    new ClassCodec(),
  ];
  const marking = new Int32Array(space.net.places.length);
  const bounds = marking.slice();
  const fired = new Set<string>();
  let [current, edges, deadClasses, firstDead, mostTokens] = [0, 0, 0, -1, 0];
  const visit = (label: string, target: PackedState): void => {
    edges++;
    fired.add(label);
    if (classes.add(target) === parents.length) parents.push(current);
  };
  parents.push(classes.add(space.initial()));
  for (; current < classes.size; current++) {
    const [state, before] = [classes.get(current), edges];
    space.markingOf(state, marking);
    if (space.kind !== 'markings') markings.add(codec.pack(marking));
    let tokens = 0;
    for (let place = 0; place < marking.length; place++) {
      tokens += marking[place];
      bounds[place] = Math.max(bounds[place], marking[place]);
    }
    mostTokens = Math.max(mostTokens, tokens);
    space.successors(state, visit);
    limits.reached(classes.size, edges);
    if (edges === before && deadClasses++ === 0) firstDead = current;
  }
  const states: PackedState[] = [];
  for (let at = firstDead; at >= 0; at = at > 0 ? parents.items[at] : -1) states.push(classes.get(at));
  return {
    classes: classes.size,
    edges,
    markings: markings.size || classes.size,
    deadClasses,
    bounds: [...bounds],
    mostTokens,
    fired,
    deadlock: firstDead < 0 ? undefined : pathThrough(space, states.reverse()).labels,
  };
}
