// A simulation's packets in motion.
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import {
  describeJourney,
  idleHopTime,
  routePath,
  spotsAt,
  spotsPath,
  topologyDuring,
  type Spot,
} from '../../figures/network/journeys.js';
import { linkName } from '../../figures/network/topology.js';
import type { Journey, PacketsView, SimulationView, TopologyView } from '../../figures/network/view.js';
import { COLOURS } from '../../figures/palette.js';
import { MONOSPACE } from '../../figures/svg.js';
import { IconButton, useWidth } from '../frame/controls.js';
import type { PanelProps } from '../views.js';
import { useBackdrop, usePackets } from './packet-data.js';

/** Cycles per second. */
const SPEEDS = [2, 8, 30, 120];
/** A simulation starts empty, so playing starts a little later. */
const FILLING_CYCLES = 50;
/** How near a click must be to a packet, in pixels. */
const REACH = 22;
/** The room that the controls take from the pane's height. */
const CONTROLS_HEIGHT = 130;

function Hops({
  journey,
  topology,
  hopTime,
  onCycle,
}: {
  journey: Journey;
  topology: TopologyView;
  hopTime: number;
  onCycle: (cycle: number) => void;
}): VNode {
  return (
    <table>
      <thead>
        <tr>
          {['Cycle', 'Router', 'Leaves by', 'Channel', 'Held up for'].map((heading) => (
            <th>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {journey.hops.map(({ cycle, node, link, vc }, i) => (
          <tr class="clickable" onClick={() => onCycle(cycle)}>
            <td>{cycle}</td>
            <td>{topology.names[node]}</td>
            <td>{link < 0 ? 'sink' : linkName(topology, link)}</td>
            <td>{vc}</td>
            <td>{Math.max(0, cycle - (journey.hops[i - 1]?.cycle ?? journey.injected) - hopTime)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface PlayerProps {
  readonly topology: TopologyView;
  readonly packets: PacketsView;
  readonly width?: number;
  readonly height: number;
  readonly onFrom: (cycle: number) => void;
}

function Player({ topology, packets: { from, until, journeys }, width, height, onFrom }: PlayerProps): VNode {
  const backdrop = useBackdrop(topology, width, height);
  const hopTime = useMemo(() => idleHopTime(journeys), [journeys]);
  const [time, setTime] = useState(from === 0 ? Math.min(FILLING_CYCLES, until) : from);
  const [speed, setSpeed] = useState(SPEEDS[1]);
  const [isPlaying, setPlaying] = useState(!matchMedia('(prefers-reduced-motion)').matches);
  const [followed, follow] = useState<Journey>();
  const end = Math.max(until, followed?.end?.cycle ?? 0);
  const spots = backdrop ? spotsAt(journeys, time, hopTime, backdrop.placement) : [];

  useEffect(() => {
    if (!isPlaying) return undefined;
    let last = performance.now();
    let frame = requestAnimationFrame(function advance() {
      const seconds = Math.min(0.1, (performance.now() - last) / 1000);
      last = performance.now();
      setTime((now) => Math.min(end, now + seconds * speed));
      frame = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(frame);
  }, [isPlaying, speed, end]);
  useEffect(() => void (time >= end && setPlaying(false)), [time >= end]);

  const seek = (cycle: number): void => {
    setPlaying(false);
    if (cycle < from || cycle > end) onFrom(Math.max(0, cycle));
    else setTime(cycle);
  };
  const pickPacket = (event: MouseEvent): void => {
    const { x, y } = (event.currentTarget as Element).getBoundingClientRect();
    const distance = (spot: Spot): number =>
      Math.hypot(spot.x + x - event.clientX, spot.y + y - event.clientY);
    follow(
      spots.filter((spot) => distance(spot) < REACH).sort((a, b) => distance(a) - distance(b))[0]?.journey,
    );
  };
  const followFromStart = (journey: Journey | undefined): void => {
    follow(journey);
    if (journey) setTime(Math.max(from, journey.injected));
  };
  const latency = ({ injected, end: last }: Journey): number => (last?.cycle ?? until) - injected;
  const number =
    (act: (value: number) => void) =>
    (event: Event): void => {
      const value = (event.currentTarget as HTMLInputElement).valueAsNumber;
      if (Number.isInteger(value)) act(value);
    };

  const size = Math.max(5.5, 0.48 * (backdrop?.placement.radius ?? 0));
  const dots = (blocked: boolean): string => spotsPath(spots.filter((spot) => spot.blocked === blocked));
  const chosen = spots.find(({ journey }) => journey === followed);
  return (
    <>
      <div class="controls">
        <IconButton
          icon={isPlaying ? 'pause' : 'play'}
          name={isPlaying ? 'Pause' : 'Play'}
          onClick={() => [time >= end && setTime(from), setPlaying(!isPlaying)]}
        />
        <IconButton
          icon="back"
          name="Previous cycle"
          disabled={time <= 0}
          onClick={() => seek(Math.ceil(time) - 1)}
        />
        <IconButton icon="next" name="Next cycle" onClick={() => seek(Math.floor(time) + 1)} />
        <input type="range" aria-label="Time" min={from} max={end} value={time} onInput={number(seek)} />
        <label>
          Cycle{' '}
          <input
            type="number"
            min={0}
            value={Math.floor(time)}
            onFocus={() => setPlaying(false)}
            onChange={number(seek)}
          />
        </label>
        <select
          aria-label="Speed"
          value={speed}
          onChange={(event) => setSpeed(Number(event.currentTarget.value))}
        >
          {SPEEDS.map((each) => (
            <option value={each}>{each} cycles/s</option>
          ))}
        </select>
      </div>
      <div class="controls">
        <label>
          Follow packet{' '}
          <input
            type="number"
            min={0}
            value={followed?.packet}
            onChange={number((id) => followFromStart(journeys.find(({ packet }) => packet === id)))}
          />
        </label>
        <button
          disabled={journeys.length === 0}
          onClick={() => followFromStart(journeys.reduce((a, b) => (latency(b) > latency(a) ? b : a)))}
        >
          Follow the slowest
        </button>
        <span class="hint key">
          <i class="moving" /> {spots.filter(({ blocked }) => !blocked).length} moving <i class="blocked" />{' '}
          {spots.filter(({ blocked }) => blocked).length} held up
        </span>
      </div>
      <div class="scroller">
        {backdrop && (
          <svg
            role="img"
            aria-label="Packets in the network"
            width={Math.ceil(backdrop.placement.width)}
            height={Math.ceil(backdrop.placement.height)}
            font-family={MONOSPACE}
            onClick={pickPacket}
          >
            {/* Markup is escaped as it is built. */}
            <g dangerouslySetInnerHTML={{ __html: backdrop.markup }} />
            {followed && (
              <path
                class="route"
                d={routePath(followed, backdrop.placement)}
                stroke={COLOURS.orange}
                stroke-width={size / 2}
                stroke-linecap="round"
              />
            )}
            <path
              class="moving"
              d={dots(false)}
              stroke={COLOURS.sky}
              stroke-width={size}
              stroke-linecap="round"
            />
            <path
              class="blocked"
              d={dots(true)}
              stroke={COLOURS.vermilion}
              stroke-width={size}
              stroke-linecap="square"
            />
            {chosen && (
              <circle
                cx={chosen.x}
                cy={chosen.y}
                r={size + 1}
                fill="none"
                stroke="currentColor"
                stroke-width={2}
              />
            )}
          </svg>
        )}
        <p class="caption">
          {followed
            ? describeJourney(followed, topology)
            : `A dot is a packet's head: click one to follow it. Cycles ${from} to ${until} are recorded; type another cycle to go there.`}
        </p>
        {followed && (
          <Hops
            journey={followed}
            topology={topology}
            hopTime={hopTime}
            onCycle={(cycle) => [setPlaying(false), setTime(cycle)]}
          />
        )}
      </div>
    </>
  );
}

export function PacketsPanel({ view, run }: PanelProps<SimulationView>): VNode {
  const panel = useRef<HTMLDivElement>(null);
  const width = useWidth(panel, 100);
  const [from, setFrom] = useState(0);
  const packets = usePackets(run, from);
  const topology = useMemo(
    () => (typeof packets === 'string' ? view.topology : topologyDuring(view, packets)),
    [view, packets],
  );
  const height = (panel.current?.clientHeight ?? 0) - CONTROLS_HEIGHT;
  return (
    <div ref={panel} class="panel packets" role="tabpanel" aria-label="Packets" tabIndex={-1}>
      {typeof packets === 'string' ? (
        <p class="empty">{packets}</p>
      ) : (
        <Player
          topology={topology}
          packets={packets}
          width={width && width - 40}
          height={height}
          onFrom={setFrom}
        />
      )}
    </div>
  );
}
