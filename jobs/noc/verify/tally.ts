// What a campaign's cases add up to.
import { fails } from '../../../checkers/routing/verify.js';
import type { Network } from '../../../spec/network/network.js';
import type { Case } from './batch.js';

/** How many cases, and how many pairs in all of them. */
export interface Share {
  cases: number;
  pairs: number;
}

export const SHARES = ['failing', 'cut', 'unroutable', 'livelock', 'deadlock', 'undecided', 'drops'] as const;

/** What happens in the cases in which one link or router is faulty. */
export interface Blame {
  readonly index: number;
  cases: number;
  failing: number;
  cut: number;
  /** Summed over those cases: the pairs that may not be delivered, and those that may be dropped. */
  lostPairs: number;
  droppedPairs: number;
}

export interface Tally {
  readonly pairs: number;
  /** `cut` is what no routing could deliver, and `unroutable` what this one fails to though a path is left. */
  readonly shares: Readonly<Record<(typeof SHARES)[number], Share>>;
  /** The worst first, without those that do no harm. */
  readonly links: readonly Blame[];
  readonly routers: readonly Blame[];
  /** The turns at which packets can be dropped, the commonest first. */
  readonly dropPlaces: readonly { readonly buffer: number; readonly link: number; cases: number }[];
}

export function tallyCases(cases: readonly Case[], { topology }: Network): Tally {
  const shares = Object.fromEntries(SHARES.map((name) => [name, { cases: 0, pairs: 0 }])) as Tally['shares'];
  const blames = (length: number): Blame[] =>
    Array.from({ length }, (_, index) => ({
      index,
      cases: 0,
      failing: 0,
      cut: 0,
      lostPairs: 0,
      droppedPairs: 0,
    }));
  const [links, routers] = [blames(topology.links.length), blames(topology.nodes)];
  const places = new Map<string, Tally['dropPlaces'][number]>();
  const add = (share: Share, pairs: number, happens = pairs > 0): void => {
    share.cases += Number(happens);
    share.pairs += pairs;
  };
  for (const each of cases) {
    const { unroutable, livelock, drops, faults } = each;
    const lost = (unroutable?.pairs ?? 0) + (livelock?.pairs ?? 0);
    add(shares.failing, lost, fails(each));
    add(shares.cut, unroutable?.cutPairs ?? 0);
    add(shares.unroutable, (unroutable?.pairs ?? 0) - (unroutable?.cutPairs ?? 0));
    add(shares.livelock, livelock?.pairs ?? 0);
    add(shares.deadlock, 0, each.deadlock !== undefined);
    add(shares.undecided, 0, each.doubt !== undefined);
    add(shares.drops, drops?.pairs ?? 0);
    for (const blame of [
      ...faults.links.map((link) => links[link]),
      ...faults.routers.map((node) => routers[node]),
    ]) {
      blame.cases++;
      blame.failing += Number(fails(each));
      blame.cut += Number(Boolean(unroutable?.cutPairs));
      blame.lostPairs += lost;
      blame.droppedPairs += drops?.pairs ?? 0;
    }
    for (const { buffer, link } of drops?.places ?? []) {
      const key = `${buffer} ${link}`;
      if (!places.has(key)) places.set(key, { buffer, link, cases: 0 });
      places.get(key)!.cases++;
    }
  }
  return {
    pairs: cases.reduce((sum, each) => sum + each.pairs, 0),
    shares,
    links: worstFirst(links),
    routers: worstFirst(routers),
    dropPlaces: [...places.values()].sort((a, b) => b.cases - a.cases),
  };
}

/** By the mean, since in a sample links are not faulty equally often. */
function worstFirst(blames: readonly Blame[]): Blame[] {
  const by = (key: keyof Blame, a: Blame, b: Blame): number => b[key] / b.cases - a[key] / a.cases;
  return blames
    .filter(({ failing, droppedPairs }) => failing + droppedPairs > 0)
    .sort((a, b) => by('lostPairs', a, b) || by('failing', a, b) || by('droppedPairs', a, b));
}
