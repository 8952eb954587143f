import { basename, join } from 'node:path';
import type { CheckView, PropertyView } from '../../figures/check/view.js';
import type { Limits } from '../../solvers/limits.js';
import { networkFormat } from '../../spec/boolean/formats.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { writeAut } from '../../spec/lts/aut.js';
import { pathLts } from '../../spec/lts/lts.js';
import { capitalised } from '../../spec/words.js';
import { STATUS, type Job, type JobContext, type OutputFile } from '../job.js';
import { isModular } from '../modular/applies.js';
import { hasExtension } from '../schema.js';
import { printableLines } from '../tables.js';
import type { CheckOptions, Finding, Method, Outcome } from './examination.js';
import { describeProgress, limitReached, limitsOf } from './limits.js';
import { kindOf } from './models.js';
import { MAX_DRAWN } from './reduction.js';
import type { CHECK } from './schema.js';
import { propertyLines } from './wording.js';

/** The outcome at the top is that of the first property that fails, or else is unknown, or else of the first. */
export interface CheckSummary extends Outcome {
  readonly properties: readonly (Outcome & { readonly name: string })[];
  readonly assumptions: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

async function methodFor(path: string, options: CheckOptions, context: JobContext): Promise<Method> {
  if (isModular(path, options)) return (await import('../modular/method.js')).examineModularly;
  if (options.observer !== undefined) return (await import('../intensional/observe.js')).observe;
  if (hasExtension(path, ['.atlantif'])) return (await import('../atlantif/method.js')).examineModule;
  const asksForStates = options.formula !== undefined || options.confluence || options.compositional;
  if (networkFormat(path, () => context.read(path).text))
    return (await import('../boolean/method.js')).examineNetwork;
  if (options.symbolic || (kindOf(path) === 'program' && !asksForStates))
    return (await import('./symbolic.js')).examineSymbolically;
  return (await import('./explicit.js')).examineExplicitly;
}

export const check: Job<typeof CHECK, CheckSummary, CheckView> = async (
  [path, ...overrides],
  flags,
  context,
) => {
  const options = { ...flags, overrides };
  const limits = limitsOf(options, context);
  const examination = await (await methodFor(path, options, context))(path, options, context, limits);
  const { assumptions } = examination;

  const findings: Finding[] = [];
  const properties: PropertyView[] = [];
  for (const { name, decide } of examination.properties) {
    context.progress({
      stage: `Checking ${name}`,
      view: properties.length > 0 ? { properties, assumptions } : undefined,
    });
    const finding = attempt(decide, limits);
    findings.push(finding);
    properties.push({
      name,
      verdict: finding.outcome.verdict,
      states: finding.outcome.states,
      ...finding.shown,
    });
  }

  const outcomes = findings.map(({ outcome }, i) => ({ name: properties[i].name, ...outcome }));
  const first = (verdict: string): number => outcomes.findIndex((outcome) => outcome.verdict === verdict);
  const main = [first('fails'), first('unknown'), 0].find((i) => i >= 0)!;
  const diagnostics = examination.diagnostics();
  const isSmall =
    (context.wantsView || options.output !== undefined) &&
    outcomes.every(({ states, verdict }) => Number(states) <= MAX_DRAWN.states && verdict !== 'unknown');
  const view = { properties, assumptions, graph: isSmall ? examination.graph?.() : undefined };
  const lines = findings.flatMap((finding, i) => [...propertyLines(properties[i]), ...(finding.lines ?? [])]);
  return {
    status: STATUS[outcomes[main].verdict],
    summary: { ...outcomes[main], properties: outcomes, assumptions, diagnostics },
    text: printableLines([...lines, ...assumptions]),
    diagnostics,
    files:
      options.output === undefined ? [] : await filesOf(options.output, basename(path), findings[main], view),
    view,
  };
};

function attempt(decide: () => Finding, limits: Limits): Finding {
  try {
    return decide();
  } catch (error) {
    const limit = limitReached(error, limits);
    const { states, transitions } = limits;
    const soFar = states + limits.nodes > 0 ? ` So far: ${describeProgress(limits)}.` : '';
    return {
      outcome: { verdict: 'unknown', limit, states, transitions, trace: [] },
      shown: { detail: `${capitalised(limit)}.${soFar}` },
    };
  }
}

async function filesOf(folder: string, title: string, main: Finding, view: CheckView): Promise<OutputFile[]> {
  const [{ reportPage }, { CHECK_SECTIONS }] = await Promise.all([
    import('../report.js'),
    import('../../figures/check/sections.js'),
  ]);
  const { verdict, trace, loop } = main.outcome;
  const files = [
    { path: 'report.html', text: await reportPage(title, CHECK_SECTIONS, view, 'Checked by Weft') },
    ...(verdict === 'fails' ? [{ path: 'trace.aut', text: writeAut(pathLts(trace, loop)) }] : []),
    ...(main.files ?? []),
  ];
  return files.map((file) => ({ ...file, path: join(folder, file.path) }));
}
