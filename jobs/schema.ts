// How a job declares itself. One schema yields the command's flags and help, the window's form and the
// reference page.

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
    /**
     * Where results are written. The window asks for it only on export. If the files are the job's product, the
     * command says so when they are not asked for.
     */
    | { kind: 'path'; default?: string; isProduct?: boolean }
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
  /** Those that it reads too, if only to refuse them in its own words. */
  readonly alsoReads?: readonly string[];
  /** Takes the rest of the arguments, if any. */
  readonly rest?: boolean;
  /** Taken only if the first input has one of these extensions. */
  readonly onlyWith?: readonly string[];
}

export interface JobSchema {
  /** The words after `weft`. */
  readonly command: string;
  readonly summary: string;
  /** Arguments that work as they stand in Weft's own folder. Help shows them, and a test runs them. */
  readonly example: string;
  /** The commands, without `weft`, that make the files which the example reads. */
  readonly beforeExample?: readonly string[];
  /** The page in `docs/` that explains the job, without its extension. */
  readonly manual: string;
  /** Why the window does not offer the job. */
  readonly commandLineOnly?: string;
  /** Prints another program's messages, to which the command adds none. */
  readonly imitates?: boolean;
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

/** For a job that has a result to give at any time. */
export const SEARCH_TIME_OPTION = {
  ...TIME_LIMIT_OPTION,
  help: 'search for up to this long, and keep the best so far',
} as const satisfies OptionSchema;

/** For a job whose input file has a seed of its own. */
export const FILE_SEED_OPTION = {
  kind: 'number',
  min: SEED_OPTION.min,
  max: SEED_OPTION.max,
  help: `${SEED_OPTION.help}, instead of the file's`,
} as const satisfies OptionSchema;

export const FORCE_OPTION = {
  kind: 'flag',
  default: false,
  help: 'build the network even if it is not proved to work',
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

/** The inputs that a job takes when its first is this file. */
export function inputsFor({ inputs }: JobSchema, first: string): InputSchema[] {
  return inputs.filter(({ onlyWith }) => !onlyWith || hasExtension(first, onlyWith));
}

export function hasExtension(fileName: string, extensions: readonly string[]): boolean {
  return extensions.some((extension) => fileName.toLowerCase().endsWith(extension));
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
