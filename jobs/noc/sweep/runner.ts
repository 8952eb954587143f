import { availableParallelism } from 'node:os';
import type { Curve, SweepPoint, SweepView } from '../../../figures/network/view.js';
import { InputError, LimitError } from '../../../spec/diagnostics.js';
import { count } from '../../../spec/words.js';
import type { JobContext } from '../../job.js';
import { WorkerPool } from '../../pool.js';
import type { SimulationSummary } from '../summary.js';
import { shardsOfCurve, type Configuration, type Plan, type Shard } from './plan.js';
import { climb, curveOf, gridAbove, runPilot, searchCurve, type Measure } from './search.js';
import type { SweepStore } from './store.js';

/** The view is sent after every point, so its size is bounded. */
const LIVE_CURVES = 20;

/** Runs a plan's points on a pool of threads, through the store if there is one. */
export class SweepRunner {
  /** How many points were simulated, and how many were found in the store. */
  readonly tally = { simulated: 0, reused: 0 };
  private readonly pool: WorkerPool;
  /** Runs at once for each curve. */
  private readonly width: number;
  private readonly seen: Map<Configuration, SweepPoint[]>;
  /** Ends the other runs once one has failed. */
  private readonly failure = new AbortController();

  constructor(
    private readonly plan: Plan,
    private readonly context: JobContext,
    private readonly store?: SweepStore,
    private readonly threads: number = availableParallelism(),
  ) {
    this.pool = new WorkerPool(threads);
    this.width = Math.ceil(threads / plan.configurations.length);
    this.seen = new Map(plan.configurations.map((configuration) => [configuration, []]));
  }

  /** With `shards`, the planned points must be in the store already. */
  runAll(shards?: number): Promise<Curve[]> {
    return this.eachCurve(async (configuration, curve) => {
      const further = { measure: this.measurer(configuration), width: this.width };
      const planned =
        shards === undefined ? further : { measure: this.finder(configuration, curve, shards), width: 1 };
      const points = this.plan.rates
        ? await Promise.all(this.plan.rates.map(planned.measure))
        : await searchCurve({ highestRate: configuration.highestRate, planned, further });
      return curveOf(configuration.name, points);
    });
  }

  async runShard(shard: Shard): Promise<void> {
    const { rates, configurations } = this.plan;
    const width = Math.ceil(this.threads / Math.ceil(configurations.length / shard.count));
    await this.eachCurve(async (configuration, curve) => {
      const sharers = shardsOfCurve(curve, configurations.length, shard.count);
      if (!sharers.includes(shard.index)) return;
      const own = (all: readonly number[]): number[] =>
        all.filter((_, index) => sharers[index % sharers.length] === shard.index);
      const { highestRate } = configuration;
      const measure = this.measurer(configuration);
      if (rates) {
        await Promise.all(own(rates).map(measure));
      } else if (sharers.length === 1) {
        await searchCurve({ highestRate, planned: { measure, width }, further: { measure, width } });
      } else {
        const pilot = await runPilot(measure, highestRate);
        await climb(own(gridAbove(pilot, highestRate).planned), pilot, measure, width);
      }
    });
  }

  private async eachCurve<T>(
    work: (configuration: Configuration, curve: number) => Promise<T>,
  ): Promise<T[]> {
    try {
      return await Promise.all(this.plan.configurations.map(work));
    } catch (error) {
      this.failure.abort();
      throw error;
    }
  }

  private finder(configuration: Configuration, curve: number, shards: number): Measure {
    return async (rate) => {
      const point = this.store!.find(configuration, rate);
      if (point) return this.note(configuration, point, 'reused');
      const sharers = shardsOfCurve(curve, this.plan.configurations.length, shards).map((index) => index + 1);
      const which = sharers.length === 1 ? `shard ${sharers[0]}/${shards}` : 'the unfinished shards';
      throw InputError.of(
        `no shard has run ${configuration.name} at a load of ${rate}`,
        `run ${which} again; finished points are skipped`,
      );
    };
  }

  private measurer(configuration: Configuration): Measure {
    return async (rate) => {
      const stored = this.store?.find(configuration, rate);
      if (stored) return this.note(configuration, stored, 'reused');
      const point = await this.simulate(configuration, rate);
      await this.store?.save(configuration, point);
      return this.note(configuration, point, 'simulated');
    };
  }

  private async simulate({ path, overrides, seed, texts }: Configuration, rate: number): Promise<SweepPoint> {
    const request = {
      command: 'noc sim',
      inputs: [path, ...overrides],
      options: { rate, seed, top: 1 },
      texts,
    };
    const result = await this.pool.run(request, {
      signal: AbortSignal.any([this.context.signal, this.failure.signal]),
    });
    if (result.status === 'invalid') throw new InputError(result.diagnostics);
    if (result.status === 'unknown') {
      this.context.checkpoint();
      throw new LimitError((result.summary as { limit: string }).limit);
    }
    const { status, latency, latencyMargin, percentiles, accepted, packets, links } =
      result.summary as SimulationSummary;
    const lost = packets.dropped + packets.unroutable;
    return {
      rate,
      status,
      latency,
      margin: latencyMargin,
      p99: percentiles?.p99 ?? null,
      accepted,
      lost,
      peakLoad: links[0]?.load ?? 0,
    };
  }

  private note(configuration: Configuration, point: SweepPoint, how: keyof SweepRunner['tally']): SweepPoint {
    this.tally[how]++;
    this.seen.get(configuration)!.push(point);
    if (how === 'reused') return point;
    // Saturation is not shown until the search has narrowed it down.
    const view: SweepView = {
      curves: [...this.seen]
        .slice(0, LIVE_CURVES)
        .map(([{ name }, points]) => ({ ...curveOf(name, points), saturation: null })),
    };
    this.context.progress({ stage: `sweeping, ${count(this.tally.simulated, 'point')} done`, view });
    return point;
  }
}
