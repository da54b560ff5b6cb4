// Listens through the microphone, and passes what it hears to a worker as one endless WAV file.
import { wavData, wavHeader } from '../../../src/medium/sound/wav.js';
import type { Reply } from '../jobs.js';
import type { Settings } from '../worker/link.js';
import type { ListenRequest, Received } from '../worker/receive.js';
import { startWorker } from './runner.js';

/** These are made for speech. They take a steady tone for noise, and remove it. */
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

/** Runs on the audio thread, which misses nothing when the page is busy. It posts ten pieces a second. */
const TAP_SOURCE = `registerProcessor('tap', class extends AudioWorkletProcessor {
  held = [];
  process([[samples]]) {
    if (samples) this.held.push(samples.map((sample) => Math.max(-1, Math.min(1, sample))));
    if (this.held.length * samples?.length >= sampleRate / 10) this.port.postMessage(this.held.splice(0));
    return true;
  }
});`;

const REFUSALS: Readonly<Record<string, string>> = {
  NotAllowedError: 'the browser may not use the microphone; allow it for this page, and try again',
  NotFoundError: 'no microphone was found',
  NotReadableError: 'the microphone could not be opened; another program may be using it',
};
const INSECURE =
  'this browser gives the microphone only to a page from a file, from localhost or over HTTPS; ' +
  'you can still record the sound, and choose that file';

export interface Listener {
  /** The items are new. */
  hear(received: Received): void;
  /** Called once, when all that was heard has been given. */
  end(problem?: string): void;
}

export class Microphone {
  private readonly worker = startWorker('listen');
  /** Made at the click, since a browser would keep a later one suspended. */
  private readonly context = new AudioContext();
  private stream: MediaStream | undefined;
  private unanswered = 0;
  private isStopped = false;
  private hasEnded = false;

  constructor(
    private readonly settings: Settings,
    private readonly listener: Listener,
  ) {
    this.worker.onmessage = ({ data }): void => this.receive(data);
    this.worker.onerror = ({ message = 'the worker could not start' }): void => this.end(message);
    this.post(wavHeader(undefined, this.context.sampleRate));
    this.open().catch(({ name, message }: Error) => this.end(REFUSALS[name] ?? message));
  }

  /** Lets go of the microphone at once. A message that had just ended is still given. */
  stop(): void {
    if (this.isStopped) return;
    this.release();
    this.post(new Uint8Array(0));
  }

  /** Stops, and gives nothing more. */
  end(problem?: string): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    if (!this.isStopped) this.release();
    this.worker.terminate();
    this.listener.end(problem);
  }

  private async open(): Promise<void> {
    const { context } = this;
    if (!navigator.mediaDevices || !context.audioWorklet) throw new Error(INSECURE);
    await context.audioWorklet.addModule(`data:text/javascript,${encodeURIComponent(TAP_SOURCE)}`);
    if (this.isStopped) return;
    this.stream = await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
    if (this.isStopped) return this.release();
    const tap = new AudioWorkletNode(context, 'tap', { channelCount: 1, channelCountMode: 'explicit' });
    tap.port.onmessage = ({ data }): void => void (this.isStopped || this.post(wavData(data)));
    // The tap puts out silence, but a browser may run only what leads to the speaker.
    context.createMediaStreamSource(this.stream).connect(tap).connect(context.destination);
    for (const track of this.stream.getTracks()) track.onended = (): void => this.stop();
  }

  private release(): void {
    if (!this.isStopped) void this.context.close();
    this.isStopped = true;
    for (const track of this.stream?.getTracks() ?? []) track.stop();
  }

  private post(sound: Uint8Array): void {
    this.unanswered++;
    this.worker.postMessage({ ...this.settings, sound, isLast: this.isStopped } satisfies ListenRequest);
  }

  private receive(reply: Reply<Received>): void {
    if (this.hasEnded || 'progress' in reply) return;
    if ('problem' in reply) {
      this.end(reply.problem.message);
      return;
    }
    this.listener.hear(reply.answer);
    if (--this.unanswered === 0 && this.isStopped) this.end();
  }
}
