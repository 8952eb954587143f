import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  readonly direction: 'row' | 'column';
  /** The first pane's share of the room. */
  readonly initial: number;
  readonly children: readonly [VNode, VNode];
}

const LEAST_SHARE = 0.15;
const KEY_STEPS: Readonly<Record<string, number>> = {
  ArrowLeft: -0.03,
  ArrowUp: -0.03,
  ArrowRight: 0.03,
  ArrowDown: 0.03,
};

/** Outlives the panes, so that opening another file keeps the layout. */
const shares = new Map<Props['direction'], number>();

/** Two panes, with a divider that the pointer or the arrow keys move. */
export function Split({ direction, initial, children: [first, second] }: Props): VNode {
  const [share, setShare] = useState(shares.get(direction) ?? initial);
  const move = (to: number): void => {
    shares.set(direction, Math.min(1 - LEAST_SHARE, Math.max(LEAST_SHARE, to)));
    setShare(shares.get(direction)!);
  };
  const drag = (event: PointerEvent): void => {
    const divider = event.currentTarget as HTMLElement;
    if (!divider.hasPointerCapture(event.pointerId)) return;
    const { x, y, width, height } = divider.parentElement!.getBoundingClientRect();
    move(direction === 'row' ? (event.clientX - x) / width : (event.clientY - y) / height);
  };
  return (
    <div class={`split ${direction}`} style={{ '--share': `${100 * share}%` }}>
      {first}
      <div
        role="separator"
        tabIndex={0}
        aria-label="Divider"
        aria-orientation={direction === 'row' ? 'vertical' : 'horizontal'}
        aria-valuenow={Math.round(100 * share)}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={drag}
        onKeyDown={(event) => move(share + (KEY_STEPS[event.key] ?? 0))}
      />
      {second}
    </div>
  );
}
