// Send: the form, and the message's letters, with the ways to take them away.
import type { SendRequest } from '../worker/link.js';
import type { Letters } from '../worker/send.js';
import { showCosts } from './costs.js';
import { onFile, quickenPaste, showChosen } from './input.js';
import { Key } from './key.js';
import { Form } from './memory.js';
import { startNoise } from './noise.js';
import { connect } from './result.js';
import { SignalView } from './signals.js';
import { CommandBox, Takeaway } from './takeaway.js';
import { create, find, read, readChannel, textBox } from './view.js';

const MOST_SHOWN_CHARACTERS = 4000;

function showLetters(letters: readonly Letters[]): void {
  find('#letters').replaceChildren(
    ...letters.flatMap(({ name, text, isWhole }) => [
      create('dt', {}, name),
      create('dd', {}, ...textBox(text.replace(/\n$/, ''), MOST_SHOWN_CHARACTERS, isWhole)),
    ]),
  );
  find('#letters-note').textContent = letters[0].isWhole
    ? ''
    : 'There are too many letters to take from here. The command below writes them all.';
}

export function startSend(): void {
  const panel = find('#send-panel');
  const signals = new SignalView();
  const key = new Key(signals);
  const letters = new Takeaway(find('#letters-buttons'));
  const commands = ['#send-command', '#read-command'].map((id) => new CommandBox(find(id)));
  let chosen: { readonly file: File; readonly typedCode: string } | undefined;

  const sendWithNoise = startNoise();
  const job = connect('send', find('#sent'), {
    fields: ['message', 'own'],
    withdraw() {
      key.show(undefined);
      letters.offer(undefined);
      for (const command of commands) command.show(undefined);
    },
    show(sent) {
      const [ours] = sent.letters;
      find('#code-note').textContent = sent.note ?? '';
      showCosts(sent.costs);
      showLetters(sent.letters);
      signals.show(sent);
      key.show(sent);
      letters.offer(ours.isWhole ? () => ours.text : undefined);
      for (const [index, command] of commands.entries()) command.show(sent.commands[index]);
    },
  });
  const update = (): void => {
    const request: SendRequest = {
      message: chosen?.file ?? read('message'),
      channel: readChannel('channel', 'own'),
      code: read('code') as SendRequest['code'],
      language: read('language'),
      repair: Number(read('repair')),
    };
    find('#own-field').hidden = read('channel') !== 'own';
    find<HTMLSelectElement>('#repair').disabled = request.code !== 'message';
    find<HTMLSelectElement>('#language').disabled = request.code === 'bytes' || request.code === 'words';
    showChosen(panel, chosen?.file);
    job.ask(request);
    sendWithNoise(request);
  };
  const form = new Form('send', ['message', 'channel', 'own', 'code', 'language', 'repair'], update);

  quickenPaste(find('#message'));
  onFile(panel, (file) => {
    chosen = { file, typedCode: chosen?.typedCode ?? read('code') };
    // Messages are for short text. A file gets a code of its own, until the user says otherwise.
    const isText = file.type.startsWith('text/') || /\.(md|json|log)$/i.test(file.name);
    find<HTMLSelectElement>('#code').value = isText ? 'words' : 'bytes';
    update();
  });
  find('.chosen button', panel).onclick = (): void => {
    const code = chosen?.typedCode ?? read('code');
    chosen = undefined;
    form.fill({ code });
    find('#message').focus();
  };
  update();
}
