// What a message costs beside the standard codes: the headline, its terms, and the bars.
import type { PricedCode } from '../../../src/simulate/report.js';
import { showNumber, showPercent } from '../../../src/text/numbers.js';
import type { Costs } from '../worker/send.js';
import { capitalised, create, find, showLines, showVerdict } from './view.js';

const SHORT_BYTES = 500;

/** What a unit of cost is, by the first word of a channel's name. */
const UNITS = new Map([
  ['morse', 'the time of a dot'],
  ['cw', 'the time of a dot'],
  ['rll', 'a cell of the track'],
  ['dna', 'a base'],
  ['binary', 'a bit'],
]);

/** Morse leaves out what it has no sign for. If that is much of the message, it is cheap but no rival. */
function rivalsOf({ baselines, plainBytes }: Costs): PricedCode[] {
  return baselines.filter(({ unsentCharacters = 0 }) => unsentCharacters < plainBytes / 4);
}

/** The cheapest code that receivers already know; with none, Huffman's; and where that cannot go, gzip. */
function standardOf(costs: Costs): PricedCode {
  const baselines = rivalsOf(costs);
  const known = baselines.filter(({ header }) => header === 'none').sort((left, right) => left.cost - right.cost);
  return known[0] ?? baselines.find(({ name }) => name === 'huffman') ?? baselines[baselines.length - 1];
}

function titleOf({ name, description }: PricedCode): string {
  if (name === 'gzip') return name;
  if (name === 'huffman') return 'Huffman’s code';
  return description.replace(/, (published )?rate .*/, '').replace(/^standard .*/, 'the $& code');
}

/** What makes the comparison fair, or not, and any rival that does better. */
function termsOf(costs: Costs, standard: PricedCode): string {
  const { messageCount, cost, plainBytes, baselines } = costs;
  const rivals = rivalsOf(costs);
  const title = capitalised(titleOf(standard));
  const isLineCode = standard.header === 'none' && standard.name !== 'international-morse';
  const cheaper = rivals.filter((baseline) => baseline !== standard && baseline.cost < cost);
  const sentences = [
    messageCount > 0 && 'Our check is counted, and both ends have the words of the language',
    messageCount === 0 &&
      `Our headers are counted${plainBytes < SHORT_BYTES ? ', and they weigh most on a short message' : ''}`,
    rivals.length < baselines.length && 'International Morse cannot send much of this message',
    standard.header === 'uncounted' && `${title} gets its table to the receiver for nothing`,
    standard.note && `${title} ${standard.note}`,
    standard.mismatch && `${title} ${standard.mismatch}`,
    isLineCode &&
      `${standard.mismatch ? 'It' : title} does not compress, so the bars also show it after Huffman’s code`,
    cheaper.length > 0 && `Below, ${cheaper.length === 1 ? 'another code costs' : 'other codes cost'} less than ours`,
  ];
  return `${sentences.filter(Boolean).join('. ')}.`;
}

function showBars({ cost, headerShare, messageCount, baselines }: Costs): void {
  const most = Math.max(cost, ...baselines.map((baseline) => baseline.cost)) || 1;
  const row = (name: string, remark: string, total: number, parts = [total]): HTMLElement => {
    const bar = create('div', { className: 'bar' });
    for (const part of parts) bar.appendChild(create('div')).style.width = `${(100 * part) / most}%`;
    const heading = create('th', { scope: 'row' }, `${name} `, create('span', { className: 'hint' }, remark));
    return create('tr', {}, heading, create('td', {}, bar), create('td', {}, `${showNumber(total)} units`));
  };
  const share = showPercent(headerShare, headerShare < 0.1 ? 1 : 0);
  const overhead = `(${share} of it ${messageCount > 0 ? 'the check' : 'headers'})`;
  const ours = row('lopsided', overhead, cost, [cost * (1 - headerShare), cost * headerShare]);
  ours.className = 'ours';
  const theirs = baselines
    .toSorted((left, right) => left.cost - right.cost)
    .map(({ description, header, unsentCharacters, cost }) => {
      const unsent = unsentCharacters ? `(leaves out ${showNumber(unsentCharacters)} of the characters)` : '';
      return row(description, header === 'uncounted' ? '(its table is not counted)' : unsent, cost);
    });
  find('#bars').replaceChildren(ours, ...theirs);
}

export function showCosts(costs: Costs): void {
  const standard = standardOf(costs);
  showVerdict(find('#verdict'), costs.cost, standard.cost, titleOf(standard));
  find('#terms').textContent = showLines(termsOf(costs, standard));
  const unit = UNITS.get(costs.channel.split(':')[0]);
  find('#unit').textContent = unit ? `(a unit is ${unit})` : '';
  showBars(costs);
}
