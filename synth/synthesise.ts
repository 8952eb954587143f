// From a specification to a circuit.
import { Diagnostics, InputError } from '../spec/diagnostics.js';
import type { System } from '../spec/process/model.js';
import { criticalPath } from './bind/critical-path.js';
import { channelsOf, taskOf } from './concurrent/network.js';
import { referenceOf, withLag } from './concurrent/reference.js';
import { splitSystem, type Draft } from './concurrent/split.js';
import type { Design, SynthesisOptions } from './design.js';
import { elaborate } from './flow/elaborate.js';
import { nameModules } from './hierarchy.js';
import { Memo } from './memo.js';
import { Infeasible } from './pipeline/plan.js';
import { remediesFor, type Attempt } from './pipeline/remedies.js';
import { periodFor } from './schedule/delays.js';
import { UNLIMITED } from './schedule/resources.js';
import { buildSubcircuit, type Job } from './subcircuit.js';

export const DEFAULT_OPTIONS: SynthesisOptions = {
  resources: UNLIMITED,
  reset: { activeLow: false, asynchronous: false },
  ports: 'plain',
};

export type { Design, SynthesisOptions };

export function synthesise(
  system: System,
  options: SynthesisOptions,
  diagnostics: Diagnostics,
  checkpoint?: () => void,
): Design {
  const memo = new Memo();
  const attempt = (job: Job): Design | Infeasible => {
    try {
      return build(system, job);
    } catch (error) {
      if (error instanceof Infeasible) return error;
      throw error;
    }
  };
  const retry: Attempt = (changes) => {
    try {
      return attempt({
        options: { ...options, ...changes },
        diagnostics: new Diagnostics(diagnostics.source),
        checkpoint,
        memo,
      });
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const { ii } = options;
  const refuse = (failure: Infeasible): never => {
    const { span, cause } = failure.obstacle;
    const hint = remediesFor(failure, options, retry);
    return diagnostics.fatal(span, `--ii ${ii} cannot be met: the loop ${failure.loop} ${cause}`, hint);
  };
  const design = attempt({ options, diagnostics, checkpoint, memo });
  if (design instanceof Infeasible) return refuse(design);
  if (ii === undefined) return design;

  // A loop of another kind, such as one that polls, must not keep the others from being pipelined.
  const missed = design.loops.flatMap(({ name, obstacle }) =>
    obstacle ? new Infeasible(name, obstacle) : [],
  );
  if (missed.length > 0 && missed.length === design.loops.length) refuse(missed[0]);
  for (const { loop, obstacle } of missed)
    diagnostics.warning(
      obstacle.span,
      `the loop ${loop} does not meet --ii ${ii}: it ${obstacle.cause}`,
      obstacle.advice,
    );
  if (design.loops.length === 0)
    diagnostics.warning(system.top.span, 'there is no loop to pipeline', 'leave --ii out');
  return design;
}

function build(system: System, job: Job): Design {
  const split = job.options.control === 'concurrent' ? splitSystem(system, job) : [];
  const { tree, channels, ...draft } = 'rtl' in split ? split : whole(system, job, split);
  const { rtl, parts } = draft;
  const { module, renamings } = rtl;
  const heading = [
    `${module.name}: synthesised by Weft from ${system.specification.source.name}. Line numbers refer to that file.`,
    'An event happens on a rising clock edge at which its valid and ready are both high.',
    ...renamings.map(({ from, to, reason }) => `'${from}' ${reason}, and is called ${to} here.`),
  ];
  const { reference, assumptions } = referenceOf(system, tree, channels);
  const periods = parts.map((part) =>
    part.kind === 'pipeline' ? periodFor(part.schedule.delay) : criticalPath(part.binding).period,
  );
  return {
    ...draft,
    system,
    reference,
    assumptions,
    period: Math.max(...periods),
    rtl: { ...rtl, module: nameModules(module, [...heading, ...assumptions]) },
  };
}

/** All processes in one controller. */
function whole(system: System, job: Job, notes: readonly string[]): Draft {
  const { ramWords } = job.options.resources;
  const flow = job.memo.of(system, ['flow', ramWords], () =>
    elaborate(system, job.diagnostics, job.checkpoint, ramWords),
  );
  const { rtl, parts, loops, lag } = buildSubcircuit(system, flow, job);
  const channels = channelsOf(flow.gates);
  return { rtl, parts, loops, notes, channels, tree: withLag(taskOf(system, channels), channels, lag) };
}
