// The circuit of one flow: a controller, a pipeline, or a controller that hands its inner loops to pipelines.
import type { Diagnostics } from '../spec/diagnostics.js';
import type { System } from '../spec/process/model.js';
import type { Binding } from './bind/binding.js';
import type {
  ControllerDesign,
  DesignRtl,
  LoopRate,
  Part,
  PipelineDesign,
  SynthesisOptions,
} from './design.js';
import type { Flow } from './flow/flow.js';
import { constantOf } from './flow/values.js';
import type { Memo } from './memo.js';
import { isAccess } from './pipeline/body.js';
import { convertLoop } from './pipeline/convert.js';
import { generatePipeline } from './pipeline/generate.js';
import { attach, startGate, withoutLoops } from './pipeline/handover.js';
import { lagOf } from './pipeline/lag.js';
import { innermostLoops, plainInterval, type Loop } from './pipeline/loops.js';
import { dividerIn, obstacleIn, scheduleLoops, type Obstacle } from './pipeline/plan.js';
import { generateRtl } from './rtl/generate.js';
import { placeOperations } from './schedule/placement.js';
import { classOf } from './schedule/resources.js';
import { scheduleAndBind } from './stages.js';

export interface Subcircuit {
  readonly rtl: DesignRtl;
  readonly parts: readonly Part[];
  readonly loops: readonly LoopRate[];
  /** By gate, the most outputs that it can owe when the next iteration has begun. */
  readonly lag: ReadonlyMap<number, number>;
  /** The step of each event of the flow, within its controller or pipeline. */
  readonly steps: ReadonlyMap<unknown, number>;
}

export interface Job {
  readonly options: SynthesisOptions;
  readonly diagnostics: Diagnostics;
  readonly checkpoint?: () => void;
  readonly memo: Memo;
}

/** With `veto`, no loop is pipelined, for that cause. Throws `Infeasible`. */
export function buildSubcircuit(
  system: System,
  flow: Flow,
  job: Job,
  veto?: Omit<Obstacle, 'span'>,
): Subcircuit {
  const { ii = Infinity, resources } = job.options;
  const { machine } = bindingOf(flow, job);
  const rates = new Map(
    innermostLoops(flow).map((loop): [Loop, LoopRate] => {
      const [{ name, root }] = loop;
      const { span } = root.events[0] ?? root.end;
      const rate = { name, span, ii: plainInterval(loop, machine) };
      if (ii >= (rate.ii ?? Infinity)) return [loop, rate];
      const obstacle =
        obstacleIn(loop, flow) ?? (veto && { span, ...veto }) ?? dividerIn(convertLoop(loop), resources);
      return [loop, { ...rate, obstacle }];
    }),
  );
  const slow = [...rates]
    .filter(([, rate]) => ii < (rate.ii ?? Infinity) && !rate.obstacle)
    .map(([loop]) => loop);
  if (slow.length === 0) {
    const plain = controllerOf(system, system.top.name, flow, job);
    const parts = [{ ...plain, path: [] }];
    return {
      rtl: plain.rtl,
      parts,
      loops: [...rates.values()],
      lag: new Map(),
      steps: machine.schedule.start,
    };
  }

  const { rtl, parts } = (isWhole(slow[0], flow) ? pipelineAlone : pipelinesAttached)(
    system,
    flow,
    slow,
    job,
  );
  const pipelines = parts.filter((part) => part.kind === 'pipeline');
  const [controller] = parts.filter((part) => part.kind === 'controller');
  const lag = new Map<number, number>();
  const steps = new Map<unknown, number>(controller?.binding.machine.schedule.start);
  for (const { schedule } of pipelines) {
    for (const [gate, owed] of lagOf(schedule)) lag.set(gate, Math.max(owed, lag.get(gate) ?? 0));
    for (const access of schedule.body.items.filter(isAccess))
      steps.set(access.event, schedule.stepOf.get(access)!);
  }
  // The controller may have fewer units than before, and so slower loops.
  const left = controller ? innermostLoops(controller.binding.machine.schedule.flow) : [];
  const loops = [...rates].map(([loop, rate]): LoopRate => {
    const pipeline = pipelines[slow.indexOf(loop)] as PipelineDesign | undefined;
    if (pipeline) return { ...rate, ii: pipeline.schedule.ii, steps: pipeline.schedule.steps };
    const same = left.find(([{ name }]) => name === rate.name);
    const cycles = same && plainInterval(same, controller.binding.machine);
    const crowded = {
      span: rate.span,
      cause: 'is left too few units by the pipelines',
      advice: 'raise --units',
    };
    return { ...rate, ii: cycles, obstacle: rate.obstacle ?? (cycles! > ii ? crowded : undefined) };
  });
  return { rtl, parts, loops, lag, steps };
}

function bindingOf(
  flow: Flow,
  { options: { resources, solver }, diagnostics, checkpoint, memo }: Job,
): Binding {
  checkpoint?.();
  return memo.of(flow, ['binding', resources], () =>
    scheduleAndBind(flow, resources, { solver, diagnostics, checkpoint }),
  );
}

function controllerOf(system: System, name: string, flow: Flow, job: Job): ControllerDesign {
  const { options, diagnostics, checkpoint, memo } = job;
  const binding = bindingOf(flow, job);
  checkpoint?.();
  const rtl = memo.of(binding, ['rtl'], () => generateRtl(name, diagnostics.source, binding, options));
  return { kind: 'controller', system, binding, rtl };
}

/** Whether the flow is this loop and nothing else. */
function isWhole(loop: Loop, { regions, gates, start }: Flow): boolean {
  return loop.length === regions.length && start.target === loop[0] && !gates.some(({ level }) => level);
}

type Built = Pick<Subcircuit, 'rtl' | 'parts'>;

function pipelineAlone(
  system: System,
  flow: Flow,
  [loop]: readonly Loop[],
  { options, diagnostics }: Job,
): Built {
  const [schedule] = scheduleLoops(
    [convertLoop(loop)],
    options.ii!,
    flow,
    options.resources,
    new Set(),
  ).schedules;
  const values = new Map(
    loop[0].parameters.map((parameter, i) => [parameter, constantOf(flow.start.args[i])!]),
  );
  const face = { name: system.top.name, gates: flow.gates, used: [...flow.gates.keys()], entry: { values } };
  const rtl = generatePipeline(schedule, face, diagnostics.source, options);
  return { rtl, parts: [{ kind: 'pipeline', path: [], schedule, rtl }] };
}

function pipelinesAttached(system: System, flow: Flow, loops: readonly Loop[], job: Job): Built {
  const { options, diagnostics } = job;
  const { source } = diagnostics;
  const bodies = loops.map((loop, i) => convertLoop(loop, startGate(flow, i) + 1));
  const rest = withoutLoops(flow, new Map(loops.map(([header], i) => [header, bodies[i]])), source);
  const operations = rest.regions.flatMap((region) =>
    [...placeOperations(region).values()].flatMap(({ due }) => due),
  );
  const reserved = new Set(operations.flatMap((operation) => classOf(operation) ?? []));
  const { schedules, left } = scheduleLoops(bodies, options.ii!, flow, options.resources, reserved);

  const inner = { ...options, ports: 'plain' } as const;
  const controller = controllerOf(system, 'control', rest, {
    ...job,
    options: { ...inner, resources: left },
  });
  const pipelines = schedules.map((schedule, i) => {
    const { name, items } = schedule.body;
    const entry = { gate: startGate(flow, i) };
    const used = [...new Set([...items.filter(isAccess).map(({ gate }) => gate), entry.gate])].sort(
      (a, b) => a - b,
    );
    const gates = rest.gates.map((gate, number) =>
      number < flow.gates.length
        ? gate
        : ({ ...gate, direction: gate.direction === 'input' ? 'output' : 'input' } as const),
    );
    return {
      name,
      schedule,
      gates: used,
      rtl: generatePipeline(schedule, { name, gates, used, entry }, source, inner),
    };
  });
  const { rtl, instances } = attach(system.top.name, flow.gates, controller.rtl, pipelines, options);
  const parts = [
    controller,
    ...pipelines.map(({ schedule, rtl }) => ({ kind: 'pipeline', schedule, rtl }) as const),
  ];
  return { rtl, parts: parts.map((part, i) => ({ ...part, path: [instances[i]] })) };
}
