import type { Section } from '../section.js';
import { drawCells } from './cells.js';
import { controllerTable, drawController } from './controller.js';
import { datapathTable, drawDatapath } from './datapath.js';
import { drawLifetimes, drawSchedule } from './schedule.js';
import { drawSummary } from './summary.js';
import type { CircuitView } from './view.js';
import { drawWaveform } from './waveform.js';

/** Past this many events no graph is laid out at all: loading ELK would take longer than the whole report. */
const MAX_EVENTS_FOR_LAYOUT = 600;

const TESTBENCH_CYCLES = 64;

const isLarge = (view: CircuitView): boolean => view.schedule.length > MAX_EVENTS_FOR_LAYOUT;

export const CIRCUIT_SECTIONS: readonly Section<CircuitView>[] = [
  { title: 'Summary', draw: drawSummary },
  { title: 'Schedule', draw: drawSchedule },
  { title: 'Lifetimes', draw: drawLifetimes },
  {
    title: 'Controller',
    draw: (view) => (isLarge(view) ? controllerTable : drawController)(view.controller),
  },
  { title: 'Datapath', draw: (view) => (isLarge(view) ? datapathTable : drawDatapath)(view.datapath) },
  { title: 'Waveform', draw: (view) => drawWaveform(view.waveform, TESTBENCH_CYCLES) },
  { title: 'Cells', draw: (view, pageWidth) => drawCells(view.cells, pageWidth) },
];
