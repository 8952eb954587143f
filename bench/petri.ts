// The two largest reference nets that fit in memory, against their published figures.
import type { LtsSummary } from '../jobs/check/lts.js';
import type { ClassesSummary } from '../jobs/petri/classes.js';
import { HARDWARE, printHeader, printRow } from './noc-support.js';
import { judged, referencePath, referenceRows, timedWeft } from './timing-support.js';

const MAX_SECONDS = 40;
const expected = referenceRows('timed/expected.tsv');

console.log(`${HARDWARE}\n`);
printHeader('Net', 'Command', 'Classes', 'Edges', 'Seconds', 'Met');
for (const file of ['net/plant.net', 'pnml/Kanban-PT-0005.pnml']) {
  const path = referencePath(`timed/${file}`);
  const figure = (...names: string[]): number | undefined => {
    const row = expected.find((each) => each.file === file && names.includes(each.quantity));
    return row && Number(row.value);
  };
  const report = (command: string, classes: number, edges: number, seconds: number, isRight = true): void => {
    const agrees =
      isRight &&
      classes === figure('linear_classes', 'states') &&
      edges === figure('linear_edges', 'transitions');
    printRow(file, command, String(classes), String(edges), seconds, judged(agrees && seconds < MAX_SECONDS));
  };
  const found = timedWeft<ClassesSummary>('petri', 'classes', path);
  const bounds = [found.maxTokensInPlace, found.maxTokensInMarking];
  const boundsAgree = ['max_token_in_place', 'max_token_per_marking'].every(
    (name, at) => (figure(name) ?? bounds[at]) === bounds[at],
  );
  report('petri classes', found.classes, found.edges, found.seconds, boundsAgree);
  const graph = timedWeft<LtsSummary>('lts', path);
  report('lts', Number(graph.states), Number(graph.transitions), graph.seconds);
}
