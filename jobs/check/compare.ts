import { basename } from 'node:path';
import { sizeOf, type Size } from '../../checkers/compositional.js';
import { compare, type Difference } from '../../checkers/equivalence/compare.js';
import type { CompareView } from '../../figures/check/view.js';
import type { Limits } from '../../solvers/limits.js';
import { InputError, type Diagnostic } from '../../spec/diagnostics.js';
import { meaningOf } from '../../spec/lts/labels.js';
import { relabel, type Lts } from '../../spec/lts/lts.js';
import type { VerdictName } from '../../spec/lts/verdict.js';
import { commaSeparated } from '../options.js';
import type { Job, JobContext } from '../job.js';
import type { OptionValues } from '../schema.js';
import { printableLines } from '../tables.js';
import { verdictLine } from '../wording.js';
import { describeProgress, limitReached, limitsOf } from './limits.js';
import type { Model } from './model.js';
import { isRecast, kindOf, loadModel, networkFlag } from './models.js';
import { checkReductions, graphOf, graphView } from './reduction.js';
import type { Related, RelatedFigures } from './relate.js';
import type { COMPARE } from './schema.js';
import { listed } from './wording.js';

export interface CompareSummary extends Difference, Partial<RelatedFigures> {
  readonly verdict: VerdictName;
  /** The graphs that were compared, as far as they were built. */
  readonly sizes: readonly Size[];
  readonly limit?: string;
  readonly assumptions?: readonly string[];
}

type Relation = OptionValues<typeof COMPARE.options>['relation'];

function statement(relation: Relation, [a, b]: readonly string[], holds: boolean): string {
  const not = holds ? '' : 'not ';
  if (relation === 'implements') return `${a} ${holds ? 'implements' : 'does not implement'} ${b}`;
  if (relation.endsWith('simulation')) return `${a} is ${not}simulated by ${b}`;
  if (relation.endsWith('trace')) return `${not}every trace of ${a} is a trace of ${b}`;
  return `${a} and ${b} are ${not}equivalent modulo ${relation} bisimulation`;
}

function refuseUnknownNames(
  { hide, range }: OptionValues<typeof COMPARE.options>,
  known: ReadonlySet<string>,
): void {
  const ranged = commaSeparated(range).flatMap((text) => /^(.*?)\s*=/.exec(text)?.[1] ?? []);
  const named = [
    ...commaSeparated(hide).map((gate) => `--hide ${gate}`),
    ...ranged.map((gate) => `--range ${gate}`),
  ];
  const unknown = named.find((text) => !known.has(text));
  if (unknown) throw InputError.of(`${unknown}: neither model has such a gate`);
}

/** Gives the second's labels the spelling that they have in the first. */
function speltLike(first: Lts, second: Lts, warnings: Diagnostic[]): Lts {
  const [own, other] = [first, second].map(({ labels }) => new Set(labels));
  const unmatched = new Map(
    first.labels.filter((label) => !other.has(label)).map((label) => [meaningOf(label), label]),
  );
  const respelt = relabel(second, (label) =>
    own.has(label) ? label : (unmatched.get(meaningOf(label)) ?? label),
  );
  const folded = new Map([...unmatched].map(([text, label]) => [text.toLowerCase(), label]));
  const near = respelt.labels.find((label) => !own.has(label) && folded.has(meaningOf(label).toLowerCase()));
  if (near)
    warnings.push({
      severity: 'warning',
      message: `'${folded.get(meaningOf(near).toLowerCase())}' and '${near}' differ in letter case, so they are different events`,
    });
  return respelt;
}

const WEAK_GUARANTEE =
  "This compares the order of events only: not their values, and not progress, so 'stop' implements everything.";

export const compareModels: Job<typeof COMPARE, CompareSummary, CompareView> = async (
  paths,
  options,
  context,
) => {
  const { relation } = options;
  const congruence = relation.startsWith('strong')
    ? 'strong'
    : relation === 'divbranching'
      ? relation
      : 'branching';
  checkReductions(options, congruence !== 'branching', `--relation ${relation}`);
  const arePrograms = paths.every((path) => kindOf(path) === 'program');
  if (relation === 'implements' && paths.some((path) => kindOf(path) === 'program'))
    throw InputError.of(
      '--relation implements leaves out all values, and a program has nothing else',
      'use --relation simulation',
    );
  const forNetworks = networkFlag(options);
  if (
    forNetworks &&
    paths.every((path) => kindOf(path, undefined, context) !== 'boolean' && !isRecast(path, options))
  )
    throw InputError.of(`${forNetworks} means nothing unless one of the two is a Boolean network`);
  const limits = limitsOf(options, context);
  const first = {
    ...options,
    shared: new Set<string>(),
    nodeOrder: [] as string[],
    withoutData: relation === 'implements',
  };
  const requests = [
    first,
    { ...first, top: options.secondTop, param: [], circuit: false, units: [], latency: [], pipelined: [] },
  ];
  const given = requests.map(
    ({ top, circuit }, i) => `${circuit ? 'the circuit of ' : ''}${top ?? basename(paths[i])}`,
  );
  const names = given[0] === given[1] ? ['the first', 'the second'] : given;

  const graphs: Lts[] = [];
  const diagnostics: Diagnostic[] = [];
  const assumptions = new Set<string>();
  try {
    const compared = relation === 'implements' ? 'simulation' : relation;
    const load = async <Loaded extends Pick<Model, 'warnings' | 'assumptions'>>(
      loader: (
        path: string,
        request: (typeof requests)[0],
        context: JobContext,
        limits: Limits,
      ) => Promise<Loaded>,
    ): Promise<Loaded[]> => {
      const models: Loaded[] = [];
      for (const [i, path] of paths.entries()) models.push(await loader(path, requests[i], context, limits));
      refuseUnknownNames(options, first.shared);
      for (const model of models) {
        diagnostics.push(...(model.warnings ?? []));
        for (const assumption of model.assumptions ?? []) assumptions.add(assumption);
      }
      return models;
    };
    let related: Related | undefined;
    if (options.symbolic || arePrograms) {
      const { loadSymbolicModel, compareSymbolically } = await import('./relate.js');
      related = compareSymbolically(await load(loadSymbolicModel), names, compared, options, limits, graphs);
    } else
      for (const model of await load(loadModel)) graphs.push(graphOf(model, options, congruence, limits));
    const difference =
      graphs.length === 2
        ? compare(graphs[0], speltLike(graphs[0], graphs[1], diagnostics), compared, limits)
        : related!.difference;
    const verdict = difference ? 'fails' : 'holds';
    const { trace, performer, formula } = difference ?? {};
    const [can, cannot] = performer === 'second' ? names.toReversed() : names;
    const reason = trace
      ? `${can} can do this, and ${cannot} cannot do its last event:`
      : formula
        ? `This holds in ${can} and not in ${cannot}:`
        : 'The difference lies too deep to be shown by a formula.';
    const sentences = [
      `${statement(relation, names, !difference)}.`,
      ...(difference ? [reason] : relation === 'implements' ? [WEAK_GUARANTEE] : []),
    ];
    const { steps = trace, remarks = [], figures } = related ?? {};
    const shown = steps
      ? listed(steps.map((label, i) => `${String(i + 1).padStart(4)}  ${label}`))
      : formula
        ? [`  ${formula}`]
        : [];
    const sides = graphs.map((graph, i) => ({ name: names[i], graph: graphView(graph) }));
    return {
      status: difference ? 'fails' : 'done',
      summary: {
        verdict,
        ...difference,
        ...figures,
        sizes: graphs.map(sizeOf),
        assumptions: [...assumptions],
      },
      text: printableLines([
        verdictLine(verdict, sentences[0]),
        ...sentences.slice(1),
        ...shown,
        ...remarks,
        ...assumptions,
      ]),
      diagnostics,
      files: [],
      view: { verdict, explanation: sentences.join(' '), trace: steps, formula, remarks, sides },
    };
  } catch (error) {
    const limit = limitReached(error, limits);
    const size = { states: limits.states, transitions: limits.transitions };
    const summary = { verdict: 'unknown', limit, ...size, sizes: graphs.map(sizeOf) } as const;
    return {
      status: 'unknown',
      summary,
      text: `${verdictLine('unknown', limit)}\nSo far: ${describeProgress(limits)}.`,
      diagnostics,
      files: [],
    };
  }
};
