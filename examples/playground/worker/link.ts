// Turns the form of Send into the library's options, and into the command's flags for the same letters.
import { hasState } from '../../../src/channel/graph.js';
import { ENGLISH_FINGERPRINTS } from '../../../src/codebook/english/code.js';
import { english } from '../../../src/codebook/languages.js';
import { encodeUtf8 } from '../../../src/platform/bytes.js';
import type { SimulateOptions } from '../../../src/simulate/simulator.js';
import { type Channel, getChannel } from '../../../src/web.js';
import { blame, FieldError } from '../jobs.js';

export interface SendRequest {
  readonly message: string | File;
  readonly channel: string;
  /** The built-in English, alone or in a stream; or a code that is fitted to the message, and sent with it. */
  readonly code: 'bare' | 'english' | 'bytes' | 'words';
}

export interface Link {
  readonly options: SimulateOptions & { readonly channel: Channel };
  readonly flags: string;
  /** Why the code is not quite the one that was asked for. */
  readonly note?: string;
}

/** Sums of larger costs could overflow, and then nothing can be drawn to scale. */
const MOST_COST = 1e100;

export function readChannel(field: string, description: string): Channel {
  const channel = blame(field, () => getChannel(description));
  if (channel.costs.every((cost) => cost <= MOST_COST)) return channel;
  throw new FieldError(field, `a cost above ${MOST_COST} cannot be drawn; scale the costs down`);
}

export function linkFor({ channel: description, code }: SendRequest): Link {
  const channel = readChannel('own', description);
  if (code === 'bytes' || code === 'words') return { options: { channel, symbols: code }, flags: `--symbols ${code}` };
  if (hasState(channel)) {
    const note = code === 'bare' ? 'This channel needs packets, so the message has headers after all.' : undefined;
    return { options: { channel, codebook: english('binary') }, flags: '--codebook english', note };
  }
  if (!Object.hasOwn(ENGLISH_FINGERPRINTS, channel.name)) {
    const note = 'English is not built in for this channel, so a code is fitted to the message’s bytes.';
    return { options: { channel }, flags: '--symbols bytes', note };
  }
  const bare = code === 'bare';
  return {
    options: { channel, codebook: english(channel), bare },
    flags: `--codebook english${bare ? ' --bare' : ''}`,
  };
}

/** A message that is read a slice at a time, since a file may be larger than memory. */
export interface Source {
  readonly size: number;
  read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>>;
}

export function sourceOf(message: string | File): Source {
  if (typeof message === 'string') {
    if (message === '') throw new FieldError('message', 'type a message, or choose a file');
    const bytes = encodeUtf8(message);
    return { size: bytes.length, read: async (start, end) => bytes.slice(start, end) };
  }
  if (message.size === 0) throw new FieldError('message', 'this file is empty');
  const refuse = (): never => {
    throw new FieldError('message', 'this cannot be read: it may be a folder, or have changed since it was chosen');
  };
  return {
    size: message.size,
    read: async (start, end) => new Uint8Array(await message.slice(start, end).arrayBuffer().catch(refuse)),
  };
}
