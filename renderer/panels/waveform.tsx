// A waveform with zoom, a cursor and radixes. Only the cycles in sight are drawn, so its length does not matter.
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { CircuitView, WaveformView } from '../../figures/circuit/view.js';
import { BRICK_CYCLE, loadWaveDrom, type WaveDrom } from '../../figures/circuit/bricks.js';
import { LANE_PITCH, lanesOf, RULER } from '../../figures/circuit/wave-lanes.js';
import { changeAt, RADIXES, valueText, type Radix } from '../../figures/circuit/wave-values.js';
import { drawWaveWindow, waveMargin } from '../../figures/circuit/wave-window.js';
import { count } from '../../spec/words.js';
import { IconButton, useWidth } from '../frame/controls.js';
import { markSelection } from '../results/drawing.js';
import { selection, selectKey } from '../state/selection.js';
import type { PanelProps } from '../views.js';
import { Stimuli } from './stimuli.js';

const MAX_SCALE = 4 * BRICK_CYCLE;
/** A run of up to this many cycles opens whole, if no signal changes too often to be read then. */
const [SHORT_RUN, FEW_CHANGES] = [400, 120];
const STATE_KEY = 'controller controller';

/** `first` may lie between cycles, so that small turns of a wheel add up. */
interface Sight {
  readonly first: number;
  readonly scale: number;
  readonly cursor: number;
}

/** The ways to move a sight over `cycles` cycles in `room` pixels. Each keeps it within the run. */
class Navigation {
  constructor(
    private readonly cycles: number,
    private readonly room: number,
  ) {}

  /** Where WaveDrom draws, a scale is a power of two times its own, so that its bricks stay sharp. */
  get fitting(): number {
    const scale = Math.min(BRICK_CYCLE, this.room / this.cycles);
    return scale >= BRICK_CYCLE / 2 && scale < BRICK_CYCLE ? BRICK_CYCLE / 2 : scale;
  }

  span({ scale }: Sight): number {
    return Math.max(1, Math.floor(this.room / scale + 1e-6));
  }

  clamped(sight: Sight): Sight {
    const first = Math.max(0, Math.min(sight.first, this.cycles - this.span(sight)));
    return { ...sight, first, cursor: Math.max(0, Math.min(sight.cursor, this.cycles - 1)) };
  }

  zoomed(sight: Sight, steps: number, about = sight.cursor): Sight {
    const level = Math.log2(sight.scale / BRICK_CYCLE);
    const wanted =
      BRICK_CYCLE * 2 ** ((steps > 0 ? Math.floor(level + 1e-9) : Math.ceil(level - 1e-9)) + steps);
    const scale = Math.max(this.fitting, Math.min(MAX_SCALE, wanted));
    const fixed = Math.max(sight.first, Math.min(about, sight.first + this.span(sight)));
    return this.clamped({ ...sight, scale, first: fixed - ((fixed - sight.first) * sight.scale) / scale });
  }

  withCursor(sight: Sight, cursor: number): Sight {
    const span = this.span(sight);
    const isInSight = cursor >= Math.round(sight.first) && cursor < Math.round(sight.first) + span;
    return this.clamped({ ...sight, cursor, first: isInSight ? sight.first : cursor - Math.floor(span / 2) });
  }
}

/** The nearest change of the selected signals, or of any if none is, before or after the cursor. */
function nearestChange({ signals }: WaveformView, cursor: number, direction: number): number {
  const chosen = signals.filter(({ key }) => key === selection.value?.selection.key);
  const candidates = (chosen.length > 0 ? chosen : signals).flatMap(
    (signal) =>
      signal.cycles[direction > 0 ? changeAt(signal, cursor) + 1 : changeAt(signal, cursor - 1)] ?? [],
  );
  return candidates.length === 0 ? cursor : direction > 0 ? Math.min(...candidates) : Math.max(...candidates);
}

/** The first cycle, from the one given on, in which the controller is in a selected state. */
function selectedCycle(
  { signals }: WaveformView,
  keys: ReadonlySet<string>,
  from: number,
): number | undefined {
  const state = signals.find(({ key }) => key === STATE_KEY);
  const codes = new Set(
    state?.fields[0]?.members?.flatMap((name, code) => (keys.has(`state ${name}`) ? [code] : [])),
  );
  if (!state || codes.size === 0) return undefined;
  const start = changeAt(state, from);
  const found = state.words.findIndex((code, change) => change >= start && codes.has(code));
  const change = found >= 0 ? found : state.words.findLastIndex((code) => codes.has(code));
  return change < 0 ? undefined : change === start ? from : state.cycles[change];
}

function Waves({
  waveform,
  wavedrom,
  opensAtEnd,
}: {
  readonly waveform: WaveformView;
  readonly wavedrom: WaveDrom;
  readonly opensAtEnd?: boolean;
}): VNode {
  const { cycles, signals } = waveform;
  const sheet = useRef<HTMLDivElement>(null);
  const width = useWidth(sheet) ?? 0;
  const [radix, setRadix] = useState<Radix>('type');
  const [radixes, setRadixes] = useState<ReadonlyMap<string, Radix>>(new Map());
  const lanes = lanesOf(waveform, signals, (name) => radixes.get(name) ?? radix);
  const left = waveMargin(lanes);
  const navigation = new Navigation(cycles, Math.max(60, width - left - 2));
  const [chosenSight, setSight] = useState<Sight>();
  const opensWhole =
    cycles >= 60 && cycles <= SHORT_RUN && signals.every((signal) => signal.cycles.length <= FEW_CHANGES);
  const sight = navigation.clamped(
    chosenSight ?? {
      first: opensAtEnd ? cycles : 0,
      cursor: opensAtEnd ? cycles : 0,
      scale: opensWhole ? navigation.fitting : BRICK_CYCLE,
    },
  );
  const { scale, cursor } = sight;
  const [first, span] = [Math.round(sight.first), navigation.span(sight)];
  const state = signals.find(({ key }) => key === STATE_KEY);
  const { selection: chosen, origin } = selection.value ?? {};
  const selected = new Set(chosen && [chosen.key, ...chosen.keys]);

  useLayoutEffect(() => {
    if (width === 0) return;
    const frame = { first, scale, last: Math.min(cycles, first + span), loop: waveform.loop };
    // Markup is escaped as it is built.
    sheet.current!.innerHTML = String(
      drawWaveWindow(wavedrom, { lanes, frame, left, width, cursor, state, selected }),
    );
    markSelection(sheet.current!, chosen);
  });
  const isNew = useRef(true);
  useEffect(() => {
    if (width === 0) return;
    const cycle =
      isNew.current || origin !== 'figure' ? selectedCycle(waveform, selected, cursor) : undefined;
    if (cycle !== undefined) setSight(navigation.withCursor(sight, cycle));
    isNew.current = false;
  }, [chosen, width === 0]);

  const cycleAt = ({ clientX }: MouseEvent): number =>
    first + (clientX - sheet.current!.getBoundingClientRect().x - left) / scale;
  const moveCursor = (to: number): void => setSight(navigation.withCursor(sight, to));
  const scroll = (by: number): void =>
    setSight((now = sight) => navigation.clamped({ ...now, first: now.first + by }));
  const zoom = (steps: number, about?: number): void =>
    setSight((now = sight) => navigation.zoomed(now, steps, about));
  const fit = (): void => setSight({ cursor, first: 0, scale: navigation.fitting });

  const onPointerDown = (event: PointerEvent): void => {
    const { key, radixOf } =
      (event.target as Element).closest<SVGElement>('[data-key], [data-radix-of]')?.dataset ?? {};
    const next = (name: string): Radix =>
      RADIXES[(RADIXES.indexOf(radixes.get(name) ?? radix) + 1) % RADIXES.length];
    if (radixOf !== undefined) return setRadixes(new Map(radixes).set(radixOf, next(radixOf)));
    if (key !== undefined) return void selectKey(key, 'figure');
    const cycle = Math.floor(cycleAt(event));
    if (cycle < first || cycle >= cycles) return;
    sheet.current!.setPointerCapture(event.pointerId);
    moveCursor(cycle);
    const lane =
      lanes[Math.floor((event.clientY - sheet.current!.getBoundingClientRect().y - RULER) / LANE_PITCH)];
    if (state && lane?.signal === state)
      selectKey(`state ${valueText(state, changeAt(state, cycle), 'type')}`, 'figure');
  };
  const onWheel = (event: WheelEvent): void => {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) zoom(-Math.sign(event.deltaY), cycleAt(event));
    else if (sideways !== 0) scroll(sideways / scale);
    else return;
    event.preventDefault();
  };
  const selectLane = (step: number): void => {
    const keys = [...new Set(signals.map(({ key }) => key))];
    selectKey(keys[Math.max(0, Math.min(keys.length - 1, keys.indexOf(chosen?.key ?? '') + step))], 'figure');
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = (direction: number): void =>
      moveCursor(event.shiftKey ? nearestChange(waveform, cursor, direction) : cursor + direction);
    const actions: Readonly<Record<string, () => void>> = {
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      ArrowUp: () => selectLane(-1),
      ArrowDown: () => selectLane(1),
      PageUp: () => scroll(-span),
      PageDown: () => scroll(span),
      Home: () => moveCursor(0),
      End: () => moveCursor(cycles - 1),
      '+': () => zoom(1),
      '=': () => zoom(1),
      '-': () => zoom(-1),
      '0': fit,
    };
    if (event.ctrlKey || event.metaKey || !(event.key in actions)) return;
    event.preventDefault();
    actions[event.key]();
  };

  return (
    <>
      <div class="controls">
        <IconButton
          icon="minus"
          name="Zoom out"
          disabled={scale <= navigation.fitting}
          onClick={() => zoom(-1)}
        />
        <IconButton icon="add" name="Zoom in" disabled={scale >= MAX_SCALE} onClick={() => zoom(1)} />
        <button onClick={fit}>Fit</button>
        <IconButton
          icon="first"
          name="Previous change"
          onClick={() => moveCursor(nearestChange(waveform, cursor, -1))}
        />
        <IconButton
          icon="last"
          name="Next change"
          onClick={() => moveCursor(nearestChange(waveform, cursor, 1))}
        />
        <label>
          Cursor{' '}
          <input
            type="number"
            min={0}
            max={cycles - 1}
            value={cursor}
            onChange={(event) => moveCursor(Math.floor(event.currentTarget.valueAsNumber || 0))}
          />
        </label>
        <span class="hint" title={waveform.cut ? 'The run went on. --vcd records all of it.' : undefined}>
          of {waveform.cut && 'the first '}
          {count(cycles, waveform.unclocked ? 'state' : 'cycle')}
        </span>
        <select
          aria-label="Radix"
          class="last"
          value={radix}
          onChange={(event) => [setRadix(event.currentTarget.value as Radix), setRadixes(new Map())]}
        >
          {RADIXES.map((name) => (
            <option value={name}>{name === 'type' ? 'by type' : name}</option>
          ))}
        </select>
      </div>
      <div
        class="scroller responsive"
        role="tabpanel"
        aria-label="Waveform"
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div
          ref={sheet}
          class="waves-sheet"
          onPointerDown={onPointerDown}
          onPointerMove={(event) =>
            sheet.current!.hasPointerCapture(event.pointerId) && moveCursor(Math.floor(cycleAt(event)))
          }
          onWheel={onWheel}
        />
        {waveform.omitted > 0 && (
          <p class="caption">And {count(waveform.omitted, 'more signal')}, which a VCD file has.</p>
        )}
      </div>
      {span < cycles && (
        <input
          type="range"
          class="pan"
          aria-label="First cycle in sight"
          min={0}
          max={cycles - span}
          value={first}
          onInput={(event) => setSight({ ...sight, first: event.currentTarget.valueAsNumber })}
        />
      )}
    </>
  );
}

/** A trace `opensAtEnd`, where its point is. */
export function Waveform(props: { readonly waveform: WaveformView; readonly opensAtEnd?: boolean }): VNode {
  const [wavedrom, setWaveDrom] = useState<WaveDrom>();
  useEffect(() => void loadWaveDrom().then(setWaveDrom), []);
  return wavedrom && props.waveform.cycles > 0 ? (
    <Waves {...props} wavedrom={wavedrom} />
  ) : (
    <p class="empty" />
  );
}

export function WaveformPanel({ view: { waveform }, run }: PanelProps<Pick<CircuitView, 'waveform'>>): VNode {
  return (
    <div class="panel">
      <Waveform waveform={waveform} />
      <Stimuli stimuli={waveform.stimuli} call={run.call} />
    </div>
  );
}
