import { BUSY } from '../../core/trace/pin-trace';
import type { Waveform, WaveformRow } from '../../core/trace/waveform';
import { formatSeconds } from '../../core/units';
import { html, svg } from './dom';
import './style.css';

const LABEL_WIDTH = 130;
const AXIS_HEIGHT = 24;
const ROW_HEIGHT = 36;
const MARGIN = 8;
const TICK_SPACING = 90;

let shown: Waveform | undefined;

function drawRow(
  { label, level, segments }: WaveformRow,
  top: number,
  to: number,
  xOf: (cycle: number) => number,
): SVGElement {
  const [high, low] = [top + MARGIN, top + ROW_HEIGHT - MARGIN];
  let [line, busy] = ['', ''];
  segments.forEach(([cycle, value], index) => {
    const [left, right] = [xOf(cycle), xOf(segments[index + 1]?.[0] ?? to)];
    if (value === BUSY) busy += `M${left} ${high}H${right}V${low}H${left}Z`;
    line += `${index ? 'L' : 'M'}${left} ${value ? high : low}H${right}`;
  });
  return svg(
    'g',
    { class: 'row' },
    svg('text', { x: 0, y: top + ROW_HEIGHT / 2 }, `${label} = ${level}`),
    svg('path', { class: 'busy', d: busy }),
    svg('path', { class: 'trace', d: line }),
  );
}

function draw(): void {
  if (!shown) return document.body.replaceChildren(html('p', {}, 'Press F5 in a .pio file to see its pins.'));
  const { from, to, cycle, clock, rows } = shown;
  const [width, height] = [document.body.clientWidth, AXIS_HEIGHT + rows.length * ROW_HEIGHT];
  const scale = (width - LABEL_WIDTH - MARGIN) / Math.max(to - from, 1);
  const xOf = (at: number): number => LABEL_WIDTH + (at - from) * scale;
  const decade = 10 ** Math.max(Math.floor(Math.log10(TICK_SPACING / scale)), 0);
  const step = decade * ([1, 2, 5].find((factor) => factor * decade * scale >= TICK_SPACING) ?? 10);
  const picture = svg('svg', { width, height, role: 'img', 'aria-label': 'Pin traces' });
  for (let tick = Math.ceil(from / step) * step; tick <= to; tick += step) {
    picture.append(
      svg('path', { class: 'grid', d: `M${xOf(tick)} 0V${height}` }),
      svg('text', { class: 'tick', x: xOf(tick) + 4, y: AXIS_HEIGHT / 2 }, String(tick)),
    );
  }
  picture.append(...rows.map((row, index) => drawRow(row, AXIS_HEIGHT + index * ROW_HEIGHT, to, xOf)));
  const note = rows.length ? '' : ' No pin is mapped.';
  document.body.replaceChildren(html('p', {}, `Cycle ${cycle}, ${formatSeconds(cycle / clock)}.${note}`), picture);
}

window.addEventListener('message', ({ data }: MessageEvent<Waveform>) => {
  shown = data;
  draw();
});
window.addEventListener('resize', draw);
draw();
acquireVsCodeApi().postMessage('ready');
