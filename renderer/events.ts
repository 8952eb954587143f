import { useLayoutEffect, useRef } from 'preact/hooks';
import type { WindowEvent } from '../main/bridge.js';

/** Calls `handler` with each event of one kind from the main process. */
export function useWindowEvent<Kind extends WindowEvent['kind']>(
  kind: Kind,
  handler: (event: Extract<WindowEvent, { kind: Kind }>) => void,
): void {
  const latest = useRef(handler);
  latest.current = handler;
  useLayoutEffect(
    () =>
      weft.listen((event) => {
        if (event.kind === kind) latest.current(event as Extract<WindowEvent, { kind: Kind }>);
      }),
    [kind],
  );
}
