import { extname } from 'node:path';
import { sizeOf, type CompositionStep } from '../../checkers/compositional.js';
import type { Equivalence } from '../../checkers/equivalence/minimise.js';
import type { Count, GraphView, LtsView } from '../../figures/check/view.js';
import type { Limits } from '../../solvers/limits.js';
import { InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { writeAut, writeDot } from '../../spec/lts/aut.js';
import type { Lts } from '../../spec/lts/lts.js';
import type { Job, JobContext } from '../job.js';
import type { OptionValues } from '../schema.js';
import { verdictLine } from '../wording.js';
import { describeProgress, describeSize, limitReached, limitsOf } from './limits.js';
import type { Model } from './model.js';
import { kindOf, loadModel } from './models.js';
import { checkReductions, graphOf, graphView, MAX_DRAWN } from './reduction.js';
import type { LTS } from './schema.js';

type Size = Omit<GraphView, 'edges'>;

export interface LtsSummary extends Size {
  /** The largest graph that was built on the way. */
  readonly largest: Size;
  /** With `--symbolic`: the most nodes that the diagrams had, and the states that a quotient stands for. */
  readonly nodes?: number;
  readonly reachable?: Count;
  readonly verdict?: 'unknown';
  readonly limit?: string;
}

/** A way to the graph. It fills in `partial` as it goes, for the report of a search that is cut short. */
type Route = (request: {
  readonly path: string;
  readonly options: OptionValues<typeof LTS.options>;
  readonly equivalence?: Equivalence;
  readonly context: JobContext;
  readonly limits: Limits;
  readonly partial: { model?: Pick<Model, 'warnings' | 'assumptions'>; readonly steps: CompositionStep[] };
}) => Promise<{
  /** Absent if the states were only counted. */
  readonly graph?: Lts;
  readonly figures: Omit<LtsSummary, 'largest'>;
  readonly stages?: LtsView['stages'];
  readonly remark?: string;
  /** The file to write, where no writer of graphs can give it. */
  readonly text?: string;
}>;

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

function largestOf(steps: readonly CompositionStep[], last: Size): Size {
  return steps.reduce(
    (most, { generated }) => (generated.states > Number(most.states) ? generated : most),
    last,
  );
}

const explicitly: Route = async ({ path, options, equivalence, context, limits, partial }) => {
  const { steps } = partial;
  const model = (partial.model = await loadModel(path, options, context, limits));
  const graph = graphOf(model, options, equivalence, limits, { steps });
  const lanes = model.narrate?.({ labels: [], states: [] }, false).lanes ?? [];
  const stages = steps.map(({ members, generated, minimised }) => ({
    name:
      members.length === 0 || members.length === lanes.length
        ? 'the whole'
        : members.map((member) => lanes[member] ?? member).join(', '),
    before: generated,
    after: minimised,
  }));
  const remark =
    equivalence && `The largest graph on the way had ${describeSize(largestOf(steps, sizeOf(graph)))}.`;
  return { graph, figures: sizeOf(graph), stages, remark };
};

const symbolically: Route = async ({ path, options, equivalence, context, limits, partial }) => {
  if (!equivalence && (options.output !== undefined || options.leavesFirst || !options.reachableFirst))
    throw InputError.of(
      '--symbolic only counts states, unless it has --reduce to build a graph by',
      'add --reduce strong, or drop --symbolic',
    );
  const [{ loadSymbolicModel }, { countsOf, quotientOf, systemFor }] = await Promise.all([
    import('./symbolic-model.js'),
    import('./symbolic-graph.js'),
  ]);
  const model = (partial.model = await loadSymbolicModel(path, options, context, limits));
  if (!equivalence) {
    const figures = countsOf(model);
    const uncounted =
      figures.transitions === undefined ? ' Counting the transitions would pass --max-nodes.' : '';
    return { figures, remark: `The diagrams had ${count(figures.nodes, 'node')}.${uncounted}` };
  }
  const system = systemFor(model, equivalence, options);
  const { graph, reachable, nodes } = quotientOf(system, equivalence, options, limits);
  const name = options.leavesFirst ? 'the minimised processes together' : 'the whole';
  const source = reachable === undefined ? 'all states' : `the ${count(reachable, 'state')} of ${name}`;
  return {
    graph,
    figures: { ...sizeOf(graph), nodes, reachable },
    stages: [{ name, before: { states: reachable ?? 'not counted' }, after: sizeOf(graph) }],
    remark: `It was built from ${source}, in diagrams of ${count(nodes, 'node')}.`,
  };
};

const withPolynomials: Route = async ({ path, options, equivalence, context, limits, partial }) => {
  if (kindOf(path, options, context) !== 'program')
    throw InputError.of('only a SIGNAL program or an .ilts file can be written as .ilts');
  const [{ loadProgram }, { foldProgram }, { diagramsFor }] = await Promise.all([
    import('../intensional/load.js'),
    import('../intensional/write.js'),
    import('./symbolic-model.js'),
  ]);
  const { program, warnings } = loadProgram(path, options, context);
  partial.model = { warnings };
  const { graph, text } = foldProgram(
    diagramsFor(options, limits)(),
    program,
    equivalence !== undefined,
    limits,
  );
  return {
    graph,
    text,
    figures: sizeOf(graph),
    remark: 'Each transition stands for all the events that solve its equations.',
  };
};

export const lts: Job<typeof LTS, LtsSummary, LtsView> = async ([path, ...overrides], flags, context) => {
  const options = { ...flags, overrides };
  const { reduce, compositional, confluence, symbolic, output } = options;
  const equivalence = reduce !== 'none' ? reduce : compositional ? 'branching' : undefined;
  checkReductions(options, reduce === 'strong' || reduce === 'divbranching', `--reduce ${reduce}`);
  const extension = extname(output ?? '').toLowerCase() || '.aut';
  if (extension !== '.ilts' && !Object.hasOwn(WRITERS, extension))
    throw InputError.of(`cannot tell what to write to ${output}`, 'its name must end in .aut, .dot or .svg');
  const route = extension === '.ilts' ? withPolynomials : symbolic ? symbolically : explicitly;

  const limits = limitsOf(options, context);
  const partial: Parameters<Route>[0]['partial'] = { steps: [] };
  try {
    const {
      graph,
      figures,
      stages = [],
      remark,
      text,
    } = await route({ path, options, equivalence, context, limits, partial });
    const size = { states: figures.states, transitions: figures.transitions };
    const view = { graph: graph ? graphView(graph) : size, stages };
    const lines = [
      `${describeSize(size)}${equivalence ? ` modulo ${equivalence} bisimulation` : ''}${confluence ? ', by confluence' : ''}`,
      ...(remark ? [remark] : []),
      ...(partial.model?.assumptions ?? []),
    ];
    return {
      status: 'done',
      summary: { ...figures, largest: largestOf(partial.steps, size) },
      text: lines.join('\n'),
      diagnostics: partial.model?.warnings ?? [],
      files:
        output === undefined
          ? []
          : [{ path: output, text: text ?? (await WRITERS[extension](graph!, view.graph)) }],
      view,
    };
  } catch (error) {
    const limit = limitReached(error, limits);
    const size = { states: limits.states, transitions: limits.transitions };
    const summary = { verdict: 'unknown', limit, ...size, largest: largestOf(partial.steps, size) } as const;
    const text = `${verdictLine('unknown', limit)}\nSo far: ${describeProgress(limits)}.`;
    return { status: 'unknown', summary, text, diagnostics: partial.model?.warnings ?? [], files: [] };
  }
};
