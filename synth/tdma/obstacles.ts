import { count } from '../../spec/words.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';
import { sustainedLoad, unpromptedActions } from './traffic.js';

/** A proof that no table at all exists above some hop time. */
export interface Obstacle {
  readonly router?: number;
  readonly flow?: number;
  /** In ticks, and not always whole. */
  readonly longestHop: number;
  /** Why, at the system's own hop time. */
  readonly reason: string;
}

const shown = (value: number): number => Number(value.toPrecision(6));

/** The tightest first. They count only what cores do unprompted, since only that is sure to happen. */
export function obstacles(system: TdmaSystem): Obstacle[] {
  const { routers, flows, cores, hopTime, scale } = system;
  const found: Obstacle[] = routers.map((name, router) => {
    const load = sustainedLoad(system, router);
    const reason = `router ${name} is overloaded: its flows need ${shown(100 * load * hopTime)}% of its time`;
    return { router, longestHop: Number((1 / load).toPrecision(9)), reason };
  });
  flows.forEach(({ name, from, route, latency, interval }, flow) => {
    const sends = unpromptedActions(cores[from]).flatMap(([, action]) =>
      action.kind === 'send' && action.flow === flow ? action : [],
    );
    if (sends.length === 0) return;
    const crossing = `${shown((route.length * hopTime) / scale)} to cross ${count(route.length, 'router')}`;
    const reason = `flow ${name} is impossible: it takes ${crossing}, and its limit is ${shown(latency / scale)}`;
    found.push({ flow, longestHop: latency / route.length, reason });
    if (sends.some(({ packets }) => packets > 1))
      found.push({
        flow,
        longestHop: interval,
        reason: `flow ${name} is impossible: its interval is shorter than one move`,
      });
  });
  return found.filter(({ longestHop }) => longestHop < Infinity).sort((a, b) => a.longestHop - b.longestHop);
}
