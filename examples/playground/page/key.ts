// The Morse key of Send. What it plays is the WAV file that it saves, and that the command would write: all the letters.

import { DEFAULT_KEYING } from '../../../src/link/resolve.js';
import { DOT_SECONDS, dotsIn, LEAD_SECONDS, PAUSE_SECONDS } from '../../../src/medium/sound/keyer.js';
import { Transmitter } from '../../../src/medium/sound/transmitter.js';
import { wavHeader } from '../../../src/medium/sound/wav.js';
import type { Sent } from '../worker/send.js';
import { Form } from './memory.js';
import type { SignalView } from './signals.js';
import { Takeaway } from './takeaway.js';
import { create, find, onLeave, read, showSentence } from './view.js';

/** The sound is made at the click, since some browsers play only what starts then. This keeps that quick. */
const MOST_MINUTES = 30;

function wavOf(signs: readonly string[], wpm: number): Blob {
  const transmitter = new Transmitter({ ...DEFAULT_KEYING, wpm });
  const [header, ...pieces] = signs.flatMap((each) => [...transmitter.send(each), ...transmitter.pause()]);
  const fileBytes = pieces.reduce((sum, { length }) => sum + length, header.length);
  return new Blob([wavHeader(fileBytes), ...pieces] as Uint8Array<ArrayBuffer>[], { type: 'audio/wav' });
}

/** From the first tone to the last, with the pauses between messages. */
function secondsOf(signs: readonly string[], wpm: number): number {
  return (dotsIn(signs.join('')) * DOT_SECONDS) / wpm + PAUSE_SECONDS * (signs.length - 1);
}

function showDuration(seconds: number): string {
  const whole = Math.round(seconds);
  return seconds < 100 ? `${seconds.toFixed(1)} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

export class Key {
  private readonly buttons = [0, 1].map((index) =>
    create('button', { type: 'button', onclick: () => this.toggle(index) }),
  );
  private readonly file = new Takeaway(find('#sound-buttons'));
  private sent: Sent | undefined;
  private playing: { readonly audio: HTMLAudioElement; readonly index: number } | undefined;

  constructor(private readonly signals: SignalView) {
    find('#play').append(...this.buttons);
    new Form('key', ['speed'], () => this.show(this.sent));
    onLeave(() => this.stop());
  }

  /** With nothing, the buttons stay in their places, disabled. */
  show(sent: Sent | undefined): void {
    this.stop();
    this.sent = sent;
    const signs = this.signsOf(0);
    this.file.offer(signs && (() => wavOf(signs, this.wpm)));
    this.label();
    if (!sent) return;
    const isKeyed = sent.hasSound || sent.letters[0].signs !== undefined;
    find('#key').hidden = !isKeyed;
    find('#sound-buttons').hidden = !sent.hasSound;
    find('#send-air').hidden = !sent.hasSound || sent.costs.messageCount === 0;
    const overhead = sent.costs.messageCount > 0 ? 'the check' : 'the headers';
    const note = signs
      ? `The sound is all of it, ${overhead} included.`
      : `This would take over ${MOST_MINUTES} minutes to key, so it is not played here.`;
    find('#key-note').textContent = isKeyed ? note : '';
  }

  private get wpm(): number {
    return Number(read('speed'));
  }

  /** Undefined unless all of that code's letters can be played. */
  private signsOf(index: number): readonly string[] | undefined {
    const signs = this.sent?.letters[index]?.signs;
    return signs?.length && secondsOf(signs, this.wpm) <= 60 * MOST_MINUTES ? signs : undefined;
  }

  private label(): void {
    for (const [index, button] of this.buttons.entries()) {
      const signs = this.signsOf(index);
      const isPlaying = this.playing?.index === index;
      button.disabled = !signs;
      if (this.sent) button.hidden = !signs;
      if (!signs) continue;
      const duration = showDuration(secondsOf(signs, this.wpm));
      button.className = isPlaying ? 'stop' : 'play';
      button.textContent = `${isPlaying ? 'Stop' : 'Hear'} ${this.sent?.letters[index].name}, ${duration}`;
    }
  }

  private stop(): void {
    if (!this.playing) return;
    const { audio } = this.playing;
    this.playing = undefined;
    audio.pause();
    URL.revokeObjectURL(audio.src);
    this.signals.rewind();
    this.label();
  }

  private toggle(index: number): void {
    const wasPlaying = this.playing?.index === index;
    const signs = this.signsOf(index);
    this.stop();
    if (wasPlaying || !signs) return;
    const audio = new Audio(URL.createObjectURL(wavOf(signs, this.wpm)));
    const isCurrent = (): boolean => this.playing?.audio === audio;
    // A unit of `telegraph` is a dot with the silence after it.
    const unitSeconds = ((this.sent?.hasSound ? 1 : 2) * DOT_SECONDS) / this.wpm;
    const follow = (): void => {
      if (!isCurrent()) return;
      this.signals.follow(index, (audio.currentTime - LEAD_SECONDS) / unitSeconds);
      requestAnimationFrame(follow);
    };
    this.playing = { audio, index };
    audio.onended = (): void => void (isCurrent() && this.stop());
    audio.play().catch(({ message }: Error) => {
      if (!isCurrent()) return;
      this.stop();
      find('#key-note').textContent = showSentence(`the browser would not play the sound: ${message}`);
    });
    this.label();
    follow();
  }
}
