// Changes that keep more of a failing routing than a new table does. Only those that are proved are given.
import type { Outcome } from '../../../checkers/routing/verify.js';
import type { RemedyView } from '../../../figures/network/proof-view.js';
import { count } from '../../../spec/words.js';
import { MAX_VCS, type Network } from '../../../spec/network/network.js';
import { longestPacket } from '../../../spec/network/traffic.js';
import type { Amender } from '../../../synth/routing/tables.js';
import type { Turn } from '../../../synth/routing/turn-graph.js';
import type { Premises } from './premises.js';
import type { Change, Variant, Variants } from './variants.js';

export interface Remedy extends Variant {
  readonly kind: RemedyView['kind'];
  /** What to do, in a sentence. */
  readonly text: string;
  readonly turns?: readonly Turn[];
}

/** No named routing needs more for one class. */
const MOST_VCS_NEEDED = 3;

interface Setting {
  readonly overrides: readonly string[];
  readonly text: string;
}

function settingsToTry({ routing, router, traffic }: Network, { unroutable, livelock }: Outcome): Setting[] {
  const longest = longestPacket(traffic);
  const settings: (Setting | false)[] = [
    unroutable?.cause === 'too-long' && {
      overrides: [`router.buffer=${longest}`],
      text: `let a buffer hold a whole packet of ${longest} flits`,
    },
    Boolean(unroutable ?? livelock) && {
      overrides: ['routing=fault-tolerant'],
      text: 'route around the faults by rule, which can drop packets at some turns',
    },
    routing.name === 'minimal-adaptive' && {
      overrides: ['routing=escape-vc'],
      text: 'keep every shortest turn, and add an escape in dimension order on the lowest channels',
    },
    !router.waitForTailCredit && {
      overrides: ['router.wait-for-tail-credit=true'],
      text: "grant a channel only when its buffer is empty, so that Duato's condition applies",
    },
  ];
  return settings.filter((setting) => setting !== false);
}

export async function findRemedies(
  network: Network,
  outcome: Outcome,
  premises: Premises,
  amender: Amender,
  variants: Variants,
): Promise<Remedy[]> {
  const { classes, sharesChannels, overrides: base } = premises;
  const own = network.router.vcs;
  const remedies: Remedy[] = [];
  const add = async (change: Change, about: Pick<Remedy, 'kind' | 'text' | 'turns'>): Promise<boolean> => {
    const variant = await variants.proved(change);
    if (variant) remedies.push({ ...variant, ...about });
    return variant !== undefined;
  };
  const separating = sharesChannels ? 'give requests and replies channels of their own' : '';
  const sentence = (...steps: string[]): string =>
    `${[separating, ...steps].filter(Boolean).join('; ')}.`.replace(/^./, (first) => first.toUpperCase());
  const adding = (vcs: number): string =>
    vcs > own ? `add ${count(vcs - own, 'virtual channel')} to each port` : '';

  const withFewestVcs = async ({ overrides, text }: Setting): Promise<boolean> => {
    for (let vcs = own; vcs <= Math.max(own, classes * MOST_VCS_NEEDED); vcs++) {
      const all = [...base, ...overrides, ...(vcs > own ? [`router.vcs=${vcs}`] : [])];
      const about = {
        kind: vcs > own ? 'add-channels' : 'settings',
        text: sentence(text, adding(vcs)),
      } as const;
      if (all.length > 0 && (await add({ overrides: all }, about))) return true;
    }
    return false;
  };
  // If the routing works as it is once it has the channels, nothing smaller can be found.
  if (await withFewestVcs({ overrides: [], text: '' })) return remedies.filter(({ text }) => text !== '.');
  for (const setting of settingsToTry(network, outcome)) await withFewestVcs(setting);

  const forbidding = amender.forbidding();
  if (forbidding) {
    const { turns, table } = forbidding;
    await add(variants.withTable(base, network, classes, 'forbidden-turns.csv', table), {
      kind: 'forbid-turns',
      text: sentence(`forbid ${count(turns.length, 'turn')}, and keep all the ways that are left`),
      turns,
    });
  }
  const layering = outcome.livelock ? undefined : amender.layering();
  if (layering && classes * layering.table.layers <= MAX_VCS) {
    const { turns, table } = layering;
    const climb = `keep every way, split the channels into ${table.layers} ranges, and move a packet up one where any of ${count(turns.length, 'turn')} would close a cycle`;
    await add(variants.withTable(base, network, classes, 'added-channels.csv', table), {
      kind: 'add-channels',
      text: sentence(adding(classes * table.layers), climb),
      turns,
    });
  }
  return remedies;
}
