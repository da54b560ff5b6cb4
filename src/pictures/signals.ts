// Signals as square waves, one below the other on one scale, with each token named below its part.
import { costOfSegments, type Signal } from '../simulate/signal.js';
import { showNumber } from '../text/numbers.js';
import { shorten, widthOf } from '../text/width.js';
import { showSymbol } from './joiners.js';
import { COLOURS, COLUMN, FIXED_WIDTH, MARGIN, MUTED, type Panel, round, stroke, text, WIDTH } from './svg.js';

export const SIGNAL_HEIGHT = 80;
const SWING = 22;
const LABEL = { ...FIXED_WIDTH, 'text-anchor': 'middle' };

/** One signal under its name. */
function drawSignal(signal: Signal, top: number, xOf: (cost: number) => number, colour: string): string {
  const { name, segments, firstLetter } = signal;
  const high = top + 24;
  const low = top + 24 + SWING;
  const parts = [text(xOf(0), top + 14, `${name}: ${showNumber(costOfSegments(segments))} units`, { fill: colour })];
  const divide = (cost: number): number => parts.push(stroke(`M${xOf(cost)} ${high - 4}V${low + 22}`, COLOURS.rule));
  let path = `M${xOf(0)} ${low}`;
  let cost = 0;
  let lastLevel = 0;
  let label = '';
  divide(0);
  for (const { token, pulses, label: own = showSymbol(token) } of segments) {
    const start = cost;
    for (const { length, level } of pulses) {
      if (length > 0 && level !== lastLevel) {
        path += `H${xOf(cost)}V${round(low - SWING * level)}`;
        lastLevel = level;
      }
      cost += length;
    }
    // A Morse gap belongs to the sign after it, so a token with no signal is named with the next one.
    label += own;
    if (cost === start) continue;
    const columns = Math.floor((xOf(cost) - xOf(start) - 1) / COLUMN);
    const shown = shorten(widthOf(label) <= columns ? label : own, columns);
    // A token may be shortened, but a letter's spelling may not, since a part of it would name no letter.
    const isLegible = firstLetter === undefined ? columns > 0 : shown === label;
    if (isLegible) parts.push(text(xOf((start + cost) / 2), low + 17, shown, LABEL));
    divide(cost);
    label = '';
  }
  if (cost === 0) parts.push(text(xOf(0) + 8, low - 6, 'no signal', MUTED));
  return [...parts, stroke(`${path}H${xOf(cost)}`, colour, 1.6)].join('');
}

/** A fragment of SVG, with ours first. `xOf` places each cost from a signal's start. */
export function drawSignals(signals: readonly Signal[], xOf: (cost: number) => number): string {
  const colourOf = (index: number): string => (index === 0 ? COLOURS.ours : COLOURS.muted);
  return signals.map((signal, index) => drawSignal(signal, index * SIGNAL_HEIGHT, xOf, colourOf(index))).join('');
}

export function signalsPanel(signals: readonly Signal[]): Panel {
  const longest = Math.max(0, ...signals.map(({ segments }) => costOfSegments(segments))) || 1;
  const xOf = (cost: number): number => round(MARGIN + (WIDTH - 2 * MARGIN) * (cost / longest));
  const first = signals[0]?.firstLetter;
  return {
    title: first === undefined ? 'The start of the message, without headers' : `The stream, from letter ${first + 1}`,
    height: signals.length * SIGNAL_HEIGHT,
    body: drawSignals(signals, xOf),
  };
}
