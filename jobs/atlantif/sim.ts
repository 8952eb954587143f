import { basename, join } from 'node:path';
import type { TimedView } from '../../figures/timed/view.js';
import { configurationText, horizonText, standingOf } from '../../simulators/atlantif/explain.js';
import { shifted, whenText, type Interval } from '../../simulators/atlantif/intervals.js';
import { randomRun, scriptedRun, scriptItems, type Refusal } from '../../simulators/atlantif/runs.js';
import { eventText, hasEnded, Simulator, type Moment } from '../../simulators/atlantif/simulator.js';
import { INACTIVE } from '../../simulators/atlantif/system.js';
import { valueText } from '../../spec/atlantif/values.js';
import { count } from '../../spec/words.js';
import { Random } from '../../spec/random.js';
import { listed } from '../check/wording.js';
import type { Job } from '../job.js';
import { printableLines, textTable } from '../tables.js';
import { traceSummary, type TraceStep } from '../timed/trace-text.js';
import { loadModule } from './load.js';
import { unitPictures } from './pictures.js';
import type { TIMED_SIM } from './schema.js';
import { timedStepsOf } from './story.js';

export interface SimulationSummary {
  /** `running` if more could happen, and `ended` if every unit has stopped. */
  readonly status: 'running' | 'ended' | 'deadlock' | 'refused';
  readonly trace: readonly TraceStep[];
  /** The rest is about the run's end. Times are exact, such as `2.5` or `7/3`. */
  readonly time: string;
  /** Of the active units. */
  readonly units: Readonly<Record<string, { readonly state: string; readonly timer: string }>>;
  /** By `Unit.name`, those that have values. */
  readonly variables: Readonly<Record<string, string>>;
  readonly refusal?: Refusal;
}

const SHOWN_PROSPECTS = 8;
const MAX_DRAWN_STEPS = 300;

function outlook(simulator: Simulator, moment: Moment): string[] {
  const { module } = simulator;
  const events = new Map<string, Interval[]>();
  for (const { chain, delays } of simulator.prospects(moment)) {
    const text = chain.meetings.length > 0 ? eventText(chain) : 'an error';
    events.set(text, [...(events.get(text) ?? []), ...shifted(delays, moment.time)]);
  }
  if (hasEnded(moment.configuration)) return ['Every unit has stopped.'];
  if (events.size === 0) {
    const active = module.units.filter(({ index }) => moment.configuration.states[index] !== INACTIVE);
    return [
      `Deadlock: ${active.map(({ name, index }) => `${name} ${standingOf(simulator, moment, index).text}`).join('; ')}.`,
    ];
  }
  const shown = [...events]
    .slice(0, SHOWN_PROSPECTS)
    .map(([text, instants]) => (module.timing === 'none' ? text : `${text} ${whenText(instants)}`));
  const more = events.size > shown.length ? ` and ${count(events.size - shown.length, 'other')}` : '';
  const horizon = module.timing === 'none' ? undefined : simulator.horizon(moment);
  return [
    `Next can come: ${shown.join('; ')}${more}.`,
    ...(horizon ? [`Unless something comes sooner, ${horizonText(module, moment, horizon)}.`] : []),
  ];
}

export const simulate: Job<typeof TIMED_SIM, SimulationSummary, TimedView> = async (
  [path],
  options,
  context,
) => {
  const { module, warnings } = loadModule(path, context);
  const simulator = new Simulator(module);
  const checkpoint = (): void => context.checkpoint();
  const { moment, refusal } =
    options.script === undefined
      ? {
          moment: randomRun(simulator, options.steps, new Random(options.seed), checkpoint),
          refusal: undefined,
        }
      : scriptedRun(simulator, scriptItems(options.script), checkpoint);
  const { configuration, time, timers } = moment;
  const canGoOn = simulator.prospects(moment).length > 0;
  const status = refusal ? 'refused' : canGoOn ? 'running' : hasEnded(configuration) ? 'ended' : 'deadlock';
  const hasFailed = status === 'refused' || status === 'deadlock';

  const isTimed = module.timing !== 'none';
  const steps = timedStepsOf(module, moment);
  const sentences = [
    ...(refusal
      ? [`Item ${refusal.item} of the script, '${refusal.text}', is refused: ${refusal.reason}.`]
      : []),
    `After ${count(steps.length, 'event')}${isTimed ? `, at time ${time}` : ''}: ${configurationText(module, configuration)}.`,
    ...outlook(simulator, moment),
  ];
  const rows = steps.map((step) => [
    ...(isTimed ? [step.time] : []),
    step.isInternal ? `i (${step.action})` : step.action,
    step.state,
  ]);
  const table =
    rows.length > 0 ? textTable([[...(isTimed ? ['time'] : []), 'event', 'leads to'], ...rows], 3) : [];
  const cut = steps.length > MAX_DRAWN_STEPS ? [`Only the last ${MAX_DRAWN_STEPS} events are drawn.`] : [];
  const view = {
    automata: unitPictures(module, hasFailed ? moment : undefined),
    trace: { steps: steps.slice(-MAX_DRAWN_STEPS), moral: [...sentences, ...cut].join(' ') },
  };
  const report = async (): Promise<string> =>
    (await import('../report.js')).reportPage(
      basename(path),
      (await import('../../figures/timed/sections.js')).TIMED_SECTIONS,
      view,
    );

  const units = module.units.flatMap(({ name, index, states }) =>
    configuration.states[index] === INACTIVE
      ? []
      : [[name, { state: states[configuration.states[index]].name, timer: String(timers[index]) }] as const],
  );
  const variables = module.variables.flatMap(({ name, unit, index }) => {
    const value = configuration.store[index];
    return value === undefined ? [] : [[`${module.units[unit].name}.${name}`, valueText(value)] as const];
  });
  return {
    status: hasFailed ? 'fails' : 'done',
    summary: {
      status,
      trace: traceSummary({ ...view.trace, steps }),
      time: String(time),
      units: Object.fromEntries(units),
      variables: Object.fromEntries(variables),
      refusal,
    },
    text: printableLines([...listed(table), ...sentences]),
    diagnostics: warnings,
    files:
      options.output === undefined
        ? []
        : [{ path: join(options.output, 'report.html'), text: await report() }],
    view,
  };
};
