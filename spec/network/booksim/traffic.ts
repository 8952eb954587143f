import type { MessageClass } from '../network.js';
import type { Topology } from '../topology.js';
import { highestRate, MAX_PACKET_FLITS, meanFlits, patternMisfit, PLAIN_PATTERNS } from '../traffic.js';
import type { Bursts, MessageKind, Pattern, SyntheticLoad, Traffic } from '../traffic.js';
import { listItems, type Configuration } from './configuration.js';

const MESSAGE_TYPES = ['read_request', 'write_request', 'read_reply', 'write_reply'];
export const MAX_SEED = 2 ** 31 - 1;

export function readClasses(configuration: Configuration, vcs: number): MessageClass[] {
  if (!configuration.flag('use_read_write')) return [{ name: 'packet', firstVc: 0, vcs }];
  return MESSAGE_TYPES.map((type) => {
    const firstVc = configuration.whole(`${type}_begin_vc`, 0, vcs - 1);
    return {
      name: type.replace('_', ' '),
      firstVc,
      vcs: configuration.whole(`${type}_end_vc`, firstVc, vcs - 1) - firstVc + 1,
    };
  });
}

export function readTraffic(configuration: Configuration, topology: Topology): Traffic {
  const hasReplies = configuration.flag('use_read_write');
  const messages = hasReplies ? transactions(configuration) : packetSizes(configuration);
  const mean = meanFlits(messages);
  let rate = configuration.number('injection_rate', 0, MAX_PACKET_FLITS);
  if (!configuration.flag('injection_rate_uses_flits')) rate *= mean;
  // BookSim takes a transaction's size as that of an even mix, rounded down, whatever `write_fraction` is.
  else if (hasReplies) rate *= mean / Math.floor(meanFlits(messages.map((kind) => ({ ...kind, weight: 1 }))));

  const pattern = readPattern(configuration, topology);
  const misfit = patternMisfit(pattern, topology);
  if (misfit) configuration.at('traffic').refuse(misfit);
  const load: SyntheticLoad = {
    kind: 'synthetic',
    pattern,
    rate,
    messages,
    selfTraffic: true,
    bursts: readBursts(configuration),
  };
  if (rate > highestRate(load, topology.nodes) * (1 + 1e-9))
    configuration
      .at('injection_rate')
      .refuse('at this injection_rate a source must create more than one packet in a cycle');
  return {
    load,
    replies: hasReplies ? { queue: Infinity, delay: 0, ownLane: false } : undefined,
    stalls: [],
    countsQueueing: configuration.flag('include_queuing'),
  };
}

function transactions(configuration: Configuration): MessageKind[] {
  const [readRequest, writeRequest, readReply, writeReply] = MESSAGE_TYPES.map((type, index) => {
    return { flits: configuration.whole(`${type}_size`, 1, MAX_PACKET_FLITS), class: index };
  });
  const writes = configuration.number('write_fraction', 0, 1);
  return [
    { ...writeRequest, weight: writes, reply: writeReply },
    { ...readRequest, weight: 1 - writes, reply: readReply },
  ];
}

/** A list that is too short repeats its last item. */
function weightsOf(configuration: Configuration, key: string, list: string, count: number): number[] {
  const weights = listItems(list).map((text) => configuration.whole(key, 0, 2 ** 16, text));
  const padded = Array.from({ length: count }, (_, index) => weights[index] ?? weights.at(-1) ?? 1);
  return padded.some(Boolean) ? padded : configuration.at(key).refuse(`every weight in ${key} is 0`);
}

function packetSizes(configuration: Configuration): MessageKind[] {
  const sizes = listItems(configuration.text('packet_size'));
  if (sizes.length === 0) configuration.at('packet_size').refuse('packet_size names no size');
  const weights = weightsOf(
    configuration,
    'packet_size_rate',
    configuration.text('packet_size_rate'),
    sizes.length,
  );
  return sizes.map((text, index) => {
    return {
      flits: configuration.whole('packet_size', 1, MAX_PACKET_FLITS, text),
      class: 0,
      weight: weights[index],
    };
  });
}

function readPattern(configuration: Configuration, { nodes, size }: Topology): Pattern {
  const { name, args } = configuration.call('traffic');
  const { refuse } = configuration.at('traffic');
  const kinds = [...PLAIN_PATTERNS, 'randperm', 'background', 'hotspot'] as const;
  const kind = configuration.choice(
    'traffic',
    Object.fromEntries(kinds.map((each) => [each.replace('-', '_'), each])),
    name,
  );
  const nodesIn = (list: string, min: number): number[] =>
    listItems(list).map((text) => configuration.whole('traffic', min, nodes - 1, text));
  switch (kind) {
    case 'randperm':
      return { kind, seed: configuration.whole(args[0] ? 'traffic' : 'perm_seed', 0, MAX_SEED, args[0]) };
    case 'background': {
      const excluded = nodesIn(args[0] ?? '', 0);
      return new Set(excluded).size < nodes ? { kind, excluded } : refuse('this leaves no node to send to');
    }
    case 'hotspot': {
      const spots = nodesIn(args[0] || '-1', -1);
      return {
        kind,
        nodes: spots,
        weights: weightsOf(configuration, 'traffic', args[1] ?? '', spots.length),
        fraction: 1,
      };
    }
    default:
      if (args.some((text, index) => Number(text) !== [size[0], size.length, 1][index]))
        refuse(`traffic = ${name} with parameters of its own is not supported`);
      return { kind };
  }
}

function readBursts(configuration: Configuration): Bursts | undefined {
  const key = 'injection_process';
  const { name, args } = configuration.call(key);
  if (!configuration.choice(key, { bernoulli: false, on_off: true }, name)) return undefined;
  const { refuse } = configuration.at(key);
  if (args.length > 3) refuse(`${key} = on_off with initial states is not supported`);
  const values = ['burst_alpha', 'burst_beta', 'burst_r1'].map((own, index) =>
    configuration.number(args[index] ? key : own, -1e9, 1, args[index]),
  );
  if (values.filter((value) => value < 0).length !== 1)
    refuse(
      'on_off needs exactly one of burst_alpha, burst_beta and burst_r1 to be negative',
      'that one follows from injection_rate',
    );
  const [start, stop, peak] = values.map((value) => (value < 0 ? undefined : value));
  if (start === 0) refuse('with burst_alpha = 0 no source ever turns on');
  return { start, stop, peak };
}
