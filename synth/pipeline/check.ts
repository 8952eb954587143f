// Checks a modulo schedule by laying enough iterations out in time. It shares no logic with the scheduler.
import type { Computed } from '../flow/values.js';
import { delayOf, fitsClock, SHARING_DELAY } from '../schedule/delays.js';
import { classOf, latencyOf, occupancyOf } from '../schedule/resources.js';
import type { Access, Item, Node, Operation } from './body.js';
import type { ModuloSchedule } from './modulo.js';
import { grouped } from './groups.js';

export function checkModuloSchedule(schedule: ModuloSchedule): string[] {
  return [...checkValues(schedule), ...checkEvents(schedule), ...checkUnits(schedule)];
}

const nameOf = ({ kind, id }: Node): string => `${kind} ${id}`;

function* checkValues({ body, resources, ii, stepOf, steps, units }: ModuloSchedule): Generator<string> {
  const sharing = new Set<Node>(units.flatMap(({ operations }) => (operations.length > 1 ? operations : [])));
  const lastStep = (item: Item): number =>
    stepOf.get(item)! + (item.kind === 'operation' ? latencyOf(item.value, resources) - 1 : 0);
  const settles = new Map<Node, number>();
  for (const item of body.items) {
    const step = stepOf.get(item)!;
    if (!(step >= 0 && lastStep(item) < steps)) yield `${nameOf(item)} is outside the pipeline`;
    if (body.finish && lastStep(item) > stepOf.get(body.finish)!) yield `${nameOf(item)} outlasts the loop`;
    const cone = new Set(item.operands);
    for (const node of cone)
      if (node.kind === 'wiring') for (const operand of node.operands) cone.add(operand);
    const times = new Map<Node, number>();
    const latest = (nodes: readonly Node[]): number =>
      nodes.reduce((time, node) => Math.max(time, times.get(node)!), 0);
    for (const node of [...cone].sort((a, b) => a.id - b.id)) {
      const made =
        node.kind === 'received'
          ? stepOf.get(node.from)!
          : node.kind === 'operation' || node.kind === 'test'
            ? lastStep(node)
            : -1;
      const chains = node.kind === 'operation' && resources.clock !== undefined && !sharing.has(node);
      const mayMeet = item.kind === 'carried' || node.kind === 'test' || chains;
      if (made > step || (made === step && !mayMeet)) yield `${nameOf(item)} reads ${nameOf(node)} too early`;
      if (node.kind === 'carried' && stepOf.get(node)! >= ii + step)
        yield `${nameOf(item)} reads ${nameOf(node)} before the last iteration has written it`;
      if (node.kind !== 'wiring') times.set(node, made === step ? (settles.get(node) ?? 0) : 0);
      else
        times.set(
          node,
          latest(node.operands) + (node.glue ? Number(node.glue !== 'not') : delayOf(node.value as Computed)),
        );
    }
    const own =
      item.kind === 'operation'
        ? delayOf(item.value, resources) + Number(sharing.has(item)) * SHARING_DELAY
        : 0;
    settles.set(item, latest(item.operands) + own);
    if (!fitsClock(settles.get(item)!, resources)) yield `${nameOf(item)} does not fit the clock period`;
  }
  if (body.leaves && stepOf.get(body.leaves)! > ii)
    yield 'an iteration starts before the last one has decided to go on';
}

function* checkEvents({ body, ii, stepOf }: ModuloSchedule): Generator<string> {
  const accesses = body.items.filter((item): item is Access => 'gate' in item);
  const overtakes = (first: Access, second: Access, shift: number): boolean => {
    const apart = stepOf.get(second)! + shift - stepOf.get(first)!;
    return apart < 0 || (apart === 0 && (second.kind === 'output' || second.gate === first.gate));
  };
  for (const access of accesses) {
    const earlier = new Set(access.after);
    for (const before of earlier) {
      if (overtakes(before, access, 0)) yield `${nameOf(access)} overtakes ${nameOf(before)}`;
      for (const other of before.after) earlier.add(other);
    }
    for (const other of accesses) {
      if (
        other.goesOn &&
        (other.kind === 'input' || other.gate === access.gate) &&
        overtakes(other, access, ii)
      )
        yield `${nameOf(access)} overtakes ${nameOf(other)} of the iteration before`;
    }
  }
}

function* checkUnits({ body, resources, ii, stepOf, steps, units }: ModuloSchedule): Generator<string> {
  const bound = new Set<Operation>(units.flatMap(({ operations }) => operations));
  for (const item of body.items)
    if (item.kind === 'operation' && classOf(item.value) && !bound.has(item))
      yield `${nameOf(item)} has no unit`;
  for (const [unitClass, same] of grouped(units, (unit) => unit.unitClass))
    if (same.length > (resources.units[unitClass] ?? Infinity))
      yield `there are too many units of class ${unitClass}`;
  for (const { unitClass, operations } of units) {
    const busy = new Set<number>();
    for (let start = 0; start <= steps; start += ii) {
      for (const operation of operations) {
        if (classOf(operation.value) !== unitClass)
          yield `${nameOf(operation)} is on a unit of another class`;
        for (let i = 0; i < occupancyOf(operation.value, resources); i++) {
          const cycle = start + stepOf.get(operation)! + i;
          if (busy.has(cycle)) yield `${nameOf(operation)} finds its unit busy in cycle ${cycle}`;
          busy.add(cycle);
        }
      }
    }
  }
}
