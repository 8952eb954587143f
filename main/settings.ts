import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { replaceFile } from '../jobs/write.js';

const MAX_RECENT = 10;

/** Whatever cannot be read takes its default. */
const SETTINGS = z.object({
  theme: z.enum(['system', 'light', 'dark']).catch('system'),
  recent: z.array(z.string()).catch([]),
  /** The project and the files that were open last. */
  open: z.array(z.string()).catch([]),
  page: z.string().catch('{}'),
});

type Values = z.output<typeof SETTINGS>;

/** What the window keeps from one start to the next. None of it is a user's work, so a failure is passed over. */
export class Settings {
  values: Values;

  constructor(private readonly path: string) {
    try {
      this.values = SETTINGS.parse(JSON.parse(readFileSync(path, 'utf8')));
    } catch {
      this.values = SETTINGS.parse({});
    }
  }

  update(changes: Partial<Values>): void {
    const values = { ...this.values, ...changes };
    if (JSON.stringify(values) === JSON.stringify(this.values)) return;
    this.values = values;
    try {
      replaceFile(this.path, JSON.stringify(values));
    } catch {
      // They still hold until the window closes.
    }
  }

  addRecent(path: string): void {
    this.update({ recent: [...new Set([path, ...this.values.recent])].slice(0, MAX_RECENT) });
  }
}
