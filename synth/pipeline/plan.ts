// Which loops become pipelines, and why the others cannot.
import { count } from '../../spec/words.js';
import type { Span } from '../../spec/source.js';
import { preorder, type Flow } from '../flow/flow.js';
import { Labels } from '../flow/notation.js';
import { periodFor } from '../schedule/delays.js';
import { placeOperations } from '../schedule/placement.js';
import { isSequential, occupancyOf, type Resources, type UnitClass } from '../schedule/resources.js';
import { requireSound } from '../stages.js';
import type { Body, Item } from './body.js';
import { checkModuloSchedule } from './check.js';
import type { Loop } from './loops.js';
import { moduloSchedule, operationsByClass, type Failure, type ModuloSchedule } from './modulo.js';

/** What keeps a loop from the interval that was asked for. */
export interface Obstacle {
  readonly span: Span;
  /** It follows the loop's name. */
  readonly cause: string;
  /** Settings under which this obstacle is gone. An infinite clock period asks for any that is long enough. */
  readonly change?: Partial<Resources>;
  /** A change to the text that would help. */
  readonly advice?: string;
}

export class Infeasible extends Error {
  constructor(
    readonly loop: string,
    readonly obstacle: Obstacle,
  ) {
    super(obstacle.cause);
  }
}

/** A larger array in registers takes too long to synthesise just for a hint. */
const MOST_WORDS_TO_TRY = 128;

/** What a pipeline cannot do at any interval. */
export function obstacleIn(loop: Loop, { gates }: Flow): Obstacle | undefined {
  for (const { root, interrupts } of loop) {
    if (interrupts.length > 0)
      return {
        span: interrupts[0].event.span,
        cause: 'can be interrupted',
        advice: "move the loop out of the '[>'",
      };
    for (const { events, end } of preorder(root)) {
      const advice = 'if that comes after the loop, move it into a process of its own';
      if (end.kind === 'select') {
        const apart = 'give parallel processes their own controllers with --control concurrent';
        const polls = end.outcomes.length > end.arms.length;
        return {
          span: end.span,
          cause: 'chooses between events as they come',
          advice: polls ? apart : advice,
        };
      }
      const waiting = (end.kind === 'jump' && end.pause) || events.find(({ delay }) => delay);
      if (waiting) return { span: waiting.span, cause: 'has a wait, which must be exact', advice };
      const level = events.find(({ gate }) => gates[gate].level);
      if (level)
        return {
          span: level.span,
          cause: `uses level gate '${gates[level.gate].name}', whose timing is its meaning`,
          advice,
        };
    }
  }
  const access = loop
    .flatMap((region) => [...placeOperations(region).values()].flatMap(({ due }) => due))
    .find(({ memory }) => memory);
  if (!access) return undefined;
  const { name, depth } = access.memory!;
  const change = depth <= MOST_WORDS_TO_TRY ? { ramWords: depth + 1 } : undefined;
  const advice = `keep the array in registers, with --ram ${depth + 1}`;
  return { span: access.span, cause: `uses the RAM '${name}'`, change, advice };
}

export function dividerIn({ items }: Body, resources: Resources): Obstacle | undefined {
  const divider = items.find((item) => item.kind === 'operation' && isSequential(item.value, resources));
  return (
    divider && {
      span: divider.span,
      cause: 'has a sequential divider, which takes a cycle for each bit',
      change: { latency: { ...resources.latency, div: 1 } },
      advice: 'choose a divider with --latency div=N --pipelined div',
    }
  );
}

/**
 * Schedules the loops one after another. The unit limits are for all of them and the controller together, which
 * gets what is left, and at least one unit of each class in `reserved`. Throws `Infeasible`.
 */
export function scheduleLoops(
  bodies: readonly Body[],
  ii: number,
  { gates }: Flow,
  resources: Resources,
  reserved: ReadonlySet<UnitClass>,
): { schedules: ModuloSchedule[]; left: Resources } {
  const needs = bodies.map((body) => leastUnits(body, ii, resources));
  const spare = { ...resources.units };
  for (const [unitClass, limit] of Object.entries(resources.units) as [UnitClass, number][]) {
    const least = needs.reduce(
      (sum, need) => sum + (need.get(unitClass) ?? 0),
      Number(reserved.has(unitClass)),
    );
    spare[unitClass] = limit - least;
    if (least <= limit) continue;
    const body = bodies.find((_, i) => needs[i].has(unitClass))!;
    const operations = operationsByClass(body).get(unitClass)!;
    const own = needs[bodies.indexOf(body)].get(unitClass)!;
    const rest = least > own ? `, the rest of the circuit ${least - own} more` : '';
    throw new Infeasible(body.name, {
      span: operations[0].span,
      cause: `needs ${count(own, `${unitClass} unit`)} for its ${count(operations.length, 'operation')}${rest}, and --units allows ${limit}`,
      change: { units: { ...resources.units, [unitClass]: least } },
    });
  }
  const classes = Object.keys(spare) as UnitClass[];
  const within = (base: (unitClass: UnitClass) => number): Resources => ({
    ...resources,
    units: Object.fromEntries(
      classes.map((unitClass) => [unitClass, Math.max(1, spare[unitClass]! + base(unitClass))]),
    ),
  });
  const schedules = bodies.map((body, i) => {
    const least = (unitClass: UnitClass): number => needs[i].get(unitClass) ?? 0;
    const schedule = moduloSchedule(body, ii, within(least));
    if ('kind' in schedule)
      throw new Infeasible(body.name, explain(schedule, body, new Labels(gates), resources));
    requireSound('modulo schedule', checkModuloSchedule(schedule));
    for (const unitClass of classes)
      spare[unitClass]! -=
        schedule.units.filter((unit) => unit.unitClass === unitClass).length - least(unitClass);
    return schedule;
  });
  return { schedules, left: within((unitClass) => Number(reserved.has(unitClass))) };
}

function leastUnits(body: Body, ii: number, resources: Resources): Map<UnitClass, number> {
  return new Map(
    [...operationsByClass(body)].map(([unitClass, operations]) => {
      const occupancy = occupancyOf(operations[0].value, resources);
      if (occupancy <= ii) return [unitClass, Math.ceil(operations.length / Math.floor(ii / occupancy))];
      throw new Infeasible(body.name, {
        span: operations[0].span,
        cause: `keeps each ${unitClass} unit busy for ${occupancy} steps at a time`,
        change: { pipelined: [...resources.pipelined, unitClass] },
      });
    }),
  );
}

function explain(failure: Failure, body: Body, labels: Labels, resources: Resources): Obstacle {
  const change = { clock: Infinity };
  const nameOf = (item: Item): string =>
    'event' in item && item.event ? labels.event(item.event) : labels.name(item.value!);
  switch (failure.kind) {
    case 'clock': {
      const clock = periodFor(failure.delay);
      return { span: failure.item.span, cause: `has a path of ${clock} ns here`, change: { clock } };
    }
    case 'exit': {
      const { span } = body.items.find(({ kind }) => kind === 'test')!;
      return { span, cause: 'takes longer than that to decide whether it goes on', change };
    }
    case 'slots': {
      const units = Object.entries(resources.units).map(([unitClass, limit]) => [
        unitClass,
        limit + (operationsByClass(body).get(unitClass as UnitClass)?.length ?? 0),
      ]);
      const cause = 'has no schedule that Weft can find on so few units';
      return { span: body.span, cause, change: { units: Object.fromEntries(units) as Resources['units'] } };
    }
    case 'recurrence': {
      const { from, item, across } = failure;
      const causes = {
        value: `takes longer than that to work out the next '${nameOf(from)}' from the last`,
        gate: `needs longer than that for its events on one gate, up to '${nameOf(from)}'`,
        input: `must have had '${nameOf(from)}' before the next iteration's '${item.kind === 'input' || item.kind === 'output' ? nameOf(item) : ''}'`,
      };
      const [source] = from.kind === 'carried' && from.operands[0].value ? from.operands : [from];
      return { span: source.span, cause: causes[across], change };
    }
  }
}
