import type { Section } from '../section.js';
import { drawCells } from './cells.js';
import { controllerTable, drawController } from './controller.js';
import { datapathTable, drawDatapath } from './datapath.js';
import { drawOverlap } from './overlap.js';
import { forEachModule } from './parts.js';
import { drawLifetimes, drawSchedule, type Room } from './schedule.js';
import { drawSummary } from './summary.js';
import type { CircuitView } from './view.js';
import { drawWaveform } from './waveform.js';

/** Past this many events no graph is laid out at all: loading ELK would take longer than the whole report. */
const MAX_EVENTS_FOR_LAYOUT = 600;

const TESTBENCH_CYCLES = 64;

const isLarge = (view: CircuitView): boolean => view.schedule.length > MAX_EVENTS_FOR_LAYOUT;

/** `room` is for the charts of steps, if it is not that of a page. */
export function circuitSections(room?: Room): readonly Section<CircuitView>[] {
  const perModule: readonly Section<CircuitView>[] = [
    { title: 'Schedule', draw: (view, pageWidth) => drawSchedule(view, pageWidth, room) },
    { title: 'Lifetimes', draw: (view, pageWidth) => drawLifetimes(view, pageWidth, room) },
    {
      title: 'Controller',
      draw: (view, pageWidth) =>
        view.ii
          ? drawOverlap(view, pageWidth)
          : (isLarge(view) ? controllerTable : drawController)(view.controller),
    },
    {
      title: 'Datapath',
      draw: (view) =>
        isLarge(view) ? datapathTable(view.datapath) : drawDatapath(view.datapath, view.ii !== undefined),
    },
  ];
  return [
    { title: 'Summary', draw: drawSummary },
    ...perModule.map(({ title, draw }) => ({ title, draw: forEachModule(draw) })),
    { title: 'Waveform', draw: (view) => drawWaveform(view.waveform, TESTBENCH_CYCLES) },
    { title: 'Cells', draw: (view, pageWidth) => drawCells(view.cells, pageWidth) },
  ];
}

export const CIRCUIT_SECTIONS = circuitSections();
