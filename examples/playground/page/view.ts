// What the tabs have in common on the page. Users' text enters it only as text nodes, or inside a drawing from
// src/pictures, which escapes it.
import { keepingJoiners } from '../../../src/pictures/joiners.js';
import { showText } from '../../../src/text/display.js';
import { showNumber, showPercent } from '../../../src/text/numbers.js';
import type { Run } from '../jobs.js';

type Child = Node | string;

export function find<Found extends HTMLElement = HTMLElement>(selector: string, within: ParentNode = document): Found {
  const found = within.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** The value of a field. */
export function read(id: string): string {
  return find<HTMLInputElement>(`#${id}`).value;
}

/** The channel that a menu names, or that its field for the user's own costs describes. */
export function readChannel(menu: string, own: string): string {
  return read(menu) === 'own' ? read(own).trim() : read(menu);
}

/** Calls `draw` whenever the element's width changes, unless it is hidden. */
export function onResize(element: HTMLElement, draw: () => void): void {
  let width = 0;
  new ResizeObserver(() => {
    if (element.clientWidth === 0 || element.clientWidth === width) return;
    width = element.clientWidth;
    // Drawing changes the height, which an observer may not do to its own element.
    requestAnimationFrame(draw);
  }).observe(element);
}

/** Calls `stop` when the user turns to another tab, or leaves the page. */
export function onLeave(stop: () => void): void {
  for (const type of ['hashchange', 'pagehide']) addEventListener(type, stop);
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A message of the library's, as a sentence. */
export function showSentence(text: string): string {
  return text && capitalised(showLines(text)).replace(/[.?]?$/, (stop) => stop || '.');
}

/** Makes every character visible, but for white space and the joiners of words and emoji. */
export function showLines(text: string): string {
  const parts = text.replaceAll('\r\n', '\n').split(/([\n\t\p{Zs}]+)/u);
  return parts.map((part, index) => (index % 2 === 0 ? keepingJoiners(part, showText) : part)).join('');
}

/** A box of text. If it holds only the start, a remark below it says so. */
export function textBox(text: string, mostCharacters: number, isWhole = true): HTMLElement[] {
  const shown = text.slice(0, mostCharacters).replace(/[\ud800-\udbff]$/, '');
  const isCut = !isWhole || shown.length < text.length;
  const box = create('pre', { dir: 'auto' }, showLines(shown) + (isCut ? '…' : ''));
  const remark = `Only the first ${showNumber(shown.length)} characters are shown.`;
  return isCut ? [box, create('p', { className: 'hint cut' }, remark)] : [box];
}

/** A box of text in which the damage is marked. */
export function markedBox(runs: readonly Run[]): HTMLElement {
  const box = create('pre', { dir: 'auto' });
  for (const { text, remark } of runs) {
    const title = remark && showLines(remark);
    if (title) box.append(create('mark', text ? { title } : { title, role: 'img' }, showLines(text)));
    else if (text) box.append(showLines(text));
  }
  return box;
}

/** Scrolls each box to its first damage, which flawless text could otherwise hide. */
export function revealDamage(within: HTMLElement): void {
  for (const box of within.querySelectorAll('pre')) {
    box.scrollTop = (box.querySelector('mark')?.offsetTop ?? 0) - box.clientHeight / 2;
  }
}

export function showTimes(ratio: number): string {
  return `${ratio.toFixed(ratio < 9.95 ? 1 : 0)} times as much`;
}

/** The headline: how our cost compares with a rival's, whichever way that goes. */
export function showVerdict(heading: HTMLElement, ours: number, theirs: number, rival: string): void {
  const change = Math.abs(ours / theirs - 1);
  const share = change < 0.001 ? 'under 0.1%' : showPercent(change, change < 0.1 || change > 0.99 ? 1 : 0);
  const say = (outcome: string, amount: string, word: string): void =>
    heading.replaceChildren(
      create('span', { className: outcome }, 'Costs ', create('b', {}, amount), ` ${word} ${rival}`),
    );
  // Sums taken in another order differ in their last digits.
  if (Math.abs(ours - theirs) <= 1e-12 * ours) say('tie', 'the same', 'as');
  else if (ours < theirs) say('win', `${share} less`, 'than');
  else if (ours < 2 * theirs) say('loss', `${share} more`, 'than');
  else if (theirs > 0) say('loss', showTimes(ours / theirs), 'as');
  else say('loss', 'more', 'than');
}
