// What a step does to a zone.
import { FRESH, type Dbm } from '../../solvers/dbm.js';
import { momentsOf, ORIGIN, type Moment, type Step } from './configuration.js';

/** The part of a zone from which a step can be taken, with a last variable for the end of a wait. */
export function guarded(zone: Dbm, { guards, event }: Step): Dbm | undefined {
  if (event.kind === 'turn' && !guards.every(({ left, right, bound }) => zone.admits(left, right, bound)))
    return undefined;
  const waits = event.kind === 'enter' && event.waits;
  const part = waits ? zone.select([...Array(zone.size).keys(), FRESH]) : zone.clone();
  return part.constrainAll(guards) ? part : undefined;
}

export function momentsAfter({ next, event, at }: Step): Moment[] {
  return momentsOf(next, event.kind === 'turn' ? at : ORIGIN);
}

/** The zone after a step, from the part in which it can be taken. */
export function successor(enabled: Dbm, step: Step, { timesPackets = true } = {}): Dbm {
  const moments = momentsAfter(step);
  const zone = enabled.select(
    moments.map(({ variable }) => variable),
    moments.map(({ offset }) => offset),
  );
  if (step.event.kind !== 'send') return zone;
  // An earlier sending is always the worse one, so a zone may take in all the later ones.
  const packets = step.next.ports.reduce((sum, port) => sum + port.packets.length, 0);
  for (let sent = zone.size - packets; sent < zone.size; sent++) {
    if (timesPackets) zone.releaseUpwards(sent);
    else zone.release(sent);
  }
  return zone;
}
