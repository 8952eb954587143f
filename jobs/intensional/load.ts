// SIGNAL programs and `.ilts` files as models.
import { extname } from 'node:path';
import { INSTANT, programSystems } from '../../checkers/intensional/encode.js';
import { expansionOf } from '../../checkers/intensional/expand.js';
import { Bdd } from '../../solvers/bdd/bdd.js';
import { Diagnostics, didYouMean, InputError, type Diagnostic } from '../../spec/diagnostics.js';
import { withHidden, type Program } from '../../spec/intensional/program.js';
import { readIlts } from '../../spec/intensional/read-ilts.js';
import { readSignal } from '../../spec/intensional/read-signal.js';
import { parseLabel } from '../../spec/lts/labels.js';
import type { Model, ModelLoader, ModelRequest } from '../check/model.js';
import { plainStory } from '../check/narrate.js';
import { commaSeparated } from '../options.js';
import type { JobContext } from '../job.js';

export interface LoadedProgram extends Pick<Model, 'assumptions' | 'narrate'> {
  readonly program: Program;
  readonly warnings: readonly Diagnostic[];
}

export const namesOf = ({ signals }: Program): string[] => signals.map(({ name }) => name).sort();

/** `--hide` names signals here, not gates. */
export function loadProgram(
  path: string,
  { top, hide = [], shared }: Partial<Pick<ModelRequest, 'top' | 'hide' | 'shared'>>,
  context: JobContext,
): LoadedProgram {
  const diagnostics = new Diagnostics(context.read(path));
  const whole = (extname(path).toLowerCase() === '.ilts' ? readIlts : readSignal)(diagnostics, top);
  const [hidden, known] = [commaSeparated(hide), namesOf(whole)];
  for (const name of hidden) {
    if (known.includes(name)) shared?.add(`--hide ${name}`);
    else if (!shared)
      throw InputError.of(`--hide: ${whole.name} has no visible signal '${name}'`, didYouMean(name, known));
  }
  const program = withHidden(whole, hidden);
  const names = namesOf(program);
  return {
    program,
    warnings: diagnostics.all,
    assumptions: [labelKey(names)],
    narrate: (trace) => storyOf(trace, names, program),
  };
}

export function labelKey(names: readonly string[]): string {
  return `An instant's label reads: ${INSTANT}${names.map((name) => ` !${name}`).join('')}.`;
}

/** The signals that are present in a label, which has those of `names`. */
export function instantOf(label: string, names: readonly string[]): Record<string, boolean> {
  return Object.fromEntries(
    parseLabel(label).values.flatMap((value, i) => (typeof value === 'boolean' ? [[names[i], value]] : [])),
  );
}

/** Such as `push=true → ack=false`: the inputs that are present, and then the other signals. */
export function describeInstant(
  instant: Readonly<Record<string, boolean>>,
  { inputs }: Pick<Program, 'inputs'>,
): string {
  const words = (areInputs: boolean): string =>
    Object.entries(instant)
      .flatMap(([name, value]) => ((inputs?.includes(name) ?? true) === areInputs ? `${name}=${value}` : []))
      .join(' ');
  return [words(true) || (words(false) ? '(no input)' : '(silence)'), words(false)]
    .filter(Boolean)
    .join(' → ');
}

export function storyOf(
  trace: Parameters<typeof plainStory>[0],
  names: readonly string[],
  program: Program,
): ReturnType<typeof plainStory> {
  const story = plainStory(trace, program.name);
  const events = story.events.map((event) => ({
    ...event,
    text: describeInstant(instantOf(event.label, names), program),
  }));
  return { ...story, events };
}

/** With each event as a label of its own. */
export const loadExpansion: ModelLoader = (path, request, context, limits) => {
  const { program, ...described } = loadProgram(path, request, context);
  const space = (dropIdle: boolean): Model['space'] =>
    expansionOf(programSystems(new Bdd({ limits }), [program], dropIdle)[0]);
  return { ...described, signals: namesOf(program), space: space(false), deadlockSpace: () => space(true) };
};
