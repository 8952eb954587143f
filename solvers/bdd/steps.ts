// A relation between states, as the searches see it. State bit v has its next value in variable v + 1.
import { FALSE, TRUE, type Bdd, type Edge } from './bdd.js';

export interface Steps {
  /** The successors of a set, or its predecessors. */
  image(set: Edge, backward?: boolean): Edge;
  /** The states that paths lead to from `set`, or from which they lead to it, inside `within`, which contains it. */
  closure(set: Edge, within?: Edge, backward?: boolean): Edge;
}

export const nextOf = (bits: readonly number[]): number[] => bits.map((bit) => bit + 1);

/** Closes one layer at a time. */
export function breadthFirst(bdd: Bdd, image: Steps['image']): Steps {
  return {
    image,
    closure(set, within = TRUE, backward = false) {
      const mark = bdd.mark();
      for (let frontier = set; frontier !== FALSE; bdd.release(mark, [set, frontier])) {
        frontier = bdd.without(bdd.and(image(frontier, backward), within), set);
        set = bdd.or(set, frontier);
      }
      return set;
    },
  };
}
