import type { VNode } from 'preact';
import { handleListKeys, IconButton } from '../frame/controls.js';
import { clearSelection, selection, selectKey } from '../state/selection.js';

/** What is selected, and why it is where it is. Each reason leads on to what it names. */
export function Reasons(): VNode | undefined {
  const { title, reasons = [], key: selected } = selection.value?.selection ?? {};
  if (!title) return undefined;
  return (
    <section class="reasons" aria-label="Selection">
      <header>
        <h2 aria-live="polite">{title}</h2>
        <IconButton icon="close" name="Clear the selection" onClick={clearSelection} />
      </header>
      <ol
        role="listbox"
        aria-label="Reasons"
        tabIndex={reasons.length > 0 ? 0 : -1}
        onKeyDown={handleListKeys}
      >
        {reasons.map(({ key, subject, when, because }) => (
          <li
            role="option"
            aria-selected={key === selected}
            tabIndex={-1}
            onClick={() => selectKey(key, 'reasons')}
          >
            <span class="place">{when}</span>
            <span>
              <code>{subject}</code> {because}.
            </span>
          </li>
        ))}
      </ol>
    </section>
  );
}
