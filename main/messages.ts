// The window shows text from users' files, so its messages are checked like any other input.
import { z } from 'zod';
import { CALL } from '../jobs/project/call.js';
import type { Requests } from './bridge.js';

const text = z.string();
const runId = z.int();
const figureName = z.string().regex(/^[^/\\]+\.(svg|png)$/);

const QUESTION = z.strictObject({
  command: text,
  inputs: z.array(text).min(1),
  options: z.record(text, z.unknown()),
  run: runId.optional(),
});

const ARGUMENTS: { readonly [Name in keyof Requests]: z.ZodType<Parameters<Requests[Name]>> } = {
  start: z.tuple([]),
  file: z.tuple([z.enum(['open', 'newProject', 'closeProject', 'addFiles', 'exportSources', 'saveAll'])]),
  source: z.tuple([z.enum(['save', 'saveAs', 'revert', 'close', 'remove', 'addToProject']), text]),
  read: z.tuple([text]),
  edit: z.tuple([z.strictObject({ id: text, text, revision: z.int() })]),
  create: z.tuple([text]),
  rename: z.tuple([text, text]),
  openExample: z.tuple([text]),
  openBeside: z.tuple([text, text]),
  pickBeside: z.tuple([text]),
  openRecent: z.tuple([text]),
  drop: z.tuple([z.array(text)]),
  run: z.tuple([CALL, text.nullable(), z.boolean()]),
  cancel: z.tuple([runId]),
  result: z.tuple([runId]),
  removeRun: z.tuple([runId]),
  exportRun: z.tuple([runId]),
  saveJob: z.tuple([text, CALL]),
  removeJob: z.tuple([text]),
  ask: z.tuple([z.enum(['check', 'study', 'explore']), QUESTION]),
  saveFigure: z.tuple([figureName, z.union([text, z.instanceof(Uint8Array)])]),
  saveTable: z.tuple([z.string().regex(/^[^/\\]+\.csv$/), z.array(z.array(z.union([text, z.number()])))]),
  copy: z.tuple([text]),
  setTheme: z.tuple([z.enum(['system', 'light', 'dark'])]),
  remember: z.tuple([text.max(2 ** 18)]),
};

export function isWellFormed(name: keyof Requests, args: readonly unknown[]): boolean {
  return ARGUMENTS[name].safeParse(args).success;
}
