import type { VNode } from 'preact';
import {
  flagName,
  hasExtension,
  inputsFor,
  namesFolder,
  namesInput,
  type InputSchema,
  type JobSchema,
  type OptionSchema,
} from '../../jobs/schema.js';
import { runCommand } from '../commands.js';
import { changeForm, form, job } from '../state/forms.js';
import { optionsOpen } from '../state/layout.js';
import { sourceInfo, subjectId, workspace } from '../state/sources.js';
import { IconButton } from './controls.js';

/** A job's folder of files is always made. A single file, which may be as costly as a VCD, is made on request. */
function fieldsOf({ options }: JobSchema): [string, OptionSchema][] {
  return Object.entries(options)
    .filter(([, option]) => !namesFolder(option) && !option.commandLineOnly)
    .map(([key, option]) => [
      key,
      option.kind === 'path' ? { kind: 'flag', default: false, help: 'make this file, for Export' } : option,
    ]);
}

interface FieldProps {
  readonly name: string;
  readonly option: OptionSchema;
  /** For a field that names a file: the extensions to suggest, or none for all. */
  readonly extensions?: readonly string[];
  readonly value?: string | boolean;
  readonly onChange: (value: string | boolean) => void;
}

/** Suggests the open sources. The button finds any other file, which in a project is then added to it. */
function FileControl({ name, option, extensions, value, onChange }: FieldProps): VNode {
  const inProject = sourceInfo(subjectId.value)?.home === 'project';
  const fitting = workspace.value.sources.filter(
    ({ id, home }) =>
      (home === 'project') === inProject && (!extensions?.length || hasExtension(id, extensions)),
  );
  const browse = async (): Promise<void> => {
    const subject = subjectId.value!;
    const id = await weft.pickBeside(subject);
    if (id !== undefined && subjectId.value === subject) onChange(id);
  };
  return (
    <span class="file-field">
      <input
        type="text"
        aria-label={name}
        list={`files${name}`}
        value={String(value ?? '')}
        placeholder={option.placeholder}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      <datalist id={`files${name}`}>
        {fitting.map(({ id }) => (
          <option value={id} />
        ))}
      </datalist>
      <IconButton icon="search" name={`Browse for ${name}`} onClick={browse} />
    </span>
  );
}

function Control(props: FieldProps): VNode {
  const { name, option, extensions, value, onChange } = props;
  if (extensions) return <FileControl {...props} />;
  if (option.kind === 'flag') {
    // Ticked means that the flag is given, and `--no-…` turns its option off.
    const checked = typeof value === 'boolean' && value !== option.default;
    return (
      <input
        type="checkbox"
        aria-label={name}
        checked={checked}
        onChange={(event) => onChange(event.currentTarget.checked !== option.default)}
      />
    );
  }
  if (option.kind === 'choice') {
    const choose = (choice: string): void => onChange(choice === option.default ? '' : choice);
    return (
      <select
        aria-label={name}
        value={String(value || option.default)}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        {option.choices.map((choice) => (
          <option value={choice}>{choice}</option>
        ))}
      </select>
    );
  }
  const placeholder = String(
    (option.kind === 'list' ? undefined : option.default) ?? option.placeholder ?? '',
  );
  return (
    <input
      type="text"
      aria-label={name}
      value={String(value ?? '')}
      placeholder={placeholder}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

function Field(props: FieldProps): VNode {
  const { name, option } = props;
  return (
    <label title={option.kind === 'list' ? `${option.help}; put spaces between several` : option.help}>
      <code>{name}</code>
      <Control {...props} />
      <small>{option.help}</small>
    </label>
  );
}

function InputField({ name, help, rest, extensions = [] }: InputSchema): VNode {
  return (
    <Field
      name={name}
      option={{ kind: rest ? 'list' : 'text', help }}
      extensions={rest ? undefined : extensions}
      value={form.value.inputs[name]}
      onChange={(value) => changeForm({ inputs: { ...form.value.inputs, [name]: String(value) } })}
    />
  );
}

export function OptionForm(): VNode | undefined {
  if (!job.value || !optionsOpen.value) return undefined;
  const onKeyDown = ({ key, target }: KeyboardEvent): void => {
    if (key === 'Enter' && target instanceof HTMLInputElement) void runCommand('run');
    if (key === 'Escape') void runCommand('options');
  };
  return (
    <section class="options" aria-label="Options" onKeyDown={onKeyDown}>
      {inputsFor(job.value, subjectId.value!)
        .slice(1)
        .map((input) => (
          <InputField key={input.name} {...input} />
        ))}
      {fieldsOf(job.value).map(([key, option]) => (
        <Field
          key={key}
          name={flagName(key, option)}
          option={option}
          extensions={namesInput(option) ? (option.placeholder!.match(/\.[\w.]+/g) ?? []) : undefined}
          value={form.value.options[key]}
          onChange={(value) => changeForm({ options: { ...form.value.options, [key]: value } })}
        />
      ))}
    </section>
  );
}
