// The edits that could undo an error in received letters: one changed, added or lost. Where letters are characters of
// Morse, an ear also runs characters together, and splits them. A dot more or fewer is a changed letter already.
import type { Channel } from '../../channel/channel.js';
import { SIGNS } from '../../channel/morse-signs.js';
import { traitsOf } from '../../channel/named.js';
import type { Heard } from '../../medium/short.js';

/** The letters from `start` up to `end` are to be `letters` instead, which undoes so many errors. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly letters: readonly number[];
  readonly errors: number;
}

export function applyEdits(heard: readonly number[], edits: readonly Edit[]): number[] {
  const kept = (edit: Edit, index: number): number[] => heard.slice(edits[index - 1]?.end ?? 0, edit.start);
  return [
    ...edits.flatMap((edit, index) => [...kept(edit, index), ...edit.letters]),
    ...heard.slice(edits.at(-1)?.end ?? 0),
  ];
}

/** The ways to cut a sign into so many signs of letters. */
function cutsOf(sign: string, count: number, letters: ReadonlyMap<string, number>): number[][] {
  if (count === 0) return sign === '' ? [[]] : [];
  return Array.from(sign).flatMap((_, last) => {
    const letter = letters.get(sign.slice(0, last + 1));
    if (letter === undefined) return [];
    return cutsOf(sign.slice(last + 1), count - 1, letters).map((rest) => [letter, ...rest]);
  });
}

/** Two errors in one place that come to no more than a change and a loss, or an addition, need no edit of their own. */
function addEarErrors(edits: Edit[][], { letters: heard, foreign }: Heard, { spellings }: Channel, most: number): void {
  const letters = new Map(spellings.map((spelling, letter) => [SIGNS.get(spelling) ?? '', letter]));
  // Characters that run together often sound as punctuation, which is no letter but has a sign.
  const signs = heard.map((letter, place) => SIGNS.get(spellings[letter] ?? foreign.get(place)) ?? '?');
  for (const [start, sign] of signs.entries()) {
    const add = (count: number, sent: readonly number[], errors: number): void => {
      if (errors <= most) edits[start].push({ start, end: start + count, letters: sent, errors });
    };
    const addJoined = (count: number, joined: string, errors: number): void => {
      const letter = letters.get(joined);
      if (letter !== undefined && start + count <= signs.length) add(count, [letter], errors);
    };
    for (const [first, second] of cutsOf(sign, 2, letters)) {
      add(1, [first, second], 1);
      for (const lost of letters.values()) add(1, [first, lost, second], 2);
    }
    for (const three of cutsOf(sign, 3, letters)) add(1, three, 2);
    addJoined(2, sign + signs[start + 1], 1);
    addJoined(3, sign + signs[start + 1] + signs[start + 2], 2);
    addJoined(3, sign + signs[start + 2], 2);
  }
}

/** The edits of at most so many errors, by the place at which they start. */
export function listEdits(heard: Heard, channel: Channel, most: number): Edit[][] {
  const alphabet = channel.costs.map((_, letter) => [letter]);
  const edits = Array.from({ length: heard.letters.length + 1 }, (_, start) => {
    const lost = alphabet.map((letters) => ({ start, end: start, letters, errors: 1 }));
    if (start === heard.letters.length) return lost;
    const edit = (letters: number[]): Edit => ({ start, end: start + 1, letters, errors: 1 });
    const changed = alphabet.filter(([letter]) => letter !== heard.letters[start]).map(edit);
    const added = edit([]);
    return [...lost, ...changed, added];
  });
  if (traitsOf(channel).signal === 'character') addEarErrors(edits, heard, channel, most);
  return edits;
}
