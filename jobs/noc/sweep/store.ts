// A sweep's folder: `sweep.json` says what was asked, and `points/` has a file for each finished run. A point
// is named by a hash of all that decides it, so a changed input can never pick up a stale one. Files are
// replaced in one step, so shards need no locks and an interruption loses only the runs under way.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { SweepPoint } from '../../../figures/network/view.js';
import { InputError } from '../../../spec/diagnostics.js';
import { readText } from '../../files.js';
import { writeOutputs } from '../../write.js';
import type { Configuration, SweepRequest } from './plan.js';

const VERSION = 1;
/** Raise it with any change to the simulator's results, so that older points are run again. */
const RESULTS_REVISION = 1;

const MANIFEST = z.object({
  inputs: z.array(z.string()).min(1),
  vary: z.array(z.string()),
  rates: z.string().optional(),
  seed: z.int().optional(),
  shards: z.int().min(1).max(1e6),
  texts: z.record(z.string(), z.string()),
});

const POINT = z.object({
  rate: z.number(),
  status: z.enum(['stable', 'saturated', 'deadlock']),
  latency: z.number().nullable(),
  margin: z.number().nullable(),
  p99: z.number().nullable(),
  accepted: z.number(),
  lost: z.number(),
  peakLoad: z.number(),
}) satisfies z.ZodType<SweepPoint>;

export interface Manifest extends SweepRequest {
  readonly shards: number;
  readonly texts: Readonly<Record<string, string>>;
}

export class SweepStore {
  private readonly manifestPath: string;
  private readonly digests = new Map<Configuration, string>();

  constructor(readonly folder: string) {
    this.manifestPath = join(folder, 'sweep.json');
  }

  async saveManifest(manifest: Manifest): Promise<void> {
    const text = `${JSON.stringify({ format: 'weft-sweep', version: VERSION, ...manifest }, undefined, 2)}\n`;
    if (!existsSync(this.manifestPath) || readText(this.manifestPath) !== text)
      await writeOutputs([{ path: this.manifestPath, text }]);
  }

  loadManifest(): Manifest {
    const hint = `run 'weft noc sweep NET -o ${this.folder} --shard I/N' first`;
    if (!existsSync(this.manifestPath)) throw InputError.of(`${this.folder} holds no sweep.json`, hint);
    const stored = readStored(this.manifestPath);
    if (Number(stored?.version) > VERSION)
      throw InputError.of(`${this.manifestPath} was written by a later Weft`, 'merge it with that one');
    const manifest = MANIFEST.safeParse(stored).data;
    if (!manifest) throw InputError.of(`${this.manifestPath} is damaged`, hint);
    return manifest;
  }

  /** A damaged point counts as missing, and is run again. */
  find(configuration: Configuration, rate: number): SweepPoint | undefined {
    const path = this.pointPath(configuration, rate);
    const stored = existsSync(path) ? readStored(path) : undefined;
    return stored?.version === VERSION ? POINT.safeParse(stored).data : undefined;
  }

  save(configuration: Configuration, point: SweepPoint): Promise<void> {
    const text = `${JSON.stringify({ version: VERSION, ...point })}\n`;
    return writeOutputs([{ path: this.pointPath(configuration, point.rate), text }]);
  }

  private pointPath(configuration: Configuration, rate: number): string {
    if (!this.digests.has(configuration)) {
      const { overrides, seed, texts } = configuration;
      const decisive = JSON.stringify([RESULTS_REVISION, overrides, seed, Object.values(texts)]);
      this.digests.set(configuration, createHash('sha256').update(decisive).digest('hex').slice(0, 20));
    }
    return join(this.folder, 'points', `${this.digests.get(configuration)}-${rate}.json`);
  }
}

export function readStored(path: string): { version?: unknown } | undefined {
  const text = readText(path);
  try {
    return JSON.parse(text) as { version?: unknown };
  } catch {
    return undefined;
  }
}
