import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { SourceEditor } from '../editor/source-editor.js';
import { activate, activeId, baseName, closeTab, sourceInfo, tabs } from '../state/sources.js';
import { handleListKeys, IconButton } from './controls.js';
import { Problems } from './problems.js';

function SourceTab({ id }: { readonly id: string }): VNode {
  const isActive = id === activeId.value;
  const tab = useRef<HTMLDivElement>(null);
  useEffect(
    () => void (isActive && tab.current!.scrollIntoView({ inline: 'nearest', block: 'nearest' })),
    [isActive],
  );
  const name = baseName(id);
  return (
    <div
      ref={tab}
      role="tab"
      aria-label={name}
      aria-selected={isActive}
      tabIndex={isActive ? 0 : -1}
      title={id}
      onClick={() => activate(id)}
      onAuxClick={(event) => event.button === 1 && closeTab(id)}
    >
      {name}
      {sourceInfo(id)?.edited && <span class="dot" title="Not saved" />}
      <IconButton inItem icon="close" name={`Close the tab ${name}`} onClick={() => closeTab(id)} />
    </div>
  );
}

function Conflict(): VNode | undefined {
  const source = sourceInfo(activeId.value);
  if (!source?.conflict) return undefined;
  return (
    <p class="banner" role="alert">
      <span>
        Another program has {source.conflict} {source.name}. Your text is still here.
      </span>
      {source.conflict === 'changed' && (
        <button onClick={() => weft.source('revert', source.id)}>Load Theirs</button>
      )}
      <button onClick={() => weft.source('save', source.id)}>Keep Mine…</button>
    </p>
  );
}

export function SourcePane(): VNode {
  return (
    <section class="pane" aria-label="Source">
      <header class="tab-bar files">
        <div role="tablist" aria-label="Open sources" onKeyDown={handleListKeys}>
          {tabs.value.map((id) => (
            <SourceTab key={id} id={id} />
          ))}
        </div>
      </header>
      <Conflict />
      {tabs.value.map((id) => (
        <SourceEditor key={id} id={id} />
      ))}
      <Problems />
    </section>
  );
}
