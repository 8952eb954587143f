import { isDeepStrictEqual } from 'node:util';
import { shown, type TdmaView } from '../../figures/tdma/view.js';
import { count } from '../../spec/words.js';
import type { VerdictName } from '../../spec/lts/verdict.js';
import { Source } from '../../spec/source.js';
import { readSystem } from '../../spec/tdma/reader.js';
import { refined, type TdmaSystem } from '../../spec/tdma/system.js';
import { withSlots, writtenSlots, type WrittenSlots } from '../../spec/tdma/writer.js';
import { optimise, type Optimisation, type VerifiedTable } from '../../synth/tdma/optimise.js';
import { sustainedLoad } from '../../synth/tdma/traffic.js';
import { limitsOf } from '../check/limits.js';
import type { Job } from '../job.js';
import { searchLimits } from '../limits.js';
import { printable } from '../tables.js';
import { verdictLine } from '../wording.js';
import type { TDMA_OPTIMISE } from './schema.js';
import { verifiedFlows, type VerifiedFlow } from './summary.js';
import { systemView, verifiedResults, worstCase } from './view.js';
import { flowLines, SYSTEM_HOLDS, systemTitle } from './wording.js';

/** What rules out the hop time that was given, or else stood most in its way. */
interface Hindrance {
  readonly reason: string;
  readonly router?: string;
  readonly flow?: string;
}

export interface OptimiseSummary extends Partial<Hindrance> {
  readonly verdict: VerdictName;
  readonly hopTime?: number;
  readonly lowered?: boolean;
  readonly optimal?: boolean;
  readonly method?: VerifiedTable['method'];
  readonly flows?: Readonly<Record<string, VerifiedFlow>>;
  readonly slots?: WrittenSlots;
}

export const optimiseSystem: Job<typeof TDMA_OPTIMISE, OptimiseSummary, TdmaView> = async (
  [path, ...overrides],
  options,
  context,
) => {
  const search = { ...searchLimits(options, context), iterations: options.iterations };
  const source = context.read(path);
  const { system: given, written, warnings } = readSystem(source, overrides);
  // The slots are about to be replaced, so their faults are of no interest.
  const diagnostics = warnings.filter(
    ({ message }) => !message.includes('slot') && !message.includes('this router'),
  );
  const onAttempt = (hopTime: number): void => context.progress({ stage: `trying a hop time of ${hopTime}` });
  const result = optimise(given, { ...options, ...search, limits: limitsOf(options, context), onAttempt });
  const hindrance = hindranceOf(given, result);
  if (!result.table) {
    context.checkpoint();
    const verdict =
      result.obstacle &&
      (options.fixedClock || result.obstacle.longestHop < (options.integer ? given.scale : 1e-9))
        ? 'fails'
        : 'unknown';
    const finding = verdict === 'fails' ? 'no table exists' : 'no table was found';
    const text = verdictLine(verdict, `${finding}, since ${printable(hindrance!.reason)}`);
    return { status: verdict, summary: { verdict, ...hindrance }, text, diagnostics, files: [] };
  }

  const sections = overrides.map((override) => /^\s*([^.[=\s]*)/.exec(override)![1] as keyof typeof written);
  const text = withSlots(
    source,
    result.table.system,
    Object.fromEntries(sections.map((key) => [key, written[key]])),
  );
  const { system, verification } = result.table;
  const { verdict, flows: verdicts } = verification;
  const reread = readSystem(new Source(options.output ?? path, text)).system;
  if (!isDeepStrictEqual(refined(reread, system.scale / reread.scale), system))
    throw new Error('the system as it was written is not the one that was verified');

  const [hopTime, before] = [system, given].map((each) => each.hopTime / each.scale);
  const [lowered, { optimal }, { method }] = [hopTime < before, result, result.table];
  const flows = verifiedFlows(system, verdicts!);
  const slots = system.wheels.reduce((sum, wheel) => sum + (wheel?.slots.length ?? 0), 0);
  const least = optimal ? 'as little as it can be' : 'as little as the search could';
  const explanation = lowered
    ? `hop-time is lowered from ${shown(before)} to ${shown(hopTime)}, ${least}: at ${shown(before)}, ${hindrance!.reason}`
    : SYSTEM_HOLDS;
  const lines = [
    systemTitle(system),
    verdictLine(verdict, printable(explanation)),
    `${count(slots, 'slot')}, ${method}`,
    '',
    ...flowLines(flows),
  ];
  return {
    status: 'done',
    summary: {
      verdict,
      hopTime,
      lowered,
      optimal,
      method,
      ...(lowered && hindrance),
      flows,
      slots: writtenSlots(system),
    },
    text: lines.join('\n'),
    diagnostics,
    files: options.output === undefined ? [] : [{ path: options.output, text }],
    view: systemView(system, verifiedResults(system, verdicts!), {
      facts: { verdict, 'hop time': String(shown(hopTime)), slots, method },
      explanation,
      run: worstCase(system, verdicts!)?.view,
      text,
    }),
  };
};

function hindranceOf(system: TdmaSystem, { obstacle, hardest }: Optimisation): Hindrance | undefined {
  const { routers, flows, hopTime } = system;
  if (obstacle)
    return {
      reason: obstacle.reason,
      router: routers[obstacle.router ?? -1],
      flow: flows[obstacle.flow ?? -1]?.name,
    };
  if (!hardest) return { reason: 'the search ended before it had a table' };
  const { name, route } = flows[hardest.flow];
  if (hardest.cause !== 'room')
    return {
      reason: `flow ${name} failed by ${hardest.cause} on every table that was tried, held up by its receiver`,
      flow: name,
    };
  const loads = route.map((router) => sustainedLoad(system, router) * hopTime);
  const busiest = Math.max(...loads);
  const router = routers[route[loads.indexOf(busiest)]];
  const load =
    busiest > 0 ? `; its busiest router, ${router}, is at least ${Math.round(100 * busiest)}% full` : '';
  const reason = `flow ${name} found no slots that meet its limits${load}`;
  return { reason, flow: name, router };
}
