import { extname } from 'node:path';
import { sizeOf, type CompositionStep, type Size } from '../../checkers/compositional.js';
import type { GraphView, LtsView } from '../../figures/check/view.js';
import { InputError } from '../../spec/diagnostics.js';
import { writeAut, writeDot } from '../../spec/lts/aut.js';
import type { Lts } from '../../spec/lts/lts.js';
import type { Job } from '../job.js';
import { describeSize, limitReached, limitsOf } from './limits.js';
import type { Model } from './model.js';
import { loadModel } from './models.js';
import { checkReductions, graphOf, graphView, MAX_DRAWN } from './reduction.js';
import type { LTS } from './schema.js';

export interface LtsSummary extends Size {
  /** The largest graph that was built on the way. */
  readonly largest: Size;
  readonly verdict?: 'unknown';
  readonly limit?: string;
}

const WRITERS: Readonly<Record<string, (lts: Lts, view: GraphView) => string | Promise<string>>> = {
  '.aut': writeAut,
  '.dot': writeDot,
  '.gv': writeDot,
  async '.svg'(_, view) {
    if (!view.edges)
      throw InputError.of(
        `a graph is drawn up to ${describeSize(MAX_DRAWN)}, and this has ${describeSize(view)}`,
        'use --reduce, or write a .dot file',
      );
    return `${await (await import('../../figures/check/graph.js')).drawGraph(view)}\n`;
  },
};

export const lts: Job<typeof LTS, LtsSummary, LtsView> = async ([path], options, context) => {
  const { reduce, compositional, confluence, output } = options;
  const equivalence = reduce !== 'none' ? reduce : compositional ? 'branching' : undefined;
  checkReductions(options, reduce === 'strong' || reduce === 'divbranching', `--reduce ${reduce}`);
  const write = WRITERS[extname(output ?? '').toLowerCase() || '.aut'];
  if (!write)
    throw InputError.of(`cannot tell what to write to ${output}`, 'its name must end in .aut, .dot or .svg');

  const limits = limitsOf(options, context);
  const steps: CompositionStep[] = [];
  const largest = (last: Size): Size =>
    steps.reduce((most, { generated }) => (generated.states > most.states ? generated : most), last);
  let model: Model | undefined;
  try {
    model = await loadModel(path, options, context, limits);
    const graph = graphOf(model, options, equivalence, limits, { steps });
    const size = sizeOf(graph);
    const lanes = model.narrate?.({ labels: [], states: [] }, false).lanes ?? [];
    const stages = steps.map(({ members, generated, minimised }) => ({
      name:
        members.length === 0 || members.length === lanes.length
          ? 'the whole'
          : members.map((member) => lanes[member] ?? member).join(', '),
      before: generated,
      after: minimised,
    }));
    const view = { graph: graphView(graph), stages };
    const lines = [
      `${describeSize(size)}${equivalence ? ` modulo ${equivalence} bisimulation` : ''}${confluence ? ', by confluence' : ''}`,
      ...(equivalence ? [`The largest graph on the way had ${describeSize(largest(size))}.`] : []),
      ...(model.assumptions ?? []),
    ];
    const files = output === undefined ? [] : [{ path: output, text: await write(graph, view.graph) }];
    return {
      status: 'done',
      summary: { ...size, largest: largest(size) },
      text: lines.join('\n'),
      diagnostics: model.warnings ?? [],
      files,
      view,
    };
  } catch (error) {
    const limit = limitReached(error, limits);
    const size = { states: limits.states, transitions: limits.transitions };
    const summary = { verdict: 'unknown', limit, ...size, largest: largest(size) } as const;
    const text = `unknown: ${limit}\nSo far: ${describeSize(size)}.`;
    return { status: 'unknown', summary, text, diagnostics: model?.warnings ?? [], files: [] };
  }
};
