import type { Name } from '../syntax/cursor.js';
import { Fault } from './evaluate.js';
import type { FormulaSyntax } from './syntax.js';

const MAX_SETS = 10_000;

type Sets = readonly (readonly number[])[];

/** The sets of units that a synchronizer's formula lets meet. Throws a `Fault`. */
export function synchronisationSets(formula: FormulaSyntax, unitOf: (name: Name) => number): Sets {
  if (formula.kind === 'unit') return [[unitOf(formula.name)]];
  const limit = (size: number, most = MAX_SETS): void => {
    if (size > most) throw new Fault(formula.span, 'this formula has over 10,000 synchronisation sets');
  };
  const distinct = (sets: Sets): Sets => {
    const found = new Map(sets.map((set) => [set.join(), set]));
    limit(found.size);
    return [...found.values()];
  };
  const both = (left: Sets, right: Sets): Sets => {
    limit(left.length * right.length, 20 * MAX_SETS);
    return distinct(left.flatMap((a) => right.map((b) => [...new Set([...a, ...b])].sort((x, y) => x - y))));
  };
  const parts = formula.parts.map((part) => synchronisationSets(part, unitOf));
  if (formula.kind !== 'among') return formula.kind === 'and' ? parts.reduce(both) : distinct(parts.flat());
  const among = (wanted: number): Sets => {
    if (wanted < 1 || wanted > parts.length)
      throw new Fault(formula.span, `${wanted} cannot be chosen among ${parts.length}`);
    // `taking[k]` has the sets from k of the parts so far, while enough parts remain to complete them.
    let taking: Sets[] = Array.from({ length: wanted + 1 }, (_, k) => (k === 0 ? [[]] : []));
    for (const [at, part] of parts.entries()) {
      const before = taking;
      const least = wanted - (parts.length - 1 - at);
      taking = before.map((sets, k) =>
        k < least ? [] : k === 0 ? sets : distinct([...sets, ...both(before[k - 1], part)]),
      );
    }
    return taking[wanted];
  };
  return distinct(formula.counts.flatMap(among));
}
