// "Did you mean": the known name that is closest to a mistyped one.

const LONGEST_SLIP = 40;

export function editDistance(left: string, right: string): number {
  let row = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (let line = 0; line < left.length; line++) {
    const next = [line + 1];
    for (let column = 0; column < right.length; column++) {
      next.push(Math.min(row[column + 1] + 1, next[column] + 1, row[column] + Number(left[line] !== right[column])));
    }
    row = next;
  }
  return row[right.length];
}

/** The name that a word is most likely a slip for, if any. */
export function closestName(word: string, names: readonly string[]): string | undefined {
  const distanceTo = (name: string): number => editDistance(word.slice(0, LONGEST_SLIP), name);
  const near = names.filter((name) => distanceTo(name) <= 2 || (word.length > 2 && name.startsWith(word)));
  return near.sort((left, right) => distanceTo(left) - distanceTo(right))[0];
}
