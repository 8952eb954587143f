// The window shows text from users' files, so its messages are checked like any other input.
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import type { Requests } from './bridge.js';

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string';
const isTexts: Check = (value) => Array.isArray(value) && value.every(isText);
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isFileCommand: Check = (value) => ['new', 'open', 'save', 'saveAs', 'export'].includes(value as string);

const isRunRequest: Check = (request) => {
  if (!isRecord(request) || !isTexts(request.rest) || !isRecord(request.options)) return false;
  const schema = JOB_SCHEMAS.find(({ command }) => command === request.command);
  return (
    schema !== undefined &&
    Object.entries(request.options).every(
      ([key, value]) =>
        Object.hasOwn(schema.options, key) &&
        (typeof value === 'boolean' ||
          (schema.options[key].kind !== 'path' && (isText(value) || isTexts(value)))),
    )
  );
};

const ARGUMENTS: Readonly<Record<keyof Requests, readonly Check[]>> = {
  start: [],
  edit: [Number.isInteger, isText],
  file: [isFileCommand],
  openExample: [isText],
  run: [isRunRequest],
  cancel: [],
  check: [isRunRequest],
};

export function isWellFormed(name: keyof Requests, args: readonly unknown[]): boolean {
  const checks = ARGUMENTS[name];
  return args.length === checks.length && checks.every((check, i) => check(args[i]));
}
