import type { Limits } from '../../solvers/limits.js';

/** A node, as paths come to it that leave the same nodes open. */
export interface Visit<Move> {
  readonly node: number;
  /** `to` is a visit, or -1 where the move ends the path. */
  readonly exits: { readonly move: Move; readonly to: number }[];
}

/**
 * Every path from `start` that stays `within` some nodes and repeats none, up to a move to a node that `ends` it.
 * They come as a graph without cycles, whose first visit is the start.
 */
export function simplePaths<Move extends { readonly to: number }>(
  moves: readonly (readonly Move[])[],
  start: number,
  within: ReadonlySet<number>,
  ends: (node: number) => boolean,
  limits: Limits,
): Visit<Move>[] {
  const visits: Visit<Move>[] = [];
  const open: (ReadonlySet<number> | undefined)[] = [];
  const numbers = new Map<string, number>();
  const visit = (node: number, allowed: ReadonlySet<number>): number | undefined => {
    const ahead = new Set([node]);
    let canEnd = false;
    for (const each of ahead) {
      for (const { to } of moves[each]) {
        if (ends(to)) canEnd = true;
        else if (allowed.has(to)) ahead.add(to);
      }
    }
    limits.work(ahead.size);
    if (!canEnd) return undefined;
    ahead.delete(node);
    const key = [node, ...ahead].join();
    if (!numbers.has(key)) {
      numbers.set(key, visits.push({ node, exits: [] }) - 1);
      limits.reached(open.push(ahead), 0);
    }
    return numbers.get(key);
  };
  visit(start, within);
  for (let at = 0; at < visits.length; at++) {
    for (const move of moves[visits[at].node]) {
      const to = ends(move.to) ? -1 : open[at]!.has(move.to) ? visit(move.to, open[at]!) : undefined;
      if (to !== undefined) visits[at].exits.push({ move, to });
    }
    open[at] = undefined;
  }
  return visits;
}
