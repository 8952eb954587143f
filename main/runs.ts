// The run list: jobs that wait, run or have ended, and the results that the project keeps.
import { availableParallelism } from 'node:os';
import { isAbsolute } from 'node:path';
import { JobProcess } from '../jobs/job-process.js';
import type { JobRequest, Progress } from '../jobs/job.js';
import { commandLine, requestOf } from '../jobs/project/call.js';
import {
  packBody,
  recordOf,
  staleness,
  type ResultBody,
  type ResultRecord,
} from '../jobs/project/results.js';
import type { JobCall } from '../jobs/schema.js';
import { InputError } from '../spec/diagnostics.js';
import type { RunInfo } from './bridge.js';
import type { Workspace } from './workspace.js';

/** At least two, so that a short job need not wait for a long one. */
const PROCESSES = Math.max(2, Math.min(4, availableParallelism() - 1));
/** Results in memory. An older one is read from the project when it is wanted or, without one, forgotten. */
const MAX_BODIES = 24;
const PROGRESS_INTERVAL_MS = 80;

interface Run {
  info: Omit<RunInfo, 'stale' | 'kept'>;
  readonly cancellation: AbortController;
  request?: JobRequest;
  record?: ResultRecord;
  body?: ResultBody;
  storedId?: number;
}

export interface RunListener {
  changed(): void;
  progress(run: number, progress: Progress): void;
  failed(error: unknown): void;
}

export class Runs {
  private readonly runs = new Map<number, Run>();
  private readonly idle = Array.from({ length: PROCESSES }, () => new JobProcess('background'));
  private readonly saving = new Set<Promise<void>>();
  private lastId = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly listener: RunListener,
  ) {}

  get list(): RunInfo[] {
    return [...this.runs.values()].reverse().map(({ info, record, storedId }) => ({
      ...info,
      stale: record && staleness(record, (path) => this.workspace.hashNow(path)),
      kept: storedId !== undefined,
    }));
  }

  start(asked: JobCall, job: string | null, live: boolean): number {
    const call = this.workspace.resolved(asked);
    const { texts, sealed } = this.workspace.textsFor(call.inputs[0]);
    const request = requestOf(call, texts, sealed);
    if (live) for (const [id, { info, request }] of this.runs) if (info.live && request) this.remove(id);
    const run = this.add({ call, job, started: new Date().toISOString(), state: 'waiting', live });
    run.request = request;
    this.dispatch();
    return run.info.id;
  }

  cancel(id: number): void {
    const run = this.runs.get(id);
    run?.cancellation.abort();
    if (run?.info.state === 'waiting') this.end(run, { state: 'cancelled' });
  }

  remove(id: number): void {
    this.cancel(id);
    const storedId = this.runs.get(id)?.storedId;
    if (storedId !== undefined) this.workspace.store.removeResult(storedId);
    this.runs.delete(id);
  }

  body(id: number): ResultBody {
    const { body, storedId } = this.runs.get(id) ?? {};
    if (body) return body;
    if (storedId === undefined) throw InputError.of('this run has no result');
    return this.workspace.store.resultBody(storedId);
  }

  /** Lists the results that the project holds now, whichever program made them. */
  loadProject(): void {
    const stored = new Map(this.workspace.project?.results().map((result) => [result.id, result]));
    for (const [id, { storedId, record }] of this.runs) {
      if (storedId === undefined) continue;
      // In a file that has been replaced, the same id may be another result's.
      if (stored.get(storedId)?.started === record!.started) stored.delete(storedId);
      else this.runs.delete(id);
    }
    for (const [storedId, record] of stored) {
      const { call, job, started, status, seconds, seed, version } = record;
      const run = this.add({ call, job, started, state: status, seconds, seed, version, live: false });
      Object.assign(run, { record, storedId });
    }
  }

  /** Ends and forgets the project's runs, once the results that are on their way into it are there. */
  async leaveProject(): Promise<void> {
    const own = [...this.runs.values()].filter(
      ({ info, storedId }) => storedId || !isAbsolute(info.call.inputs[0]),
    );
    for (const { info } of own) this.cancel(info.id);
    await Promise.all(this.saving);
    for (const { info } of own) this.runs.delete(info.id);
  }

  private add(info: Omit<Run['info'], 'id' | 'commandLine'>): Run {
    const id = ++this.lastId;
    const run = {
      info: { ...info, id, commandLine: commandLine(info.call) },
      cancellation: new AbortController(),
    };
    this.runs.set(id, run);
    return run;
  }

  private end(run: Run, changes: Partial<Run['info']>): void {
    run.info = { ...run.info, ...changes };
    run.request = undefined;
  }

  private dispatch(): void {
    for (const run of this.runs.values()) {
      if (run.info.state !== 'waiting' || this.idle.length === 0) continue;
      // The process that was used last is the warmest.
      const runner = this.idle.pop()!;
      run.info = { ...run.info, state: 'running' };
      void this.execute(run, runner).finally(() => {
        this.idle.push(runner);
        this.dispatch();
        this.listener.changed();
      });
    }
  }

  private async execute(run: Run, runner: JobProcess): Promise<void> {
    const began = new Date();
    const texts: Record<string, string> = {};
    const { sealed } = run.request!;
    const { id, call, job, live } = run.info;
    let last = { stage: '', time: 0 };
    const outcome = await runner.run(run.request!, {
      signal: run.cancellation.signal,
      onRead: (path, text) => (texts[path] = text),
      onProgress: (progress) => {
        const { stage, view } = progress;
        if (!view && stage === last.stage && Date.now() - last.time < PROGRESS_INTERVAL_MS) return;
        last = { stage, time: Date.now() };
        this.listener.progress(id, progress);
      },
    });
    if (outcome.kind !== 'finished')
      return this.end(run, {
        state: outcome.kind,
        message: 'message' in outcome ? outcome.message : undefined,
      });

    run.body = { result: outcome.result, texts };
    run.record = recordOf(call, job, began, run.body);
    const { status, seconds, seed, version } = run.record;
    if (sealed && !live && status !== 'invalid') {
      const saved = this.keep(run).catch(this.listener.failed);
      this.saving.add(saved);
      await saved;
      this.saving.delete(saved);
    }
    this.end(run, { state: status, seconds, seed, version });
    this.forgetOld(run);
  }

  private async keep(run: Run): Promise<void> {
    const { store } = this.workspace;
    const body = await packBody(run.body!);
    if (this.runs.has(run.info.id)) run.storedId = store.addResult(run.record!, body);
  }

  /** A live run takes the place of those before it. */
  private forgetOld(ended: Run): void {
    const earlier = [...this.runs.values()].filter(({ info }) => info.id < ended.info.id);
    if (ended.info.live) for (const { info } of earlier) if (info.live) this.remove(info.id);
    for (const run of earlier.filter(({ body, request }) => body && !request).slice(0, -MAX_BODIES)) {
      run.body = undefined;
      if (run.storedId === undefined) this.runs.delete(run.info.id);
    }
  }
}
