// What can be taken away from the page: text to copy, files to save, and shell commands.
import { create, find, showSentence } from './view.js';

/** Made only when it is asked for, since that may take a while. */
type Content = () => string | Blob;

/** A longer command is copied whole, but only its two ends are shown. */
const MOST_COMMAND_CHARACTERS = 1000;
const END_CHARACTERS = 200;
/** Time enough for a browser to ask where a file should go. */
const KEEP_FILE_MILLISECONDS = 600_000;

async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page that came over plain HTTP has only the older way.
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    addEventListener('copy', fill);
    const isCopied = document.execCommand('copy');
    removeEventListener('copy', fill);
    if (!isCopied) throw new Error('the browser does not let this page copy');
  }
}

function save(content: string | Blob, fileName: string): void {
  const href = URL.createObjectURL(typeof content === 'string' ? new Blob([content]) : content);
  create('a', { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MILLISECONDS);
}

/** The buttons in one element. One with `data-save` saves a file of that name, and any other copies. */
export class Takeaway {
  private readonly buttons: readonly HTMLButtonElement[];
  private readonly status = create('span', { className: 'status', role: 'status' });
  private content: Content | undefined;

  constructor(box: HTMLElement) {
    this.buttons = [...box.querySelectorAll('button')];
    for (const button of this.buttons) button.onclick = (): Promise<void> => this.give(button.dataset.save);
    box.append(this.status);
    this.offer(undefined);
  }

  /** With nothing, the buttons are disabled. */
  offer(content: Content | undefined): void {
    this.content = content;
    this.status.textContent = '';
    for (const button of this.buttons) button.disabled = content === undefined;
  }

  private async give(fileName: string | undefined): Promise<void> {
    const { status } = this;
    status.textContent = '';
    try {
      const content = this.content?.() ?? '';
      if (fileName) return save(content, fileName);
      await copy(typeof content === 'string' ? content : await content.text());
      status.classList.remove('problem');
      status.textContent = 'Copied';
    } catch (error) {
      status.classList.add('problem');
      status.textContent = showSentence((error as Error).message);
    }
  }
}

/** A shell command, with its button. */
export class CommandBox {
  private readonly takeaway: Takeaway;

  constructor(private readonly box: HTMLElement) {
    this.takeaway = new Takeaway(find('.buttons', box));
  }

  /** With no command, the last one stays, faded, and cannot be copied. */
  show(command: string | undefined): void {
    this.box.classList.toggle('stale', command === undefined);
    this.takeaway.offer(command === undefined ? undefined : () => command);
    if (command === undefined) return;
    // The flags come last, so it is the middle that is left out.
    const isLong = command.length > MOST_COMMAND_CHARACTERS;
    const shown = isLong
      ? `${command.slice(0, END_CHARACTERS)} [… Copy gives all of it …] ${command.slice(-END_CHARACTERS)}`
      : command;
    // A line would otherwise break after the hyphens of a flag.
    const parts = shown.split(/(?<= )(--?[a-z][a-z-]{0,12})(?= |$)/);
    find('pre', this.box).replaceChildren(
      ...parts.map((part, index) => (index % 2 ? create('span', { className: 'flag' }, part) : part)),
    );
  }
}
