import { dependenciesOf } from '../../../figures/boolean/dependencies.js';
import type { InferenceSummary, InferenceView, Score } from '../../../figures/boolean/inference.js';
import { fixNodes } from '../../../spec/boolean/builder.js';
import type { BooleanNetwork } from '../../../spec/boolean/network.js';
import type { Trace } from '../../../spec/boolean/trace/trace.js';
import { identifier, writeBnet } from '../../../spec/boolean/write-bnet.js';
import { InputError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import { Source } from '../../../spec/source.js';
import { MAX_ROUND_PARENTS } from '../../../synth/boolean/infer/likelihood.js';
import { inferRounds } from '../../../synth/boolean/infer/mesml.js';
import { networkOf, type InferenceOptions } from '../../../synth/boolean/infer/rule.js';
import { scoreNetwork, totalsByParents, totalsOf } from '../../../synth/boolean/infer/score.js';
import { inferSynchronous } from '../../../synth/boolean/infer/synchronous.js';
import { inferredVerilog } from '../../../synth/boolean/infer/verilog.js';
import type { Job, OutputFile } from '../../job.js';
import { hasExtension } from '../../schema.js';
import { printable } from '../../tables.js';
import { loadKnownNetwork, loadTrace, type InferRequest } from './load.js';
import type { INFER } from './schema.js';
import { checkOrders, reportOf } from './summary.js';
import { contradictionWarnings, inferenceText } from './wording.js';

const DEFAULT_PARENTS = { sync: 16, rounds: 5 };
const MAX_VIEWED_ROWS = 256;

function optionsOf({ update, maxParents = DEFAULT_PARENTS[update], noisy }: InferRequest): InferenceOptions {
  if (update === 'rounds' && maxParents > MAX_ROUND_PARENTS)
    throw InputError.of(`--max-parents is at most ${MAX_ROUND_PARENTS} with --update rounds`);
  return { maxParents, noisy };
}

/** A circuit that is read as a network has its reset inactive, and no node for it. */
function scoreAgainst(known: BooleanNetwork, inferred: BooleanNetwork, { reset, names }: Trace): Score {
  const lacksReset = reset && !known.names.some((name) => identifier(name) === identifier(names[reset.node]));
  const scores = scoreNetwork(
    lacksReset ? fixNodes(inferred, new Map([[reset.node, reset.value === 0]]), true) : inferred,
    known,
  );
  const wrong = scores.filter(({ error }) => error > 0).map(({ name }) => name);
  return { ...totalsOf(scores), byParents: totalsByParents(scores), wrong };
}

function caveatsOf({ rules }: InferenceSummary): string[] {
  return rules.flatMap(({ node, unseenRows, contradicted }) => {
    const parts = [
      unseenRows !== 0 && `rows never seen: ${withCommas(unseenRows)}`,
      contradicted > 0 && `contradicting samples: ${contradicted}`,
    ];
    return parts.some(Boolean) ? `${identifier(node)}: ${parts.filter(Boolean).join('; ')}` : [];
  });
}

export const inferNetwork: Job<typeof INFER, InferenceSummary, InferenceView> = async (
  [path],
  request,
  context,
) => {
  const { update, output, against } = request;
  const source = context.read(path);
  const known = against === undefined ? undefined : await loadKnownNetwork(against, context);
  const options = { ...optionsOf(request), onNode: (): void => context.checkpoint() };
  const { trace, reading, warnings } = loadTrace(source, request, options);
  const rules = (update === 'sync' ? inferSynchronous : inferRounds)(trace, {
    ...options,
    onNode(node) {
      context.checkpoint();
      context.progress({ stage: 'inferring rules', fraction: node / trace.names.length });
    },
  });
  const network = networkOf(trace.names, rules, trace.reset);
  const orders = update === 'rounds' ? checkOrders(source, trace, rules, options.onNode) : undefined;
  const summary: InferenceSummary = {
    update,
    nodes: trace.names.length,
    samples: trace.steps.length,
    consistent:
      rules.every(({ contradictions }) => contradictions.length === 0) &&
      !orders?.impossible &&
      !orders?.undecided,
    inputs: network.inputs.map((node) => trace.names[node]),
    rules: rules.map((rule) => reportOf(source, trace, rule)),
    orders,
    score: known && scoreAgainst(known, network, trace),
  };

  const origin = `Inferred by Weft from ${source.name}${update === 'rounds' ? ', whose nodes are updated in random order' : ''}.`;
  const comments = [origin, ...caveatsOf(summary)].map(printable);
  const bnet = (): string => writeBnet(network, comments);
  const verilog = (file: string): string =>
    inferredVerilog(identifier(new Source(file, '').name.replace(/\.\w+$/, '')), trace, rules, comments);
  const files: OutputFile[] = [];
  if (output !== undefined)
    files.push({ path: output, text: hasExtension(output, ['.v', '.sv']) ? verilog(output) : bnet() });
  if (request.verilog !== undefined) files.push({ path: request.verilog, text: verilog(request.verilog) });
  const firstContradiction = (rule: number): number =>
    trace.offsets[trace.steps[rules[rule].contradictions[0].step].to];
  return {
    status: 'done',
    summary,
    text: inferenceText(summary, reading),
    diagnostics: [...warnings, ...contradictionWarnings(source, summary.rules, firstContradiction)],
    files,
    view: context.wantsView
      ? {
          summary,
          reading,
          tables: rules.map(({ rows }) => rows.slice(0, MAX_VIEWED_ROWS)),
          dependencies: dependenciesOf(network),
          bnet: bnet(),
          verilog: verilog(request.verilog ?? 'inferred'),
        }
      : undefined,
  };
};
