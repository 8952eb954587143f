import { code, facts, foldedTable, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { selectable } from '../selection.js';
import type { CircuitView } from './view.js';

const MAX_OPEN_ROWS = 40;

const heading = (text: string): Markup => el('h3', {}, text);
const tableFor = (items: readonly unknown[]): typeof listTable =>
  items.length > MAX_OPEN_ROWS ? foldedTable : listTable;

/** The headline figures, then the notes, the ports and the units. */
export function drawSummary(view: CircuitView): Markup {
  const { notes, ports, units, registers, cells } = view;
  const items = notes.map((note) => el('li', {}, note));
  return fragment(
    facts({
      Steps: view.steps,
      States: view.states,
      Registers: registers.length,
      'Register bits': registers.reduce((sum, register) => sum + register.width, 0),
      Units: units.length,
      'Mux inputs': view.multiplexerInputs,
      ...(cells && { [`Cells (${cells.target})`]: cells.total }),
    }),
    notes.length > 0 && [heading('Notes'), el('ul', {}, items)],
    heading('Ports'),
    tableFor(ports)('port', ['Port', 'Direction', 'Bits', 'Meaning'], ports, (port) => [
      code(port.name),
      port.direction,
      port.width,
      port.meaning,
    ]),
    units.length > 0 && [
      heading('Units'),
      tableFor(units)(
        'unit',
        ['Unit', 'Operators', 'Bits', 'Operations'],
        units,
        (unit) => [code(unit.name), code(unit.operators), unit.width, unit.operations],
        ({ name }) => selectable({ key: `unit ${name}` }),
      ),
    ],
  );
}
