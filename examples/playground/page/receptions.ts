// What Receive shows: the signal as it was heard, and a card for each message. Text is shown as a message only if all
// of it passed its check.
import { COLOURS, element, round } from '../../../src/pictures/svg.js';
import { decodeUtf8, isUtf8 } from '../../../src/platform/bytes.js';
import { showBytes, showCount, showNumber } from '../../../src/text/numbers.js';
import type { Envelope } from '../worker/loudness.js';
import type { Item, Received } from '../worker/receive.js';
import { drawInto } from './signals.js';
import { Takeaway } from './takeaway.js';
import { capitalised, create, find, markedBox, onResize, revealDamage, showSentence, textBox } from './view.js';

const MOST_CARDS = 200;
const MOST_SHOWN_CHARACTERS = 20_000;
const ENVELOPE_HEIGHT = 64;
/** A dot at 35 words a minute then takes two pixels. */
const PIXELS_PER_SECOND = 60;
/** The picture is scaled to the loudest sound in it, unless that is all but silence. */
const LEAST_FULL_LEVEL = 0.002;

function drawEnvelope({ levels, shownSeconds }: Envelope, leastWidth: number): string {
  const width = Math.max(leastWidth, shownSeconds * PIXELS_PER_SECOND);
  const full = Math.max(LEAST_FULL_LEVEL, ...levels);
  const middle = ENVELOPE_HEIGHT / 2;
  const edge = (side: number): string[] =>
    Array.from(levels, (level, step) => {
      return `${round((width * step) / levels.length)} ${round(middle + side * (0.5 + ((middle - 2) * level) / full))}`;
    });
  const outline = [`0 ${middle}`, ...edge(-1), ...edge(1).reverse()].join('L');
  return element('svg', { width, height: ENVELOPE_HEIGHT }, element('path', { d: `M${outline}Z`, fill: COLOURS.ours }));
}

function contentsOf(data: Uint8Array): HTMLElement[] {
  const isText = isUtf8(data);
  const buttons = create('div', { className: 'buttons' });
  const save = create('button', { type: 'button' }, 'Save');
  save.dataset.save = isText ? 'received.txt' : 'received.bin';
  buttons.append(...(isText ? [create('button', { type: 'button' }, 'Copy')] : []), save);
  new Takeaway(buttons).offer(() => new Blob([data as Uint8Array<ArrayBuffer>]));
  const shown = isText
    ? textBox(decodeUtf8(data), MOST_SHOWN_CHARACTERS)
    : [create('p', {}, `${showBytes(data.length)} of data that is not text.`)];
  return [create('div', { className: 'contents' }, create('div', {}, ...shown), buttons)];
}

function cardOf({ where = '', data, problem, mended, mends = [], heard }: Item): HTMLElement {
  const outcome = data ? `Verified${mended ? `, with ${mended} mended` : ''}` : 'Not received';
  const heading = create(
    'h3',
    {},
    create('span', { className: 'outcome' }, outcome),
    ' ',
    create('span', { className: 'hint' }, capitalised(where)),
  );
  const letters = heard && [
    create('dt', {}, data ? 'As heard' : 'As heard, unchecked'),
    create('dd', {}, markedBox(heard)),
  ];
  const repairs = mends.map((mend) => create('p', {}, showSentence(mend)));
  const details = [
    ...(letters ?? []),
    ...(mends.length > 0 ? [create('dt', {}, 'Mended'), create('dd', {}, ...repairs)] : []),
  ];
  return create(
    'article',
    { className: `arrival ${data ? 'whole' : 'silent'}` },
    heading,
    ...(data ? contentsOf(data) : [create('p', { className: 'cause' }, showSentence(problem ?? ''))]),
    ...(details.length > 0 ? [create('dl', { className: 'letters' }, ...details)] : []),
  );
}

export class Receptions {
  private readonly list = find('#receptions');
  private readonly picture = find('#heard-picture');
  private readonly takeaway = new Takeaway(find('#received-buttons'));
  private items: Item[] = [];
  private latest: Received = { items: [] };
  private isLive = false;

  constructor() {
    onResize(this.picture, () => this.draw());
  }

  /** `idle` is the headline for as long as nothing has arrived. While it is live, the newest comes first. */
  clear(idle: string, isLive = false): void {
    this.items = [];
    this.isLive = isLive;
    this.list.replaceChildren();
    this.add({ items: [] });
    this.count(idle);
  }

  add(received: Received): void {
    const { list, isLive } = this;
    this.latest = received;
    this.draw();
    if (received.items.length === 0) return;
    this.items = this.items.concat(received.items);
    const cards = received.items.slice(0, MOST_CARDS).map(cardOf);
    list.prepend(...(isLive ? cards.toReversed() : cards));
    while (list.children.length > MOST_CARDS) list.lastChild?.remove();
    for (const card of cards) revealDamage(card);
    this.count('');
  }

  count(idle: string): void {
    const { items } = this;
    const verified = items.flatMap(({ data }) => (data ? [data as Uint8Array<ArrayBuffer>] : []));
    const lostCount = items.length - verified.length;
    const say = (className: string, figure: string, words: string): HTMLElement =>
      create('span', { className }, create('b', {}, figure), words);
    const parts = [
      ...(verified.length > 0
        ? [say('win', showCount(verified.length, items[0].isStream ? 'stream' : 'message'), ' verified')]
        : []),
      ...(verified.length > 0 && lostCount > 0 ? [', '] : []),
      ...(lostCount > 0 ? [say('loss', showNumber(lostCount), ' not received')] : []),
    ];
    find('#received-verdict').replaceChildren(...(items.length > 0 ? parts : [idle]));
    const shown = `Only the ${this.isLive ? 'last' : 'first'} ${MOST_CARDS} of ${showNumber(items.length)} are shown.`;
    find('#receptions-note').textContent = items.length > MOST_CARDS ? shown : '';
    find('#received-buttons').hidden = items.length < 2 || verified.length === 0;
    const lines = verified.flatMap((data) => [data, '\n']);
    this.takeaway.offer(lines.length > 0 ? () => new Blob(lines) : undefined);
  }

  private draw(): void {
    const { picture, isLive } = this;
    const { envelope, signal } = this.latest;
    const note = find('#heard-note');
    note.textContent = '';
    if (signal) drawInto(picture, [signal]);
    else if (!envelope) picture.replaceChildren();
    else {
      const { seconds, shownSeconds } = envelope;
      picture.innerHTML = drawEnvelope(envelope, isLive ? 0 : picture.clientWidth);
      if (isLive) picture.scrollLeft = picture.scrollWidth;
      const part = shownSeconds < seconds ? `last ${shownSeconds.toFixed(0)} of ` : '';
      note.textContent = `The loudness of the ${part}${seconds.toFixed(0)} seconds that were heard.`;
    }
    if (picture.scrollWidth > picture.clientWidth) note.append(' It scrolls sideways.');
  }
}
