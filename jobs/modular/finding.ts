// The decisions on one property's instances, as `weft check` reports them.
import type { Run } from '../../checkers/modular/counterexample.js';
import type { Decision } from '../../checkers/modular/prove.js';
import { amount } from '../../figures/html.js';
import type { InstanceView } from '../../figures/modular/view.js';
import { after } from '../../simulators/sync/steps.js';
import { componentsIn, type Property } from '../../spec/sync/formula.js';
import type { Locals } from '../../spec/sync/program.js';
import type { Finding, Outcome } from '../check/examination.js';
import { describeSize } from '../check/limits.js';
import { storyLines } from '../check/wording.js';
import type { LoadedSync } from './load.js';
import { describeStates, inWords, storyOf, timelineOf } from './story.js';

/** A member of a family, or one conjunct of it. */
export interface Instance extends Property {
  /** Absent if another settled the verdict first. */
  readonly decision?: Decision;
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

/** `vacuity` is why the property says less than it seems to. */
export function findingOf(loaded: LoadedSync, all: readonly Instance[], vacuity?: string): Finding {
  const decided = all.filter((instance): instance is Decided => instance.decision !== undefined);
  const main =
    decided.find(({ decision }) => decision.verdict !== 'holds') ??
    decided.reduce((most, other) =>
      other.decision.components.length > most.decision.components.length ? other : most,
    );
  const viewOf = ({ name, decision: { verdict, components, added, states } }: Decided): InstanceView => {
    const names = (some: readonly number[]): string[] =>
      some.map((component) => loaded.program[component].name);
    // A counterexample is of the whole, whichever projection led to it.
    return verdict === 'fails'
      ? { name, verdict, components: [], added: [], states }
      : { name, verdict, components: names(components), added: names(added), states };
  };
  const { decision } = main;
  const { verdict, states, transitions } = decision;
  const own = viewOf(main);
  const instances = decided.map(viewOf);
  const outcome: ModularOutcome = {
    verdict,
    states,
    transitions,
    trace: [],
    instance: main.name,
    components: own.components,
    added: own.added,
    instances,
  };
  const total = loaded.program.length;
  const subject = all.length > 1 ? `${main.name} ` : 'It ';
  const left = all.length - decided.length;
  const rest =
    left > 0 ? ` Of the other instances, ${decided.length - 1} hold and ${left} are left open.` : '';

  if (decision.verdict === 'holds') {
    const most = `${own.components.length} of ${amount(total, 'component')}`;
    const proof =
      all.length > 1
        ? `Each of ${all.length} instances is proved on at most ${most}: ${main.name} on ${describeComponents(own, total)}`
        : `Proved on ${most}: ${describeComponents(own, total)}`;
    const detail = `${vacuity ? `It does so vacuously: ${vacuity}. ` : ''}${proof}, with ${describeSize(decision)}.`;
    return { outcome: { ...outcome, vacuous: vacuity !== undefined }, shown: { detail, instances } };
  }
  if (decision.verdict === 'unknown') {
    const tried =
      own.components.length > 0
        ? ` The last projection was too coarse: ${describeComponents(own, total)}.`
        : '';
    const detail = `${subject}is undecided: ${decision.limit}.${tried} No counterexample was found in the whole.${rest}`;
    return { outcome: { ...outcome, limit: decision.limit }, shown: { detail, instances } };
  }

  const { runs, branches } = decision.counterexample;
  const subjects = componentsIn(main.formula);
  const [story, ...others] = runs.map((run) => storyOf(loaded, run));
  const [trace, ...otherTraces] = [story, ...others].map(({ events, loop }) => ({
    trace: events.map(({ label }) => label),
    loop,
  }));
  const { events, loop } = story;
  const shape =
    loop === undefined
      ? 'at the start'
      : `on a fair path of the whole with ${amount(loop, 'event')}, then a loop of ${events.length - loop}`;
  const turn = describeTurn(loaded, runs[0], events.length - runs[0].steps.length, subjects);
  const more = others.length > 0 ? ` It also takes ${amount(others.length, 'other path')}.` : '';
  const hidden = branches ? ' Further paths branch off, which are not shown.' : '';
  const failure: ModularOutcome = {
    ...outcome,
    ...trace,
    otherTraces: others.length > 0 ? otherTraces : undefined,
  };
  return {
    outcome: failure,
    shown: {
      detail: `${subject}fails ${shape}.${turn}${more}${hidden}${rest}`,
      story,
      instances,
      timelines: runs.map((run) => timelineOf(loaded, run, subjects)),
    },
    lines: others.flatMap((other) => ['  Another path:', ...storyLines(other)]),
  };
}

function describeComponents({ components, added }: InstanceView, total: number): string {
  if (components.length === total && (total > 6 || added.length === 0)) return 'the whole';
  const given = components.filter((name) => !added.includes(name));
  return added.length > 0 ? `${inWords(given)} plus ${inWords(added)}` : inWords(given);
}

function describeTurn(
  { program }: LoadedSync,
  { start, steps, turn }: Run,
  skipped: number,
  subjects: readonly number[],
): string {
  if (subjects.length === 0) return '';
  const locals = steps.slice(0, turn).reduce<Locals>(after, start);
  const when = turn === 0 ? 'from the start' : `after event ${skipped + turn}`;
  return ` It goes wrong ${when}, where ${describeStates(program, locals, subjects)}.`;
}
