import type { VNode } from 'preact';
import { flagName, namesFolder, type JobSchema, type OptionSchema } from '../jobs/schema.js';
import type { RunRequest } from '../main/bridge.js';

/** What the user has entered. Jobs that have an option of the same name share its value. */
export interface Form {
  readonly rest: string;
  readonly options: Readonly<Record<string, string | boolean>>;
}

export const EMPTY_FORM: Form = { rest: '', options: {} };

/** Spaces part the items, except beside a comma or an equals sign: `a = 5, 7 b=2` is two. */
function items(text: string): string[] {
  return text.replace(/\s*([,=])\s*/g, '$1').match(/\S+/g) ?? [];
}

/** A job's folder of files is always made. A single file, which may be as costly as a VCD, is made on request. */
function fieldsOf(job: JobSchema): [string, OptionSchema][] {
  return Object.entries(job.options)
    .filter(([, option]) => !namesFolder(option) && !option.commandLineOnly)
    .map(([key, option]) => [
      key,
      option.kind === 'path' ? { kind: 'flag', default: false, help: 'make this file, for Export' } : option,
    ]);
}

/** The job checks the values, so a wrong one gets the same message as on the command line. */
export function requestOf(job: JobSchema, form: Form): RunRequest {
  const options = Object.entries(job.options).flatMap(
    ([key, option]): [string, RunRequest['options'][string]][] => {
      if (namesFolder(option)) return [[key, true]];
      const value = form.options[key] ?? '';
      if (typeof value === 'boolean') return [[key, value]];
      if (value.trim() === '') return [];
      return [[key, option.kind === 'list' ? items(value) : value.trim()]];
    },
  );
  const rest = job.inputs.at(-1)!.rest ? items(form.rest) : [];
  return { command: job.command, rest, options: Object.fromEntries(options) };
}

interface ControlProps {
  readonly name: string;
  readonly option: OptionSchema;
  readonly value?: string | boolean;
  readonly onChange: (value: string | boolean) => void;
}

function Control({ name, option, value, onChange }: ControlProps): VNode {
  if (option.kind === 'flag') {
    // Ticked means that the flag is given, and `--no-…` turns its option off.
    return (
      <input
        type="checkbox"
        aria-label={name}
        checked={(value ?? option.default) !== option.default}
        onChange={(event) => onChange(event.currentTarget.checked !== option.default)}
      />
    );
  }
  if (option.kind === 'choice') {
    return (
      <select
        aria-label={name}
        value={String(value ?? option.default)}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {option.choices.map((choice) => (
          <option value={choice}>{choice}</option>
        ))}
      </select>
    );
  }
  return (
    <input
      type="text"
      aria-label={name}
      value={String(value ?? '')}
      placeholder={String((option.kind === 'list' ? undefined : option.default) ?? option.placeholder ?? '')}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

function Field(props: ControlProps): VNode {
  const { name, option } = props;
  return (
    <label title={option.kind === 'list' ? `${option.help}; put spaces between several` : option.help}>
      <code>{name}</code>
      <Control {...props} />
      <small>{option.help}</small>
    </label>
  );
}

interface Props {
  readonly job: JobSchema;
  readonly form: Form;
  readonly onChange: (form: Form) => void;
  readonly onSubmit: () => void;
}

export function OptionForm({ job, form, onChange, onSubmit }: Props): VNode {
  const last = job.inputs.at(-1)!;
  return (
    <section
      class="options"
      aria-label="Options"
      onKeyDown={(event) => event.key === 'Enter' && event.target instanceof HTMLInputElement && onSubmit()}
    >
      {last.rest && (
        <Field
          name={last.name}
          option={{ kind: 'list', help: last.help }}
          value={form.rest}
          onChange={(rest) => onChange({ ...form, rest: String(rest) })}
        />
      )}
      {fieldsOf(job).map(([key, option]) => (
        <Field
          key={key}
          name={flagName(key, option)}
          option={option}
          value={form.options[key]}
          onChange={(value) => onChange({ ...form, options: { ...form.options, [key]: value } })}
        />
      ))}
    </section>
  );
}
