// A symbolic state of part of a TDMA system is a configuration and a zone. The zone's variables are dates: when
// each core and port next acts, and when each packet was sent. They count from the last time at which all the
// part's wheels were at 0, which is variable 0.
import type { Difference } from '../../solvers/dbm.js';

/** A variable of the zone before a step, plus some ticks. */
export interface Moment {
  readonly variable: number;
  readonly offset: number;
}

export const ORIGIN: Moment = { variable: 0, offset: 0 };

export function later({ variable, offset }: Moment, ticks: number): Moment {
  return { variable, offset: offset + ticks };
}

export interface CoreControl {
  /** It enters `state`, sends its next packet or looks for one at `at`; or waits for a packet; or has stopped. */
  readonly phase: 'entering' | 'sending' | 'listening' | 'starved' | 'stopped';
  readonly state: number;
  readonly action: number;
  readonly packetsDone: number;
  readonly at?: Moment;
}

export interface QueuedPacket {
  readonly flow: number;
  readonly sent: Moment;
}

export interface PortControl {
  /** At `at` its head looks for its next slot, tries to start, or ends its move. A blocked one waits for room. */
  readonly phase: 'empty' | 'ready' | 'due' | 'moving' | 'blocked';
  readonly at?: Moment;
  readonly packets: readonly QueuedPacket[];
}

export const EMPTY_PORT: PortControl = { phase: 'empty', packets: [] };

/** By the numbers that the part gives its own cores, ports and flows. */
export interface Configuration {
  readonly cores: CoreControl[];
  readonly ports: PortControl[];
  /** By flow, the packets in its receiver's buffer. */
  readonly arrived: number[];
}

export interface Step {
  /** On the zone before, with one more variable if the step is a wait: its end. */
  readonly guards: readonly Difference[];
  /** Its moments are still in terms of the zone before. */
  readonly next: Configuration;
  readonly at: Moment;
  readonly event: Readonly<
    | { kind: 'enter'; core: number; action: number; waits: boolean }
    | { kind: 'send' | 'overrun'; flow: number }
    /** A last move cannot start, since the receiver's buffer is full. */
    | { kind: 'refused'; flow: number }
    | { kind: 'start'; port: number }
    | { kind: 'arrive'; packet: QueuedPacket }
    /** The origin moves on to `at`. */
    | { kind: 'turn' }
    | { kind: 'other' }
  >;
}

export function copied({ cores, ports, arrived }: Configuration): Configuration {
  return { cores: [...cores], ports: [...ports], arrived: [...arrived] };
}

/** The moments that become the variables of the zone after a step, in order. */
export function momentsOf({ cores, ports }: Configuration, origin: Moment): Moment[] {
  const moments = [origin];
  for (const { at } of cores) if (at) moments.push(at);
  for (const { at } of ports) if (at) moments.push(at);
  for (const { packets } of ports) for (const { sent } of packets) moments.push(sent);
  return moments;
}

/** The same configuration, with a variable for each of `momentsOf`. */
export function renumbered({ cores, ports, arrived }: Configuration): Configuration {
  let variables = 1;
  const fresh = (): Moment => ({ variable: variables++, offset: 0 });
  const dated = <Control extends { at?: Moment }>(control: Control): Control =>
    control.at ? { ...control, at: fresh() } : control;
  return {
    cores: cores.map(dated),
    ports: ports.map(dated).map((port) => {
      if (port.packets.length === 0) return port;
      return { ...port, packets: port.packets.map(({ flow }) => ({ flow, sent: fresh() })) };
    }),
    arrived,
  };
}

const PHASES = {
  entering: 0,
  sending: 1,
  listening: 2,
  starved: 3,
  stopped: 4,
  empty: 0,
  ready: 1,
  due: 2,
  moving: 3,
  blocked: 4,
};

/** Writes all but the dates as words, and returns how many. */
export function encode({ cores, ports, arrived }: Configuration, words: Uint32Array): number {
  let length = 0;
  for (const { phase, state, action, packetsDone } of cores) {
    words[length++] = state;
    words[length++] = action;
    words[length++] = 8 * packetsDone + PHASES[phase];
  }
  for (const { phase, packets } of ports) {
    words[length++] = 8 * packets.length + PHASES[phase];
    for (const { flow } of packets) words[length++] = flow;
  }
  for (const packets of arrived) words[length++] = packets;
  return length;
}
