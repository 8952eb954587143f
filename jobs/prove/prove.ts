import { join } from 'node:path';
import type { Outcome } from '../../checkers/prove/prove.js';
import { labelOf } from '../../checkers/prove/refute/judge.js';
import { drawTraceWaveform } from '../../figures/circuit/waveform.js';
import { highlightLotos, highlightVerilog, listing } from '../../figures/highlight.js';
import { renderPage } from '../../figures/page.js';
import { drawVerdict } from '../../figures/prove/sections.js';
import type { CircuitProofView } from '../../figures/prove/view.js';
import type { VerdictName } from '../../spec/lts/verdict.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import type { Module } from '../../spec/netlist/netlist.js';
import { Source } from '../../spec/source.js';
import { capitalised } from '../../spec/words.js';
import { printAssertions } from '../../synth/formal/assertions.js';
import { loadDesign } from '../circuit/load.js';
import { checkNetlist, type NetlistCheck } from '../circuit/netlist-check.js';
import { STATUS, type Job, type JobContext } from '../job.js';
import { verdictLine } from '../wording.js';
import { yosys } from '../yosys.js';
import { gatherEvidence } from './evidence.js';
import { assumptionsOf, claimsOf, reasonOf, remarksOn } from './findings.js';
import type { PROVE } from './schema.js';
import { decide } from './verdict.js';
import { inexactWaits } from './waits.js';

export interface ProveSummary {
  readonly verdict: VerdictName;
  readonly top: string;
  readonly assumptions: readonly string[];
  /** If it holds: the control states of the invariant. */
  readonly states?: number;
  /** If it fails. Cycles count from the end of reset. */
  readonly rule?: string;
  readonly reason?: string;
  readonly cycle?: number;
  readonly trace?: readonly string[];
  /** If it is unknown: why, and the cycles up to which no run breaks a rule. */
  readonly limit?: string;
  readonly depth?: number;
  /** With `--netlist`. */
  readonly netlist?: VerdictName;
  readonly files: readonly string[];
}

const PRINTED_EVENTS = 12;

export const proveCircuit: Job<typeof PROVE, ProveSummary, CircuitProofView> = async (
  [path],
  options,
  context,
) => {
  context.progress({ stage: 'Synthesising' });
  const [design, diagnostics] = await loadDesign(path, options, context);
  const { source } = design.system.specification;
  const given = options.rtl === undefined ? undefined : context.read(options.rtl);
  const printed = given ?? new Source(`${design.rtl.module.name}.v`, printVerilog(design.rtl.module));
  const verilog = printed.text;
  const { subject, outcome, allowances, wasRead } = await decide(design, printed, options, context);
  const top = subject.module.name;
  const netlist =
    options.netlist && outcome.verdict === 'holds'
      ? await proveNetlist({ ...design.rtl.module, name: top }, verilog, options.timeLimit, context)
      : undefined;
  const verdict = netlist?.verdict ?? outcome.verdict;
  const reason =
    netlist && verdict !== 'holds'
      ? netlist.text.replace(/^T/, 't').replace(/\.$/, '')
      : reasonOf(outcome, top, source.name);

  const proof = outcome.verdict === 'holds' ? outcome : undefined;
  const counterexample = outcome.verdict === 'fails' ? outcome.counterexample : undefined;
  const evidence = counterexample && gatherEvidence(subject, design.rtl, counterexample);
  const events =
    counterexample?.events.map((event) => ({ cycle: event.cycle, label: labelOf(subject, event) })) ?? [];
  const view: CircuitProofView = {
    top,
    verdict,
    explanation: `${capitalised(reason)}.`,
    claims: [
      ...claimsOf(outcome, design),
      ...(netlist ? [{ name: 'Netlist', meaning: "Yosys's netlist equals the Verilog", verdict }] : []),
    ],
    remarks: [...remarksOn(outcome), ...(netlist?.verdict === 'holds' ? [netlist.text] : [])],
    assumptions: assumptionsOf(
      design,
      subject,
      wasRead,
      proof,
      proof ? inexactWaits(design, proof, allowances) : [],
    ),
    sourceName: source.name,
    sourceText: source.text,
    verilog,
    failure: evidence && {
      cycle: counterexample.cycle,
      events,
      waveform: evidence.waveform,
      testbench: evidence.testbench,
    },
  };

  const { output } = options;
  const texts = output !== undefined && {
    ...(!given && { [`${top}.v`]: verilog }),
    [`${top}_rules.sv`]: printAssertions({ ...design.rtl, module: { ...design.rtl.module, name: top } }),
    ...(evidence && { [`${top}_fails.vcd`]: evidence.vcd, [`${top}_fails_tb.v`]: evidence.testbench }),
    ...(netlist?.testbench && { [`${top}_miter_tb.v`]: netlist.testbench }),
    'proof.html': await renderReport(view),
  };
  const files = Object.entries(texts).map(([name, text]) => ({ path: join(output!, name), text }));
  const summary = {
    verdict,
    top,
    assumptions: view.assumptions,
    ...detailsOf(
      outcome,
      events.map(({ label }) => label),
    ),
    ...(netlist && { netlist: netlist.verdict }),
    files: files.map((file) => file.path),
  };
  return {
    status: STATUS[verdict],
    summary,
    text: describe(view, reason, summary.files),
    diagnostics: diagnostics.all,
    files,
    view,
  };
};

async function proveNetlist(
  module: Module,
  verilog: string,
  timeLimit: number | undefined,
  context: JobContext,
): Promise<NetlistCheck> {
  context.progress({ stage: "Checking Yosys's netlist" });
  try {
    return await checkNetlist(
      module,
      verilog,
      (await yosys.map(verilog, 'generic', context.signal)).verilog,
      context,
      timeLimit,
    );
  } catch (error) {
    context.checkpoint();
    throw error;
  }
}

function detailsOf(outcome: Outcome, trace: readonly string[]): Partial<ProveSummary> {
  if (outcome.verdict === 'holds') return { states: outcome.states };
  if (outcome.verdict === 'unknown') return { limit: outcome.limit, depth: outcome.depth };
  const { rule, reason, cycle } = outcome.counterexample;
  return { rule, reason, cycle, trace };
}

function describe(
  { verdict, remarks, assumptions, failure }: CircuitProofView,
  reason: string,
  files: readonly string[],
): string {
  const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
  const events = failure?.events.slice(-PRINTED_EVENTS) ?? [];
  const skipped = (failure?.events.length ?? 0) - events.length;
  return [
    verdictLine(verdict, reason),
    ...indented(skipped > 0 ? [`… ${skipped} earlier events`] : []),
    ...indented(events.map(({ cycle, label }) => `cycle ${cycle}: ${label}`)),
    ...(failure ? [] : indented(remarks)),
    ...(verdict === 'holds' ? ['It assumes:', ...indented(assumptions)] : []),
    ...(failure && files.length === 0 ? ['For a waveform and a testbench, name a folder with -o DIR.'] : []),
  ].join('\n');
}

async function renderReport(view: CircuitProofView): Promise<string> {
  return renderPage(`${view.top}: ${view.verdict}`, view.explanation, [
    { title: 'Verdict', content: drawVerdict(view) },
    ...(view.failure ? [{ title: 'Waveform', content: await drawTraceWaveform(view.failure.waveform) }] : []),
    { title: 'Verilog', content: listing(view.verilog, highlightVerilog) },
    { title: 'Source', content: listing(view.sourceText, highlightLotos) },
  ]);
}
