import type { NamedInterval } from '../../../checkers/parametric/budget.js';
import { deadlineQuestion, type Deadline } from '../../../checkers/parametric/deadline.js';
import { Delays } from '../../../checkers/parametric/delays.js';
import { derive, withValues, type Derivation } from '../../../checkers/parametric/derive.js';
import { collapse } from '../../../checkers/parametric/network.js';
import type { Question, System } from '../../../checkers/parametric/question.js';
import type { TimedView } from '../../../figures/timed/view.js';
import { describe } from '../../../solvers/polyhedra/describe.js';
import { InputError, LimitError } from '../../../spec/diagnostics.js';
import { allOf, substituteIn, TRUE } from '../../../spec/timed/guard.js';
import { constantsOf, type Valuation } from '../../../spec/timed/linear.js';
import { alphabetOf, CLOCK, type Ptia } from '../../../spec/timed/ptia.js';
import { guardText } from '../../../spec/timed/write-guard.js';
import { edgeText } from '../../../spec/timed/write-ptia.js';
import { limitsOf } from '../../check/limits.js';
import type { Job, JobContext, JobResult } from '../../job.js';
import { hasExtension, type OptionValues } from '../../schema.js';
import { reportCondition } from '../condition.js';
import { givenValues } from '../valuation.js';
import { PROGRAM_EXTENSION } from '../extensions.js';
import { loadAutomata } from '../load.js';
import { pictureOf } from '../picture.js';
import type { CONDITION_OPTIONS } from '../schema.js';
import { actionsNamed } from './actions.js';
import { claimNotes, deadlineNotes, loadClaim, readDeadline } from './claim.js';
import { clashResult } from './clashes.js';
import { checkPoint, claimMoral, deadlineMoral, type Inquiry } from './point.js';
import { retryNotes } from './retries.js';
import type { TIMED_PARAMS } from './schema.js';

type Options = OptionValues<typeof CONDITION_OPTIONS>;
type Result = JobResult<object, TimedView>;

export const deriveParameters: Job<typeof TIMED_PARAMS, object, TimedView> = async (
  [path],
  options,
  context,
) => {
  const { automata, warnings } = loadAutomata(path, context);
  const { never, allow, deadline } = options;
  if ([never, allow, deadline].filter((given) => given !== undefined).length !== 1)
    throw InputError.of(
      'say in one way what is safe',
      'give --never CLAIM.ptia, or --allow VALID.ptia, or --deadline TIME with --to ACTION',
    );
  const from = actionsNamed('--from', options.from, automata);
  const to = actionsNamed('--to', options.to, automata);
  if (deadline !== undefined) {
    if (to.length === 0)
      throw InputError.of('--deadline needs the action that must be in time', 'name it with --to');
    const result = await checkDeadline(
      automata,
      { from, to, within: readDeadline(deadline) },
      options,
      context,
    );
    return { ...result, diagnostics: warnings };
  }
  if (from.length + to.length > 0) throw InputError.of('--from and --to belong to --deadline');
  const kind = never === undefined ? 'allow' : 'never';
  const loaded = loadClaim((never ?? allow)!, kind, automata, context);
  // A program's last state accepts without its author's asking, so that must excuse no run.
  const prefixes = options.prefixes || hasExtension(path, [PROGRAM_EXTENSION]);
  const result = await checkClaim(automata, loaded.claim, kind, { ...options, prefixes }, context);
  return { ...result, diagnostics: [...warnings, ...loaded.warnings] };
};

function checkClaim(
  automata: readonly Ptia[],
  claim: Ptia,
  kind: Question['kind'],
  options: Options & { readonly prefixes?: boolean },
  context: JobContext,
): Promise<Result> {
  return answer(automata, claim, options, context, (system) => {
    const question = { system, claim, kind, prefixes: options.prefixes ?? false };
    return {
      question,
      shown: [...automata, claim],
      visible: alphabetOf(claim),
      notes: claimNotes(question),
      moral: (violation) => claimMoral(question, violation),
    };
  });
}

/** A variable of the deadline that the model lacks is one more parameter. */
export function checkDeadline(
  automata: readonly Ptia[],
  deadline: Deadline,
  options: Options,
  context: JobContext,
): Promise<Result> {
  const added = { parameters: deadline.within.variables, counts: [], assumption: TRUE };
  return answer(automata, added, options, context, (system) => {
    const question = deadlineQuestion(system, deadline);
    return {
      question,
      shown: automata,
      visible: [...deadline.from, ...deadline.to],
      notes: deadlineNotes(system.automaton, deadline),
      moral: (violation, { values }) => deadlineMoral(question, violation, deadline.within.valueAt(values)),
    };
  });
}

async function answer(
  automata: readonly Ptia[],
  added: Pick<Ptia, 'parameters' | 'counts' | 'assumption'>,
  options: Options,
  context: JobContext,
  ask: (system: System) => Inquiry & { readonly notes: readonly string[] },
): Promise<Result> {
  const [model] = automata;
  const parameters = [...new Set([...model.parameters, ...added.parameters])];
  const isDiscrete = options.discrete;
  const counts = [...model.counts, ...added.counts];
  const domain = { isDiscrete, counts, assumption: allOf([model.assumption, added.assumption]) };
  const limits = limitsOf(options, context);
  const delays = new Delays(domain, limits);
  const { arithmetic, assumed } = delays;
  if (arithmetic.isEmpty(assumed)) throw InputError.of("no values satisfy what the 'assume' lines demand");
  const { fixed } = givenValues(parameters, arithmetic.isInteger, options);
  const system = collapse(automata, arithmetic, limits);
  if ('clashes' in system) return clashResult(automata, system.clashes);
  const inquiry = ask(system);

  let derivation: Derivation | undefined;
  let limit: string | undefined;
  const timed = inquiry.question.kind === 'never' ? inquiry.shown : automata;
  const intervals = intervalsOf(timed, automata.length > 1, delays);
  const notes = [...inquiry.notes, ...deadEdgeNotes(intervals, fixed, delays)];
  try {
    const question = withValues(inquiry.question, fixed);
    const rest = { ...domain, assumption: substituteIn(domain.assumption, constantsOf(fixed)) };
    const remaining = new Delays(rest, limits);
    derivation = derive(question, remaining);
    notes.push(...derivationNotes(derivation, parameters, remaining));
    if (!delays.isEmpty(derivation.unsafe))
      notes.push(...retryNotes(inquiry.question, { parameters, fixed, domain: rest }, derivation, limits));
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    if (!derivation) limit = error.message;
  }
  return reportCondition(
    {
      title: automata.map(({ name }) => name).join(', '),
      ...{ arithmetic, parameters, assumed, limit },
      bad: derivation?.unsafe,
      words: { inside: 'safe', outside: 'unsafe' },
      isSufficientOnly: derivation?.isExact === false,
      intervals,
      automata: inquiry.shown.map((automaton) => pictureOf(automaton)),
      check: (values) => checkPoint(inquiry, { values, isDiscrete }, limits),
      notes: derivation ? [...notes, methodNote(derivation)] : notes,
      summary: { states: derivation?.states, crossChecked: derivation?.isCrossChecked, notes },
    },
    options,
    context,
  );
}

function intervalsOf(automata: readonly Ptia[], isNetwork: boolean, delays: Delays): NamedInterval[] {
  return automata.flatMap((automaton) =>
    automaton.edges.map((edge) => ({
      name: (isNetwork ? `${automaton.name}: ` : '') + edgeText(automaton, edge),
      nonEmpty: delays.arithmetic.exists([CLOCK], delays.arithmetic.of(edge.guard)),
    })),
  );
}

/** Such an edge leaves no part of the condition to flag. */
function deadEdgeNotes(intervals: readonly NamedInterval[], fixed: Valuation, delays: Delays): string[] {
  const { arithmetic, assumed } = delays;
  const dead = intervals.filter(({ nonEmpty }) =>
    arithmetic.isEmpty(arithmetic.fix(delays.both(nonEmpty, assumed), fixed)),
  );
  if (dead.length === 0) return [];
  const more = dead.length > 1 ? `, and ${dead.length - 1} more` : '';
  return [`An edge whose interval is empty is never taken, so it breaks nothing: '${dead[0].name}'${more}.`];
}

function derivationNotes(
  { isExact, withPrefixes }: Derivation,
  order: readonly string[],
  { arithmetic, assumed }: Delays,
): string[] {
  const stricter =
    withPrefixes &&
    guardText(describe(arithmetic, withPrefixes, { order, assuming: assumed, negated: true }));
  return [
    !isExact &&
      "The gaps between a hidden loop's totals were filled in, since its rounds could not be eliminated. --at is exact, and --fix or a small bound on the rounds can make the condition so.",
    stricter !== undefined &&
      `Only runs that end in an accepting state of the model were judged, and others break the claim part of the way. With --prefixes, which judges them too, it is safe if: ${stricter}`,
  ].filter((note) => note !== false);
}

function methodNote({ isCrossChecked }: Derivation): string {
  return isCrossChecked
    ? 'The double depth-first search and the fixed point agree.'
    : 'The fixed point gave this. The double depth-first search was cut short, having too many paths.';
}
