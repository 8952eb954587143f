// CTRL on a synchronous program: a state is an instant, and the propositions are its signals.
import { parseLabel } from '../../spec/lts/labels.js';
import { LabelTable } from '../../spec/lts/lts.js';
import type { Proposition } from '../../spec/lts/state-space.js';
import type { Model } from './model.js';

/** Each state also keeps the label that led to it, whose values are those of `signals`. An absent signal has none. */
export function withInstants(model: Model, signals: readonly string[]): Model {
  const { space } = model;
  // No instant has label 0, the internal one, so that marks the state before the first.
  const labels = new LabelTable();
  const initial = Uint32Array.of(0, ...space.initial());
  const target = initial.slice();
  const values: (readonly unknown[])[] = [];
  const propositions = signals.map((name, i): Proposition => ({
    name,
    width: 1,
    mayBeAbsent: true,
    read([label]) {
      const value = (values[label] ??= parseLabel(labels.labels[label]).values)[i];
      return typeof value === 'boolean' ? BigInt(value) : undefined;
    },
  }));
  return {
    ...model,
    choosesStart: true,
    assumptions: [
      'A step is an instant. A signal that is absent has no value in it.',
      ...(model.assumptions ?? []),
    ],
    space: {
      width: initial.length,
      propositions,
      initial: () => initial,
      successors: (state, visit) =>
        space.successors(state.subarray(1), (label, next) => {
          target[0] = labels.number(label);
          target.set(next, 1);
          visit(label, target);
        }),
    },
  };
}
