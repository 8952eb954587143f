import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { jobsForFile, type JobSchema } from '../jobs/schema.js';
import type { DocumentState } from '../main/bridge.js';
import { mergeDiagnostics, useDiagnostics } from './diagnostics.js';
import { Editor, type Place } from './editor.js';
import { useWindowEvent } from './events.js';
import { Figures } from './figures.js';
import { languageOf } from './languages.js';
import { Listings } from './listings.js';
import { EMPTY_FORM, OptionForm, requestOf, type Form } from './option-form.js';
import { Problems } from './problems.js';
import { resultOf, useRun } from './run.js';
import { Split } from './split.js';
import { StatusBar } from './status-bar.js';
import { Toolbar } from './toolbar.js';

interface Props {
  readonly document: DocumentState;
  readonly examples: readonly string[];
}

/** The source above the generated text on the left, and the figures on the right. */
export function Workspace({ document, examples }: Props): VNode {
  const [text, setText] = useState(document.text);
  const [command, setCommand] = useState<string>();
  const [form, setForm] = useState<Form>(EMPTY_FORM);
  const [optionsOpen, setOptionsOpen] = useState(false);
  const [place, setPlace] = useState<Place>();
  const { run, start } = useRun();

  const jobs = jobsForFile(JOB_SCHEMAS, document.name);
  const job: JobSchema | undefined = jobs.find((each) => each.command === command) ?? jobs[0];
  const language = languageOf(document.name);
  const checker = JOB_SCHEMAS.find((each) => each.command === language?.checkWith);
  const live = useDiagnostics(checker && requestOf(checker, form), text);
  const stale = run !== undefined && run.text !== text;
  const fromRun = stale ? undefined : resultOf(run)?.diagnostics;
  const diagnostics = useMemo(() => mergeDiagnostics(live.diagnostics, fromRun), [live, fromRun]);

  const onRun = (): void => job && start(requestOf(job, form), text);
  useWindowEvent('menu', ({ item }) => (item === 'run' ? onRun() : void weft.cancel()));

  const source = (
    <section class="pane" aria-label="Source">
      <header class="pane-title" title={document.path}>
        {document.name}
        {text !== document.savedText && <span class="badge">unsaved</span>}
      </header>
      <Editor
        name="Source text"
        initialText={document.text}
        language={language}
        diagnostics={
          live.text === text || fromRun
            ? diagnostics.filter(({ location }) => location?.file === document.path)
            : undefined
        }
        place={place}
        onChange={(changed) => {
          setText(changed);
          void weft.edit(document.id, changed);
        }}
      />
      <Problems
        diagnostics={diagnostics}
        checked={live.text !== undefined}
        path={document.path}
        onPick={setPlace}
      />
    </section>
  );
  return (
    <>
      <Toolbar
        examples={examples}
        jobs={jobs}
        job={job}
        run={run}
        optionsOpen={optionsOpen}
        onJob={(picked) => {
          setCommand(picked);
          setOptionsOpen(true);
        }}
        onOptions={() => setOptionsOpen(!optionsOpen)}
        onRun={onRun}
      />
      {job && optionsOpen && <OptionForm job={job} form={form} onChange={setForm} onSubmit={onRun} />}
      <main>
        <Split direction="row" initial={0.47}>
          <Split direction="column" initial={0.56}>
            {source}
            <Listings run={run} />
          </Split>
          <Figures job={job} run={run} stale={stale} onLine={(line) => setPlace({ line, column: 1 })} />
        </Split>
      </main>
      <StatusBar run={run} />
    </>
  );
}
