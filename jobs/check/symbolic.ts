// The method of `weft check` that works on sets of states.
import { basename } from 'node:path';
import { findDeadlock, findLivelock, type Progress } from '../../checkers/symbolic/progress.js';
import type { SymbolicSystem } from '../../checkers/symbolic/system.js';
import type { Story } from '../../figures/check/view.js';
import { countOf } from '../../solvers/bdd/inspect.js';
import { InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { Path } from '../../spec/lts/state-space.js';
import type { CheckOptions, Examination, Finding, Method } from './examination.js';
import { countValue } from './limits.js';
import { plainStory } from './narrate.js';
import { loadSymbolicModel, type SymbolicModel } from './symbolic-model.js';
import { dumpFiles, recordRun } from './trace-recorder.js';
import { traceShape } from './wording.js';

export const examineSymbolically: Method = async (path, options, context, limits) => {
  refuseForSymbolic(options, '--symbolic');
  if (options.property.length > 0)
    throw InputError.of('--property means nothing without --formula or --observer');
  const model = await loadSymbolicModel(path, options, context, limits);
  return {
    properties: progressProperties(model, basename(path), options),
    assumptions: model.assumptions ?? [],
    diagnostics: () => model.warnings ?? [],
  };
};

export function refuseForSymbolic(options: Partial<CheckOptions>, flag: string): void {
  const other = (['formula', 'confluence', 'compositional'] as const).find((name) => options[name]);
  if (other) throw InputError.of(`${flag} and --${other} cannot be combined`, 'choose one');
}

export function progressProperties(
  model: SymbolicModel,
  title: string,
  { deadlock, livelock }: CheckOptions,
): Examination['properties'] {
  const property = (
    name: string,
    find: (system: SymbolicSystem) => Progress,
  ): Examination['properties'][0] => ({
    name,
    decide() {
      const system = model.system({ dropIdle: true });
      const tell = (path: Path): Story =>
        model.narrate?.(path, find === findDeadlock) ?? plainStory(path, title);
      const progress = find(system);
      const finding = findingOf(system, progress, tell);
      const run = progress.path?.run;
      const recording = run && recordRun(model.circuit!.harness, run, find === findDeadlock);
      return {
        ...finding,
        shown: { ...finding.shown, waveform: recording?.waveform },
        files: dumpFiles(recording),
      };
    },
  });
  return [
    ...(deadlock || !livelock ? [property('no deadlock', findDeadlock)] : []),
    ...(livelock ? [property('no livelock', findLivelock)] : []),
  ];
}

export function findingOf(
  { bdd, bits }: SymbolicSystem,
  { path, visited, isShortest }: Progress,
  tell: (path: Path) => Story,
): Finding {
  const [states, nodes] = [countValue(countOf(bdd, visited, bits)), bdd.peak];
  const { labels: trace = [], loop } = path ?? {};
  const size = `Visited ${count(states, 'state')} as sets, with ${count(nodes, 'BDD node')}.`;
  const shape = traceShape(trace.length, loop);
  const found =
    trace.length === 0
      ? 'That is so from the start'
      : `A ${isShortest ? 'shortest trace' : 'counterexample'} has ${shape}`;
  return {
    outcome: { verdict: path ? 'fails' : 'holds', states, nodes, trace, loop },
    shown: { detail: path ? `${found}. ${size}` : size, story: path && tell(path) },
  };
}
