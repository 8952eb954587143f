// A campaign's folder: `campaign.json` says what was asked, and `cases/` has a file for each finished batch. As in
// a sweep, a batch is named by a hash of all that decides it, and files are replaced in one step.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../../spec/diagnostics.js';
import { writeOutputs } from '../../write.js';
import { readStored } from '../sweep/store.js';
import type { Case } from './batch.js';
import type { Plan } from './plan.js';

const VERSION = 1;

const MANIFEST = z.object({
  inputs: z.array(z.string()).min(1),
  faults: z.int().min(0),
  routers: z.int().min(0),
  maxCases: z.int().min(1).optional(),
  iterations: z.int().min(0).optional(),
  seed: z.int().optional(),
  shards: z.int().min(1).max(1e6),
  texts: z.record(z.string(), z.string()),
});

const checksum = (cases: unknown): string =>
  createHash('sha256')
    .update(JSON.stringify([cases]))
    .digest('hex');

export class CampaignStore {
  private readonly manifestPath: string;

  constructor(readonly folder: string) {
    this.manifestPath = join(folder, 'campaign.json');
  }

  saveManifest({ request, texts }: Plan, shards: number): Promise<void> {
    const manifest = { format: 'weft-campaign', version: VERSION, ...request, shards, texts };
    return writeOutputs([{ path: this.manifestPath, text: `${JSON.stringify(manifest, undefined, 2)}\n` }]);
  }

  loadManifest(): z.output<typeof MANIFEST> {
    const stored = readStored(this.manifestPath);
    if (Number(stored?.version) > VERSION)
      throw InputError.of(`${this.manifestPath} was written by a later Weft`, 'merge it with that one');
    const manifest = MANIFEST.safeParse(stored).data;
    if (!manifest) throw InputError.of(`${this.manifestPath} is damaged`, 'run one of the shards again');
    return manifest;
  }

  /** A damaged batch counts as missing, and is checked again. */
  find(plan: Plan, batch: number): Case[] | undefined {
    const path = this.batchPath(plan, batch);
    const stored: { version?: unknown; cases?: unknown; checksum?: unknown } | undefined = existsSync(path)
      ? readStored(path)
      : undefined;
    const isWhole = stored?.version === VERSION && stored.checksum === checksum([batch, stored.cases]);
    return isWhole ? (stored.cases as Case[]) : undefined;
  }

  save(plan: Plan, batch: number, cases: readonly Case[]): Promise<void> {
    const text = `${JSON.stringify({ version: VERSION, checksum: checksum([batch, cases]), cases })}\n`;
    return writeOutputs([{ path: this.batchPath(plan, batch), text }]);
  }

  private batchPath({ digest }: Plan, batch: number): string {
    return join(this.folder, 'cases', `${digest}-${batch}.json`);
  }
}
