// What the user has entered for each source's jobs.
import { computed, signal } from '@preact/signals';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { inputsFor, namesFolder, type JobCall, type JobSchema } from '../../jobs/schema.js';
import { subjectId, subjectJobs, withEntry } from './sources.js';

/** Jobs that have an option or an input of the same name share its value. */
export interface Form {
  readonly command?: string;
  /** The inputs after the first, by their names. */
  readonly inputs: Readonly<Record<string, string>>;
  readonly options: Readonly<Record<string, string | boolean>>;
}

const EMPTY: Form = { inputs: {}, options: {} };

export const forms = signal<ReadonlyMap<string, Form>>(new Map());

export const formFor = (id: string | undefined): Form => forms.value.get(id ?? '') ?? EMPTY;
export const form = computed(() => formFor(subjectId.value));

export const job = computed(
  (): JobSchema | undefined =>
    subjectJobs.value.find(({ command }) => command === form.value.command) ?? subjectJobs.value[0],
);

export const schemaOf = (command: string | undefined): JobSchema | undefined =>
  JOB_SCHEMAS.find((schema) => schema.command === command);

export function changeForm(changes: Partial<Form>): void {
  forms.value = withEntry(forms.value, subjectId.value!, { ...form.value, ...changes });
}

/**
 * Spaces part the items, except beside a comma or an equals sign, in brackets, and in an item that is all in
 * single quotes: `a = 5, 7 b=[1, 2]` is two.
 */
export function itemsOf(text: string): string[] {
  const items = text.match(/'[^']*'(?=\s|$)|(?:\s*[,=]\s*|\[[^\]]*\]|\{[^}]*\}|\S)+/g) ?? [];
  return items.map((item) => /^'(.*)'$/.exec(item)?.[1] ?? item.replace(/\s*([,=])\s*/g, '$1'));
}

const textOf = (items: readonly string[]): string =>
  items.map((item) => (itemsOf(item)[0] === item ? item : `'${item}'`)).join(' ');

/** The job checks the values, so a wrong one gets the same message as on the command line. */
export function callOf(schema: JobSchema, id: string, entered: Form): JobCall {
  const { command, options } = schema;
  const given = Object.entries(options).flatMap(([key, option]): [string, JobCall['options'][string]][] => {
    const value = entered.options[key] ?? '';
    const isSwitch = option.kind === 'flag' || option.kind === 'path';
    if (namesFolder(option) || option.commandLineOnly || isSwitch !== (typeof value === 'boolean')) return [];
    if (typeof value === 'boolean')
      return value === (option.kind === 'flag' && option.default) ? [] : [[key, value]];
    return value.trim() === '' ? [] : [[key, option.kind === 'list' ? itemsOf(value) : value.trim()]];
  });
  const others = inputsFor(schema, id)
    .slice(1)
    .flatMap(({ name, rest }) => {
      const text = entered.inputs[name]?.trim() ?? '';
      return rest ? itemsOf(text) : text || [];
    });
  return { command, inputs: [id, ...others], options: Object.fromEntries(given) };
}

/** Fills in the form of a call's first input, so that Run would repeat the call. */
export function loadForm({ command, inputs, options }: JobCall): void {
  const schema = schemaOf(command);
  if (!schema) return;
  const before = formFor(inputs[0]);
  const others = schema.inputs.map(({ name, rest }, i) => [name, rest ? textOf(inputs.slice(i)) : inputs[i]]);
  const kept = Object.entries(before.options).filter(([key]) => !(key in schema.options));
  const given = Object.entries(options).map(([key, value]) => [
    key,
    typeof value === 'object'
      ? textOf(value)
      : schema.options[key]?.kind === 'path'
        ? value !== false
        : value,
  ]);
  forms.value = withEntry(forms.value, inputs[0], {
    command,
    inputs: { ...before.inputs, ...Object.fromEntries(others.slice(1)) },
    options: Object.fromEntries([...kept, ...given]),
  });
}
