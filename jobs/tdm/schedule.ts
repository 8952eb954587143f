import { guarantees, tableFault } from '../../checkers/tdm/table.js';
import type { TdmView } from '../../figures/tdm/view.js';
import { InputError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { nodeName } from '../../spec/network/names.js';
import type { Network } from '../../spec/network/network.js';
import { coordinatesOf } from '../../spec/network/topology.js';
import { MAX_TDM_FLITS, type Channel, type SlotTable } from '../../spec/tdm/problem.js';
import { storedPackets } from '../../spec/tdm/table-file.js';
import { scheduleRates } from '../../synth/tdm/bandwidths.js';
import { Routes, UNREACHABLE } from '../../synth/tdm/routes.js';
import { schedule, type Schedule, type ScheduleOptions } from '../../synth/tdm/schedule.js';
import type { Job, JobContext } from '../job.js';
import { searchLimits } from '../limits.js';
import { withNames } from '../noc/wording.js';
import { verdictLine } from '../wording.js';
import { loadTdmInput, type TdmInput } from './load.js';
import { tableFiles, tdmText, tdmView } from './output.js';
import type { NOC_TDM } from './schema.js';
import type { ComparedRun, TdmSummary } from './summary.js';

interface NoTable {
  readonly verdict: 'fails';
  readonly reason: string;
}

export const scheduleTdm: Job<typeof NOC_TDM, TdmSummary | NoTable, TdmView> = async (
  inputs,
  options,
  context,
) => {
  const limits = searchLimits(options, context);
  const input = await loadTdmInput(inputs, options, context.read);
  const { platform, network, warnings } = input;
  if (options.compare && !network)
    throw InputError.of('--compare needs a network file, which has traffic to run');
  const onPeriod = (period: number): void =>
    context.progress({ stage: `searching, at a period of ${period}` });
  const found = await findTable(input, options.cyclic, { ...limits, exact: options.exact, onPeriod });
  if (typeof found === 'string') {
    const reason = withNames(found, platform.topology);
    const summary = { verdict: 'fails', reason } as const;
    return {
      status: 'fails',
      summary,
      text: verdictLine('fails', `no table exists, since ${reason}`),
      diagnostics: warnings,
      files: [],
    };
  }
  const fault = tableFault(platform, found.table, found.channels);
  if (fault) throw new Error(`the slot table is wrong: ${fault}`);

  const comparison = options.compare ? await compare(network!, input, found.table, context) : undefined;
  const summary = { ...summarise(input, found), comparison };
  const view = tdmView(platform, found.table, summary);
  const files =
    options.output === undefined
      ? []
      : await tableFiles(options.output, platform, found.table, summary, view);
  const overflows = found.table.period > (input.available ?? Infinity);
  const overflow = `the table has ${found.table.period} slots, and the platform room for ${input.available}`;
  const missed = found.lowerBound.slots > input.available! ? 'fails' : 'unknown';
  return {
    status: overflows ? missed : 'done',
    summary,
    text: tdmText(summary, platform.topology) + (overflows ? `\n\n${verdictLine(missed, overflow)}` : ''),
    diagnostics: overflows ? [...warnings, { severity: 'warning', message: overflow }] : warnings,
    files,
    view,
  };
};

/** A table, or why there can be none. */
async function findTable(
  { platform, traffic }: TdmInput,
  cyclic: boolean,
  options: ScheduleOptions,
): Promise<(Schedule & { channels: readonly Channel[] }) | string> {
  const routes = new Routes(platform);
  const pairs = 'channels' in traffic ? traffic.channels : traffic.streams;
  if (pairs.length === 0) throw InputError.of('no traffic here goes from one node to another');
  const cut = pairs.find((pair) => routes.transit(pair) === UNREACHABLE);
  const name = (node: number): string => nodeName(platform.topology, node);
  if (cut) return `no working route leads from ${name(cut.source)} to ${name(cut.destination)}`;
  if ('channels' in traffic) {
    const { channels } = traffic;
    const flits = channels.reduce((sum, channel) => sum + channel.packets * channel.flits, 0);
    if (flits > MAX_TDM_FLITS)
      throw InputError.of(
        `a period would hold ${withCommas(flits)} flits, and the limit is ${withCommas(MAX_TDM_FLITS)}`,
      );
    return { ...(await schedule({ ...platform, channels, cyclic }, routes, options)), channels };
  }
  const rates = traffic.streams.map((stream) => ({
    ...stream,
    bandwidth: stream.bandwidth / traffic.linkBandwidth,
  }));
  const found = await scheduleRates(platform, routes, rates, cyclic, options);
  if (!('overload' in found)) return found;
  const percent = Number((100 * found.overload.slots).toPrecision(4));
  return `on shortest routes, the bandwidths fill ${percent}% of ${found.overload.cause}${percent === 100 ? ', so it cannot drain' : ''}`;
}

function summarise({ platform, traffic, pipelined }: TdmInput, { table, lowerBound }: Schedule): TdmSummary {
  const { topology } = platform;
  const rates = 'streams' in traffic ? traffic : undefined;
  const required = new Map(
    rates?.streams.map((each) => [each.source * topology.nodes + each.destination, each.bandwidth]),
  );
  return {
    period: table.period,
    lowerBound: lowerBound.slots,
    optimal: table.period === lowerBound.slots,
    bottleneck: lowerBound.cause,
    cyclic: table.cyclic,
    pipelined,
    names: topology.names,
    channels: guarantees(platform, table).map(({ source, destination, slots, hops, worstLatency }) => ({
      source: coordinatesOf(topology, source),
      destination: coordinatesOf(topology, destination),
      slots,
      hops,
      bandwidth: (slots * (rates?.linkBandwidth ?? 1)) / table.period,
      required: required.get(source * topology.nodes + destination),
      worstLatency,
    })),
    packets: storedPackets(topology, table),
  };
}

async function compare(
  network: Network,
  { platform }: TdmInput,
  table: SlotTable,
  context: JobContext,
): Promise<TdmSummary['comparison']> {
  const { simulate } = await import('../../simulators/network/simulate.js');
  const { simulateTdm } = await import('../../simulators/tdm/simulate.js');
  context.progress({ stage: 'simulating' });
  const [tdm, wormhole] = [simulateTdm(network, platform, table), simulate(network)].map(
    ({ status, latency, accepted }): ComparedRun => {
      return {
        status,
        latency: latency?.mean ?? null,
        maxLatency: latency?.percentiles.max ?? null,
        accepted,
      };
    },
  );
  return { tdm, wormhole };
}
