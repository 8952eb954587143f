import { preorder, readsOfBlock, type Block, type Region } from '../flow/flow.js';
import { sourcesOf, type Computed, type Value } from '../flow/values.js';

export interface Placement {
  /** The operations that must be done in this block, unless an earlier one has done them. */
  readonly due: Computed[];
  /** Those that only some of its outcomes need, but that are written before its decision. */
  readonly optional: Computed[];
}

/**
 * Puts each operation in the deepest block that comes before all its uses, so that work which only one
 * branch needs is done only there. An operation that nothing uses gets no place.
 */
export function placeOperations({ root }: Region): Map<Block, Placement> {
  const blocks = preorder(root);
  const parents = new Map<Block, Block>();
  for (const block of blocks)
    if (block.end.kind !== 'jump') for (const outcome of block.end.outcomes) parents.set(outcome, block);
  const order = new Map(blocks.map((block, i) => [block, i]));
  const commonAncestor = (a: Block, b: Block): Block => {
    while (a !== b) [a, b] = order.get(a)! > order.get(b)! ? [parents.get(a)!, b] : [a, parents.get(b)!];
    return a;
  };

  const homes = new Map<Computed, Block>();
  const use = (values: readonly Value[], block: Block): void => {
    for (const source of sourcesOf(values)) {
      if (source.kind === 'operation') homes.set(source, commonAncestor(homes.get(source) ?? block, block));
    }
  };
  for (const block of blocks)
    use(
      [
        ...readsOfBlock(block),
        ...(block.end.kind === 'jump' ? [...block.end.args, ...(block.end.stores ?? [])] : []),
      ],
      block,
    );
  const needed = new Set(homes.keys());
  for (const { operands } of needed)
    for (const source of sourcesOf(operands)) if (source.kind === 'operation') needed.add(source);
  const operations = [...needed].sort((a, b) => a.id - b.id);
  for (const operation of operations.toReversed()) use(operation.operands, homes.get(operation)!);

  const placed = new Map(blocks.map((block): [Block, Placement] => [block, { due: [], optional: [] }]));
  for (const operation of operations) {
    const home = homes.get(operation)!;
    placed.get(home)!.due.push(operation);
    for (let above = parents.get(home); above && above.horizon >= operation.id; above = parents.get(above))
      placed.get(above)!.optional.push(operation);
  }
  return placed;
}
