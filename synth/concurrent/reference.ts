// The specification that a circuit with FIFOs or pipelines is right against: the text, with queues.
import { count } from '../../spec/words.js';
import type { System } from '../../spec/process/model.js';
import { leavesOf, type Channel, type Network } from './network.js';
import { withQueue } from './queues.js';
import { systemOf } from './system.js';

const SENTENCES = {
  fifo: 'Senders run ahead of their receivers, by a queue of',
  pipeline: 'Outputs lag behind later iterations, as through a queue of up to',
};

/** A leaf with a queue on each output that its pipelines can owe. `lag` is by the index into `channels`. */
export function withLag(
  leaf: Network,
  channels: readonly Channel[],
  lag: ReadonlyMap<number, number>,
): Network {
  return [...lag].reduce(
    (network, [gate, depth]) => withQueue(network, channels[gate], depth, 'pipeline'),
    leaf,
  );
}

/** `channels` are those of the top's gates. */
export function referenceOf(
  system: System,
  network: Network,
  channels: readonly Channel[],
): { reference: System; assumptions: string[] } {
  const queues = leavesOf(network).filter((leaf) => leaf.kind === 'queue');
  if (queues.length === 0) return { reference: system, assumptions: [] };
  const { top, specification } = system;
  const ports = new Map(channels.map((channel, i) => [channel, top.gates[i]]));
  const assumptions = Object.entries(SENTENCES).flatMap(([cause, sentence]) => {
    const named = queues.flatMap((queue) =>
      queue.cause === cause ? `${count(queue.depth, 'event')} on '${queue.name}'` : [],
    );
    return named.length > 0 ? `${sentence} ${[...new Set(named)].join(', ')}.` : [];
  });
  const reference = systemOf(network, {
    name: top.name,
    span: top.span,
    source: specification.source,
    ports,
  });
  return { reference, assumptions };
}
