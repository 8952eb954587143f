// A system for the checkers: its specification, with traces that lead back to the cores' own files.
import type { Place, Story } from '../../figures/check/view.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { specificationOf, type SystemSpecification } from '../../synth/system/specification.js';
import type { ModelLoader } from '../check/model.js';
import { placeOf } from '../check/narrate.js';
import { processModel } from '../check/process-model.js';
import { withinStack } from '../circuit/load.js';
import { loadSystemFile } from './load.js';

export const loadSystemModel: ModelLoader = async (path, request, context, limits) => {
  const { plan, settings, warnings, caveats } = await loadSystemFile(
    [path, ...(request.overrides ?? [])],
    {},
    context,
  );
  const { system, origins } = withinStack(new Diagnostics(settings.at().source), () => specificationOf(plan));
  const { narrate, assumptions = [], ...model } = processModel(system, request, limits);
  return {
    ...model,
    narrate: (trace, isDeadlock) => inOwnFiles(narrate!(trace, isDeadlock), origins),
    warnings,
    assumptions: [...assumptions, ...caveats],
  };
};

function inOwnFiles(story: Story, origins: SystemSpecification['origins']): Story {
  const moved = <Part extends { readonly place?: Place }>(part: Part): Part => {
    const origin = part.place && origins.get(part.place.start);
    return { ...part, place: origin && { ...placeOf(origin, origin.source), file: origin.source.path } };
  };
  return {
    ...story,
    events: story.events.map((event) => ({ ...event, parts: event.parts.map(moved) })),
    waiting: story.waiting?.map(moved),
  };
}
