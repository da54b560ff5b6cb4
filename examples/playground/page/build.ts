// Build: our code for the user's weights and letter costs, as a tree beside Huffman's and as a table to take away.
import { formatCodeAsCsv } from '../../../src/cli/display/code.js';
import { showCodeword } from '../../../src/pictures/built-code.js';
import { element, stroke } from '../../../src/pictures/svg.js';
import { colourOf, drawTreesToScale, MOST_LEAVES } from '../../../src/pictures/tree.js';
import { gapOf } from '../../../src/solver/core/solution.js';
import { showCount, showGap, showNumber } from '../../../src/text/numbers.js';
import type { Built } from '../worker/build.js';
import { startForm } from './build-form.js';
import { connect } from './result.js';
import { CodeTable } from './table.js';
import { CommandBox, Takeaway } from './takeaway.js';
import { create, find, onResize, showLines, showSentence, showVerdict } from './view.js';

const MOST_NOTES = 5;
const MOST_LETTERS_LISTED = 12;
/** Every table with no header gets this note. Any other may mean that a row is missing or misread. */
const ROUTINE_NOTE = / in column \d+ as its weight$/;

function proofOf({ solution, constraints: { maxLength, ordered } }: Built): string {
  const gap = gapOf(solution);
  const kind = `${ordered ? 'ordered ' : ''}prefix code${maxLength ? ` of at most ${showCount(maxLength, 'letter')} a codeword` : ''}`;
  const conclusion = gap === 0 ? 'is optimal' : `is at most ${showGap(gap)} above the optimum`;
  const proof = `Proved: no ${kind} costs less than ${showNumber(solution.lowerBound)}, so this one ${conclusion}.`;
  const rival = ordered || maxLength ? ` Huffman’s code need not keep to the ${ordered ? 'order' : 'cap'}.` : '';
  return (Number.isFinite(gap) ? proof : 'No lower bound above 0 was proved.') + rival;
}

function showLegend({ channel: { costs, spellings } }: Built): void {
  const entries = costs.slice(0, MOST_LETTERS_LISTED).map((cost, letter) => {
    const entry = create('span', {
      innerHTML: element('svg', { width: 14, height: 4 }, stroke('M0 2H14', colourOf(letter), 4)),
    });
    entry.append(`${showLines(showCodeword(spellings[letter]))} costs ${showNumber(cost)}`);
    return entry;
  });
  const rest = costs.length - entries.length;
  find('#legend').replaceChildren(...entries, rest > 0 ? `and ${rest} more` : '');
}

function showFigures(built: Built): void {
  const { symbols, solution, huffmanCost, whyUncertified } = built;
  showVerdict(find('#build-verdict'), solution.cost, huffmanCost, 'Huffman’s code');
  find('#proof').textContent = proofOf(built);
  find('#our-cost').textContent = `costs ${showNumber(solution.cost)}`;
  find('#huffman-cost').textContent = `costs ${showNumber(huffmanCost)}`;
  showLegend(built);
  const part = `Of ${showNumber(symbols.length)} symbols, the ${MOST_LEAVES} heaviest are drawn; the table has them all. `;
  find('#trees-note').textContent =
    (symbols.length > MOST_LEAVES ? part : '') +
    'Each branch is as long as its letter costs. A code costs the sum of each weight times the cost of its codeword. ' +
    'Huffman’s tree is shown at its best: at each fork, the heavier branch has the cheaper letter.';
  find('#certificate-problem').textContent = showSentence(whyUncertified ?? '');
}

function showNotes(box: HTMLElement, notes: readonly string[], ...heading: HTMLElement[]): void {
  const rest = notes.length > MOST_NOTES ? [`and ${showNumber(notes.length - MOST_NOTES)} more`] : [];
  const lines = [...notes.slice(0, MOST_NOTES), ...rest].map((note) => create('p', {}, showSentence(note)));
  box.replaceChildren(...(lines.length > 0 ? [...heading, ...lines] : []));
}

function showReading(notes: readonly string[]): void {
  const isRoutine = (note: string): boolean => ROUTINE_NOTE.test(note);
  const heading = create('b', {}, 'Check that the table was read as you meant');
  showNotes(
    find('#weights-warning'),
    notes.filter((note) => !isRoutine(note)),
    heading,
  );
  showNotes(find('#weights-notes'), notes.filter(isRoutine));
}

export function startBuild(): void {
  const frames = [find('#our-tree'), find('#huffman-tree')];
  const table = new CodeTable();
  const command = new CommandBox(find('#build-command'));
  const code = new Takeaway(find('#code-buttons'));
  const certificate = new Takeaway(find('#certificate-buttons'));
  let shown: Built | undefined;

  const draw = (): void => {
    if (!shown || frames[0].clientWidth === 0) return;
    const pictures = drawTreesToScale(shown, [shown.solution.tree, shown.huffman], frames[0].clientWidth);
    for (const [index, frame] of frames.entries()) frame.innerHTML = pictures[index];
  };
  const job = connect('build', find('#built'), {
    fields: ['weights', 'columns', 'costs', 'cap'],
    withdraw() {
      command.show(undefined);
      code.offer(undefined);
      certificate.offer(undefined);
    },
    show(built) {
      const { certificate: text } = built;
      shown = built;
      showReading(built.notes);
      showFigures(built);
      draw();
      table.show(built);
      command.show(built.command);
      code.offer(() => formatCodeAsCsv(built));
      certificate.offer(text === undefined ? undefined : () => text);
    },
    fail: () => showReading([]),
  });
  onResize(frames[0], draw);
  startForm(job.ask);
}
