import { z } from 'zod';
import { didYouMean } from '../../diagnostics.js';
import { parseNode } from '../names.js';
import type { Place } from '../reading.js';
import type { Topology } from '../topology.js';
import { highestRate, patternMisfit } from '../traffic.js';
import type { Flow, MessageKind, Pattern, SyntheticLoad, Traffic } from '../traffic.js';
import type { NetworkSettings } from './context.js';
import { Settings } from './document.js';
import { NODE, type NodeText } from './schema.js';

/** What `weft noc map --json` prints. */
const PLACEMENT_FILE = z.object({ placement: z.record(z.string(), NODE) });

/** The keys that only one pattern reads. */
const PATTERN_KEYS = [
  ['trace', 'trace'],
  ['application', 'application'],
  ['placement', 'application'],
  ['link-bandwidth', 'application'],
  ['hotspots', 'hotspot'],
  ['excluded', 'background'],
] as const;

export async function readTraffic(settings: NetworkSettings, topology: Topology): Promise<Traffic> {
  const { replies, stalls } = settings.value.traffic;
  const everyNode = Array.from({ length: topology.nodes }, (_, node) => node);
  return {
    load: await new LoadReader(settings, topology).read(),
    replies: replies && { queue: replies.queue, delay: replies.delay, ownLane: true },
    stalls: stalls.map((stall, index) => ({
      nodes:
        stall.nodes?.map((node, at) =>
          nodeOf(topology, node, settings.at('traffic', 'stalls', index, 'nodes', at)),
        ) ?? everyNode,
      probability: stall.probability,
      ...settings.interval(stall, 'traffic', 'stalls', index),
    })),
    countsQueueing: true,
  };
}

function nodeOf(topology: Topology, node: NodeText, place: Place): number {
  return parseNode(topology, String(node), place.refuse);
}

class LoadReader {
  private readonly written: NetworkSettings['value']['traffic'];

  constructor(
    private readonly settings: NetworkSettings,
    private readonly topology: Topology,
  ) {
    this.written = settings.value.traffic;
  }

  async read(): Promise<Traffic['load']> {
    const { settings, topology, written } = this;
    const messages = this.messages();
    const named = (['trace', 'application'] as const).filter((key) => written[key]);
    if (!written.pattern && named.length > 1)
      this.at('trace').refuse("with both 'trace' and 'application', 'pattern' must pick one");
    const kind = written.pattern ?? named[0] ?? (written.hotspots ? 'hotspot' : 'uniform');
    for (const [key, user] of PATTERN_KEYS) {
      const isSetAside =
        settings.isOverridden('traffic', 'pattern') && !settings.isOverridden('traffic', key);
      if (written[key] && kind !== user && !isSetAside)
        settings.warn(['traffic', key], `${kind} traffic does not use '${key}'`, `it is for ${user} traffic`);
    }
    if (kind === 'trace') {
      const { readTrace } = await import('../trace.js');
      const packets = readTrace(
        settings.open(this.needed('trace'), 'traffic', 'trace'),
        topology,
        messages[0].flits,
      );
      return { kind, packets, reply: messages[0].reply };
    }
    const pattern = await this.pattern(kind);
    const misfit = patternMisfit(pattern, topology);
    if (misfit) this.at('pattern').refuse(misfit);
    return this.synthetic(pattern, messages);
  }

  private synthetic(pattern: Pattern, messages: readonly MessageKind[]): SyntheticLoad {
    const { written, topology } = this;
    const unit = pattern.kind === 'flows' ? written['link-bandwidth'] : undefined;
    const total = pattern.kind === 'flows' ? pattern.flows.reduce((sum, flow) => sum + flow.bandwidth, 0) : 0;
    if (unit && this.settings.isOverridden('traffic', 'rate'))
      this.at('rate').refuse(
        "'link-bandwidth' sets this network's rate",
        'use the option --rate, or override traffic.link-bandwidth',
      );
    const rate = unit ? total / unit / topology.nodes : written.rate;
    const bursts = written.bursts && { start: 1 / written.bursts.off, stop: 1 / written.bursts.on };
    const load: SyntheticLoad = {
      kind: 'synthetic',
      pattern,
      rate,
      messages,
      selfTraffic: written['self-traffic'],
      bursts,
    };
    const highest = highestRate(load, topology.nodes);
    if (rate > highest * (1 + 1e-9)) {
      const message = `at a rate of ${+rate.toPrecision(4)} the busiest source must create more than one packet in a cycle`;
      this.at(unit ? 'link-bandwidth' : 'rate').refuse(
        message,
        `this traffic allows up to ${+highest.toPrecision(4)}`,
      );
    }
    return load;
  }

  private messages(): MessageKind[] {
    const { packet, replies } = this.written;
    const reply = replies && { flits: replies.packet, class: 1 };
    return [packet].flat().map((size) => ({
      ...(typeof size === 'number' ? { flits: size, weight: 1 } : size),
      class: 0,
      reply,
    }));
  }

  private async pattern(kind: Exclude<Pattern['kind'], 'flows'> | 'application'): Promise<Pattern> {
    const { written, topology } = this;
    const nodesAt = (key: 'hotspots' | 'excluded'): number[] =>
      this.needed(key).map((node, index) => nodeOf(topology, node, this.at(key, index)));
    switch (kind) {
      case 'application':
        return { kind: 'flows', flows: await this.flows(), linkBandwidth: written['link-bandwidth'] };
      case 'randperm':
        return { kind, seed: written['permutation-seed'] };
      case 'hotspot': {
        const nodes = nodesAt('hotspots');
        return { kind, nodes, weights: nodes.map(() => 1), fraction: written['hotspot-fraction'] };
      }
      case 'background': {
        const excluded = nodesAt('excluded');
        if (new Set(excluded).size === topology.nodes)
          this.at('excluded').refuse('this leaves no node to send to');
        return { kind, excluded };
      }
      default:
        return { kind };
    }
  }

  private async flows(): Promise<Flow[]> {
    const { readApplication } = await import('../application.js');
    const { tasks, edges, warnings } = readApplication(
      this.settings.open(this.needed('application'), 'traffic', 'application'),
    );
    this.settings.warnings.push(...warnings);
    const nodes = this.placement(tasks);
    return edges
      .filter((edge) => edge.bandwidth > 0)
      .map(({ from, to, bandwidth }) => ({ source: nodes[from], destination: nodes[to], bandwidth }));
  }

  private placement(tasks: readonly string[]): number[] {
    const { settings, topology } = this;
    const { placement } = this.written;
    if (placement === undefined) {
      const named = tasks.map(
        (task) => topology.names?.indexOf(task) ?? (/^\d+$/.test(task) ? Number(task) : -1),
      );
      if (named.every((node) => node >= 0 && node < topology.nodes)) return named;
      if (tasks.length <= topology.nodes) return [...tasks.keys()];
      const message = `the application has ${tasks.length} tasks, and the network ${topology.nodes} nodes`;
      return this.at('application').refuse(
        message,
        "enlarge the network, or let tasks share nodes under 'placement'",
      );
    }
    const file =
      typeof placement === 'string' &&
      new Settings(settings.open(placement, 'traffic', 'placement'), [], PLACEMENT_FILE);
    const placed = new Map(
      Object.entries(file ? file.value.placement : (placement as Record<string, NodeText>)),
    );
    const placeOf = (task: string): Place => (file ? file.at('placement', task) : this.at('placement', task));
    const known = new Set(tasks);
    for (const task of placed.keys())
      if (!known.has(task))
        placeOf(task).refuse(`the application has no task '${task}'`, didYouMean(task, tasks));
    return tasks.map((task) =>
      nodeOf(topology, placed.get(task) ?? placeOf(task).refuse(`task '${task}' has no node`), placeOf(task)),
    );
  }

  private needed<Key extends 'trace' | 'application' | 'hotspots' | 'excluded'>(
    key: Key,
  ): NonNullable<LoadReader['written'][Key]> {
    return (
      this.written[key] ?? this.at('pattern').refuse(`${this.written.pattern} traffic needs 'traffic.${key}'`)
    );
  }

  private at(...path: PropertyKey[]): Place {
    return this.settings.at('traffic', ...path);
  }
}
