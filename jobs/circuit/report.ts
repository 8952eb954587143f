import { CIRCUIT_SECTIONS } from '../../figures/circuit/sections.js';
import type { CircuitView } from '../../figures/circuit/view.js';
import { highlightLotos, highlightVerilog, listing } from '../../figures/highlight.js';
import { PAGE_WIDTH, renderPage } from '../../figures/page.js';

/** The text of `report.html`. The same view gives the same bytes. */
export async function renderReport(view: CircuitView): Promise<string> {
  const figures = await Promise.all(
    CIRCUIT_SECTIONS.map(async ({ title, draw }) => ({ title, content: await draw(view, PAGE_WIDTH) })),
  );
  return renderPage(view.top, `Synthesised by Weft from ${view.sourceName}`, [
    ...figures,
    { title: 'Source', content: listing(view.sourceText, highlightLotos) },
    ...(view.scheduledText
      ? [{ title: 'Scheduled LOTOS', content: listing(view.scheduledText, highlightLotos) }]
      : []),
    { title: 'Verilog', content: listing(view.verilog, highlightVerilog) },
  ]);
}
