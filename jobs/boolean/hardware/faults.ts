import { basename, join } from 'node:path';
import {
  fatalText,
  FROM_RESET,
  stuckText,
  stuckTitle,
  upsetText,
  valuesText,
  type FaultSummary,
  type FaultsView,
} from '../../../figures/boolean/faults-view.js';
import { shorten } from '../../../figures/svg.js';
import { identifier, legalNames } from '../../../spec/boolean/write-bnet.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { count, nameList, withCommas } from '../../../spec/words.js';
import { limitReached } from '../../check/limits.js';
import { listed } from '../../check/wording.js';
import { STATUS, type Job, type OutputFile } from '../../job.js';
import { printableLines, textTable } from '../../tables.js';
import { verdictLine } from '../../wording.js';
import { setLimits } from '../boolsim/studies.js';
import { Findings } from './findings.js';
import type { BOOL_FAULTS } from './schema.js';
import { loadSubject } from './subject.js';

function headlineOf({ verdict, lockUps, complete, attractors, upsets, limit }: FaultSummary): string {
  if (verdict === 'unknown') return `There is no lock-up, but ${limit}.`;
  if (verdict === 'holds')
    return 'There is no lock-up: every state has a way back to those that reset reaches.';
  const harmful = upsets.filter(({ effect }) => effect === 'locks' || effect === 'mayLock').length;
  const them = lockUps === 1 ? 'it' : 'one';
  const cause =
    harmful === 0
      ? `No single upset leads into ${them}`
      : `A single upset can lead into ${them}, at ${harmful} of the ${count(upsets.length, 'bit')}`;
  return [
    ...(lockUps === 0
      ? []
      : [`${complete ? '' : 'At least '}${count(lockUps, 'lock-up')} that reset cannot reach. ${cause}.`]),
    ...(attractors.some(({ fromReset }) => fromReset === 'sometimes')
      ? ['Where the circuit settles depends on registers that reset leaves unknown.']
      : []),
  ].join(' ');
}

function linesOf(view: FaultsView): string[] {
  const { verdict, headline, bits, reachable, doomed, lockUps, attractors, upsets, stuck, isPartial } = view;
  const table = (title: string, rows: readonly (readonly string[])[]): string[] =>
    rows.length > 0 ? ['', title, ...listed(textTable(rows, rows[0].length))] : [];
  const shown = attractors.filter(({ fromReset }) => fromReset === 'never').length;
  return [
    verdictLine(verdict, headline),
    `Of the ${count(String(2n ** BigInt(bits)).length > 15 ? `2^${bits}` : 2 ** bits, 'state')} of ${count(bits, 'register bit')}, reset reaches ${withCommas(reachable)}${doomed === 0 ? '' : `, and ${withCommas(doomed)} ${doomed === 1 ? 'has' : 'have'} no way back`}.`,
    ...(view.fatal.length > 0 ? [fatalText(view.fatal)] : []),
    ...table(
      `Attractors${shown === lockUps ? '' : `, with the first ${count(shown, 'lock-up')}`}:`,
      attractors.map((each) => [
        each.name,
        FROM_RESET[each.fromReset],
        count(each.states, 'state'),
        shorten(valuesText(each, 4), 100),
      ]),
    ),
    ...table(
      'A flipped bit:',
      upsets.map((each) => [
        each.bit,
        upsetText(each, reachable),
        each.lockUps.length > 0 ? `into ${nameList(each.lockUps)}` : '',
      ]),
    ),
    ...table(
      'A stuck bit:',
      stuck.map((each) => [stuckTitle(each), stuckText(each, isPartial)]),
    ),
    ...(verdict !== 'unknown' && view.limit
      ? [`Some stuck bits were not studied in full: ${view.limit}.`]
      : []),
    '',
    ...view.assumptions,
  ];
}

async function filesOf(
  folder: string,
  title: string,
  view: FaultsView,
  { recordings }: Findings,
): Promise<OutputFile[]> {
  const [{ reportPage }, { FAULT_SECTIONS }] = await Promise.all([
    import('../../report.js'),
    import('../../../figures/boolean/faults.js'),
  ]);
  const names = legalNames(
    recordings.map((each) => each.title),
    (name) => identifier(name).replace(/_+/g, '_'),
  );
  return [
    {
      path: join(folder, 'report.html'),
      text: await reportPage(title, FAULT_SECTIONS, view, 'Checked by Weft'),
    },
    ...recordings.map(({ vcd }, at) => ({ path: join(folder, `${names[at]}.vcd`), text: vcd })),
  ];
}

export const studyFaults: Job<typeof BOOL_FAULTS, FaultSummary, FaultsView> = async (
  [path],
  options,
  context,
) => {
  const subject = await loadSubject(path, options, context);
  const { kept, freed, assumptions, warnings } = subject;
  const limits = setLimits(options, context);
  let findings: Findings;
  let found: ReturnType<Findings['lockUps']>;
  try {
    findings = new Findings(subject, limits);
    found = findings.lockUps();
  } catch (error) {
    const widest = kept.toSorted((a, b) => b.width - a.width).filter(({ width }, at) => at < 3 && width > 1);
    const advice =
      widest.length > 0 && kept.length > 1
        ? `; leave out wide registers, as with --free ${widest
            .slice(0, kept.length - 1)
            .map(({ name }) => name)
            .join()}`
        : '';
    throw new LimitError(limitReached(error, limits) + advice);
  }
  const stuck = options.stuckAt
    ? findings.stuck((fraction) => context.progress({ stage: 'Trying stuck bits', fraction }))
    : [];
  const summary: FaultSummary = { ...found, stuck, limit: found.limit ?? findings.limit, assumptions };
  const view: FaultsView = {
    ...summary,
    headline: headlineOf(summary),
    isPartial: freed.length > 0,
    waveforms: findings.recordings.map(({ title, waveform }) => ({ title, waveform })),
  };
  return {
    status: STATUS[summary.verdict],
    summary,
    text: printableLines(linesOf(view)),
    diagnostics: warnings,
    files: options.output === undefined ? [] : await filesOf(options.output, basename(path), view, findings),
    view,
  };
};
