import type { YAMLMap } from 'yaml';
import { Place } from '../network/reading.js';
import { parseYaml } from '../network/yaml/parse.js';
import type { Source } from '../source.js';
import type { SystemFile } from './schema.js';
import type { TdmaSystem } from './system.js';
import { writtenTime } from './time.js';

export type WrittenSlots = NonNullable<SystemFile['slots']>;

/** A system's `slots` as its file holds them. */
export function writtenSlots({ wheels, routers, flows, scale }: TdmaSystem): WrittenSlots {
  const entries = wheels.flatMap((wheel, router) => {
    if (!wheel) return [];
    const table = wheel.slots.map(({ at, length, flow }) => {
      return { at: writtenTime(at, scale), length: writtenTime(length, scale), flow: flows[flow].name };
    });
    return [[routers[router], { period: writtenTime(wheel.period, scale), table }] as const];
  });
  return Object.fromEntries(entries);
}

/** A file with other slots and another hop time. Its comments stay, except in the sections that `replaced` holds. */
export function withSlots(source: Source, system: TdmaSystem, replaced: Partial<SystemFile>): string {
  const document = parseYaml(new Place(source, { start: 0, end: source.text.length }));
  for (const [key, value] of Object.entries(replaced)) document.set(key, document.createNode(value));
  document.set('hop-time', writtenTime(system.hopTime, system.scale));
  const slots = writtenSlots(system);
  document.set('slots', document.createNode(slots));
  for (const [router, { table }] of Object.entries(slots))
    table.forEach((_, slot) => ((document.getIn(['slots', router, 'table', slot]) as YAMLMap).flow = true));
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
