// Witnesses as steps to draw. A deadlock's are those of a fresh run of the simulator.
import type { DeadlockWitness } from '../../../checkers/routing/deadlock-search.js';
import type { Walk } from '../../../checkers/routing/delivery.js';
import type { Stay, Step, Story, StoryPacket } from '../../../figures/network/proof-view.js';
import type { FlitEvent } from '../../../simulators/network/fabric.js';
import { ScriptPlayer } from '../../../simulators/network/script.js';
import { BufferMap } from '../../../spec/network/buffers.js';
import { faultPhases, frozenAt, withFaults } from '../../../spec/network/faults.js';
import { linkName, nodeName } from '../../../spec/network/names.js';
import type { Network } from '../../../spec/network/network.js';
import { blockedSummary, linkOf } from '../summary.js';
import { blockedRow, withNames } from '../wording.js';
import type { Case } from './batch.js';
import type { WitnessKind } from './wording.js';

const TOLD_PER_STEP = 3;
/** Of a longer run, only the last steps are kept. */
const MAX_STEPS = 2000;

type Plot = Pick<Story, 'packets' | 'steps' | 'marked' | 'blocked'>;

export function storyOf(kind: WitnessKind, found: Case, base: Network): Omit<Story, 'summary'> {
  const network = withFaults(base, found.faults);
  const faulty = found.during ?? [...new Set(faultPhases(network.faults).flat())];
  const plot = plotOf(kind, found, frozenAt(network, faulty));
  const steps = plot.steps.map((step) => ({ ...step, text: withNames(step.text, network.topology) }));
  return { kind, faulty, failedRouters: network.failedRouters ?? [], ...plot, steps };
}

function plotOf(kind: WitnessKind, found: Case, network: Network): Plot {
  const { deadlock, livelock, unroutable, drops, doubt } = found;
  if (kind === 'deadlock') return replayed(deadlock!, network);
  if (kind === 'drops')
    return walked(
      drops!,
      network,
      "The packet's next turn must not wait: it is dropped if that buffer is busy.",
    );
  if (kind === 'unroutable') {
    const endings = {
      'no-route': 'The packet is offered no working link.',
      'too-long': 'The packet is too long for its next turn, and is dropped.',
    };
    return walked(unroutable!, network, endings[unroutable!.cause]);
  }
  if (kind === 'livelock') {
    const loop = livelock!.hops.slice(livelock!.loopStart);
    const twice = { ...livelock!, hops: [...livelock!.hops, ...loop] };
    return {
      ...walked(twice, network, 'The packet goes round this loop for ever.'),
      marked: loop.map(({ link }) => link),
    };
  }
  if (doubt!.kind === 'change')
    return walked(doubt!.walk, network, 'If links have changed on its way, it may not arrive.');
  const { firstSource } = new BufferMap(network.topology);
  const buffers = doubt!.channels.map((channel) => Math.floor(channel / network.router.vcs));
  const steps = [{ time: 0, text: 'Each of these links can wait for the next.' }];
  return { packets: [], steps, marked: buffers.filter((buffer) => buffer < firstSource) };
}

function walked({ source, destination, hops }: Walk, { topology }: Network, ending: string): Plot {
  const stays = [{ node: source }, ...hops.map(({ link }) => ({ link, node: topology.links[link].to }))];
  const texts = [
    `A packet for ${nodeName(topology, destination)} enters at ${nodeName(topology, source)}.`,
    ...hops.map(({ link, vc }) => `It takes ${linkName(topology, link)} on VC ${vc}.`),
    ending,
  ];
  return {
    packets: [{ source, destination, isStuck: true, stays: stays.map((stay, from) => ({ ...stay, from })) }],
    steps: texts.map((text, time) => ({ time, text })),
    marked: [],
  };
}

function replayed(witness: DeadlockWitness, network: Network): Plot {
  const { topology } = network;
  const packets = new Map<number, StoryPacket & { stays: Stay[]; left: number }>();
  const told = new Map<number, string[]>();
  const tell = (cycle: number, text: string): unknown =>
    told.get(cycle)?.push(text) ?? told.set(cycle, [text]);
  let last = 0;
  const onFlit = (move: FlitEvent): void => {
    const { cycle, event, packet: number, flit, flits, source, destination, node, port, vc } = move;
    last = cycle;
    if (!packets.has(number))
      packets.set(number, { number, source, destination, isStuck: false, stays: [], left: 0 });
    const packet = packets.get(number)!;
    const link = event === 'switch' ? topology.outLink[node * topology.ports + port] : -1;
    const say = (text: string): unknown => tell(cycle, `Packet ${number} ${text}.`);
    if (flit === 0 && (event === 'inject' || event === 'switch')) {
      packet.stays.push(
        link < 0 ? { node, from: cycle } : { link, node: topology.links[link].to, from: cycle },
      );
      if (event === 'inject')
        say(`enters at ${nodeName(topology, node)}, for ${nodeName(topology, destination)}`);
      else say(link < 0 ? 'reaches its sink' : `takes ${linkName(topology, link)} on VC ${vc}`);
    }
    if (flit < flits - 1 || event === 'inject') return;
    packet.stays[packet.left] = { ...packet.stays[packet.left++], until: cycle };
    if (event !== 'switch') say(event === 'drop' ? 'is dropped' : 'has arrived');
  };
  const longest = witness.packets.reduce((most, { flits }) => Math.max(most, flits), 1);
  const { deadlock } = new ScriptPlayer(network, longest, { onFlit }).play(network, witness, true);
  if (!deadlock) throw new Error("a deadlock's witness does not replay");

  for (const { nodes, from, until } of witness.stalls) {
    tell(from, `The sink at ${nodeName(topology, nodes[0])} stalls.`);
    tell(until, `The sink at ${nodeName(topology, nodes[0])} takes flits again.`);
    last = Math.max(last, until);
  }
  const steps = [...told]
    .sort(([a], [b]) => a - b)
    .map(([time, texts]): Step => {
      const more = texts.length > TOLD_PER_STEP ? [`${texts.length - TOLD_PER_STEP} more move.`] : [];
      return { time, text: [`Cycle ${time}.`, ...texts.slice(0, TOLD_PER_STEP), ...more].join(' ') };
    });
  const { cycle } = witness.deadlock;
  const stuck = new Set(cycle.map((blocked) => blocked.packet));
  const ending = `Cycle ${last + 1}. Deadlock: the red packets wait for each other, and can never move again.`;
  return {
    packets: [...packets.values()].map(({ number, source, destination, stays }) => {
      return { number, source, destination, stays, isStuck: stuck.has(number!) };
    }),
    steps: [...steps.slice(-MAX_STEPS), { time: last + 1, text: ending }],
    marked: cycle.map((blocked) => linkOf(blocked, topology)).filter((link) => link >= 0),
    blocked: cycle.map((blocked) => blockedRow(blockedSummary(blocked, network), topology)),
  };
}
