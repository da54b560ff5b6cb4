// Signals, drawn as the command draws them; and the two of Send, with a line that follows the sound.
import { drawSignals, SIGNAL_HEIGHT } from '../../../src/pictures/signals.js';
import { COLUMN, element, round } from '../../../src/pictures/svg.js';
import { costOfSegments, type Signal } from '../../../src/simulate/signal.js';
import { showNumber } from '../../../src/text/numbers.js';
import type { Sent } from '../worker/send.js';
import { find, onResize } from './view.js';

/** A signal that would be any denser scrolls. */
const PIXELS_PER_EDGE = 6;

/** Room for each edge; and, if the signal goes by letter, for each letter's name. */
function leastWidthOf({ segments, firstLetter }: Signal): number {
  const pulses = segments.flatMap(({ pulses }) => pulses).filter(({ length }) => length > 0);
  const edges = PIXELS_PER_EDGE * pulses.filter(({ level }, index) => level !== pulses[index - 1]?.level).length;
  if (firstLetter === undefined) return edges;
  return Math.max(
    edges,
    segments.reduce((sum, { token }) => sum + 2 + COLUMN * token.length, 0),
  );
}

const longestOf = (signals: readonly Signal[]): number =>
  Math.max(...signals.map(({ segments }) => costOfSegments(segments))) || 1;

/** Fills the picture's frame, or overflows it if the signals need the room. Returns where each cost lies. */
export function drawInto(picture: HTMLElement, signals: readonly Signal[]): (cost: number) => number {
  const width = Math.max(picture.clientWidth, ...signals.map(leastWidthOf));
  const longest = longestOf(signals);
  const xOf = (cost: number): number => round(1 + (width - 2) * (cost / longest));
  picture.innerHTML = element('svg', { width, height: signals.length * SIGNAL_HEIGHT }, drawSignals(signals, xOf));
  return xOf;
}

function captionOf({ signals: [ours], signalBytes, costs: { messageCount } }: Sent): string {
  if (ours.firstLetter !== undefined) {
    const range = `${ours.firstLetter + 1} to ${ours.firstLetter + ours.segments.length}`;
    return `Only letters ${range} of the stream. In packets, no letter stands for a part of the message.`;
  }
  const isWhole = ours.segments.reduce((sum, { token }) => sum + token.length, 0) >= signalBytes;
  if (messageCount === 0) return `The drawing leaves out the headers${isWhole ? '' : ', and is only of the start'}.`;
  const message = messageCount > 1 ? `the first of ${showNumber(messageCount)} messages, one a line` : 'the message';
  return `The drawing shows ${isWhole ? 'all' : 'only the start'} of ${message}.`;
}

export class SignalView {
  private readonly frame = find('#signals');
  private readonly picture = find('#signal-picture');
  private readonly playhead = find('#playhead');
  private sent: Sent | undefined;
  private xOf = (cost: number): number => cost;

  constructor() {
    onResize(this.frame, () => this.draw());
  }

  show(sent: Sent): void {
    this.sent = sent;
    this.draw();
  }

  /** Marks how many units of one code's letters have been heard, if the drawing has that place. */
  follow(index: number, units: number): void {
    const { frame, playhead, sent } = this;
    const signal = sent?.signals[index];
    // The drawing of our stream has no headers, so it is out of step with the sound.
    const isInStep = index > 0 || sent?.costs.messageCount !== 0;
    playhead.hidden = !signal || !isInStep || units > costOfSegments(signal.segments);
    if (playhead.hidden) return;
    const x = this.xOf(Math.max(0, units));
    playhead.style.top = `${index * SIGNAL_HEIGHT}px`;
    playhead.style.left = `${x}px`;
    frame.scrollLeft = x - frame.clientWidth / 2;
  }

  rewind(): void {
    this.playhead.hidden = true;
    this.frame.scrollLeft = 0;
  }

  private draw(): void {
    const { sent, frame } = this;
    if (!sent) return;
    this.xOf = drawInto(this.picture, sent.signals);
    const scrolls = frame.scrollWidth > frame.clientWidth;
    find('#signals-note').textContent = captionOf(sent) + (scrolls ? ' It scrolls sideways.' : '');
  }
}
