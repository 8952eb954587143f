import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { LowerPane, lowerTitles } from './frame/lower-pane.js';
import { OptionForm } from './frame/option-form.js';
import { Picker } from './frame/picker.js';
import { ProjectTree } from './frame/project-tree.js';
import { RunList } from './frame/run-list.js';
import { SourcePane } from './frame/source-pane.js';
import { Split } from './frame/split.js';
import { StatusBar } from './frame/status-bar.js';
import { Toolbar } from './frame/toolbar.js';
import { Welcome } from './frame/welcome.js';
import { ResultPane } from './results/result-pane.js';
import { maximised, sidebarOpen } from './state/layout.js';
import { activeId } from './state/sources.js';

const hasLowerPane = computed(() => lowerTitles.value.length > 0);
const isWelcome = computed(() => activeId.value === undefined);

/** The project and the runs on the left, the source above the generated text, and the result on the right. */
export function App(): VNode {
  return (
    <>
      <Toolbar />
      {!isWelcome.value && <OptionForm />}
      <main>
        <Split name="Sidebar's width" direction="row" initial={0.15} only={!sidebarOpen.value && 'second'}>
          <Split name="Project tree's height" direction="column" initial={0.45}>
            <ProjectTree />
            <RunList />
          </Split>
          <div class="centre" data-welcome={isWelcome.value || undefined}>
            {isWelcome.value && <Welcome />}
            <Split name="Source's width" direction="row" initial={0.47} only={maximised.value && 'second'}>
              <Split
                name="Source's height"
                direction="column"
                initial={0.58}
                only={!hasLowerPane.value && 'first'}
              >
                <SourcePane />
                <LowerPane />
              </Split>
              <ResultPane />
            </Split>
          </div>
        </Split>
      </main>
      <StatusBar />
      <Picker />
    </>
  );
}
