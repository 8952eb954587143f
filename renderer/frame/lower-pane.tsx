// Under the source: the texts that a job made, and the stepper.
import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { ListingView } from '../editor/listing.js';
import { StepperPanel } from '../panels/stepper.js';
import { listingTab } from '../state/layout.js';
import { drawn } from '../state/runs.js';
import { activeId } from '../state/sources.js';
import { STEP_TAB, walk } from '../state/stepper.js';
import { viewOf, type Listing } from '../views.js';
import { TabBar } from './controls.js';

const listings = computed((): Listing[] => {
  const { run, view, result } = drawn.value ?? {};
  const { listings: make, printsFirst } = (view !== undefined && viewOf(run!.call.command)) || {};
  const own = make?.(view, result?.files ?? []) ?? [];
  const printed = { title: 'Output', extension: '.txt', text: result?.text };
  return (printsFirst ? [printed, ...own] : [...own, printed]).filter(({ text }) => text);
});

export const lowerTitles = computed(() => [
  ...listings.value.map(({ title }) => title),
  ...(walk.value && walk.value.source === activeId.value ? [STEP_TAB] : []),
]);

export function LowerPane(): VNode {
  const titles = lowerTitles.value;
  const current = titles.find((title) => title === listingTab.value) ?? titles.at(0);
  const listing = listings.value.find(({ title }) => title === current);
  return (
    <section class="pane" aria-label="Generated text">
      <TabBar
        name="Generated text"
        titles={titles}
        current={current}
        onPick={(title) => (listingTab.value = title)}
      />
      {listing ? <ListingView {...listing} /> : current && <StepperPanel />}
    </section>
  );
}
