import { distance } from 'fastest-levenshtein';
import type { Quantity } from '../../lts/state-space.js';

const SUGGESTIONS = 3;
const LISTED = 12;

/** A name without the numbers in its indices. */
const shapeOf = (name: string): string => name.replace(/\[-?\d+\]/g, '[]');

/** The quantities of a model, by name. Of two with one name, the first counts. */
export class Names {
  private readonly known = new Map<string, Quantity>();
  /** The shapes of whole names, and of their beginnings up to each dot or bracket. */
  private readonly beginnings = new Set<string>();
  private readonly scopes = new Set<string>();

  constructor(quantities: readonly Quantity[]) {
    for (const quantity of quantities) {
      const name = quantity.name.normalize();
      if (!this.known.has(name)) this.known.set(name, quantity);
      const shape = shapeOf(name);
      for (const { 0: mark, index } of shape.matchAll(/[.[]|$/g)) {
        this.beginnings.add(shape.slice(0, index));
        if (mark === '.') this.scopes.add(shape.slice(0, index));
      }
    }
    for (const name of this.known.keys()) this.scopes.delete(shapeOf(name));
  }

  find(name: string): Quantity | undefined {
    return this.known.get(name);
  }

  /** Whether some name starts so. Indices are written `[]`. */
  begins(shape: string): boolean {
    return this.beginnings.has(shape);
  }

  /** Whether it only holds other names, and so a dot after it cannot join two steps. */
  isScope(shape: string): boolean {
    return this.scopes.has(shape);
  }

  /** The elements of an array, by index. */
  elements(array: string): Map<bigint, Quantity> {
    const entries = [...this.known].flatMap(([name, quantity]) => {
      const index = name.startsWith(array) && /^\[(-?\d+)\]$/.exec(name.slice(array.length))?.[1];
      return index ? [[BigInt(index), quantity] as const] : [];
    });
    return new Map(entries);
  }

  /** The names nearest to one that is unknown, in whole or in a part, or else what there is. */
  hintFor(name: string, others: readonly string[] = []): string {
    const usable = [...this.known.values()].filter(({ refusal }) => !refusal);
    const all = [...others, ...usable.map((quantity) => quantity.name)];
    const wanted = name.toLowerCase();
    const apart = (candidate: string): number => {
      const whole = candidate.toLowerCase();
      const parts = whole.split(/[.[(]/).map((part) => 0.5 + distance(wanted, part.replace(/\)$/, '')));
      return Math.min(
        distance(wanted, whole),
        0.5 + distance(wanted, whole.replace(/\[\d+\]/g, '')),
        ...parts,
        whole.includes(wanted) && name.length > 2 ? 1.9 : 99,
      );
    };
    const near = all
      .map((candidate) => ({ candidate, by: apart(candidate) }))
      .filter(({ by }) => by < Math.min(name.length, 2 + name.length / 4))
      .sort((a, b) => a.by - b.by)
      .slice(0, SUGGESTIONS)
      .map(({ candidate }) => `'${candidate}'`);
    if (near.length > 0) return `did you mean ${near.join(', ').replace(/, (?='[^']*'$)/, ' or ')}?`;
    const more = all.length > LISTED ? ` and ${all.length - LISTED} more` : '';
    return `the model has ${all.slice(0, LISTED).join(', ')}${more}`;
  }
}
