// A result as a project keeps it: a record to list and compare by, and a body to load on demand.
import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import { z } from 'zod';
import { decodeText, withLineFeeds } from '../../spec/text.js';
import { weftVersion } from '../installation.js';
import type { JobResult } from '../job.js';
import type { JobCall } from '../schema.js';
import { seedOf } from './call.js';

export interface ResultRecord {
  /** The saved job that it came from, if any. */
  readonly job: string | null;
  readonly call: JobCall;
  /** The `textHash` of every file that the job read. */
  readonly inputHashes: Readonly<Record<string, string>>;
  readonly seed: number | null;
  readonly version: string;
  /** In ISO 8601. */
  readonly started: string;
  readonly seconds: number;
  readonly status: JobResult['status'];
}

export interface ResultBody {
  readonly result: JobResult;
  /** The files that the job read, as they were then. */
  readonly texts: Readonly<Record<string, string>>;
}

export const sha256 = (content: Uint8Array | string): string =>
  createHash('sha256').update(content).digest('hex');

/** A source as the editor and a project's jobs see it. */
export const textOf = (content: Uint8Array): string => withLineFeeds(decodeText(content));

/** The same for any encoding and line ends, neither of which changes a result. */
export const textHash = (text: string): string => sha256(withLineFeeds(text));

const VERSION = weftVersion();

export function recordOf(
  call: JobCall,
  job: string | null,
  began: Date,
  { result, texts }: ResultBody,
): ResultRecord {
  return {
    job,
    call,
    inputHashes: Object.fromEntries(Object.entries(texts).map(([path, text]) => [path, textHash(text)])),
    seed: seedOf(call, result.view),
    version: VERSION,
    started: began.toISOString(),
    seconds: (Date.now() - began.getTime()) / 1000,
    status: result.status,
  };
}

/** Why a result may no longer be what its job would give, if there is a reason. */
export function staleness(
  { inputHashes, version }: Pick<ResultRecord, 'inputHashes' | 'version'>,
  hashNow: (path: string) => string | undefined,
): string | undefined {
  for (const [path, hash] of Object.entries(inputHashes)) {
    const now = hashNow(path);
    if (now !== hash) return `${path.replace(/^.*[\\/]/, '')} ${now ? 'has changed' : 'is gone'}`;
  }
  return version === VERSION ? undefined : `it was made by Weft ${version}`;
}

const ARRAYS = {
  Uint8Array,
  Uint16Array,
  Uint32Array,
  Int8Array,
  Int16Array,
  Int32Array,
  Float32Array,
  Float64Array,
};

/** What JSON lacks becomes `{ $: kind, value }`, and an object that has a `$` of its own is wrapped too. */
function tagged(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return { $: 'bigint', value: String(value) };
  if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'number', value: String(value) };
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Map || value instanceof Set) return { $: value.constructor.name, value: [...value] };
  if (!ArrayBuffer.isView(value)) return '$' in value ? { $: 'object', value: Object.entries(value) } : value;
  const bytes = Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return { $: value.constructor.name, value: bytes.toString('base64') };
}

function untagged(_key: string, item: unknown): unknown {
  if (typeof item !== 'object' || item === null || !('$' in item)) return item;
  const { $: kind, value } = item as { $: string; value: never };
  if (kind === 'bigint') return BigInt(value);
  if (kind === 'number') return Number(value);
  if (kind === 'object') return Object.fromEntries(value);
  if (kind === 'Map' || kind === 'Set') return kind === 'Map' ? new Map(value) : new Set(value);
  if (!Object.hasOwn(ARRAYS, kind)) throw new Error(`'${kind}' is no kind of value`);
  return new ARRAYS[kind as keyof typeof ARRAYS](new Uint8Array(Buffer.from(value, 'base64')).buffer);
}

const MAX_FILE_LENGTH = 2 ** 25;
const MAX_BODY_BYTES = 2 ** 29 - 64;

/** Gzipped JSON. A file too long to keep is left out, and a warning in the result says so. */
export function packBody({ result, texts }: ResultBody): Promise<Uint8Array> {
  const long = result.files.filter(({ text }) => text.length > MAX_FILE_LENGTH);
  const warnings = long.map(({ path }) => ({
    severity: 'warning',
    message: `${path} was too long to keep in the project`,
    hint: 'run the job again to export it',
  }));
  const files = result.files.filter((file) => !long.includes(file));
  const kept = { ...result, files, diagnostics: [...result.diagnostics, ...warnings] };
  return promisify(gzip)(JSON.stringify({ result: kept, texts }, tagged), { level: 3 });
}

export const STATUS = z.enum(['done', 'fails', 'invalid', 'unknown']);

const LOCATION = z.object({
  file: z.string(),
  lineText: z.string(),
  line: z.int(),
  column: z.int(),
  start: z.int(),
  end: z.int(),
});

const BODY = z.object({
  texts: z.record(z.string(), z.string()),
  result: z.object({
    status: STATUS,
    summary: z.looseObject({}),
    text: z.string(),
    diagnostics: z.array(
      z.object({
        severity: z.enum(['error', 'warning']),
        message: z.string(),
        hint: z.string().optional(),
        location: LOCATION.optional(),
      }),
    ),
    files: z.array(z.object({ path: z.string(), text: z.string() })),
    view: z.unknown().optional(),
  }),
});

/** A view's shape may change with any release, so that of another version is dropped. */
export function unpackBody(bytes: Uint8Array, version: string): ResultBody {
  const json = gunzipSync(bytes, { maxOutputLength: MAX_BODY_BYTES }).toString();
  const body = BODY.parse(JSON.parse(json, untagged));
  return version === VERSION ? body : { ...body, result: { ...body.result, view: undefined } };
}
