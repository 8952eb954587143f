// One router as a process.
import { linkName, nodeName, portName } from '../names.js';
import {
  distinct,
  DIVERTED,
  PLAIN,
  type Architecture,
  type Bid,
  type Decision,
  type Packet,
  type Router,
} from './architecture.js';
import { choice, processText, stacked, wrapped } from './layout.js';
import { addressOf, inputOf, sideId, unitId } from './names.js';

export interface RouterText {
  readonly name: string;
  /** They are named as in its node, but for `input`. */
  readonly gates: readonly string[];
  readonly text: string;
}

export function writeRouter(architecture: Architecture, router: Router): RouterText {
  const { topology } = architecture;
  const { node, port, link } = router;
  const name = `Router_${unitId(architecture, router)}`;
  const byBehaviour = new Map<string, string[]>();
  for (const [packet, decisions] of router.decisions) {
    const options = [
      ...new Set(decisions.map((decision) => behaviourOf(architecture, router, name, packet, decision))),
    ];
    const behaviour = options.length === 1 ? options[0] : choice(options.map((option) => `i; ${option}`));
    if (!byBehaviour.has(behaviour)) byBehaviour.set(behaviour, []);
    byBehaviour.get(behaviour)!.push(`p = ${addressOf(topology, packet)}`);
  }
  const branches = [...byBehaviour].map(
    ([behaviour, tests]) => `[${wrapped(tests, ' or ', ' ')}] -> ${behaviour}`,
  );
  const [receive, origin] =
    link < 0
      ? [
          `send !${addressOf(topology, node)} ?p:Address [${sendable(architecture, router)}]`,
          'its own packets',
        ]
      : ['input ?p:Address', `packets from ${portName(topology, port)}, over ${linkName(topology, link)}`];
  const gates = gatesOf(architecture, router);
  const text = processText(
    `Node ${nodeName(topology, node)}: ${origin}`,
    `${name} [${wrapped(gates)}]`,
    branches.length === 0 ? 'exit' : stacked('[]', ['exit', `${receive}; ${choice(branches)}`]),
  );
  return { name, gates, text };
}

function gatesOf(architecture: Architecture, { link, decisions }: Router): string[] {
  const all = [...decisions.values()].flat();
  const dropping = all.filter(({ dropsIfBusy }) => dropsIfBusy);
  const sides = (some: readonly Decision[]): string[] => {
    const arbiters = some.flatMap(({ bids }) => bids.map(({ arbiter }) => arbiter)).sort((a, b) => a - b);
    return distinct(arbiters, Number).map((arbiter) => sideId(architecture, architecture.arbiters[arbiter]));
  };
  return [
    link < 0 ? 'send' : 'input',
    ...sides(all).map((side) => `to_${side}`),
    ...sides(dropping).map((side) => `busy_${side}`),
    ...(dropping.length > 0 ? ['drop'] : []),
    ...(all.some(({ bids }) => bids.length === 0) ? ['fail'] : []),
  ];
}

/** The condition on `p` under which a node's own router takes it. */
function sendable({ topology }: Architecture, { node, decisions }: Router): string {
  const own = `p <> ${addressOf(topology, node)}`;
  if (!decisions.has(PLAIN)) return own;
  return decisions.size === 1 ? 'p = Plain' : `${own} and p <> Diverted`;
}

function behaviourOf(
  architecture: Architecture,
  router: Router,
  again: string,
  packet: Packet,
  { bids, dropsIfBusy }: Decision,
): string {
  const { topology, arbiters, keepsUnroutable } = architecture;
  const loss = `!${addressOf(topology, router.node)} !${inputOf(architecture, router)} !p`;
  if (bids.length === 0) return `fail ${loss}; ${keepsUnroutable ? 'stop' : again}`;
  const side = ({ arbiter }: Bid): string => sideId(architecture, arbiters[arbiter]);
  const offer = (bid: Bid): string =>
    `to_${side(bid)} !${bid.diverts && packet === PLAIN ? addressOf(topology, DIVERTED) : 'p'}; ${again}`;
  if (!dropsIfBusy) return choice(bids.map(offer));
  return bids.reduceRight((later, bid, i) => {
    const peers = bids.slice(i).filter(({ rank }) => rank === bid.rank);
    return choice([...peers.map(offer), `busy_${side(bid)}; ${later}`]);
  }, `drop ${loss}; ${again}`);
}
