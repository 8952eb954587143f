// The small parts that several panes use.
import type { ComponentChildren, RefObject, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

const ICONS = {
  add: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  close: 'M4 4l8 8M12 4l-8 8',
  copy: 'M6 6h7v7H6zM3 10V3h7',
  import: 'M8 2v8M5 7l3 3 3-3M3 11v2h10v-2',
  play: 'M5 3l8 5-8 5z',
  pause: 'M5 3v10M11 3v10',
  back: 'M10 3L5 8l5 5',
  next: 'M6 3l5 5-5 5',
  first: 'M12 3L7 8l5 5M4 3v10',
  last: 'M4 3l5 5-5 5M12 3v10',
  maximise: 'M9 3h4v4M13 3L9 7M7 13H3V9M3 13l4-4',
  restore: 'M13 7H9V3M9 7l4-4M3 9h4v4M7 9l-4 4',
  compare: 'M2 3h5v10H2zM9 3h5v10H9z',
  search: 'M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.5 10.5L14 14',
} as const;

interface IconButtonProps {
  readonly icon: keyof typeof ICONS;
  readonly name: string;
  readonly disabled?: boolean;
  /** Inside an item of a list, it is reached by the item's keys instead of by Tab. */
  readonly inItem?: boolean;
  readonly onClick: () => unknown;
}

export function IconButton({ icon, name, disabled, inItem, onClick }: IconButtonProps): VNode {
  const press = (event: MouseEvent): void => {
    event.stopPropagation();
    onClick();
  };
  return (
    <button
      type="button"
      class="icon"
      aria-label={name}
      title={name}
      disabled={disabled}
      tabIndex={inItem ? -1 : 0}
      onClick={press}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}

/** The item that an arrow key, Home or End leads to from the one that has the focus. */
export function itemAfterKey<Item extends Element>(items: readonly Item[], key: string): Item | undefined {
  const at = items.findLastIndex((item) => item.contains(document.activeElement));
  const places: Readonly<Record<string, number>> = {
    ArrowDown: at + 1,
    ArrowRight: at + 1,
    ArrowUp: at - 1,
    ArrowLeft: at - 1,
    Home: 0,
    End: items.length - 1,
  };
  return key in places ? items[Math.max(0, Math.min(items.length - 1, places[key]))] : undefined;
}

/** The keys of a list: arrows move among its items, Enter picks one, and Delete presses its last button. */
export function handleListKeys(event: KeyboardEvent): void {
  const focused = event.target as HTMLElement;
  const list = event.currentTarget as HTMLElement;
  const next = itemAfterKey(
    [...list.querySelectorAll<HTMLElement>('[role=tab], [role=treeitem], [role=option]')],
    event.key,
  );
  if (next) next.focus();
  if (next?.role === 'tab') next.click();
  else if ((event.key === 'Enter' || event.key === ' ') && focused.tagName !== 'BUTTON') focused.click();
  else if (event.key === 'Delete') [...focused.querySelectorAll('button')].at(-1)?.click();
  else if (!next) return;
  event.preventDefault();
}

interface TabsProps {
  readonly name: string;
  readonly titles: readonly string[];
  readonly current?: string;
  readonly onPick: (title: string) => void;
  readonly children?: ComponentChildren;
}

export function TabBar({ name, titles, current, onPick, children }: TabsProps): VNode {
  return (
    <header class="tab-bar">
      <div role="tablist" aria-label={name} onKeyDown={handleListKeys}>
        {titles.map((title) => (
          <button
            key={title}
            role="tab"
            aria-selected={title === current}
            tabIndex={title === current ? 0 : -1}
            onClick={() => onPick(title)}
          >
            {title}
          </button>
        ))}
      </div>
      {children}
    </header>
  );
}

/** An element's width. It follows a change once that has stopped for `pause` milliseconds. */
export function useWidth(element: RefObject<HTMLElement | null>, pause = 0): number | undefined {
  const [width, setWidth] = useState<number>();
  useLayoutEffect(() => {
    const measure = (): void => setWidth((before) => element.current?.clientWidth || before);
    let timer: number | undefined;
    const observer = new ResizeObserver(() => {
      clearTimeout(timer);
      timer = window.setTimeout(measure, pause);
    });
    observer.observe(element.current!);
    measure();
    return () => {
      observer.disconnect();
      clearTimeout(timer);
    };
  }, []);
  return width;
}
