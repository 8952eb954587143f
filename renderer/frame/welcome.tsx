import type { VNode } from 'preact';
import { keyOf, runCommand } from '../commands.js';
import { openExample, TOUR } from '../examples.js';
import { activate, baseName, installed, tabs, workspace } from '../state/sources.js';
import { Logo } from './toolbar.js';

export function Welcome(): VNode {
  const { examples } = installed.value;
  const { project, recent } = workspace.value;
  const tour = TOUR.filter(({ file }) => examples.includes(file));
  // A table is there for the network that names it.
  const others = examples.filter((name) => !name.endsWith('.csv') && !tour.some(({ file }) => file === name));
  return (
    <section class="pane welcome" aria-label="Welcome">
      <div>
        <h1>
          <Logo /> Weft
        </h1>
        <p class="hint">A workbench for chips and networks-on-chip: simulate it, prove it, build it.</p>
        <p class="actions">
          <button onClick={() => runCommand('newFile')}>New file…</button>
          {project ? (
            <button onClick={() => runCommand('addFiles')}>Add files to {project.name}…</button>
          ) : (
            <button onClick={() => runCommand('newProject')}>New project…</button>
          )}
          <button onClick={() => runCommand('open')}>Open a project or file…</button>
          {tabs.value.length > 0 && (
            <button onClick={() => activate(tabs.value.at(-1))}>Back to the editor</button>
          )}
          <span class="hint">
            <kbd>{keyOf('palette')}</kbd> finds any command.
          </span>
        </p>
        <h2>See it in one click</h2>
        <div class="cards">
          {tour.map((example) => (
            <button onClick={() => openExample(example)}>
              <strong>{example.title}</strong>
              <span>{example.sight}</span>
              <code>{example.file}</code>
            </button>
          ))}
        </div>
        {others.length > 0 && <h2>More examples</h2>}
        <p class="links">
          {others.map((file) => (
            <button class="link" onClick={() => openExample({ file })}>
              {file}
            </button>
          ))}
        </p>
        {recent.length > 0 && <h2>Recent</h2>}
        <ul class="recent">
          {recent.map((path) => (
            <li>
              <button class="link" onClick={() => weft.openRecent(path)}>
                {baseName(path)}
              </button>
              <span class="hint">{path}</span>
            </li>
          ))}
        </ul>
      </div>
    </section>
  );
}
