// The decisions on one property's instances, as `weft check` reports them.
import type { Counterexample } from '../../checkers/modular/counterexample.js';
import type { Decision } from '../../checkers/modular/prove.js';
import type { InstanceView, Timeline } from '../../figures/modular/view.js';
import { choosesStart } from '../../simulators/sync/network.js';
import { after } from '../../simulators/sync/steps.js';
import { count, withCommas } from '../../spec/words.js';
import { componentsIn, type Property } from '../../spec/sync/formula.js';
import type { Locals, Program } from '../../spec/sync/program.js';
import type { Finding, Outcome } from '../check/examination.js';
import { describeSize } from '../check/limits.js';
import { storyLines } from '../check/wording.js';
import type { LoadedSync } from './load.js';
import { describeStates, someNames, SHOWN_NAMES, storyOf, timelineOf } from './story.js';

/** A member of a family, or one conjunct of it. */
export interface Instance extends Property {
  /** Absent if another settled the verdict first. */
  readonly decision?: Decision;
}

/** Why a property that holds may say less than it seems to. */
export interface Caveat {
  readonly text: string;
  readonly isVacuous: boolean;
}

export interface ModularOutcome extends Outcome {
  /** The instance that the other keys are about: the one that does not hold, or else needs the most automata. */
  readonly instance: string;
  readonly components: readonly string[];
  readonly added: readonly string[];
  readonly instances: readonly InstanceView[];
  /** The further paths of a counterexample that needs several. */
  readonly otherTraces?: readonly Pick<Outcome, 'trace' | 'loop'>[];
}

type Decided = Instance & { readonly decision: Decision };

/** What one verdict adds to a finding. */
interface Account {
  readonly detail: string;
  readonly keys: Partial<ModularOutcome>;
  readonly timelines?: readonly Timeline[];
  readonly lines?: readonly string[];
}

export function findingOf(loaded: LoadedSync, all: readonly Instance[], caveat?: Caveat): Finding {
  const { program } = loaded;
  const decided = all.filter((instance): instance is Decided => instance.decision !== undefined);
  const size = ({ decision }: Decided): number => decision.components.length;
  const main =
    decided.find(({ decision }) => decision.verdict !== 'holds') ??
    decided.reduce((most, other) => (size(other) > size(most) ? other : most));
  const { decision } = main;
  const own = viewOf(program, main);
  const name = all.length > 1 ? main.name : 'It';
  const { detail, keys, timelines, lines } =
    decision.verdict === 'holds'
      ? proof(own, decision, program.length, all.length, caveat)
      : decision.verdict === 'unknown'
        ? doubt(name, own, decision, program.length)
        : failure(name, loaded, decision.counterexample, componentsIn(main.formula));

  const open = all.length - decided.length;
  const tally = `${withCommas(decided.length - 1)} proved, ${withCommas(open)} left open`;
  const rest = all.length > 1 && decision.verdict !== 'holds' ? ` Other instances: ${tally}.` : '';
  const instances = decided.map((instance) => viewOf(program, instance));
  const { verdict, states, transitions } = decision;
  const extent = { instance: main.name, components: own.components, added: own.added, instances };
  const outcome: ModularOutcome = { verdict, states, transitions, trace: [], ...extent, ...keys };
  return { outcome, shown: { detail: detail + rest, instances, timelines }, lines };
}

function viewOf(
  program: Program,
  { name, decision: { verdict, components, added, states } }: Decided,
): InstanceView {
  // A counterexample is of the whole, whichever projection led to it.
  const names = (some: readonly number[]): string[] =>
    verdict === 'fails' ? [] : some.map((own) => program[own].name);
  return { name, verdict, components: names(components), added: names(added), states };
}

function describeComponents({ components, added }: InstanceView, total: number): string {
  if (components.length === total && total > SHOWN_NAMES) return 'the whole';
  const given = components.filter((name) => !added.includes(name));
  return added.length > 0 ? `${someNames(given)}, with ${someNames(added)} added` : someNames(given);
}

function proof(
  own: InstanceView,
  decision: Decision,
  total: number,
  instances: number,
  caveat?: Caveat,
): Account {
  const share = `${withCommas(own.components.length)} of ${count(total, 'component')}`;
  const where = `${describeComponents(own, total)} (${describeSize(decision)})`;
  const proved =
    instances > 1
      ? `Each of ${count(instances, 'instance')} is proved on at most ${share}: ${own.name} on ${where}.`
      : `Proved on ${share}: ${where}.`;
  return {
    detail: caveat ? `${caveat.text} ${proved}` : proved,
    keys: { vacuous: caveat?.isVacuous ?? false },
  };
}

function doubt(
  name: string,
  own: InstanceView,
  { limit, metDeadEnd }: Decision & { verdict: 'unknown' },
  total: number,
): Account {
  const sentences = [
    `${name} is undecided: ${limit}.`,
    ...(own.components.length > 0
      ? [`The last projection was too coarse: ${describeComponents(own, total)}.`]
      : []),
    metDeadEnd
      ? 'A path of the whole breaks it, but no fair way on from there was found: look for a deadlock.'
      : 'No counterexample was found in the whole.',
  ];
  return { detail: sentences.join(' '), keys: { limit } };
}

function failure(
  name: string,
  loaded: LoadedSync,
  { runs, branches }: Counterexample,
  subjects: readonly number[],
): Account {
  const { program } = loaded;
  const stories = runs.map((run) => storyOf(loaded, run));
  const [trace, ...others] = stories.map(({ events, loop }) => ({
    trace: events.map(({ label }) => label),
    loop,
  }));
  const skipped = Number(choosesStart(program));
  const [{ start, steps, turn, waits }] = runs;
  const states = describeStates(program, steps.slice(0, turn).reduce<Locals>(after, start), subjects);
  const when = `${turn === 0 ? 'at the start' : `after ${count(skipped + turn, 'event')}`}${states && `, where ${states}`}`;
  const sentences = [
    waits
      ? `${name} fails in the whole: an endless wait begins ${when}.`
      : `${name} fails in the whole ${when}.`,
    ...(others.length > 0 ? [`That takes ${count(others.length, 'other path')} too.`] : []),
    ...(branches ? ['Further paths branch off, which are not shown.'] : []),
  ];
  const lines = stories.flatMap((story, index) => {
    const { turn, waits, steps, loop } = runs[index];
    const told = waits ? story : { ...story, events: story.events.slice(0, skipped + turn), loop: undefined };
    const tail =
      waits || loop === undefined
        ? []
        : [
            `  Then it goes on fairly, with ${count(loop - turn, 'event')} and a loop of ${withCommas(steps.length - loop)}, which --json lists.`,
          ];
    return [...(index > 0 ? ['  Another path:'] : []), ...storyLines(told), ...tail];
  });
  return {
    detail: sentences.join(' '),
    keys: { ...trace, otherTraces: others.length > 0 ? others : undefined },
    timelines: runs.map((run) => timelineOf(loaded, run, subjects)),
    lines,
  };
}
