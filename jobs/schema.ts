// How a job declares itself. One schema yields the command's flags and help, the window's form and the
// reference page.
import { networkFormat } from '../spec/boolean/formats.js';

interface Described {
  readonly help: string;
  /** A one-letter flag. */
  readonly short?: string;
  /** What stands for the value in help, such as `DIR`. */
  readonly placeholder?: string;
  /** Makes the job write to disk as it goes, so the window does not offer it. */
  readonly commandLineOnly?: boolean;
}

export type OptionSchema = Described &
  Readonly<
    | { kind: 'flag'; default: boolean }
    | { kind: 'number'; default?: number; min: number; max: number; fractional?: boolean }
    | { kind: 'choice'; default: string; choices: readonly string[] }
    | { kind: 'text'; default?: string }
    /** Where results are written. The window asks for it only on export. */
    | { kind: 'path'; default?: string }
    /** Text that may be given several times. */
    | { kind: 'list' }
  >;

/** Options are keyed in camel case: `timeLimit` is the flag `--time-limit`. */
export type OptionSchemas = Readonly<Record<string, OptionSchema>>;

type Defaulted<Option, Value> = Option extends { default: unknown } ? Value : Value | undefined;
type OptionValue<Option> = Option extends { kind: 'flag' }
  ? boolean
  : Option extends { kind: 'number' }
    ? Defaulted<Option, number>
    : Option extends { kind: 'list' }
      ? readonly string[]
      : Option extends { choices: readonly (infer Choice)[] }
        ? Choice
        : Defaulted<Option, string>;

export type OptionValues<Options extends OptionSchemas> = {
  readonly [Key in keyof Options]: OptionValue<Options[Key]>;
};

export interface InputSchema {
  readonly name: string;
  readonly help: string;
  /** The file extensions that the window offers this job for. */
  readonly extensions?: readonly string[];
  /** Takes the rest of the arguments, if any. */
  readonly rest?: boolean;
}

export interface JobSchema {
  /** The words after `weft`. */
  readonly command: string;
  readonly summary: string;
  /** Arguments that work as they stand in Weft's own folder. Help shows them, and a test runs them. */
  readonly example?: string;
  /** The commands, without `weft`, that make the files which the example reads. */
  readonly beforeExample?: readonly string[];
  /** The page in `docs/` that explains the job, without its extension. */
  readonly manual?: string;
  readonly inputs: readonly InputSchema[];
  readonly options: OptionSchemas;
}

export const SEED_OPTION = {
  kind: 'number',
  default: 1,
  min: 0,
  max: 2 ** 32 - 1,
  help: 'the seed of every random choice',
} as const satisfies OptionSchema;

export const TIME_LIMIT_OPTION = {
  kind: 'number',
  min: 0,
  max: 2_000_000,
  fractional: true,
  placeholder: 'SECONDS',
  help: 'give up after this long',
} as const satisfies OptionSchema;

export const ITERATIONS_OPTION = {
  kind: 'number',
  min: 0,
  max: 1e15,
  help: 'the most steps of the search; by default a number that suits the problem',
} as const satisfies OptionSchema;

/** The flag that sets an option. One that is on by default is switched off with `--no-`. */
export function flagName(key: string, option: OptionSchema): string {
  const words = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return option.kind === 'flag' && option.default ? `--no-${words}` : `--${words}`;
}

/** A flag as help shows it, such as `-o, --output <DIR>`. */
export function flagUsage(key: string, option: OptionSchema): string {
  const flags = `${option.short ? `-${option.short}, ` : ''}${flagName(key, option)}`;
  if (option.kind === 'flag') return flags;
  return `${flags} <${option.kind === 'choice' ? option.choices.join('|') : (option.placeholder ?? 'N')}>`;
}

export function optionHelp(option: OptionSchema): string {
  if (option.kind === 'flag' || option.kind === 'list' || option.default === undefined) return option.help;
  return `${option.help} (default: ${option.default})`;
}

/** The commands of a job's example, in order, without `weft`. */
export function exampleCommands({ command, example, beforeExample = [] }: JobSchema): string[] {
  return [...beforeExample, `${command} ${example}`];
}

export function namesFolder(option: OptionSchema): boolean {
  return option.kind === 'path' && option.placeholder === 'DIR';
}

export function hasExtension(fileName: string, extensions: readonly string[]): boolean {
  return extensions.some((extension) => fileName.toLowerCase().endsWith(extension));
}

/** The jobs whose first input is a file of this name. Its text tells a Boolean network from others of its extension. */
export function jobsForFile(schemas: readonly JobSchema[], fileName: string, text = ''): JobSchema[] {
  const taking = (name: string): JobSchema[] =>
    schemas.filter(({ inputs: [first] }) => hasExtension(name, first?.extensions ?? []));
  const isBoolean = ({ command }: JobSchema): boolean => command.startsWith('bool ');
  // The first is the one that Run starts.
  const rank = (job: JobSchema): number => (job.command === 'bool attractors' ? 0 : isBoolean(job) ? 1 : 2);
  if (networkFormat(fileName, () => text)) return taking('.bnet').sort((a, b) => rank(a) - rank(b));
  const isPetriNet = hasExtension(fileName, ['.net']) && text.trim() !== '';
  return taking(fileName).filter((job) => !(isPetriNet && isBoolean(job)));
}

/** A text option names a file that the job reads if its placeholder is like `FILE`, `NET` or `TABLE.json`. */
export function namesInput({ kind, placeholder = '' }: OptionSchema): boolean {
  return kind === 'text' && /^(FILE|NET$|MODEL$|[A-Z]+\.[a-z])/.test(placeholder);
}

/** A job with its arguments, as the window asks for it and a project saves it. */
export interface JobCall {
  readonly command: string;
  readonly inputs: readonly string[];
  /** An option that takes a path to write to is on, off or a bare file name: a call never says where to write. */
  readonly options: Readonly<Record<string, string | boolean | readonly string[]>>;
}
