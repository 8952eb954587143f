// Makes and opens the SQLite file. It keeps a rollback journal, so between saves a project is one file.
import type Sqlite from 'better-sqlite3';
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { InputError } from '../../spec/diagnostics.js';
import { fileError } from '../files.js';
import { createFile } from '../write.js';
import { APPLICATION_ID, MIGRATIONS } from './format.js';

export type Database = Sqlite.Database;

/** How long to wait for another program's save to end. */
const BUSY_MS = 10_000;
const HEADER = { length: 100, magic: 'SQLite format 3\0', version: 60, applicationId: 68 };

export const hasSqlite = (): boolean => Number(process.versions.node.split('.')[0]) >= 22;

/** On Node 20 the library crashes the process, so it is loaded only after this check. */
function connect(path: string, options?: Sqlite.Options): Database {
  if (!hasSqlite())
    throw InputError.of(
      `projects need Node 22 or later, or the desktop app, and this is Node ${process.versions.node}`,
      "run this command with a newer Node, or open the project with 'weft app'",
    );
  const Driver = createRequire(import.meta.url)('better-sqlite3') as typeof Sqlite;
  return new Driver(path, options);
}

export function damaged(path: string, cause: string): InputError {
  return InputError.of(`${path} is damaged: ${cause}`, 'Weft has not changed it; restore it from a copy');
}

/** SQLite's errors in a user's words. Any other is passed on. */
export function explained(path: string, error: unknown): unknown {
  const { code, message } = error as { code?: unknown; message: string };
  if (typeof code !== 'string' || !code.startsWith('SQLITE_')) return error;
  if (/CORRUPT|NOTADB/.test(code)) return damaged(path, message);
  if (/BUSY|LOCKED/.test(code))
    return InputError.of(`another program keeps ${path} locked`, 'try again when it has finished');
  if (/READONLY/.test(code)) return InputError.of(`cannot write ${path}: it or its folder is read-only`);
  return InputError.of(`cannot use ${path}: ${message}`);
}

function emptyDatabase(migrations: readonly string[]): Database {
  const database = connect(':memory:');
  database.pragma('auto_vacuum = FULL');
  database.pragma(`application_id = ${APPLICATION_ID}`);
  migrations.forEach((step) => database.exec(step));
  database.pragma(`user_version = ${migrations.length}`);
  return database;
}

export function createDatabase(path: string): void {
  const empty = emptyDatabase(MIGRATIONS);
  const bytes = empty.serialize();
  empty.close();
  // SQLite would play an orphaned journal back into the new file.
  const orphan = ['-journal', '-wal'].map((ending) => path + ending).find(existsSync);
  if (orphan && !existsSync(path))
    throw InputError.of(
      `${orphan} is left over from another project`,
      'move it away, or choose another name',
    );
  createFile(path, bytes);
}

function checkVersion(path: string, version: number, newest: number): number {
  if (version < 1) throw damaged(path, 'it has no format version');
  if (version <= newest) return version;
  throw InputError.of(
    `${path} was saved by a newer Weft: its format is ${version}, and this Weft reads up to ${newest}`,
    'update Weft; the file has not been changed',
  );
}

/** Read without SQLite, which would roll back or checkpoint another program's database just by opening it. */
function checkHeader(path: string, newest: number): void {
  const header = Buffer.alloc(HEADER.length);
  let length: number;
  try {
    const file = openSync(path, 'r');
    try {
      length = readSync(file, header);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    throw fileError('open', path, error);
  }
  const foreign = (cause: string): InputError => InputError.of(`${path} is not a Weft project: ${cause}`);
  if (length === 0) throw foreign('it is empty');
  if (header.toString('latin1', 0, HEADER.magic.length) !== HEADER.magic)
    throw foreign('it is not an SQLite database');
  if (length < HEADER.length) throw damaged(path, 'it is cut short');
  if (header.readUInt32BE(HEADER.applicationId) !== APPLICATION_ID)
    throw foreign("it is another program's SQLite database");
  checkVersion(path, header.readInt32BE(HEADER.version), newest);
}

function layoutOf(database: Database): string {
  const query = "SELECT sql FROM sqlite_schema WHERE name NOT LIKE 'sqlite_stat%' ORDER BY name";
  return JSON.stringify(database.prepare(query).pluck().all());
}

/** Only Weft's own tables are accepted, so no trigger or view from the file ever runs. */
function checkContents(path: string, database: Database, migrations: readonly string[]): void {
  // SQLite reads what is missing of a last page as zeros. Reading the size takes a lock, so no writer is under way.
  const pages = database.pragma('page_count', { simple: true }) as number;
  if (statSync(path).size < pages * (database.pragma('page_size', { simple: true }) as number))
    throw damaged(path, 'it is cut short');
  const expected = emptyDatabase(migrations);
  const layout = layoutOf(expected);
  expected.close();
  if (layoutOf(database) !== layout)
    throw damaged(path, `its tables are not those of format ${migrations.length}`);
  const verdict = database.pragma('integrity_check(1)', { simple: true }) as string;
  if (verdict !== 'ok') throw damaged(path, verdict.split('\n').at(-1)!);
}

/** A crash early in a save leaves a journal with nothing to play back, which only the next write would remove. */
function clearJournal(database: Database, version: number): void {
  try {
    database.exec(`BEGIN IMMEDIATE; PRAGMA user_version = ${version}`);
  } catch {
    // A project that cannot be written to can still be read.
  }
  if (database.inTransaction) database.exec('ROLLBACK');
}

/** Refuses a newer, foreign or damaged file before writing anything. An older one is upgraded in one step. */
export function openDatabase(path: string, migrations: readonly string[] = MIGRATIONS): Database {
  connect(':memory:').close();
  checkHeader(path, migrations.length);
  let database: Database | undefined;
  try {
    const opened = (database = connect(resolve(path), { fileMustExist: true, timeout: BUSY_MS }));
    opened.pragma('trusted_schema = OFF');
    opened.pragma('cell_size_check = ON');
    opened.pragma('synchronous = EXTRA');
    const version = (): number =>
      checkVersion(path, opened.pragma('user_version', { simple: true }) as number, migrations.length);
    opened.transaction(() => checkContents(path, opened, migrations.slice(0, version())))();
    const upgrade = opened.transaction(() => {
      migrations.slice(version()).forEach((step) => opened.exec(step));
      opened.pragma(`user_version = ${migrations.length}`);
    });
    if (version() < migrations.length) upgrade.immediate();
    if (existsSync(`${path}-journal`)) clearJournal(opened, migrations.length);
    return opened;
  } catch (error) {
    database?.close();
    throw explained(path, error);
  }
}
