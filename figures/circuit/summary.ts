import { count } from '../../spec/words.js';
import { code, facts, foldedTable, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { selectable } from '../selection.js';
import { shorten } from '../svg.js';
import { drawNetwork } from './hierarchy.js';
import type { CircuitView } from './view.js';

const MAX_OPEN_ROWS = 40;
const MAX_INSTANCES_TEXT = 60;

const heading = (text: string): Markup => el('h3', {}, text);
const tableFor = (items: readonly unknown[]): typeof listTable =>
  items.length > MAX_OPEN_ROWS ? foldedTable : listTable;

/** The headline figures, then the notes, the ports and the units. */
export async function drawSummary(view: CircuitView): Promise<Markup> {
  const { notes, ports, units, registers, cells, loops, modules, network } = view;
  const quality = view.optimal
    ? ' (optimal)'
    : view.lowerBound < view.steps
      ? ` (bound: ${view.lowerBound})`
      : '';
  const items = notes.map((note) => el('li', {}, note));
  return fragment(
    facts({
      [`Steps${quality}`]: view.steps,
      ...(view.ii ? { 'Cycles an iteration': view.ii } : { States: view.states }),
      'Period (estimate)': `${view.period} ns`,
      Registers: registers.length,
      'Register bits': registers.reduce((sum, register) => sum + register.width, 0),
      ...(view.memories > 0 && { RAMs: view.memories }),
      Units: units.length,
      'Mux inputs': view.multiplexerInputs,
      ...(cells && { [`Cells (${cells.target})`]: cells.total }),
    }),
    network && [heading('Processes'), await drawNetwork(network)],
    notes.length > 0 && [heading('Notes'), el('ul', {}, items)],
    modules && [
      heading('Modules'),
      tableFor(modules)(
        'module',
        ['Module', 'Kind', 'Instances', 'Steps', 'Registers', 'Units'],
        modules,
        (part) => [
          code(part.name),
          part.ii ? 'pipeline' : 'controller',
          code(shorten(part.instances.join(', '), MAX_INSTANCES_TEXT)),
          part.steps,
          part.registers.length,
          part.units.length,
        ],
      ),
    ],
    loops.length > 0 && [
      heading('Innermost loops'),
      tableFor(loops)(
        'loop',
        ['Loop', 'Line', 'Initiation interval', 'Iterations'],
        loops,
        ({ name, line, ii, steps }) => [
          code(name),
          line,
          ii ? count(ii, 'cycle') : 'set by a wait or a sequential divider',
          steps ? `overlap in a pipeline of ${count(steps, 'step')}` : 'do not overlap',
        ],
        ({ line }) => selectable({ line }),
      ),
    ],
    heading('Ports'),
    tableFor(ports)('port', ['Port', 'Direction', 'Bits', 'Meaning'], ports, (port) => [
      code(port.name),
      port.direction,
      port.width,
      port.meaning,
    ]),
    units.length > 0 &&
      !modules && [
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
