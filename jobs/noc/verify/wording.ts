// A verification's result in words, for the terminal and for the figures.
import type { Finding, Table } from '../../../figures/network/proof-view.js';
import { count, withCommas } from '../../../spec/words.js';
import type { Network } from '../../../spec/network/network.js';
import { canDrop, hasEscape } from '../../../spec/network/routing/relation.js';
import { longestPacket, packetLengths } from '../../../spec/network/traffic.js';
import { textTable } from '../../tables.js';
import { verdictLine } from '../../wording.js';
import { deadlockLines, networkTitle, withNames } from '../wording.js';
import type { Plan } from './plan.js';
import type { CaseName, VerifySummary } from './summary.js';
import { SHARES } from './tally.js';

const LISTED = { rows: 5, injections: 12, hops: 24 };
export const WITNESS_KINDS = ['deadlock', 'livelock', 'unroutable', 'undecided', 'drops'] as const;
export type WitnessKind = (typeof WITNESS_KINDS)[number];

const SHARE_NAMES: Readonly<Record<(typeof SHARES)[number], string>> = {
  failing: 'fail in any way',
  cut: 'cut apart: no path is left',
  unroutable: 'unroutable, though a path is left',
  livelock: 'livelock',
  deadlock: 'deadlock',
  undecided: 'undecided',
  drops: 'can drop packets, which is no failure',
};

function percent(part: number, whole: number): string {
  const share = (100 * part) / Math.max(1, whole);
  return `${share >= 0.1 || share === 0 ? share.toFixed(1) : share.toPrecision(1)}%`;
}

export function shortList(items: readonly unknown[], most: number, separator: string): string {
  if (items.length <= most) return items.join(separator);
  return [...items.slice(0, most / 2), '…', ...items.slice(-most / 2)].join(separator);
}

export class Wording {
  private readonly network: Network;

  constructor(
    private readonly plan: Plan,
    private readonly summary: VerifySummary,
  ) {
    this.network = plan.network;
  }

  private readonly named = (text: string): string => withNames(text, this.network.topology);

  /** Such as "276 sets of 2 faulty links". */
  cases(): string {
    const { faults, routers } = this.plan.request;
    const parts = [
      faults > 0 && count(faults, 'faulty link'),
      routers > 0 && count(routers, 'failed router'),
    ];
    return `${count(this.summary.cases, 'set')} of ${parts.filter(Boolean).join(' and ')}`;
  }

  faults({ faults, routers = [], during }: CaseName): string {
    return this.named((during ?? [...faults, ...routers.map((node) => `router ${node}`)]).join(' and '));
  }

  /** What follows the verdict. */
  reason(): string {
    const { verdict, affected, sampled, possibleCases, limit, deadlock, livelock, unroutable, undecided } =
      this.summary;
    const sample = sampled ? `, a random sample of the ${withCommas(possibleCases)}` : '';
    const scope = `${this.cases()}${sample}${limit ? `, checked before ${limit}` : ''}`;
    if (verdict === 'holds') {
      const fate = affected.drops.cases > 0 ? 'arrives or is dropped at a busy turn' : 'arrives';
      return `every packet ${fate}, with no deadlock or livelock${this.plan.isCampaign ? `, under each of ${scope}` : ''}`;
    }
    if (this.plan.isCampaign) {
      if (verdict === 'fails') return `with ${withCommas(affected.failing.cases)} of ${scope}`;
      return `no failure was found with ${scope}${undecided.length > 0 ? `, and ${withCommas(undecided.length)} stay undecided` : ''}`;
    }
    if (verdict === 'unknown')
      return undecided[0].cycle
        ? 'channels depend on each other in a cycle, and no way into a deadlock was found'
        : 'a packet that is under way while links change may not arrive';
    const troubles = [
      deadlock[0] && (deadlock[0].protocol ? 'requests and replies can deadlock' : 'packets can deadlock'),
      livelock[0] && `${count(livelock[0].pairs, 'pair')} can circle for ever`,
      unroutable[0] &&
        `${count(unroutable[0].pairs, 'pair')} can get stuck${unroutable[0].cut ? ', as the network is cut apart' : ''}`,
    ];
    return troubles.filter(Boolean).join('; ');
  }

  /** One line for each property of a single case. */
  findings(): Finding[] {
    const { unroutable, livelock, deadlock, undecided, drops, pairs, method } = this.summary;
    const [stuck, looping] = [unroutable.at(0), livelock.at(0)];
    const unsure =
      undecided[0]?.witness && ({ verdict: 'unknown', detail: 'not while links change' } as const);
    const of = (some: number): string => `${withCommas(some)} of ${count(pairs, 'pair')}`;
    const proofs = {
      acyclic: "the channels' dependencies have no cycle",
      escape: "Duato's condition: a waiting packet can always reach a channel that drains",
    };
    const cut = stuck?.cut
      ? `; no path is left for ${withCommas(stuck.cutPairs)}`
      : ', though a path is left for each';
    const findings: (Finding | false)[] = [
      {
        property: 'routable',
        ...(stuck
          ? { verdict: 'fails', detail: `${of(stuck.pairs)} can get stuck${cut}` }
          : (unsure ?? { verdict: 'holds', detail: `none of ${count(pairs, 'pair')} can get stuck` })),
      },
      {
        property: 'no livelock',
        ...(looping
          ? { verdict: 'fails', detail: `${of(looping.pairs)} can circle for ever` }
          : (unsure ?? { verdict: 'holds', detail: 'no packet can enter a channel twice' })),
      },
      {
        property: 'no deadlock',
        verdict: deadlock[0] ? 'fails' : method ? 'holds' : 'unknown',
        detail: deadlock[0]
          ? 'the simulator runs into one from reset'
          : method
            ? `${proofs[method]}; the checker accepts the certificate`
            : 'a cycle alone proves nothing',
      },
      drops.length > 0 && {
        property: 'drops',
        verdict: 'possible',
        detail: `${of(drops[0].pairs)} pass ${count(drops[0].places.length, 'turn')} that must not wait`,
      },
    ];
    return findings.filter((finding) => finding !== false);
  }

  /** What the verdict rests on, where that is more than the routing. */
  notes(): string[] {
    const { router, routing, traffic } = this.network;
    const { method, deadlock, livelock, unroutable, undecided, drops } = this.summary;
    const grants = router.waitForTailCredit
      ? 'a channel'
      : hasEscape(routing)
        ? 'an adaptive channel'
        : 'a channel of one flit';
    const notes = [
      method === 'escape' &&
        `Duato's premises hold in this router: ${grants} is granted only when its buffer is empty, and a waiting head keeps bidding for every offer.`,
      canDrop(routing) &&
        drops.length > 0 &&
        longestPacket(traffic) <= router.buffer &&
        `A turn that must not wait is taken only into an empty buffer, whose ${count(router.buffer, 'flit')} hold any packet of this traffic.`,
      traffic.replies &&
        method &&
        (traffic.replies.queue < Infinity
          ? 'Requests that wait for replies to leave are included: there is no protocol deadlock.'
          : 'Replies queue without bound, so no request waits for one.'),
      deadlock[0]?.protocol &&
        'A sink takes no request until a reply can leave, and replies wait behind requests.',
      [livelock[0], unroutable[0]].some((entry) => entry?.witness.forced === false) &&
        'The routing allows this way among others, so a replay of the one packet may take another.',
      undecided.some((each) => each.cycle) && 'More --iterations, or another --seed, may find a deadlock.',
    ];
    return notes.filter((note) => typeof note === 'string');
  }

  /** The first witness of a kind, in a sentence. */
  witness(kind: WitnessKind): string {
    const [entry] = this.summary[kind];
    const faults = this.faults(entry);
    return `${faults ? `With ${faults} faulty, ` : ''}${this.named(this.story(kind))}`.replace(
      /^./,
      (first) => first.toUpperCase(),
    );
  }

  private story(kind: WitnessKind): string {
    const { summary, network } = this;
    if (kind === 'deadlock') {
      const { injections, stalls, stuckBuffers } = summary.deadlock[0].witness;
      const own = packetLengths(network.traffic, 0);
      const lengths = injections.every(({ flits }) => own.includes(flits))
        ? ''
        : ", not all of the traffic's own length,";
      const stalled = stalls.length > 0 ? ` and ${count(stalls.length, 'stall')}` : '';
      return `${count(injections.length, 'packet')}${lengths}${stalled} lead from reset to a deadlock of ${count(stuckBuffers, 'buffer')}.`;
    }
    const cycle = kind === 'undecided' && summary.undecided[0].cycle;
    if (cycle)
      return `each of these channels can wait for the next: ${shortList(
        cycle.map(({ link, vc }) => `${link} VC ${vc}`),
        LISTED.hops,
        ', ',
      )}.`;
    const { source, destination, path, forced, class: name } = summary[kind][0].witness!;
    const packet = `a ${name} from ${source} to ${destination}`;
    const way = (nodes: readonly unknown[]): string => shortList(nodes, LISTED.hops, ' → ');
    const goes = path.length > 1 ? `${forced ? 'goes' : 'can go'} ${way(path)} and there ` : '';
    const moves = `${packet} ${goes}`;
    const where = path.length > 1 ? '' : ' at its first router';
    if (kind === 'undecided')
      return `${packet} could go ${way(path)} while links change, and then not arrive.`;
    if (kind === 'drops') return `${moves}is dropped${where} if its next buffer is busy.`;
    if (kind === 'livelock') {
      const { loop } = summary.livelock[0].witness;
      const lead = path.length > loop.length ? `gets to ${loop[0]} and then ` : '';
      return `${packet} ${lead}${forced ? 'circles' : 'can circle'} ${way(loop)} for ever.`;
    }
    const { cut, witness } = summary.unroutable[0];
    if (witness.cause === 'too-long')
      return `${moves}is always dropped${where}: its turn must not wait, which needs a buffer that holds the whole packet, and router.buffer is ${network.router.buffer}.`;
    return `${moves}${forced || path.length > 1 ? 'is' : 'can be'} offered no working link${where}.${cut ? ' No path is left.' : ''}`;
  }

  sharesTable(): Table {
    const { affected, cases, pairs } = this.summary;
    const rows = SHARES.filter((name) => name === 'failing' || affected[name].cases > 0).map((name) => {
      const share = affected[name];
      const ofPairs = share.pairs > 0 ? percent(share.pairs, pairs) : '-';
      return [SHARE_NAMES[name], share.cases, percent(share.cases, cases), ofPairs];
    });
    return { headings: ['Outcome', 'Cases', 'Of all cases', 'Of all pairs'], rows, textColumns: 1 };
  }

  blameTables(): Table[] {
    const { criticalLinks, criticalRouters } = this.summary;
    const mean = (sum: number, cases: number): number => Number((sum / cases).toFixed(1));
    const tables = {
      Link: criticalLinks.map((each) => ({ ...each, name: each.link })),
      Router: criticalRouters.map((each) => ({ ...each, name: String(each.router) })),
    };
    return Object.entries(tables).map(([heading, blames]) => ({
      headings: [heading, 'In cases', 'Failing', 'Cut apart', 'Mean pairs lost', 'Mean pairs dropping'],
      rows: blames.map(({ name, cases, failing, cut, lostPairs, droppedPairs }) => {
        return [this.named(name), cases, failing, cut, mean(lostPairs, cases), mean(droppedPairs, cases)];
      }),
      textColumns: 1,
    }));
  }

  dropsTable(): Table {
    const { drops, dropPlaces } = this.summary;
    const turn = ({
      at,
      from,
      to,
    }: (typeof dropPlaces)[number] | (typeof drops)[number]['places'][number]): string[] =>
      [String(at), from, to].map(this.named);
    const headings = ['Dropped at', 'Coming by', 'Turning into'];
    if (this.plan.isCampaign)
      return {
        headings: [...headings, 'Cases'],
        rows: dropPlaces.map((each) => [...turn(each), each.cases]),
        textColumns: 3,
      };
    const rows = (drops[0]?.places ?? []).map((each) => [
      ...turn(each),
      this.named(shortList(each.destinations, 6, '  ')),
    ]);
    return { headings: [...headings, 'Destinations'], rows, textColumns: 4 };
  }

  scriptTable(): Table {
    const { injections, stalls } = this.summary.deadlock[0].witness;
    const events = [
      ...stalls.map(({ node, from, until }) => [from, `sink ${node} stalls until cycle ${until}`] as const),
      ...injections.map(({ cycle, source, destination, flits }) => {
        return [cycle, `${source} sends ${count(flits, 'flit')} to ${destination}`] as const;
      }),
    ].sort((a, b) => a[0] - b[0]);
    const rows = events.map(([cycle, text]) => [String(cycle), this.named(text)]);
    return { headings: ['From cycle', 'At the ports'], rows, textColumns: 2 };
  }

  text(advice: readonly string[]): string {
    const { summary, network, plan } = this;
    const overview = plan.isCampaign
      ? [this.sharesTable(), ...this.blameTables()].map((table) =>
          tableLines(table, table.headings[0] === 'Outcome' ? Infinity : LISTED.rows),
        )
      : [
          textTable(
            this.findings().map(({ property, verdict, detail }) => [property, verdict, detail]),
            3,
          ),
        ];
    const witnesses = WITNESS_KINDS.filter((kind) => kind !== 'drops' && summary[kind].length > 0).flatMap(
      (kind) => {
        const sentence = [this.witness(kind)];
        if (kind !== 'deadlock') return [sentence];
        const blocked = deadlockLines(summary.deadlock[0].witness.cycle, network.topology);
        return [[...sentence, ...tableLines(this.scriptTable(), LISTED.injections)], blocked];
      },
    );
    const heading = [networkTitle(network), verdictLine(summary.verdict, this.reason())];
    return paragraphs([
      heading,
      ...overview,
      tableLines(this.dropsTable(), LISTED.rows),
      ...witnesses,
      [...this.notes(), ...advice],
    ]);
  }
}

export function tableLines({ headings, rows, textColumns }: Table, most = Infinity): string[] {
  if (rows.length === 0) return [];
  const lines = textTable(
    [headings.map((heading) => heading.toLowerCase()), ...rows.slice(0, most)],
    textColumns,
  );
  return rows.length > most ? [...lines, `  and ${withCommas(rows.length - most)} more`] : lines;
}

export function paragraphs(parts: readonly (readonly string[])[]): string {
  return parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
