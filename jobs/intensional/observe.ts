// The method of `weft check` for `--observer`.
import { programSystems } from '../../checkers/intensional/encode.js';
import { Observed } from '../../checkers/intensional/observer.js';
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import type { Finding, Method } from '../check/examination.js';
import { kindOf } from '../check/models.js';
import { findingOf, progressProperties, refuseForSymbolic } from '../check/symbolic.js';
import { diagramsFor, programModel } from '../check/symbolic-model.js';
import { labelKey, loadProgram, namesOf, storyOf } from './load.js';

export const observe: Method = (path, options, context, limits) => {
  refuseForSymbolic(options, '--observer');
  for (const file of [path, options.observer!])
    if (kindOf(file) !== 'program')
      throw InputError.of(`--observer is for SIGNAL programs and .ilts files, which ${file} is not`);
  kindOf(path, options);
  const [watched, watching] = [
    loadProgram(path, options, context),
    loadProgram(options.observer!, {}, context),
  ];
  const [program, observer] = [watched.program, watching.program];
  const shared = namesOf(program);
  const unknown = observer.inputs?.find((name) => !shared.includes(name));
  if (unknown !== undefined)
    throw InputError.of(
      `the observer reads '${unknown}', which is no visible signal of ${program.name}`,
      didYouMean(unknown, shared),
    );
  const own = observer.signals.map(({ name }) => name).filter((name) => !shared.includes(name));
  if (own.length === 0)
    throw InputError.of(
      `the observer ${observer.name} has no signal of its own`,
      'give it an output that is true when something is wrong',
    );
  const missing = options.property.find((name) => !own.includes(name));
  if (missing !== undefined)
    throw InputError.of(`--property: the observer has no alarm '${missing}'`, didYouMean(missing, own));

  const newBdd = diagramsFor(options, limits);
  const names = [...shared, ...own].sort();
  /** Without an alarm, it looks for an instant that the observer cannot follow. */
  const decide = (alarm?: string): Finding => {
    const [first, second] = programSystems(newBdd(), [program, observer]);
    const alarms = first.signals.filter(({ name }) => own.includes(name));
    const observed = new Observed(first, second, alarms);
    const { transitions, visited } =
      alarm === undefined
        ? observed.blocking()
        : observed.raising(alarms.find(({ name }) => name === alarm)!);
    const trace = transitions && { labels: transitions.map(first.equations.labelOf), states: [] };
    return findingOf(observed.joint, { path: trace, visited, isShortest: true }, (found) =>
      storyOf(found, names, program),
    );
  };
  return {
    properties: [
      ...(options.deadlock || options.livelock
        ? progressProperties(programModel(watched, newBdd), program.name, options)
        : []),
      ...(options.property.length > 0 ? options.property : own).map((name) => ({
        name: `never ${name}`,
        decide: () => decide(name),
      })),
      { name: 'the observer follows every instant', decide: () => decide() },
    ],
    assumptions: [labelKey(names)],
    diagnostics: () => [...watched.warnings, ...watching.warnings],
  };
};
