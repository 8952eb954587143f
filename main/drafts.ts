// Unsaved edits, copied to the user's data folder as they are made, so that they outlive a crash.
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { replaceFile } from '../jobs/write.js';

const DRAFT = z.object({
  format: z.literal(1),
  /** The program that is editing it. */
  pid: z.int().positive(),
  project: z.string().optional(),
  id: z.string(),
  home: z.enum(['project', 'file', 'unsaved']),
  base: z.string(),
  text: z.string(),
});

export type Draft = Omit<z.output<typeof DRAFT>, 'format' | 'pid'>;

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}

const keyOf = ({ project, id }: Draft): string => JSON.stringify([project, id]);

export class Drafts {
  /** This program's drafts. Each has a file of its own, so two programs never write to the same. */
  private readonly written = new Map<string, { readonly path: string; readonly text?: string }>();

  constructor(private readonly folder: string) {}

  /** Makes the folder hold just these drafts of this program. */
  keep(drafts: readonly Draft[]): void {
    const wanted = new Map(drafts.map((draft) => [keyOf(draft), draft]));
    for (const [key, draft] of wanted) {
      const { path = join(this.folder, `${randomUUID()}.json`), text } = this.written.get(key) ?? {};
      if (text === draft.text) continue;
      replaceFile(path, JSON.stringify({ format: 1, pid: process.pid, ...draft }));
      this.written.set(key, { path, text: draft.text });
    }
    for (const [key, { path }] of this.written) {
      if (wanted.has(key)) continue;
      rmSync(path, { force: true });
      this.written.delete(key);
    }
  }

  /**
   * Takes over the drafts that ended programs left for one project, or for files outside any. Of two for the
   * same source, the second waits for a later start.
   */
  recover(project: string | undefined): Draft[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder).sort() : [];
    return names.flatMap((name) => {
      const path = join(this.folder, name);
      const draft = name.endsWith('.json') ? this.read(path) : undefined;
      if (!draft || draft.project !== project || isRunning(draft.pid) || this.written.has(keyOf(draft)))
        return [];
      this.written.set(keyOf(draft), { path });
      return [draft];
    });
  }

  private read(path: string): z.output<typeof DRAFT> | undefined {
    try {
      return DRAFT.parse(JSON.parse(readFileSync(path, 'utf8')));
    } catch {
      return undefined;
    }
  }
}
