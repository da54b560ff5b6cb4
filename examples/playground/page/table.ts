// The table of all the symbols of a code. It shows a page of rows at a time, which keeps it quick at any size, and it
// cuts nothing: a long name or codeword wraps.
import { costOfLetters } from '../../../src/channel/channel.js';
import { spell } from '../../../src/channel/spelling.js';
import { type BuiltCode, showCodeword } from '../../../src/pictures/built-code.js';
import { showSymbol } from '../../../src/pictures/joiners.js';
import { decodeUtf8 } from '../../../src/platform/bytes.js';
import { codewordOf } from '../../../src/solver/core/tree.js';
import { showCount, showNumber } from '../../../src/text/numbers.js';
import { create, find, read, showLines } from './view.js';

const PAGE_ROWS = 100;

function rowOf({ channel, symbols, solution }: BuiltCode, symbol: number): HTMLElement {
  const { token, weight } = symbols[symbol];
  const letters = codewordOf(solution.tree, symbol);
  const cost = costOfLetters(letters, channel);
  return create(
    'tr',
    {},
    create('th', { scope: 'row' }, create('bdi', {}, showSymbol(token))),
    create('td', {}, showLines(showCodeword(spell(letters, channel.spellings)))),
    create('td', {}, showNumber(cost)),
    create('td', {}, showNumber(weight)),
  );
}

export class CodeTable {
  private readonly previous = find<HTMLButtonElement>('#previous');
  private readonly next = find<HTMLButtonElement>('#next');
  private readonly pages = find<HTMLSelectElement>('#page');
  private built: BuiltCode | undefined;
  /** The symbols whose names hold what is searched for. */
  private found: readonly number[] = [];

  constructor() {
    find('#search').oninput = (): void => this.search();
    this.pages.oninput = (): void => this.turn(0);
    this.previous.onclick = (): void => this.turn(-1);
    this.next.onclick = (): void => this.turn(1);
  }

  show(built: BuiltCode): void {
    this.built = built;
    this.search();
  }

  private search(): void {
    const symbols = this.built?.symbols ?? [];
    const wanted = read('search').toLowerCase();
    const isFound = (symbol: number): boolean => decodeUtf8(symbols[symbol].token).toLowerCase().includes(wanted);
    const found = wanted ? [...symbols.keys()].filter(isFound) : [...symbols.keys()];
    const pages = Array.from({ length: Math.ceil(found.length / PAGE_ROWS) }, (_, page) => {
      const last = Math.min(found.length, (page + 1) * PAGE_ROWS);
      return new Option(`${showNumber(page * PAGE_ROWS + 1)} to ${showNumber(last)}`);
    });
    this.found = found;
    this.pages.replaceChildren(...pages);
    find('#pager').hidden = pages.length < 2;
    const all = showCount(symbols.length, 'symbol');
    find('#code-caption').textContent = wanted ? `${showNumber(found.length)} of ${all} found` : all;
    this.turn(0);
  }

  private turn(step: number): void {
    const { built, pages } = this;
    if (!built) return;
    const page = Math.max(0, Math.min(pages.length - 1, pages.selectedIndex + step));
    pages.selectedIndex = page;
    // A button that became disabled would lose the focus.
    this.previous.ariaDisabled = String(page === 0);
    this.next.ariaDisabled = String(page >= pages.length - 1);
    const symbols = this.found.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
    find('#code-table tbody').replaceChildren(...symbols.map((symbol) => rowOf(built, symbol)));
    find('#code-frame').scrollTop = 0;
  }
}
