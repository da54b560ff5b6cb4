// A channel from a JSON file. Letters are numbered in the file's order, which an object loses if its keys are digits.
import { visit } from 'jsonc-parser';
import { parseJson } from '../text/json.js';
import { decodeTextFile } from '../text/text-file.js';
import { type Channel, type ChannelDescription, getChannel } from './channel.js';
import { isRecord } from './rules.js';

/** Every key of the file in order, each with the keys that lead to it. */
type KeyPaths = readonly (readonly (string | number)[])[];

/** The same description, in a form that keeps the order of its letters. */
function inOrder(description: unknown, paths: KeyPaths): unknown {
  if (!isRecord(description)) return description;
  const within = (key: string): KeyPaths => paths.filter((path) => path[0] === key).map((path) => path.slice(1));
  const keysAt = (depth: number, list: KeyPaths): string[] =>
    list.flatMap((path) => (path.length === depth ? String(path.at(-1)) : []));
  if (Object.values(description).every((value) => typeof value === 'number')) {
    return new Map(keysAt(1, paths).map((key) => [key, description[key]]));
  }
  if (isRecord(description.states)) return { letters: [...new Set(keysAt(2, within('states')))], ...description };
  if ('channel' in description) return { ...description, channel: inOrder(description.channel, within('channel')) };
  return description;
}

export function parseChannel(
  bytes: Uint8Array,
  complete: (description: ChannelDescription) => Channel = getChannel,
): Channel {
  const description = parseJson(bytes, 'INVALID_CHANNEL');
  const paths: (string | number)[][] = [];
  visit(decodeTextFile(bytes, 'INVALID_CHANNEL'), {
    onObjectProperty: (key, _offset, _length, _line, _column, pathOf) => void paths.push([...pathOf(), key]),
  });
  return complete(inOrder(description, paths) as ChannelDescription);
}
