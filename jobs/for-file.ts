// Which jobs start from which file.
import { networkFormat } from '../spec/boolean/formats.js';
import { tableKind } from '../spec/table/kind.js';
import { inWords } from '../spec/words.js';
import { hasExtension, type JobSchema } from './schema.js';

/** Files whose names leave their kind open. */
export const SHARED_EXTENSIONS = ['.net', '.xml', '.csv', '.tsv'];

/** Last words that ask for the same thing of different files. */
const SYNONYMS = [
  ['synth', 'rtl'],
  ['prove', 'verify', 'check', 'params'],
  ['compare', 'equiv'],
  ['export', 'convert'],
];

const MOST_SUGGESTED = 4;

/** The jobs whose first input is a file of this name and text. The first is the one that Run starts. */
export function jobsForFile(schemas: readonly JobSchema[], fileName: string, text = ''): JobSchema[] {
  const taking = (name: string): JobSchema[] =>
    schemas.filter(({ inputs: [first] }) => hasExtension(name, first?.extensions ?? []));
  const isBoolean = ({ command }: JobSchema): boolean => command.startsWith('bool ');
  const rank = (job: JobSchema): number => (job.command === 'bool attractors' ? 0 : isBoolean(job) ? 1 : 2);
  const booleanFirst = (name: string): JobSchema[] => taking(name).sort((a, b) => rank(a) - rank(b));
  if (networkFormat(fileName, () => text)) return booleanFirst('.bnet');
  if (hasExtension(fileName, ['.csv']) && tableKind(text) === 'trace') return booleanFirst(fileName);
  const isPetriNet = hasExtension(fileName, ['.net']) && text.trim() !== '';
  return taking(fileName).filter((job) => !(isPetriNet && isBoolean(job)));
}

/** If the file is for other jobs than this one: which to try. `read` is called only if the name leaves doubt. */
export function betterJobs(
  schemas: readonly JobSchema[],
  { command, inputs: [first] }: JobSchema,
  path: string,
  read: () => string,
): string | undefined {
  const own = first?.extensions;
  if (!own || command === 'lint' || hasExtension(path, [...own, ...(first.alsoReads ?? [])]))
    return undefined;
  if (hasExtension(path, ['.mcl', '.ctrl'])) return "for formulas, try 'weft check MODEL --formula FILE'";
  // More jobs read these than the window offers them to.
  if (hasExtension(path, ['.xml']) || (own.includes('.csv') && hasExtension(path, ['.tsv'])))
    return undefined;
  const jobs = jobsForFile(schemas, path, hasExtension(path, SHARED_EXTENSIONS) ? read() : '');
  const verbOf = (words: string): string => words.split(' ').at(-1)!;
  const verbs = SYNONYMS.find((group) => group.includes(verbOf(command))) ?? [verbOf(command)];
  const alike = jobs.filter((job) => verbs.includes(verbOf(job.command)));
  const named = (alike.length > 0 ? alike : jobs)
    .slice(0, MOST_SUGGESTED)
    .map((job) => `'weft ${job.command}'`);
  return named.length > 0 ? `for this kind of file, try ${inWords(named, 'or')}` : undefined;
}
