import type { Diagnostics } from '../diagnostics.js';
import { agree, membersOf, movesByTeam, type Move, type Program } from './program.js';

/** Keeps the check quick enough to run while the user types. */
const MAX_COMPARISONS = 20_000_000;

/** Warns of each declaration none of whose moves finds a match in every partner. Such a move is never taken. */
export function warnOfLonelyMoves(program: Program, diagnostics: Diagnostics): void {
  const teams = movesByTeam(program);
  const matched = new Set<number>();
  const lonely = new Map<number, [Move, partner: number]>();
  let comparisons = 0;
  for (const move of program.flatMap(({ moves }) => moves)) {
    if (matched.has(move.rule)) continue;
    if (comparisons > MAX_COMPARISONS) return;
    const members = membersOf(move);
    const own = members.indexOf(move.component);
    const refusing = teams.get(move.team)!.findIndex((moves, place) => {
      comparisons += moves.length;
      const fits = (other: Move): boolean =>
        place < own ? agree(other, place, move, own) : agree(move, own, other, place);
      return place !== own && !moves.some(fits);
    });
    if (refusing < 0) matched.add(move.rule);
    else if (!lonely.has(move.rule)) lonely.set(move.rule, [move, members[refusing]]);
  }
  for (const [rule, [move, partner]] of lonely) {
    if (matched.has(rule)) continue;
    const others = membersOf(move).flatMap((member) => (member === partner ? [] : program[member].name));
    const named = others.length > 4 ? 'all the other partners' : others.join(' and ');
    diagnostics.warning(
      move.span,
      `this move is never taken: no move of ${program[partner].name} matches it`,
      `${program[partner].name} needs a move with exactly ${named}, and each must meet the other's condition`,
    );
  }
}
