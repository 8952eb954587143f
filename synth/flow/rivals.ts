// Which moves compete: as interrupts of a whole region, or within one choice.
import type { Configuration, ConfigurationOf } from './configuration.js';
import type { Move } from './moves.js';

/** The `[>` operators around the whole of a configuration. Those inside a parallel part are choices instead. */
export function interruptScopes(configuration: Configuration): ConfigurationOf<'disable'>[] {
  const scopes: ConfigurationOf<'disable'>[] = [];
  for (let part = configuration; 'left' in part && part.kind !== 'parallel'; part = part.left) {
    if (part.kind === 'disable') scopes.push(part);
  }
  return scopes;
}

export function isInterrupt({ claims }: Move, scopes: readonly Configuration[]): boolean {
  return scopes.some((scope, i) => claims[i]?.choice === scope && claims[i].rank === 0);
}

/** The moves of the choice that `move` is in, in the order of the text. */
export function rivalsOf(move: Move, moves: readonly Move[]): readonly Move[] {
  const choice = move.claims[0]?.choice;
  const rankOf = ({ claims }: Move): number => claims.find((claim) => claim.choice === choice)?.rank ?? -1;
  return choice ? moves.filter((other) => rankOf(other) >= 0).sort((a, b) => rankOf(a) - rankOf(b)) : [move];
}
