// Cuts names to fit a picture, so that different names stay different.
import { shorten } from '../text/width.js';

/** The name from a little before the place where it parts from the closest of the others. */
function tailOf(name: string, others: readonly string[], columns: number): string {
  const characters = Array.from(name);
  const sharedWith = (other: string): number => {
    const theirs = Array.from(other);
    const place = characters.findIndex((character, index) => character !== theirs[index]);
    return place < 0 ? characters.length : place;
  };
  const parting = Math.max(...others.map(sharedWith));
  const start = Math.min(parting - Math.floor(columns / 4), characters.length - columns + 1);
  return shorten(`\u2026${characters.slice(Math.max(1, start)).join('')}`, columns);
}

/** A name loses its end; or its start, if it would then look like another. Any that are still alike get a number. */
export function shortenApart(names: readonly string[], columns: number): string[] {
  const alikeIn = (labels: readonly string[], index: number): string[] =>
    names.filter((_, other) => other !== index && labels[other] === labels[index]);
  const heads = names.map((name) => shorten(name, columns));
  const tails = names.map((name, index) => {
    const alike = alikeIn(heads, index);
    return alike.length > 0 ? tailOf(name, alike, columns) : heads[index];
  });
  return tails.map((label, index) => {
    const number = ` #${index + 1}`;
    return alikeIn(tails, index).length > 0 ? shorten(label, columns - number.length) + number : label;
  });
}
