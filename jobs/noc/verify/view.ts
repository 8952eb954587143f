import { FaultCases, workPerCase } from '../../../checkers/routing/fault-cases.js';
import { fails, RoutingVerifier } from '../../../checkers/routing/verify.js';
import type { CaseRow, Criticality, ProofView } from '../../../figures/network/proof-view.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { count } from '../../../spec/words.js';
import type { JobContext } from '../../job.js';
import { isYaml } from '../load.js';
import { faultViews, topologyView } from '../topology-view.js';
import { networkTitle } from '../wording.js';
import type { Case } from './batch.js';
import type { Plan } from './plan.js';
import { storyOf } from './stories.js';
import { caseName, summarise, type VerifySummary } from './summary.js';
import { tallyCases, type Blame, type Tally } from './tally.js';
import { WITNESS_KINDS, Wording } from './wording.js';

const MAX_CASE_ROWS = 2000;
/** Up to an 8×8 mesh, a single case's view also shows what each further fault would do. */
const LOOK_AHEAD_WORK = 4e6;

export function viewOf(
  plan: Plan,
  cases: readonly Case[],
  tally: Tally,
  summary: VerifySummary,
  context: JobContext,
): ProofView {
  const { network, isCampaign } = plan;
  const wording = new Wording(plan, summary);
  const stories = WITNESS_KINDS.flatMap((kind) => {
    const found = cases.find((each) => each[kind === 'undecided' ? 'doubt' : kind]);
    if (!found) return [];
    const script = kind === 'deadlock' ? wording.scriptTable() : undefined;
    return { ...storyOf(kind, found, network), summary: wording.witness(kind), script };
  });
  const affected = isCampaign ? cases.filter((each) => fails(each) || each.doubt) : [];
  return {
    title: networkTitle(network),
    verdict: summary.verdict,
    reason: wording.reason(),
    topology: topologyView(network.topology, new Set(network.faults.map((fault) => fault.link))),
    faults: isYaml(plan.request.inputs[0]) ? faultViews(network) : undefined,
    failedRouters: network.failedRouters ?? [],
    cases: summary.cases,
    affected: summary.affected,
    findings: isCampaign ? undefined : wording.findings(),
    shares: isCampaign ? wording.sharesTable() : undefined,
    notes: wording.notes(),
    stories,
    criticality: isCampaign ? criticality(tally, wording) : inTime(() => lookAhead(plan, context)),
    drops: wording.dropsTable(),
    dropLinks: tally.dropPlaces.map(({ link, cases: times }) => ({ link, cases: times })),
    caseRows: affected
      .slice(0, MAX_CASE_ROWS)
      .map((each) => caseRow(each, wording.faults(caseName(each, network)))),
  };
}

export function outcomeOf({ deadlock, livelock, unroutable, doubt, drops }: Case): string[] {
  const outcomes = [
    deadlock && 'deadlock',
    livelock && 'livelock',
    unroutable && (unroutable.cutPairs > 0 ? 'cut' : 'unroutable'),
    doubt && 'undecided',
    drops && 'drops',
  ];
  return outcomes.filter((outcome) => outcome !== undefined);
}

function caseRow(found: Case, name: string): CaseRow {
  const lostPairs = (found.unroutable?.pairs ?? 0) + (found.livelock?.pairs ?? 0);
  return { name, ...found.faults, outcome: outcomeOf(found).join(', '), lostPairs };
}

/** The map shows the gravest kind of harm that any fault does. */
function criticality({ shares, links, routers }: Tally, wording: Wording): Criticality {
  const key = shares.failing.pairs > 0 ? 'lostPairs' : shares.failing.cases > 0 ? 'failing' : 'droppedPairs';
  const units = { lostPairs: 'pairs lost', failing: '% of cases fail', droppedPairs: 'pairs can be dropped' };
  const values = (blames: readonly Blame[]): [number, number][] =>
    blames.map((blame) => [blame.index, ((key === 'failing' ? 100 : 1) * blame[key]) / blame.cases]);
  return {
    caption: `The mean over the cases in which each is faulty, of ${wording.cases()}.`,
    unit: units[key],
    links: values(links),
    routers: values(routers),
    tables: wording.blameTables(),
  };
}

/** The verdict stands if the time limit passes after it. */
function inTime<Extra>(work: () => Extra): Extra | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

function lookAhead(single: Plan, { checkpoint }: JobContext): Criticality | undefined {
  const { network } = single;
  const { links } = network.topology;
  const hasWorkingLink = new Set(network.faults.map((fault) => fault.link)).size < links.length;
  if (!hasWorkingLink || links.length * workPerCase(network) > LOOK_AHEAD_WORK) return undefined;
  const request = { ...single.request, faults: 1, maxCases: undefined };
  const plan = { ...single, request, cases: new FaultCases(network, request), isCampaign: true };
  const verifier = new RoutingVerifier(network, { scripts: 0, checkpoint });
  const cases = Array.from({ length: plan.cases.count }, (_, index): Case => {
    const faults = plan.cases.at(index);
    return { ...verifier.delivery(faults), faults };
  });
  const tally = tallyCases(cases, network);
  return {
    ...criticality(tally, new Wording(plan, summarise(plan, { cases, reused: 0 }, tally))),
    caption: `What would happen to delivery if one more of the ${count(cases.length, 'working link')} failed. Deadlock is left to --faults 1.`,
  };
}
