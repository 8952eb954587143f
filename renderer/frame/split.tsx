import type { VNode } from 'preact';
import { shares } from '../state/layout.js';

interface Props {
  /** What a screen reader calls the divider. Its place is kept under this name. */
  readonly name: string;
  readonly direction: 'row' | 'column';
  /** The first pane's share of the room. */
  readonly initial: number;
  /** One pane may take all the room. The other stays as it is, out of sight. */
  readonly only?: 'first' | 'second' | false;
  readonly children: readonly [VNode, VNode];
}

const LEAST_SHARE = 0.1;
const KEY_STEPS: Readonly<Record<string, number>> = {
  ArrowLeft: -0.02,
  ArrowUp: -0.02,
  ArrowRight: 0.02,
  ArrowDown: 0.02,
};

/** Two panes, with a divider that the pointer or the arrow keys move. */
export function Split({ name, direction, initial, only, children: [first, second] }: Props): VNode {
  const share = shares.value[name] ?? initial;
  const move = (to: number): void => {
    shares.value = { ...shares.value, [name]: Math.min(1 - LEAST_SHARE, Math.max(LEAST_SHARE, to)) };
  };
  const drag = (event: PointerEvent): void => {
    const divider = event.currentTarget as HTMLElement;
    if (!divider.hasPointerCapture(event.pointerId)) return;
    const { x, y, width, height } = divider.parentElement!.getBoundingClientRect();
    move(direction === 'row' ? (event.clientX - x) / width : (event.clientY - y) / height);
  };
  return (
    <div class={`split ${direction}`} data-only={only || undefined} style={{ '--share': `${100 * share}%` }}>
      {first}
      <div
        role="separator"
        tabIndex={0}
        aria-label={name}
        aria-orientation={direction === 'row' ? 'vertical' : 'horizontal'}
        aria-valuenow={Math.round(100 * share)}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={drag}
        onDblClick={() => move(initial)}
        onKeyDown={(event) => event.key in KEY_STEPS && move(share + KEY_STEPS[event.key])}
      />
      {second}
    </div>
  );
}
