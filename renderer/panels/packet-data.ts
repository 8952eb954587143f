import { useEffect, useState } from 'preact/hooks';
import { place, type Placement } from '../../figures/network/placement.js';
import { drawTopology } from '../../figures/network/topology.js';
import type { PacketsView, TopologyView } from '../../figures/network/view.js';
import { COLOURS } from '../../figures/palette.js';
import type { RunInfo } from '../../main/bridge.js';

/** The packets from a cycle on, or why there are none. */
export function usePackets({ id, call }: RunInfo, from: number): PacketsView | string {
  const [found, setFound] = useState<PacketsView | string>('');
  useEffect(() => {
    let wanted = true;
    setFound('Recording the packets…');
    const ask = async (): Promise<void> => {
      const options = { from, rate: call.options.rate, seed: call.options.seed, replay: call.options.replay };
      const outcome = await weft.ask('explore', {
        command: 'packets',
        inputs: call.inputs,
        options,
        run: id,
      });
      if (!wanted) return;
      if (outcome.kind === 'cancelled') return ask();
      if (outcome.kind === 'crashed') return setFound(`The recording crashed: ${outcome.message}`);
      setFound(
        (outcome.result.view as PacketsView | undefined) ??
          outcome.result.diagnostics[0]?.message ??
          outcome.result.text,
      );
    };
    if (call.options.tdm === undefined) void ask();
    else setFound('Packets are played only for wormhole routers.');
    return () => void (wanted = false);
  }, [id, from]);
  return found;
}

/** The idle network that the packets are drawn on. */
export function useBackdrop(
  topology: TopologyView,
  width: number | undefined,
  height: number,
): { placement: Placement; markup: string } | undefined {
  const [backdrop, setBackdrop] = useState<{ placement: Placement; markup: string }>();
  useEffect(() => {
    if (width === undefined) return undefined;
    let wanted = true;
    const link = (index: number): { colour: string; weight: number; dashed: boolean } => ({
      colour: `${COLOURS.grey}66`,
      weight: 0,
      dashed: topology.links[index].faulty,
    });
    void (async () => {
      // The whole network must be in sight while it plays.
      const natural = await place(topology, width);
      const fitted = Math.max(280, natural.width * Math.min(1, height / natural.height));
      const [placement, markup] = await Promise.all([
        place(topology, fitted),
        drawTopology(topology, { description: 'Topology', link }, fitted),
      ]);
      if (wanted) setBackdrop({ placement, markup: String(markup).replace(' role="img"', '') });
    })();
    return () => void (wanted = false);
  }, [topology, width, height]);
  return backdrop;
}
