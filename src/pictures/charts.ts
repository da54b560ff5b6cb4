// The charts of a simulation: the costs as bars, a track's running sum, and the data delivered against the noise.
import type { Baseline, Simulation } from '../simulate/report.js';
import type { RunningSum } from '../simulate/running-sum.js';
import { PARAMETERS, type Sweep } from '../simulate/sweep.js';
import { showCount, showNumber, showPercent } from '../text/numbers.js';
import { CENTRED, COLOURS, element, MARGIN, type Panel, RIGHT_ALIGNED, round, stroke, text, WIDTH } from './svg.js';

/** Plots leave room on their left for the figures of the axis. */
const PLOT_LEFT = MARGIN + 44;

const CELLS_SHOWN = 240;
const MOST_TICKS = 20;

const ROW = 26;
const BAR_LEFT = MARGIN + 250;
/** Leaves room for a figure and a remark after the longest bar. */
const BAR_ROOM = WIDTH - MARGIN - BAR_LEFT - 250;

type Point = readonly [x: number, y: number];

function pathThrough(points: readonly Point[]): string {
  return `M${points.map(([x, y]) => `${round(x)} ${round(y)}`).join('L')}`;
}

/** A line across a plot, with its figure on the left. */
function gridLine(left: number, right: number, y: number, label: string): string {
  const line = stroke(`M${round(left)} ${round(y)}H${round(right)}`, COLOURS.rule);
  return line + text(left - 6, y + 4, label, RIGHT_ALIGNED);
}

function remarkOn({ header, note }: Baseline): string {
  if (note) return ' (cannot send all of it)';
  return header === 'uncounted' ? ' (table not counted)' : '';
}

export function costsPanel({ cost, payloadCost, headerShare, baselines, bare, packets }: Simulation): Panel {
  const most = Math.max(cost, ...baselines.map((baseline) => baseline.cost)) || 1;
  const bar = (row: number, length: number, fill: string): string =>
    element('rect', { x: BAR_LEFT, y: 6 + ROW * row, width: BAR_ROOM * (length / most), height: 16, fill });
  const caption = (row: number, name: string, length: number, remark: string): string =>
    text(MARGIN, ROW * row + 18, name) +
    text(BAR_LEFT + BAR_ROOM * (length / most) + 8, ROW * row + 18, showNumber(length) + remark);
  const overhead = packets?.parityPackets ? 'headers and parity' : 'of it headers';
  const parts = [
    bar(0, cost, COLOURS.pale),
    bar(0, payloadCost, COLOURS.ours),
    caption(0, 'lopsided', cost, bare ? ' (bare)' : ` (${showPercent(headerShare, 1)} ${overhead})`),
    ...baselines.flatMap((baseline, index) => [
      bar(index + 1, baseline.cost, COLOURS.theirs),
      caption(index + 1, baseline.description, baseline.cost, remarkOn(baseline)),
    ]),
  ];
  const title = 'The whole message';
  const remark = 'cost in units; shorter is better';
  return { title, remark, height: ROW * (baselines.length + 1) + 4, body: parts.join('') };
}

/** On the left some early cells one by one, and on the right the band in which the sum moves over the whole track. */
export function runningSumPanel(sum: RunningSum): Panel {
  const { opening, stretches, stretchCells, cells, figures } = sum;
  const top = 14;
  const bottom = 104;
  const plotWidth = (WIDTH - MARGIN - PLOT_LEFT - 64) / 2;
  const plot = (left: number, values: readonly number[], caption: string): [string, (value: number) => number] => {
    const reach = Math.max(1, ...values.map(Math.abs));
    const yOf = (value: number): number => top + ((bottom - top) * (reach - value)) / (2 * reach);
    const lines = [reach, 0, -reach].map((value) => gridLine(left, left + plotWidth, yOf(value), String(value)));
    return [lines.join('') + text(left + plotWidth / 2, bottom + 18, caption, CENTRED), yOf];
  };

  // The very first cells are marks, which say little about the rest.
  const shown = opening.slice(-CELLS_SHOWN);
  const span = `cells ${showNumber(opening.length - shown.length + 1)} to ${showNumber(opening.length)}`;
  const [nearAxes, nearY] = plot(PLOT_LEFT, shown, span);
  const trace = shown.map((value, cell): Point => [PLOT_LEFT + (plotWidth * (cell + 1)) / shown.length, nearY(value)]);
  const left = WIDTH - MARGIN - plotWidth;
  const wholeCaption = `its range along all ${showCount(cells, 'cell')}`;
  const [wholeAxes, wholeY] = plot(left, [figures.least, figures.most], wholeCaption);
  const edge = (side: 'least' | 'most'): Point[] =>
    stretches.map((range, index) => [
      left + plotWidth * Math.min(1, ((index + 0.5) * stretchCells) / cells),
      wholeY(range[side]),
    ]);
  const band = `${pathThrough([...edge('most'), ...edge('least').reverse()])}Z`;
  return {
    title: 'The running sum',
    remark: `from ${figures.least} to ${figures.most}, with variance ${showNumber(Number(figures.variance.toPrecision(4)))}, on the letters sent`,
    height: bottom + 28,
    body: [
      nearAxes,
      stroke(pathThrough(trace), COLOURS.ours, 1.4),
      wholeAxes,
      element('path', { d: band, fill: COLOURS.pale, stroke: COLOURS.ours, 'stroke-linejoin': 'round' }),
    ].join(''),
  };
}

interface Scale {
  /** Where a value lies, from 0 to 1. */
  place(value: number): number;
  readonly ticks: readonly (readonly [value: number, label: string])[];
}

/** Whole decades. A value of 0 gets a place of its own, one decade before the others. */
function logarithmicScale(values: readonly number[]): Scale {
  const powers = values.filter((value) => value > 0).map(Math.log10);
  const hasZero = powers.length < values.length;
  const first = Math.floor(Math.min(...powers, -1)) - Number(hasZero);
  const last = Math.ceil(Math.max(...powers, first + 1));
  const step = Math.ceil((last - first) / MOST_TICKS);
  const decades = Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, rank) => first + step * rank);
  return {
    place: (value) => (value > 0 ? (Math.log10(value) - first) / (last - first) : 0),
    ticks: decades.map((power) => (hasZero && power === first ? [0, '0'] : [10 ** power, `1e${power}`])),
  };
}

/** The values themselves are the ticks, as many as have room. */
function linearScale(values: readonly number[]): Scale {
  const sorted = values.toSorted((left, right) => left - right);
  const span = sorted[sorted.length - 1] - sorted[0];
  const place = (value: number): number => (span > 0 ? (value - sorted[0]) / span : 0.5);
  const ticks = [sorted[0]];
  for (const value of sorted) if (place(value) - place(ticks[ticks.length - 1]) >= 1 / MOST_TICKS) ticks.push(value);
  return { place, ticks: ticks.map((value) => [value, String(value)]) };
}

/** `total` is how much there was to send, of which the sweep may have taken only the start. */
export function sweepPanel({ parameter, noise, unit, sent, trials, curves }: Sweep, total = sent): Panel {
  const top = 34;
  const bottom = 154;
  const right = WIDTH - MARGIN - 14;
  const { title, isLogarithmic } = PARAMETERS[parameter];
  const values = curves.flatMap(({ points }) => points.map(({ value }) => value));
  const scale = isLogarithmic ? logarithmicScale(values) : linearScale(values);
  const xOf = (value: number): number => PLOT_LEFT + (right - PLOT_LEFT) * scale.place(value);
  const yOf = (share: number): number => bottom - (bottom - top) * share;
  const ticks = scale.ticks.map(([value, label]) => {
    const x = round(xOf(value));
    return stroke(`M${x} ${top}V${bottom}`, COLOURS.rule) + text(x, bottom + 18, label, CENTRED);
  });
  const ours = curves.findLast(({ name }) => name === 'lopsided');
  const lines = [...curves.filter((curve) => curve !== ours), ...(ours ? [ours] : [])].map((curve, index) => {
    const { description, cost, points } = curve;
    const colour = curve === ours ? COLOURS.ours : COLOURS.theirs;
    const places = points
      .map(({ value, share }): Point => [xOf(value), yOf(share)])
      .sort(([one], [other]) => one - other);
    // The other curves are drawn first and heavier, so that they still show where ours lies on them.
    const weight = curve === ours ? 1.6 : 3.2;
    const radius = curve === ours ? 2.4 : 4;
    const legend = PLOT_LEFT + (index * (right - PLOT_LEFT)) / curves.length;
    return [
      stroke(pathThrough(places), colour, weight),
      ...places.map(([cx, cy]) => element('circle', { cx, cy, r: radius, fill: colour })),
      stroke(`M${round(legend)} 14h20`, colour, weight),
      text(legend + 26, 18, `${description}: ${showNumber(cost)} units`),
    ].join('');
  });
  const shares = [0, 0.5, 1].map((share) => gridLine(PLOT_LEFT, right, yOf(share), showPercent(share, 0)));
  const caption = parameter === 'errorRate' ? `${title}, by the ${noise === 'cells' ? 'cell' : 'letter'}` : title;
  const axis = text((PLOT_LEFT + right) / 2, bottom + 36, caption, CENTRED);
  return {
    title: 'The data delivered',
    remark: `${sent < total ? 'the first ' : ''}${showCount(sent, unit)} under the noise "${noise}"; each point is the mean of ${showCount(trials, 'run')}`,
    height: bottom + 42,
    body: [...shares, ...ticks, axis, ...lines].join(''),
  };
}
