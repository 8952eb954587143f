import { describe, expect, test } from 'vitest';
import { drawCells } from '../../figures/circuit/cells.js';
import { drawController } from '../../figures/circuit/controller.js';
import { drawDatapath } from '../../figures/circuit/datapath.js';
import { drawLifetimes, drawSchedule } from '../../figures/circuit/schedule.js';
import { drawWaveform } from '../../figures/circuit/waveform.js';
import { chainView, smallView, waveSignal } from '../support/views.js';

const matches = (markup, pattern) => [...String(markup).matchAll(pattern)];
const texts = (markup) => matches(markup, /<(?:text|tspan)[^>]*>([^<]+)</g).map((match) => match[1]);
const widthOf = (markup) => Number(/<svg[^>]* width="(\d+)"/.exec(String(markup))[1]);

/** Each bar's first line of tooltip, and its rectangle. */
function bars(markup) {
  const bar =
    /<g data-line="\d+"[^>]*><title>(.*)[^<]*<\/title><rect x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"/g;
  return matches(markup, bar).map(([, name, ...box]) => {
    const [x, y, width, height] = box.map(Number);
    return { name, x, y, right: x + width, bottom: y + height };
  });
}

/** The steps whose column headings lie over a bar. */
function stepsUnder(markup, name) {
  const { x, right } = bars(markup).find((bar) => bar.name === name);
  return matches(markup, /<text x="([\d.]+)"[^>]*font-weight="600">(\d+)</g)
    .filter(([, centre]) => x < centre && centre < right)
    .map(([, , step]) => Number(step));
}

describe('the schedule and the lifetimes', () => {
  test('an event is drawn under its step', () => {
    const chart = drawSchedule(smallView(), 1200);
    expect(stepsUnder(chart, 'x3 = x1 * x2')).toEqual([3]);
    expect(stepsUnder(chart, 'd !z5')).toEqual([7]);
  });

  test('a value is drawn from the edge that writes it', () => {
    expect(stepsUnder(drawLifetimes(smallView(), 1200), 'x1')).toEqual([3, 4]);
  });

  test.each([360, 700, 1200])('at %i pixels, the charts fit and no two bars overlap', (width) => {
    for (const chart of [drawSchedule(smallView(), width), drawLifetimes(chainView(30), width)]) {
      const all = bars(chart);
      expect(all.length).toBeGreaterThanOrEqual(18);
      expect(Math.max(...all.map((bar) => bar.right))).toBeLessThanOrEqual(Math.min(width, widthOf(chart)));
      const apart = (a, b) => a.right <= b.x || b.right <= a.x || a.bottom <= b.y || b.bottom <= a.y;
      expect(all.filter((a, i) => all.slice(0, i).some((b) => !apart(a, b)))).toEqual([]);
    }
  });

  test('a long schedule says where its chart stops, and its table is whole', () => {
    const chart = drawSchedule(chainView(1000), 1200);
    expect(bars(chart)).toHaveLength(240);
    expect(String(chart)).toContain('stops at step 120 of 1000, with the first 240 of 2,000 events');
    expect(String(chart)).toContain('<code>s1000 = s999 + x1000</code>');
  });
});

describe('the controller', () => {
  test('has every state, and an arrow for reset and each transition', async () => {
    const { controller } = smallView();
    const diagram = await drawController(controller);
    expect(texts(diagram)).toEqual(expect.arrayContaining(['reset', 'S1', 'S7', 'DONE', 'z4 &lt;&gt; 0']));
    expect(matches(diagram, /<polygon/g)).toHaveLength(controller.transitions.length + 1);
  });

  test('an interrupt that restarts its own state is a dashed loop', async () => {
    const states = [{ name: 'IDLE', step: 1, actions: [] }];
    const transitions = [{ from: 'IDLE', to: 'IDLE', label: 'abort', interrupt: true }];
    expect(matches(await drawController({ states, transitions }), /stroke-dasharray/g)).toHaveLength(1);
  });

  test('is listed when it is too large to draw', async () => {
    const listed = String(await drawController(chainView(100).controller));
    expect(listed).toContain('101 states and 100 transitions');
    expect(listed).not.toContain('<svg');
  });
});

describe('the datapath', () => {
  test('names every part, and draws every multiplexer', async () => {
    const { datapath } = smallView();
    const schematic = await drawDatapath(datapath);
    const labels = datapath.nodes.map((node) => node.label).filter(Boolean);
    expect(texts(schematic)).toEqual(expect.arrayContaining(labels));
    expect(
      matches(schematic, /(\d)-way multiplexer/g)
        .map(([, ways]) => ways)
        .join(''),
    ).toBe('4322222');
  });

  test('is listed when it is too large to draw', async () => {
    const listed = String(await drawDatapath(chainView(200).datapath));
    expect(listed).toMatch(/a_data, mux\(r1, r2, .* r12 and 188 more\)/);
    expect(listed).not.toContain('<svg');
  });
});

describe('the waveform', () => {
  test('shows a steady value once, and an edge in the cycle of its change', async () => {
    const waves = await drawWaveform(smallView().waveform, 64);
    expect(
      texts(waves)
        .filter((text) => /^S\d/.test(text))
        .join(' '),
    ).toBe('S1 S2 S3 S4 S5 S6 S7 S1');
    // `d_valid`, the fifth lane, rises in cycle 7 and falls in cycle 8.
    const [, line] = matches(waves, /class="brick-s1" d="(.*?)"/g)[4];
    const high = matches(line, /([\d.]+),0\b/g).map(([, x]) => Number(x));
    expect(
      [Math.min(...high), Math.max(...high)].map((x) =>
        Math.floor(x / (widthOf(String(waves).split('<figure>')[1]) / 10)),
      ),
    ).toEqual([7, 8]);
  });

  test('stops at a stated cycle', async () => {
    const values = Array.from({ length: 100_000 }, (_, i) => i);
    const waves = await drawWaveform({ cycles: values.length, signals: [waveSignal('count', values)] }, 128);
    expect(String(waves)).toContain('The first 128 clock cycles');
    expect(texts(waves).at(-1)).toBe('127');
  });
});

test('cells are sorted by their count', () => {
  expect(texts(drawCells(smallView().cells, 800)).join(' ')).toBe('$_AND_ 1,100 $_MUX_ 300 $_DFF_P_ 130');
});
