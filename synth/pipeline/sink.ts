// Work that is done as early as possible has to be carried to where it is used. For a sum of n products in a row
// that takes n * n / 2 registers, and done as late as possible 2 * n.
import type { Resources } from '../schedule/resources.js';
import { wiringOf, type Body, type Item, type Node } from './body.js';
import { lengthOf, type Needs } from './constraints.js';

interface Frame {
  readonly ii: number;
  readonly length: number;
  /** Operations that keep their step, as events and tests do. */
  readonly fixed: ReadonlySet<Item>;
  readonly resources: Resources;
}

/** The steps as given or the latest possible, whichever stores fewer bits. Both are by the index of the item. */
export function withFewerRegisters(
  body: Body,
  needs: ReadonlyMap<Item, Needs>,
  steps: readonly number[],
  frame: Frame,
): number[] {
  const { ii, length, fixed, resources } = frame;
  const { items } = body;
  const early = new Map(items.map((item, i) => [item, steps[i]]));
  const moves = (item: Item): boolean =>
    item.kind === 'carried' || (item.kind === 'operation' && !fixed.has(item));
  const late = new Map(
    items.map((item, i) => [item, moves(item) ? length - lengthOf(item, resources) : steps[i]]),
  );
  for (let changed = true; changed;) {
    changed = false;
    for (const item of items.toReversed()) {
      for (const { from, lag, across, wiring } of needs.get(item)!.constraints) {
        // What was not chained stays so, and the clock is still met.
        const own = lengthOf(from, resources);
        const apart = wiring !== undefined && early.get(item)! - early.get(from)! >= own;
        const latest = late.get(item)! - (apart ? own : lag) + (across ? ii : 0);
        if (latest >= late.get(from)!) continue;
        late.set(from, latest);
        changed = true;
      }
    }
  }
  return [...(storedBits(body, late, ii) < storedBits(body, early, ii) ? late : early).values()];
}

function storedBits({ items }: Body, stepOf: ReadonlyMap<Item, number>, ii: number): number {
  const copies = new Map<Node, number>();
  for (const item of items) {
    for (const node of [item, ...wiringOf(item.operands, () => false)].flatMap(({ operands }) => operands)) {
      const made = stepOf.get((node.kind === 'received' ? node.from : node) as Item) ?? Infinity;
      copies.set(node, Math.max(copies.get(node) ?? 0, Math.ceil((stepOf.get(item)! - made) / ii)));
    }
  }
  return [...copies].reduce((bits, [{ width }, number]) => bits + width * number, 0);
}
