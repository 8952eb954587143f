// Takes out what symbolic execution leaves behind: unread parameters, and regions that only hand on.
import { jumpsOf, preorder, readsOfBlock, type Jump, type Region } from './flow.js';
import { placeMemories } from './memories.js';
import type { Graph, Memory, Value } from './values.js';

/** Returns the regions that are left, in the order in which reset first reaches them. */
export function tidy(graph: Graph, start: Jump): { regions: Region[]; memories: Memory[] } {
  const all = reachable(start);
  dropUnreadParameters(start, all);
  for (const jump of [start, ...all.flatMap(jumpsOf)]) skipEmptyRegions(graph, jump);
  const left = reachable(start);
  dropUnreadParameters(start, left);
  const memories = placeMemories(graph, start, left);
  const regions = reachable(start);

  const uses = new Map<string, number>();
  for (const region of regions) {
    const earlier = uses.get(region.name) ?? 0;
    uses.set(region.name, earlier + 1);
    if (earlier > 0) region.name += `_${earlier + 1}`;
  }
  return { regions, memories };
}

function reachable(start: Jump): Region[] {
  const regions = new Set(start.target ? [start.target] : []);
  for (const region of regions) for (const { target } of jumpsOf(region)) if (target) regions.add(target);
  return [...regions];
}

/** A parameter is read only if an event or a decision depends on it, however many jumps later. */
function dropUnreadParameters(start: Jump, regions: readonly Region[]): void {
  const jumps = [start, ...regions.flatMap(jumpsOf)];
  const passed = new Map(
    regions.flatMap(({ parameters }) => parameters.map((parameter): [Value, Value[]] => [parameter, []])),
  );
  for (const { target, args } of jumps)
    args.forEach((arg, i) => passed.get(target!.parameters[i])!.push(arg));
  const read = new Set(regions.flatMap(({ root }) => preorder(root).flatMap(readsOfBlock)));
  for (const value of read)
    for (const needed of 'operands' in value ? value.operands : (passed.get(value) ?? [])) read.add(needed);

  for (const jump of jumps) jump.args = jump.args.filter((_, i) => read.has(jump.target!.parameters[i]));
  for (const region of regions)
    region.parameters = region.parameters.filter((parameter) => read.has(parameter));
}

function skipEmptyRegions(graph: Graph, jump: Jump): void {
  const skipped = new Set<Region>();
  while (jump.target && !skipped.has(jump.target)) {
    const { root, parameters, interrupts } = jump.target;
    const { end } = root;
    if (root.events.length > 0 || end.kind !== 'jump' || end.pause) return;
    // An empty region may be the only one that listens for its interrupts.
    if (interrupts.length > (end.target?.interrupts.length ?? 0)) return;
    if (end.args.some(({ sources }) => sources.some(({ kind }) => kind === 'operation'))) return;
    skipped.add(jump.target);
    const replacements = new Map(parameters.map((parameter, i) => [parameter, jump.args[i]]));
    const args = end.args.map((arg) => graph.substitute(arg, replacements));
    [jump.target, jump.args] = [end.target, args];
  }
}
