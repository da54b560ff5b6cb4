// Receive: the form, and its three ways in: letters that are pasted, a file, and the microphone.
import { otherSoundError } from '../../../src/medium/sound/kinds.js';
import { SAMPLE_RATE, wavData, wavHeader } from '../../../src/medium/sound/wav.js';
import type { Settings } from '../worker/link.js';
import { onFile, quickenPaste, showChosen } from './input.js';
import { Form } from './memory.js';
import { Microphone } from './microphone.js';
import { Receptions } from './receptions.js';
import { connect } from './result.js';
import { find, onLeave, read, readChannel } from './view.js';

/** More than it takes to tell a kind of sound file. */
const TELLING_BYTES = 64;

/** The library reads only WAV, but the browser can make that of a phone's recording. Any other file stays as it is. */
async function asReadable(file: File): Promise<Blob> {
  if (!otherSoundError(new Uint8Array(await file.slice(0, TELLING_BYTES).arrayBuffer()))) return file;
  const sound = await new OfflineAudioContext(1, 1, SAMPLE_RATE).decodeAudioData(await file.arrayBuffer());
  const channels = Array.from({ length: sound.numberOfChannels }, (_, channel) => sound.getChannelData(channel));
  // Lossy sound can overshoot, so it is halved as it is mixed.
  const mixed = channels[0].map(
    (_, index) => channels.reduce((sum, each) => sum + each[index], 0) / (2 * channels.length),
  );
  return new Blob([wavHeader(), wavData([mixed])] as Uint8Array<ArrayBuffer>[]);
}

function settings(): Settings {
  return {
    channel: readChannel('their-channel', 'their-own'),
    language: read('their-language'),
    repair: Number(read('their-repair')),
  };
}

export function startReceive(): void {
  const panel = find('#receive-panel');
  const button = find('#listen');
  const receptions = new Receptions();
  /** `readable` is set once the file is ready. */
  let chosen: { readonly file: File; readable?: Blob } | undefined;
  let microphone: Microphone | undefined;

  const job = connect('receive', find('#received'), {
    fields: ['heard', 'their-own', 'their-language'],
    // A message must never stand below letters that it did not come from.
    withdraw: () => receptions.clear('Reading…'),
    show(received) {
      receptions.clear(received.envelope ? 'No message was heard in this sound' : 'Nothing has arrived yet');
      receptions.add(received);
    },
    fail: () => receptions.clear('Nothing was received'),
  });
  const update = (): void => {
    microphone?.end();
    find('#heard-field').classList.remove('resting');
    find('#their-own-field').hidden = read('their-channel') !== 'own';
    showChosen(panel, chosen?.file);
    if (chosen && !chosen.readable) {
      job.cancel();
      receptions.clear('Reading…');
      find('#received').ariaBusy = 'true';
    } else job.ask({ ...settings(), input: chosen?.readable ?? read('heard') });
  };
  const showListening = (): void => {
    button.textContent = microphone ? 'Stop listening' : 'Listen through the microphone';
    button.classList.toggle('live', microphone !== undefined);
  };
  const listen = (): void => {
    microphone?.end();
    job.cancel();
    // The results are now the microphone's, until the letters or the file change.
    find('#heard-field').classList.add('resting');
    receptions.clear('Waiting for the microphone…', true);
    let hasHeard = false;
    microphone = new Microphone(settings(), {
      hear(received) {
        if (!received.envelope?.seconds) return;
        if (!hasHeard) receptions.count('Listening…');
        hasHeard = true;
        receptions.add(received);
      },
      end(message) {
        microphone = undefined;
        showListening();
        receptions.count('No message was heard');
        if (message) job.cancel({ message, field: undefined });
      },
    });
    showListening();
  };

  new Form('letters', ['heard'], update);
  new Form('receive', ['their-channel', 'their-own', 'their-language', 'their-repair'], () =>
    microphone ? listen() : update(),
  );
  button.onclick = (): void => (microphone ? microphone.stop() : listen());
  onLeave(() => microphone?.stop());
  quickenPaste(find('#heard'));
  onFile(panel, async (file) => {
    const mine: typeof chosen = { file };
    chosen = mine;
    update();
    // If the browser cannot read it either, the library's refusal says what it is and what to do.
    mine.readable = await asReadable(file).catch(() => file);
    if (chosen === mine && !microphone) update();
  });
  find('.chosen button', panel).onclick = (): void => {
    chosen = undefined;
    update();
    find('#heard').focus();
  };
  update();
}
