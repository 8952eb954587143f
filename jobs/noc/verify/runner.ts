import { availableParallelism } from 'node:os';
import { RoutingVerifier } from '../../../checkers/routing/verify.js';
import { InputError, LimitError } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import type { JobContext } from '../../job.js';
import { WorkerPool } from '../../pool.js';
import { batchRequest, checkCase, type Case } from './batch.js';
import type { Plan } from './plan.js';
import type { CampaignStore } from './store.js';

/** A campaign that looks like ending within this time is not worth starting threads for. */
const QUICK_MS = 700;

export interface Checked {
  /** In the plan's order. */
  readonly cases: readonly Case[];
  /** Why some batches are missing, if they are. */
  readonly limit?: string;
  /** How many of the cases were found in the store. */
  readonly reused: number;
}

export interface Running {
  readonly store?: CampaignStore;
  readonly threads?: number;
}

/** Checks some of a plan's batches: on this thread at first, and on a pool if they take long. */
export async function runBatches(
  plan: Plan,
  wanted: readonly number[],
  context: JobContext,
  { store, threads = availableParallelism() }: Running,
): Promise<Checked> {
  const done = new Map(wanted.map((batch) => [batch, store?.find(plan, batch)]));
  const reused = [...done.values()].reduce((sum, cases) => sum + (cases?.length ?? 0), 0);
  const waiting = wanted.filter((batch) => !done.get(batch)).reverse();
  let [finished, checked] = [wanted.length - waiting.length, reused];
  const finish = async (batch: number, cases: Case[]): Promise<void> => {
    done.set(batch, cases);
    await store?.save(plan, batch, cases);
    checked += cases.length;
    context.progress({
      stage: `verifying, ${withCommas(checked)} done`,
      fraction: ++finished / wanted.length,
    });
  };

  const runHere = async (): Promise<void> => {
    const verifier = new RoutingVerifier(plan.network, {
      scripts: plan.scripts,
      checkpoint: context.checkpoint,
    });
    const [start, all] = [performance.now(), waiting.length];
    const isQuick = (): boolean => {
      const spent = performance.now() - start;
      return spent < QUICK_MS / 4 || (spent * waiting.length) / (all - waiting.length) < QUICK_MS;
    };
    while (waiting.length > 0 && (threads === 1 || waiting.length === 1 || isQuick())) {
      const batch = waiting.pop()!;
      await finish(
        batch,
        plan.batch(batch).map((faults) => checkCase(verifier, faults, plan)),
      );
    }
  };

  const pool = new WorkerPool(threads);
  const failure = new AbortController();
  const runOnPool = async (): Promise<void> => {
    const { digest, network, scripts, keepsRanks } = plan;
    const signal = AbortSignal.any([context.signal, failure.signal]);
    for (let batch = waiting.pop(); batch !== undefined; batch = waiting.pop()) {
      const request = batchRequest({ digest, network, scripts, keepsRanks }, plan.batch(batch));
      const { status, summary, diagnostics } = await pool.run(request, { signal });
      if (status === 'invalid') throw new InputError(diagnostics);
      if (status === 'unknown') {
        context.checkpoint();
        throw new LimitError((summary as { limit: string }).limit);
      }
      await finish(batch, (summary as { cases: Case[] }).cases);
    }
  };

  let limit: string | undefined;
  try {
    context.progress({ stage: 'verifying' });
    await runHere();
    await Promise.all(Array.from({ length: threads }, runOnPool));
  } catch (error) {
    failure.abort();
    if (!(error instanceof LimitError)) throw error;
    limit = error.message;
  }
  return { cases: [...done.values()].flatMap((cases) => cases ?? []), limit, reused };
}
