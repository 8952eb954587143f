// A whole network as a specification.
import { linkName, nodeName, topologyName } from '../names.js';
import { DIVERTED, PLAIN, type Architecture, type Arbiter, type Unit } from './architecture.js';
import { indented, processText, stacked, wrapped } from './layout.js';
import { addressOf, inputOf, nodeId, sideId, unitId } from './names.js';
import type { PacketKind } from './packets.js';
import { writeRouter } from './write-router.js';

/** The processes that can be the top: the network under any traffic, and with one packet in it. */
export const TOPS = { loaded: 'Loaded', lone: 'Lone' } as const;
export const MODEL_FILE = 'model.lotos';
const VISIBLE = ['send', 'deliver', 'drop', 'fail'];
const GATES = `[${VISIBLE.join(', ')}]`;

/** The routers and arbiters in the order of the model's parallel processes. The traffic comes after them. */
export function unitsInOrder({ routers, arbiters }: Architecture): Unit[] {
  return [...routers, ...arbiters].sort((a, b) => a.node - b.node);
}

export function writeModel(architecture: Architecture, kind: PacketKind): string {
  const { topology, faulty, routers, arbiters } = architecture;
  const nodes = [...Array(topology.nodes).keys()];
  const packets = kind === 'concrete' ? nodes : [...nodes, PLAIN, DIVERTED];
  const enumeration = (name: string, members: readonly string[]): string =>
    `type ${name} is ${wrapped([...new Set(members)], ', ', '  ')} endtype`;
  const faults = wrapped(
    faulty.map((link) => linkName(topology, link)),
    ' ',
    '--   ',
  );
  const texts = nodes.map((node) => writeNode(architecture, node));
  const parts = [
    `-- A ${topologyName(topology)} with ${kind} packets. Faulty links: ${faults || 'none'}
--
--   send !node !packet           a packet enters the network
--   deliver !node !packet        it leaves
--   drop !node !input !packet    it may not wait, and the way is busy
--   fail !node !input !packet    no route is on offer
--   exit                         the traffic has ended, and the network is empty
--
-- Try: weft check ${MODEL_FILE} --deadlock --compositional`,
    [
      enumeration(
        'Address',
        packets.map((packet) => addressOf(topology, packet)),
      ),
      enumeration(
        'Inlet',
        routers.map((router) => inputOf(architecture, router)),
      ),
      enumeration(
        'Outlet',
        arbiters.map((arbiter) => outputOf(architecture, arbiter)),
      ),
    ].join('\n'),
    ...trafficTexts(kind),
    writeNetwork(architecture, texts),
    processText(
      'It holds one packet, and says that it is busy until that has gone on.',
      'Arbiter [request, busy, link] (own:Outlet)',
      stacked('[]', ['exit', 'request ?p:Address; Holding [request, busy, link] (own, p)']),
    ),
    `process Holding [request, busy, link] (own:Outlet, p:Address) : exit :=
     link !p; Arbiter [request, busy, link] (own)
  [] busy; Holding [request, busy, link] (own, p)
endproc`,
    processText(
      "The arbiter of a node's own packets.",
      'Sink [request, deliver] (node:Address)',
      stacked('[]', ['exit', 'request ?p:Address; deliver !node !p; Sink [request, deliver] (node)']),
    ),
    ...texts.map(({ text }) => text),
  ];
  return `${parts.join('\n\n')}\n`;
}

const outputOf = (architecture: Architecture, arbiter: Unit): string =>
  `Out_${unitId(architecture, arbiter)}`;
const linkGate = (architecture: Architecture, arbiter: Arbiter): string =>
  `link_${unitId(architecture, arbiter)}`;

function trafficTexts(kind: PacketKind): string[] {
  const withTraffic = (name: string): string => `Network ${GATES} |[send]| ${name} [send]`;
  const endless = (name: string, packet: string, ...more: string[]): string =>
    stacked('[]', [`send ?node:Address ${packet}; ${name} [send]`, ...more, 'i; exit']);
  const ends = 'It may end, so that packets which block each other bring the whole to a halt.';
  const concrete = 'send ?node:Address ?p:Address [p <> Plain]';
  const traffic =
    kind === 'hybrid'
      ? [
          processText(
            `Abstract packets, and one concrete packet among them.\n${ends}`,
            'Traffic [send]',
            endless('Traffic', '!Plain', `${concrete}; Background [send]`),
          ),
          processText('Abstract packets alone.', 'Background [send]', endless('Background', '!Plain')),
        ]
      : [processText(`Any packet at any time.\n${ends}`, 'Traffic [send]', endless('Traffic', '?p:Address'))];
  return [
    processText('The network under any traffic.', `${TOPS.loaded} ${GATES}`, withTraffic('Traffic')),
    processText('The network with one packet in it.', `${TOPS.lone} ${GATES}`, withTraffic('One_packet')),
    ...traffic,
    processText(
      'From any node.',
      'One_packet [send]',
      `${kind === 'hybrid' ? concrete : 'send ?node:Address ?p:Address'}; exit`,
    ),
  ];
}

interface NodeText {
  readonly call: string;
  readonly text: string;
}

/** Parallel operators group to the right, so each node meets all the later ones on the links between them. */
function writeNetwork(architecture: Architecture, nodes: readonly NodeText[]): string {
  const { routers, arbiters } = architecture;
  const linked = arbiters.filter(({ next }) => next >= 0);
  const gatesOf = (some: readonly Arbiter[]): string =>
    wrapped(some.map((each) => linkGate(architecture, each)));
  const lines = nodes.flatMap(({ call }, node) => {
    const shared = linked.filter((arbiter) => Math.min(arbiter.node, routers[arbiter.next].node) === node);
    const operator = shared.length > 0 ? `|[${gatesOf(shared)}]|` : '|||';
    return [`  ${indented(call, 2)}`, ...(node + 1 < nodes.length ? [operator] : [])];
  });
  return processText(
    'A link is named after the node and the side that it leaves.',
    `Network ${GATES}`,
    [...(linked.length > 0 ? [`hide ${gatesOf(linked)} in`] : []), ...lines].join('\n'),
  );
}

function writeNode(architecture: Architecture, node: number): NodeText {
  const { topology, routers, arbiters } = architecture;
  const inputs = [...routers.entries()].flatMap(([index, router]) => {
    if (router.node !== node) return [];
    const driver = arbiters.find(({ next }) => next === index);
    return { ...writeRouter(architecture, router), link: driver && linkGate(architecture, driver) };
  });
  const outputs = arbiters
    .filter((arbiter) => arbiter.node === node)
    .map((arbiter) => {
      const side = sideId(architecture, arbiter);
      if (arbiter.link < 0)
        return { inner: [`to_${side}`], call: `Sink [to_${side}, deliver] (${addressOf(topology, node)})` };
      const [inner, link] = [[`to_${side}`, `busy_${side}`], linkGate(architecture, arbiter)];
      return {
        inner,
        link,
        call: `Arbiter [${inner.join(', ')}, ${link}] (${outputOf(architecture, arbiter)})`,
      };
    });
  const links = [...inputs, ...outputs].flatMap(({ link }) => link ?? []);
  const call = `Node_${nodeId(topology, node)} [${wrapped([...VISIBLE, ...links])}]`;
  const inner = wrapped(outputs.flatMap((output) => output.inner));
  const interleaved = (calls: readonly string[]): string => `  ( ${indented(stacked('|||', calls), 4)} )`;
  const body = [
    `hide ${inner} in`,
    interleaved(
      inputs.map(({ name, gates: [own, ...rest], link }) => `${name} [${wrapped([link ?? own, ...rest])}]`),
    ),
    `|[${inner}]|`,
    interleaved(outputs.map((output) => output.call)),
  ];
  const comment = `Node ${nodeName(topology, node)}: a router for each input, and an arbiter for each output.`;
  const text = [processText(comment, call, body.join('\n')), ...inputs.map((input) => input.text)].join(
    '\n\n',
  );
  return { call, text };
}
