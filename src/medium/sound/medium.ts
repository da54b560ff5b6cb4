// Sound as a medium. This is all of it that every program loads; the rest comes when it is first needed.
import type { Channel } from '../../channel/channel.js';
import { traitsOf } from '../../channel/named.js';
import type { Codec, Pause } from '../../codec/codec.js';
import { refuseOption } from '../../errors.js';
import { spellBits } from '../../kernel/text.js';
import { decodeUtf8 } from '../../platform/bytes.js';
import type { Medium, MediumSettings, Transcriber } from '../medium.js';
import type { Letters } from './grammars.js';
import { isWav } from './kinds.js';
import { loadSound } from './load-sound.js';
import type { Transmitter } from './transmitter.js';

type Sound = NonNullable<ReturnType<typeof loadSound>>;

let loaded: Sound | undefined;

export function provideSound(code: Sound): void {
  loaded = code;
}

export function sound(): Sound {
  loaded ??= loadSound();
  return loaded ?? refuseOption('lopsided/web loads sound only for its streams; use EncoderStream or DecoderStream');
}

/** What a letter of this channel is in Morse. Undefined if the channel cannot be keyed. */
export function lettersOn(channel: Channel): Letters | undefined {
  const { hasMorseTiming, signal } = traitsOf(channel);
  return hasMorseTiming && signal !== 'level' ? signal : undefined;
}

/** The dots, dashes and gaps for the text of a channel's letters. */
export function signsOn(channel: Channel, text: string): string {
  return lettersOn(channel) === 'element' ? text : sound().signsOf(text);
}

export function soundMedium({ keying }: MediumSettings): Medium {
  return {
    writer(kernelChannel) {
      // A web stream loads the code only after it has made its writer.
      let made: Transmitter | undefined;
      const transmitter = (): Transmitter => (made ??= new (sound().Transmitter)(keying));
      return {
        alignment: 0,
        *send(bits) {
          for (const text of spellBits(kernelChannel, bits)) {
            yield* transmitter().send(signsOn(kernelChannel.channel, decodeUtf8(text)));
          }
        },
        close: () => transmitter().pause(),
      };
    },
  };
}

export const transcribeSound: Transcriber = (start, isWhole, settings) => {
  const isSound = isWav(start, isWhole);
  if (isSound === undefined) return 'too early';
  if (!isSound) return 'other kind';
  const { channel, fetchSound } = settings ?? {};
  let copier: Codec | undefined;
  return {
    *write(chunk): Generator<Uint8Array | Pause> {
      if (!copier && fetchSound) yield* fetchSound();
      copier ??= sound().copyLetters(channel && lettersOn(channel));
      yield* copier.write(chunk);
    },
    end: () => copier?.end() ?? [],
  };
};
