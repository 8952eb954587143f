import type { VNode } from 'preact';
import { Editor } from './editor.js';
import { languageOf } from './languages.js';
import { resultOf, type Run } from './run.js';
import { useTabs } from './tabs.js';
import { viewOf, type Listing } from './views.js';

function listingsOf(run?: Run): Listing[] {
  const result = resultOf(run);
  const own = run?.view === undefined ? [] : viewOf(run.command)?.listings?.(run.view, result?.files ?? []);
  return [...(own ?? []), { title: 'Output', extension: '.txt', text: result?.text }].filter(
    ({ text }) => text,
  );
}

/** The texts that a job made, read-only. */
export function Listings({ run }: { readonly run?: Run }): VNode {
  const { current, bar } = useTabs(listingsOf(run));
  return (
    <section class="pane" aria-label="Generated text">
      <header class="pane-title">{current ? bar : 'Output'}</header>
      {current ? (
        <Editor
          key={current.text}
          name={current.title}
          initialText={current.text!}
          language={languageOf(current.extension)}
        />
      ) : (
        <p class="empty">Verilog and other generated text appear here.</p>
      )}
    </section>
  );
}
