// The ways in for much data: a file that is chosen or dropped, and a long paste.
import { showBytes } from '../../../src/text/numbers.js';
import { create, find, showLines } from './view.js';

/** Chromium inserts pasted text a line at a time, and lays the box out for each, which takes seconds. */
const MOST_PASTED_LINES = 300;

/** Calls `take` with each file that is chosen by the panel's `.choose` button, or dropped anywhere while it is shown. */
export function onFile(panel: HTMLElement, take: (file: File) => void): void {
  const picker = panel.appendChild(create('input', { type: 'file', hidden: true }));
  find('.choose', panel).onclick = (): void => picker.click();
  picker.onchange = (): void => {
    if (picker.files?.[0]) take(picker.files[0]);
    // Otherwise the same file could not be chosen again.
    picker.value = '';
  };
  const onDrag = (event: DragEvent): void => {
    if (panel.hidden || !event.dataTransfer?.types.includes('Files')) return;
    // Left alone, the browser would leave the page for the file.
    event.preventDefault();
    find('.inputs', panel).classList.toggle('dropping', event.type === 'dragover');
    const [file] = event.dataTransfer.files;
    if (event.type === 'drop' && file) take(file);
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) document.addEventListener(type, onDrag);
}

/** Shows a file's name in the place of the panel's text box; or, with no file, the box again. */
export function showChosen(panel: HTMLElement, file: File | undefined): void {
  find('textarea', panel).hidden = file !== undefined;
  find('.chosen', panel).hidden = file === undefined;
  find('.chosen span', panel).textContent = file ? `${showLines(file.name)}, ${showBytes(file.size)}` : '';
}

/** Puts a long paste in at one stroke. The browser cannot undo that, so `before` may keep what was there. */
export function quickenPaste(box: HTMLTextAreaElement, before?: () => void): void {
  box.addEventListener('beforeinput', (event) => {
    const text = event.data ?? event.dataTransfer?.getData('text/plain') ?? '';
    if (text.split(/\r\n?|\n/, MOST_PASTED_LINES).length < MOST_PASTED_LINES) return;
    event.preventDefault();
    before?.();
    box.setRangeText(text.replace(/\r\n?/g, '\n'), box.selectionStart, box.selectionEnd, 'end');
    box.dispatchEvent(new Event('input'));
  });
}
