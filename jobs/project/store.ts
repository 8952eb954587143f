import { statSync } from 'node:fs';
import { z } from 'zod';
import { InputError } from '../../spec/diagnostics.js';
import type { JobCall } from '../schema.js';
import { CALL } from './call.js';
import { damaged, explained, openDatabase, type Database } from './database.js';
import { checkName } from './folder.js';
import { sha256, STATUS, unpackBody, type ResultBody, type ResultRecord } from './results.js';

export interface StoredSource {
  readonly name: string;
  readonly content: Uint8Array;
  readonly sha256: string;
}

export interface SavedJob {
  readonly name: string;
  readonly call: JobCall;
}

export interface StoredResult extends ResultRecord {
  readonly id: number;
}

/** Another program has changed what was about to be overwritten. */
export class ConflictError extends InputError {
  constructor(name: string) {
    super([{ severity: 'error', message: `another program has changed ${name}` }]);
  }
}

interface CallRow {
  readonly command: string;
  readonly inputs: string;
  readonly options: string;
}

const callOf = ({ command, inputs, options }: CallRow): JobCall =>
  CALL.parse({ command, inputs: JSON.parse(inputs), options: JSON.parse(options) });

const callColumns = ({ command, inputs, options }: JobCall): string[] => [
  command,
  JSON.stringify(inputs),
  JSON.stringify(options),
];

const HASHES = z.record(z.string(), z.string());

/**
 * An open project. Each change is one transaction that is on disk when its method returns, and no lock is
 * held between them, so several programs can share the file.
 */
export class ProjectStore {
  private database: Database;
  private inode?: bigint;

  constructor(readonly path: string) {
    this.inode = this.inodeNow();
    this.database = openDatabase(path);
    try {
      this.sources();
      this.jobs();
      this.results();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    this.database.close();
  }

  /** Changes whenever another program has saved to the file or replaced it. */
  revision(): string {
    return this.use((database) => `${this.inode} ${database.pragma('data_version', { simple: true })}`);
  }

  /** All the changes that `work` makes are saved, or none. */
  atomically<Result>(work: () => Result): Result {
    return this.use((database) => database.transaction(work).immediate());
  }

  /** SQLite does not notice a flipped bit inside a value, so each source is checked against its hash. */
  sources(): StoredSource[] {
    const sources = this.all<StoredSource>('SELECT name, content, sha256 FROM sources ORDER BY name');
    const broken = sources.find((source) => sha256(source.content) !== source.sha256);
    if (broken) throw damaged(this.path, `the source ${broken.name} does not match its checksum`);
    return sources;
  }

  /**
   * With `expected`, the hash that the source had when it was read (null if there was none), another program's
   * change is never overwritten.
   */
  saveSource(
    name: string,
    content: Uint8Array,
    expected?: string | null,
  ): 'added' | 'replaced' | 'unchanged' {
    const hash = sha256(content);
    return this.atomically(() => {
      const [old] = this.all<StoredSource>(
        'SELECT name, sha256 FROM sources WHERE name = ?',
        checkName(name),
      );
      if (old && old.name !== name)
        throw InputError.of(
          `the project has a source ${old.name}, and some systems cannot tell ${name} from it`,
        );
      if (old?.sha256 === hash) return 'unchanged';
      if (old && expected !== undefined && expected !== old.sha256) throw new ConflictError(name);
      this.change(
        'INSERT OR REPLACE INTO sources (name, sha256, content) VALUES (?, ?, ?)',
        name,
        hash,
        content,
      );
      return old ? 'replaced' : 'added';
    });
  }

  removeSource(name: string): boolean {
    return this.change('DELETE FROM sources WHERE name = ?', name) > 0;
  }

  /** The saved jobs that name the source follow it. */
  renameSource(from: string, to: string): void {
    const renamed = <Value>(value: Value): Value | string => (value === from ? to : value);
    this.atomically(() => {
      if (this.all('SELECT 1 FROM sources WHERE name = ? AND name <> ?', checkName(to), from).length > 0)
        throw InputError.of(`the project already has a source ${to}`);
      this.change('UPDATE sources SET name = ? WHERE name = ?', to, from);
      for (const { name, call } of this.jobs()) {
        const options = Object.entries(call.options).map(([key, value]) => [key, renamed(value)]);
        this.saveJob({
          name,
          call: { ...call, inputs: call.inputs.map(renamed), options: Object.fromEntries(options) },
        });
      }
    });
  }

  jobs(): SavedJob[] {
    const rows = this.all<CallRow & { name: string }>('SELECT * FROM jobs ORDER BY name');
    return rows.map((row) =>
      this.decoded(`the job ${row.name}`, () => ({ name: row.name, call: callOf(row) })),
    );
  }

  saveJob({ name, call }: SavedJob): void {
    const insert = 'INSERT OR REPLACE INTO jobs (name, command, inputs, options) VALUES (?, ?, ?, ?)';
    const [other] = this.all<{ name: string }>('SELECT name FROM jobs WHERE name = ?', checkName(name));
    if (other && other.name !== name)
      throw InputError.of(
        `the job ${name} would replace ${other.name}, which differs only in letter case`,
        'choose another name',
      );
    this.change(insert, name, ...callColumns(call));
  }

  removeJob(name: string): boolean {
    return this.change('DELETE FROM jobs WHERE name = ?', name) > 0;
  }

  /** The oldest first. */
  results(): StoredResult[] {
    const rows = this.all<Omit<StoredResult, 'call' | 'inputHashes'> & CallRow & { hashes: string }>(
      `SELECT id, job, command, inputs, options, input_hashes AS hashes, seed, weft_version AS version,
         started, seconds, status FROM results ORDER BY id`,
    );
    return rows.map(({ command, inputs, options, hashes, ...plain }) =>
      this.decoded(`result ${plain.id}`, () => ({
        ...plain,
        status: STATUS.parse(plain.status),
        call: callOf({ command, inputs, options }),
        inputHashes: HASHES.parse(JSON.parse(hashes)),
      })),
    );
  }

  /** `body` comes from `packBody`. Returns the result's id. */
  addResult(record: ResultRecord, body: Uint8Array): number {
    const { job, call, inputHashes, seed, version, started, seconds, status } = record;
    const values = [
      job,
      ...callColumns(call),
      JSON.stringify(inputHashes),
      seed,
      version,
      started,
      seconds,
      status,
    ];
    const insert = `INSERT INTO results (job, command, inputs, options, input_hashes, seed, weft_version,
      started, seconds, status, body) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`;
    return Number(this.use((database) => database.prepare(insert).run(...values, body).lastInsertRowid));
  }

  resultBody(id: number): ResultBody {
    const query = 'SELECT body, weft_version AS version FROM results WHERE id = ?';
    const [row] = this.all<{ body: Uint8Array; version: string }>(query, id);
    if (!row) throw InputError.of(`result ${id} has been removed from the project`);
    return this.decoded(`result ${id}`, () => unpackBody(row.body, row.version));
  }

  removeResult(id: number): void {
    this.change('DELETE FROM results WHERE id = ?', id);
  }

  private inodeNow(): bigint | undefined {
    try {
      return statSync(this.path, { bigint: true }).ino;
    } catch {
      return undefined;
    }
  }

  /** Git and file synchronisers replace a file rather than write to it. A save must go to the new one. */
  private use<Result>(work: (database: Database) => Result): Result {
    const inode = this.inodeNow();
    if (inode !== this.inode && !this.database.inTransaction) {
      const replacement = openDatabase(this.path);
      this.database.close();
      [this.database, this.inode] = [replacement, inode];
    }
    try {
      return work(this.database);
    } catch (error) {
      throw explained(this.path, error);
    }
  }

  private all<Row>(query: string, ...values: unknown[]): Row[] {
    return this.use((database) => database.prepare(query).all(...values) as Row[]);
  }

  private change(statement: string, ...values: unknown[]): number {
    return this.use((database) => database.prepare(statement).run(...values).changes);
  }

  private decoded<Value>(subject: string, decode: () => Value): Value {
    try {
      return decode();
    } catch {
      throw damaged(this.path, `${subject} cannot be read`);
    }
  }
}

export async function withProject<Result>(
  path: string,
  work: (store: ProjectStore) => Result | Promise<Result>,
): Promise<Result> {
  const store = new ProjectStore(path);
  try {
    return await work(store);
  } finally {
    store.close();
  }
}
