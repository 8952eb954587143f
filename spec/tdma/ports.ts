import type { TdmaSystem } from './system.js';

/** A router's FIFO for all that comes from one neighbour, which is a core or a router. */
export interface Port {
  readonly router: number;
  /** The neighbour's name. */
  readonly feeder: string;
  readonly flows: readonly number[];
}

export interface Ports {
  readonly ports: readonly Port[];
  /** By flow and hop, the port in which a packet waits for that move. */
  readonly along: readonly (readonly number[])[];
}

export function portsOf({ flows, cores, routers }: TdmaSystem): Ports {
  const ports: (Port & { flows: number[] })[] = [];
  const numbers = new Map<string, number>();
  const along = flows.map(({ route, from }, flow) =>
    route.map((router, hop) => {
      const key = hop === 0 ? `core ${from} ${router}` : `router ${route[hop - 1]} ${router}`;
      const feeder = hop === 0 ? cores[from].name : routers[route[hop - 1]];
      if (!numbers.has(key)) numbers.set(key, ports.push({ router, feeder, flows: [] }) - 1);
      ports[numbers.get(key)!].flows.push(flow);
      return numbers.get(key)!;
    }),
  );
  return { ports, along };
}
