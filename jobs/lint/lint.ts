// `weft lint`: a file's extension picks the lint job or the reader that checks it.
import type { LintView } from '../../figures/lint.js';
import { networkFormat } from '../../spec/boolean/formats.js';
import { InputError } from '../../spec/diagnostics.js';
import { JOB_SCHEMAS } from '../catalogue.js';
import { JOBS } from '../code.js';
import type { Job } from '../job.js';
import { resolveOptions } from '../options.js';
import { hasExtension, type JobSchema } from '../schema.js';
import { READERS, SPECIFICATION, type LintOptions } from './readers.js';
import { lintResult, type LintSummary } from './result.js';
import type { LINT } from './schema.js';

export const lint: Job<typeof LINT, LintSummary, LintView> = async (inputs, options, context) => {
  const [path] = inputs;
  const isNetwork = networkFormat(path, () => context.read(path).text) !== undefined;
  const reader = isNetwork ? undefined : READERS.find(({ extensions }) => hasExtension(path, extensions));
  const job = reader ? undefined : lintJobFor(isNetwork ? '.bnet' : path);
  if (job) {
    const own = resolveOptions(job.options, givenOptions(path, options, Object.keys(job.options)));
    const { status, text, diagnostics } = await (await JOBS[job.command]())(inputs, own as never, context);
    return { status, summary: { diagnostics }, text, diagnostics, files: [] };
  }
  if (hasExtension(path, ['.yaml', '.yml']))
    throw InputError.of(
      `cannot tell what kind of file ${path} is`,
      'its name must end in .noc.yaml, .tdma.yaml or .system.yaml',
    );
  const { takes = [], read } = reader ?? SPECIFICATION;
  givenOptions(path, options, takes);
  return lintResult({ path, ...(await read(path, options, context)) });
};

function lintJobFor(path: string): JobSchema | undefined {
  return JOB_SCHEMAS.find(
    ({ command, inputs }) => command.endsWith(' lint') && hasExtension(path, inputs[0].extensions ?? []),
  );
}

/** Those that are not at their defaults. One that this kind of file has no use for is refused. */
function givenOptions(
  path: string,
  { top, param, control }: LintOptions,
  taken: readonly string[],
): Record<string, unknown> {
  const given = {
    ...(top !== undefined && { top }),
    ...(param.length > 0 && { param }),
    ...(control !== 'single' && { control }),
  };
  const idle = Object.keys(given).find((key) => !taken.includes(key));
  if (idle) throw InputError.of(`--${idle} means nothing for ${path}`);
  return given;
}
