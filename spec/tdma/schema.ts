// The keys of a `.tdma.yaml` file.
import { z } from 'zod';
import { whole } from '../network/yaml/whole.js';

const name = z.union([z.string().min(1), z.number()]);
const time = z.union([z.number().min(0), z.string()]);
const endless = z.preprocess((value) => (value === Infinity ? 'inf' : value), time);

const action = z.strictObject({
  wait: z
    .union([z.array(endless).min(2).max(2), time])
    .optional()
    .describe('a time, or the least and the most, which may be inf'),
  send: name.optional().describe('a flow'),
  receive: name.optional().describe('a flow'),
  packets: whole(1, 1_000_000).optional().describe('how many to send or receive; by default 1'),
  next: name.optional().describe('the next state; without it the core stops'),
});

const flow = z.strictObject({
  from: name.describe('a core'),
  to: name.describe('a core'),
  route: z.array(name).min(1).describe('the routers, in order'),
  latency: time.describe("the limit, from a packet's sending to the end of its last move"),
  interval: time.describe('the time between the packets of a send'),
});

const wheel = z.strictObject({
  period: time,
  table: z.array(z.strictObject({ at: time, length: time, flow: name })).default([]),
});

export const SYSTEM_FILE = z
  .strictObject({
    routers: z.array(name).min(1).max(4096),
    'hop-time': time.default(1).describe('the time that a router takes to move one packet'),
    buffer: whole(1, 256).default(2).describe('packets in each input port'),
    'packet-bits': whole(1, 1024).optional().describe("a packet's data in hardware; by default 32"),
    flows: z.record(z.string(), flow),
    cores: z
      .record(z.string(), z.record(z.string(), z.union([action, z.array(action)]).optional()))
      .describe('state machines; the first state is initial, and a list of actions is a free choice'),
    slots: z.record(z.string(), wheel).optional().describe("each router's table"),
  })
  .meta({ title: 'Weft TDMA system' });

export type SystemFile = z.output<typeof SYSTEM_FILE>;
export type WrittenAction = z.output<typeof action>;
export type WrittenTime = z.output<typeof time>;
