import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

interface Tab {
  readonly title: string;
}

/** The chosen tab is kept by its title, so it stays chosen from one run to the next. */
export function useTabs<Item extends Tab>(items: readonly Item[]): { current?: Item; bar: VNode } {
  const [title, setTitle] = useState<string>();
  const current = items.find((item) => item.title === title) ?? items.at(0);
  const step = (event: KeyboardEvent): void => {
    const tab = event.target as HTMLElement;
    const next = { ArrowLeft: tab.previousElementSibling, ArrowRight: tab.nextElementSibling }[event.key];
    if (!(next instanceof HTMLElement)) return;
    next.focus();
    next.click();
  };
  const bar = (
    <div role="tablist" onKeyDown={step}>
      {items.map((item) => (
        <button
          key={item.title}
          role="tab"
          aria-selected={item === current}
          tabIndex={item === current ? 0 : -1}
          onClick={() => setTitle(item.title)}
        >
          {item.title}
        </button>
      ))}
    </div>
  );
  return { current, bar };
}
