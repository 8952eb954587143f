// Tables that leave no time idle. They serve packets that a receiver held up, whose times no plan foresees.
import type { Random } from '../../spec/random.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';

type Wheels = TdmaSystem['wheels'];

const MAX_SLOTS = 4096;

/** Each router gives its flows `moves` moves each in turn, from one picked at random. */
export function roundRobin(
  { routers, flows, hopTime }: TdmaSystem,
  grain: number,
  moves: number,
  random: Random,
): Wheels {
  const length = grain * Math.ceil((moves * hopTime) / grain);
  return routers.map((_, router) => {
    const own = [...flows.keys()].filter((flow) => flows[flow].route.includes(router));
    if (own.length === 0) return undefined;
    const first = random.below(own.length);
    const slots = own.map((_flow, turn) => ({
      at: turn * length,
      length,
      flow: own[(first + turn) % own.length],
    }));
    return { period: own.length * length, slots };
  });
}

/** The same slots, with the time between them shared out among the router's flows in turn. */
export function withSpareTimeShared({ wheels, hopTime }: TdmaSystem, grain: number): Wheels {
  return wheels.map((wheel) => {
    if (!wheel) return undefined;
    const own = [...new Set(wheel.slots.map(({ flow }) => flow))];
    const length = grain * Math.ceil(Math.max(hopTime, (2 * wheel.period) / MAX_SLOTS) / grain);
    const slots: (typeof wheel.slots)[number][] = [];
    let [at, turn] = [0, 0];
    const fillUpTo = (end: number): void => {
      for (; at + length <= end; at += length) slots.push({ at, length, flow: own[turn++ % own.length] });
    };
    for (const slot of wheel.slots.toSorted((a, b) => a.at - b.at)) {
      fillUpTo(slot.at);
      slots.push(slot);
      at = slot.at + slot.length;
    }
    fillUpTo(wheel.period);
    return { period: wheel.period, slots };
  });
}
