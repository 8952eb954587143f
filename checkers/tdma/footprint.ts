// Flows that share no core can only meet in a FIFO, since their slots are their own. If the times at which they
// use it show that neither ever waits for the other, each behaves as it does alone, and they are explored apart.
import { isStrict, limitOf, type Dbm } from '../../solvers/dbm.js';
import type { Ports } from '../../spec/tdma/ports.js';
import { gcd } from '../../spec/tdma/system.js';
import type { Configuration, Moment, Step } from './configuration.js';

/**
 * Times from `first` to `last`, repeated with each turn, at which a port may hold `packets` packets. Time is
 * counted in halves: 2k is the instant k, and 2k + 1 all the time between k and k + 1.
 */
interface Stretch {
  readonly first: number;
  readonly last: number;
  readonly packets: number;
}

class Stretches extends Map<string, Stretch> {
  add(first: number, last: number, packets: number): void {
    if (first <= last) this.set(`${first} ${last} ${packets}`, { first, last, packets });
  }
}

export interface PortUse {
  /** The time of a turn. */
  readonly turn: number;
  readonly stays: Stretches;
  /** When moves start from the port, and towards it. */
  readonly departures: Stretches;
  readonly approaches: Stretches;
}

function earliest(zone: Dbm, { variable, offset }: Moment): number {
  const bound = zone.at(0, variable);
  return 2 * (offset - limitOf(bound)) + Number(isStrict(bound));
}

function latest(zone: Dbm, { variable, offset }: Moment): number {
  const bound = zone.at(variable, 0);
  return 2 * (offset + limitOf(bound)) - Number(isStrict(bound));
}

/** All the times at which one part of a system may use each of its ports, and perhaps more. */
export class Footprint {
  readonly ports: readonly PortUse[];

  constructor(
    private readonly layout: Ports,
    private readonly turn: number,
  ) {
    this.ports = layout.ports.map(() => {
      return { turn, stays: new Stretches(), departures: new Stretches(), approaches: new Stretches() };
    });
  }

  /** `zone` is where the step can be taken. */
  record(before: Configuration, { next, at, event }: Step, zone: Dbm): void {
    const first = earliest(zone, at);
    next.ports.forEach((control, port) => {
      if (control === before.ports[port] || control.packets.length === 0 || control.phase === 'ready') return;
      // A port stays as it is until just before its own next step, unless another step changes it first.
      const last = control.at ? (latest(zone, control.at) - 1) | 1 : first + 2 * this.turn;
      this.ports[port].stays.add(first, last, control.packets.length);
    });
    if (event.kind !== 'start') return;
    const along = this.layout.along[next.ports[event.port].packets[0].flow];
    const target = along.at(along.indexOf(event.port) + 1);
    this.ports[event.port].departures.add(first, latest(zone, at), 0);
    if (target !== undefined)
      this.ports[target].approaches.add(first, latest(zone, at), next.ports[target].packets.length);
  }
}

/** The most packets that a part may have in a port during another part's stretch. */
function presence(use: PortUse, { first, last }: Stretch, otherTurn: number): number {
  const cycle = 2 * gcd(use.turn, otherTurn);
  let most = 0;
  for (const stay of use.stays.values()) {
    const ahead = (((stay.first - first) % cycle) + cycle) % cycle;
    if (ahead <= last - first || cycle - ahead <= stay.last - stay.first) most = Math.max(most, stay.packets);
  }
  return most;
}

/** Of the parts that use one port, the sets of those that might hold each other up there. */
export function interference(uses: readonly PortUse[], buffer: number): number[][] {
  return uses.map((own, index) => {
    const rivals = new Set([index]);
    const meet = (stretch: Stretch, room: number): void => {
      const present = uses.map((other) => (other === own ? 0 : presence(other, stretch, own.turn)));
      if (present.reduce((sum, packets) => sum + packets) < room) return;
      present.forEach((packets, other) => packets > 0 && rivals.add(other));
    };
    // Another's packet could be ahead of one that is to leave, or take the last room from one that is to come.
    for (const departure of own.departures.values()) meet(departure, 1);
    for (const approach of own.approaches.values()) meet(approach, buffer - approach.packets);
    return [...rivals];
  });
}
