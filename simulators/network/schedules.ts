// When to start measuring, when to stop, and when to give up on a network as saturated.
import type { FixedSchedule, Run, SampledSchedule, Tolerances } from '../../spec/network/network.js';
import { longestPacket, type Traffic } from '../../spec/network/traffic.js';
import { NEVER } from '../traffic/sources.js';
import type { Experiment } from './experiment.js';

/** Why a run counts as saturated. */
export type Saturation = 'latency' | 'backlog' | 'unsettled' | 'undelivered';

const CHECK_INTERVAL = 1000;
/** An overloaded run still measures this long, so that its accepted throughput means something. */
const SHORTEST_WINDOW = 2000;
const SETTLED_PERIODS = 3;
/** A queue is overloaded if it is this many cycles and this many bursts long, and grows by this share of the time. */
const BACKLOG = { cycles: 500, bursts: 30, growth: 0.05 };

/** Runs the experiment to its end. It returns early after a deadlock, which the experiment keeps. */
export function runSchedule(experiment: Experiment): Saturation | undefined {
  const { schedule, latencyLimit } = experiment.network.run;
  if (schedule.kind === 'whole') return runWhole(experiment, latencyLimit);
  if (schedule.kind === 'fixed') return runFixed(experiment, schedule, latencyLimit);
  for (let repeat = 0; repeat < schedule.repeats && !experiment.deadlock; repeat++) {
    const saturation = runSampled(experiment, schedule, latencyLimit);
    if (saturation) return saturation;
  }
  return undefined;
}

/** The cycles that a stable run is likely to take, for showing progress. */
export function expectedCycles({ schedule }: Run): number | undefined {
  if (schedule.kind === 'whole') return undefined;
  if (schedule.kind === 'fixed') return schedule.warmup + schedule.cycles;
  return (
    schedule.repeats *
    schedule.period *
    Math.min(schedule.maxPeriods, schedule.warmupPeriods + SETTLED_PERIODS)
  );
}

function runFixed(
  experiment: Experiment,
  { warmup, cycles }: FixedSchedule,
  limit: number,
): Saturation | undefined {
  if (!experiment.run(warmup)) return undefined;
  experiment.startMeasuring();
  const backlog = new BacklogWatch(experiment);
  for (let done = 0; done < cycles; done += CHECK_INTERVAL) {
    if (done >= SHORTEST_WINDOW && experiment.latencyWithAges() > limit) return 'latency';
    if (!experiment.run(Math.min(CHECK_INTERVAL, cycles - done))) return undefined;
  }
  experiment.stopMeasuring();
  if (backlog.keepsGrowing()) return 'backlog';
  return drain(experiment, limit) ?? (experiment.windowMeans().latency > limit ? 'latency' : undefined);
}

/** BookSim's rule, to the cycle. Only the test of the backlog is an addition. */
function runSampled(
  experiment: Experiment,
  schedule: SampledSchedule,
  limit: number,
): Saturation | undefined {
  const { period, warmupPeriods, maxPeriods, testsLatency } = schedule;
  let previous = { latency: 0, accepted: 0 };
  let backlog: BacklogWatch | undefined;
  experiment.startWarmUp();
  for (let periods = 0, settled = 0; periods < maxPeriods && settled < SETTLED_PERIODS; periods++) {
    if (!backlog && periods % 2 === 0) experiment.restartWindow();
    if (!experiment.run(period)) return undefined;
    if (testsLatency && experiment.latencyWithAges() > limit) return 'latency';
    const means = experiment.windowMeans();
    const tolerances = backlog ? schedule.stopTolerances : schedule.warmupTolerances;
    const moved = (figure: keyof Tolerances): boolean =>
      tolerances[figure] >= 0 &&
      Math.abs((means[figure] - previous[figure]) / means[figure]) > tolerances[figure];
    const isSettled = !(testsLatency && moved('latency')) && !moved('accepted');
    previous = means;
    if (backlog) {
      settled = isSettled ? settled + 1 : 0;
    } else if (warmupPeriods > 0 ? periods + 1 >= warmupPeriods : isSettled && periods + 1 < maxPeriods) {
      experiment.startMeasuring();
      backlog = new BacklogWatch(experiment);
    }
  }
  if (!backlog) return 'unsettled';
  experiment.stopMeasuring();
  const overload = backlog.keepsGrowing() ? 'backlog' : undefined;
  const failure = testsLatency ? drain(experiment, limit) : undefined;
  if (failure || experiment.deadlock) return failure;
  experiment.endpoints.isCreating = false;
  return deliver(experiment, () => experiment.fabric.inFlight > 0, limit) ?? overload;
}

function runWhole(experiment: Experiment, limit: number): Saturation | undefined {
  const { endpoints } = experiment;
  experiment.startMeasuring();
  return deliver(
    experiment,
    () => endpoints.measuredUnderway > 0 || endpoints.sources.earliestUndrawn() < NEVER,
    limit,
  );
}

/** Traffic goes on until every measured packet has arrived. */
function drain(experiment: Experiment, limit: number): Saturation | undefined {
  const deadline = 2 * experiment.now + 100 * Math.min(limit, CHECK_INTERVAL * 10);
  while (experiment.run(CHECK_INTERVAL, () => experiment.awaitsMeasured()) && experiment.awaitsMeasured()) {
    if (experiment.latencyWithAges() > limit) return 'latency';
    if (experiment.now > deadline || experiment.circlingPacket() !== undefined) return 'undelivered';
  }
  return undefined;
}

/** Runs while `goesOn`, unless packets circle, or stand still before sinks that have stopped for good. */
function deliver(experiment: Experiment, goesOn: () => boolean, limit: number): Saturation | undefined {
  const { fabric, counters, network } = experiment;
  const events = [...network.faults, ...network.traffic.stalls].flatMap(({ from, until }) => [from, until]);
  const lastEvent = events.reduce((last, cycle) => (cycle < Infinity ? Math.max(last, cycle) : last), 0);
  const patience = 100 * Math.min(limit, CHECK_INTERVAL * 10);
  let [moves, movedAt] = [0, experiment.now];
  while (experiment.run(CHECK_INTERVAL, goesOn) && goesOn()) {
    counters.collect();
    if (counters.flitHops > moves || fabric.inFlight === 0)
      [moves, movedAt] = [counters.flitHops, experiment.now];
    if (experiment.now <= lastEvent) continue;
    if (experiment.now > Math.max(movedAt, lastEvent) + patience || experiment.circlingPacket() !== undefined)
      return 'undelivered';
  }
  return undefined;
}

/** The backlog that long packets or bursts can build up by chance. */
function chanceBacklog(traffic: Traffic): number {
  const { load } = traffic;
  const { start, stop } = (load.kind === 'synthetic' && load.bursts) || {};
  const period = (start ? 1 / start : 0) + (stop ? 1 / stop : 0);
  const burstFlits = longestPacket(traffic) + (load.kind === 'synthetic' ? load.rate * period : 0);
  return Math.max(BACKLOG.cycles, BACKLOG.bursts * burstFlits);
}

/**
 * A few overloaded flows can hide in the mean latency. They show as a source that falls behind at a steady
 * rate, which a queue that only fluctuates does not.
 */
class BacklogWatch {
  private readonly start: number;
  private readonly backlogAtStart: number;

  constructor(private readonly experiment: Experiment) {
    this.start = experiment.now;
    this.backlogAtStart = experiment.backlog();
  }

  keepsGrowing(): boolean {
    const { experiment } = this;
    const backlog = experiment.backlog();
    const growth = backlog - this.backlogAtStart;
    return (
      backlog > chanceBacklog(experiment.network.traffic) &&
      growth > BACKLOG.growth * (experiment.now - this.start)
    );
  }
}
