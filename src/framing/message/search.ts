// Finds the edits after which a message's check would fit its body.
//
// The search walks down the check's code, trying each edit on the way. At a leaf it knows the hash that the body must
// have. The hash is a sum, so the last edit need not be tried at all: it is looked up by what it must add to the sum.
// An edit that changes the length moves all letters before it further from the end, by its *shift*.
//
// Only the low bits of the hash are compared, so the caller must verify what is found.
import { type CheckCode, hashOf, termOf } from './check.js';
import type { Edit } from './edits.js';

/** Small enough for the engine's quickest integers. */
const MOST_COMPARED_BITS = 30;
const LARGEST_SHIFT = 2;
/** In place of a level: the guard letter is still to come. */
const BEFORE_GUARD = -1;
const NO_EDITS: readonly Edit[] = [];
const NO_LETTERS: readonly number[] = [];

function shiftOf({ start, end, letters }: Edit): number {
  return letters.length - (end - start);
}

export class EditSearch {
  private readonly mask: number;
  /** By LARGEST_SHIFT + shift, and then by place: the terms of the letters from there on, all with that shift. */
  private readonly sums: Int32Array[] = [];
  /** By LARGEST_SHIFT + shift: the edits with that shift, by what they add to the sum when they are the last. */
  private readonly byEffect: Map<number, Edit[]>[] = [];
  private readonly path: Edit[] = [];
  /** By place: the edits that give several letters, so that the check may end among them. */
  private readonly longEdits: Edit[][];
  private readonly key: number;
  private code: CheckCode;
  /** By level: the nodes on the way to the check of any body that is just as it was heard. */
  private promising: number[][] = [];
  private found: Edit[][] = [];

  /** `edits` are listed by their starts. The check is in one of the `codes`, the smallest first, after any `guard`. */
  constructor(
    private readonly heard: readonly number[],
    private readonly edits: readonly (readonly Edit[])[],
    private readonly keys: readonly number[],
    private readonly codes: readonly CheckCode[],
    private readonly guard: number | undefined,
  ) {
    this.key = keys[0];
    this.longEdits = edits.map((here) => here.filter(({ letters }) => letters.length > 1));
    this.code = codes[0];
    this.mask = 2 ** Math.min(MOST_COMPARED_BITS, codes[0].bitCount) - 1;
    for (let shift = -LARGEST_SHIFT; shift <= LARGEST_SHIFT; shift++) {
      const sums = new Int32Array(heard.length + 1);
      for (let place = heard.length - 1; place >= 0; place--) {
        sums[place] = sums[place + 1] + termOf(this.key, heard.length - 1 - place + shift, heard[place]);
      }
      this.sums.push(sums);
      this.byEffect.push(new Map());
    }
    for (const edit of edits.flat()) {
      const alike = this.byEffect[LARGEST_SHIFT + shiftOf(edit)];
      const effect = this.effectOf(edit, 0) & this.mask;
      const others = alike.get(effect);
      if (others) others.push(edit);
      else alike.set(effect, [edit]);
    }
  }

  /** The lists of edits, each in order, that undo at most so many errors and may make the check fit. */
  find(errors: number): Edit[][] {
    this.found = [];
    for (const code of this.codes) {
      this.code = code;
      this.promising = this.promisingNodes();
      this.walk(0, this.guard === undefined ? 0 : BEFORE_GUARD, 0, errors);
    }
    return this.found;
  }

  private promisingNodes(): number[][] {
    const { code, heard } = this;
    const nodes: number[][] = code.signature.leaves.map(() => []);
    // The check has a guard letter before it at most, and each of two errors adds a letter at most.
    for (let start = 0; start <= Math.min(heard.length, code.longest + 1 + LARGEST_SHIFT); start++) {
      let level = 0;
      let index = 0;
      for (const letter of code.wordOf(hashOf(this.keys, heard, start, code.bitCount))) {
        nodes[level].push(index);
        level += code.signature.steps[letter];
        index = code.childIndex(level, index, letter);
      }
    }
    return nodes;
  }

  /** The edits worth trying at a node. A last edit that stays within the check leaves the body as it was heard. */
  private editsAt(place: number, level: number, index: number, errors: number): readonly Edit[] {
    if (errors === 0) return NO_EDITS;
    const isHopeless = errors === 1 && level > 0 && !this.promising[level].includes(index);
    return (isHopeless ? this.longEdits : this.edits)[place];
  }

  /** The terms of these letters, which stand just before `place`, and of all that follow, with one shift. */
  private sumOf(letters: readonly number[], first: number, place: number, shift: number): number {
    const following = this.heard.length - place + shift + letters.length - 1;
    let sum = this.sums[LARGEST_SHIFT + shift][place];
    for (let index = first; index < letters.length; index++) sum += termOf(this.key, following - index, letters[index]);
    return sum | 0;
  }

  /** What an edit adds to a sum that has shifted all letters alike, if the edits after it have this shift. */
  private effectOf(edit: Edit, after: number): number {
    return this.sumOf(edit.letters, 0, edit.end, after) - this.sums[LARGEST_SHIFT + after + shiftOf(edit)][edit.start];
  }

  /** Goes on from an inner node of the check's code, with the heard letters from `start` on. */
  private walk(start: number, fromLevel: number, fromIndex: number, errors: number): void {
    const { heard, code, path } = this;
    const { steps, inner } = code.signature;
    let level = fromLevel;
    let index = fromIndex;
    for (let place = start; ; place++) {
      for (const edit of this.editsAt(place, level, index, errors)) {
        if (edit.errors > errors) continue;
        path.push(edit);
        this.walkEdit(edit, level, index, errors - edit.errors);
        path.pop();
      }
      const letter = heard[place];
      if (!(letter >= 0) || (level === BEFORE_GUARD && letter !== this.guard)) return;
      level = level === BEFORE_GUARD ? 0 : level + steps[letter];
      index = level === 0 ? 0 : code.childIndex(level, index, letter);
      if (index < inner[level]) continue;
      this.matchBody(code.hashAt(level, index), NO_LETTERS, 0, place + 1, errors);
      return;
    }
  }

  /** Goes on from an inner node with the letters of an edit. The check may end among them. */
  private walkEdit({ letters, end }: Edit, fromLevel: number, fromIndex: number, errors: number): void {
    const { code } = this;
    const { steps, inner } = code.signature;
    let level = fromLevel;
    let index = fromIndex;
    for (let taken = 0; taken < letters.length; taken++) {
      if (level === BEFORE_GUARD && letters[taken] !== this.guard) return;
      level = level === BEFORE_GUARD ? 0 : level + steps[letters[taken]];
      index = level === 0 ? 0 : code.childIndex(level, index, letters[taken]);
      if (index < inner[level]) continue;
      this.matchBody(code.hashAt(level, index), letters, taken + 1, end, errors);
      return;
    }
    this.walk(end, level, index, errors);
  }

  /** The body is `letters` from `first` on, and then the heard letters from `place` on, with at most `errors` left. */
  private matchBody(hash: number, letters: readonly number[], first: number, place: number, errors: number): void {
    if (hash < 0) return;
    const { path, mask } = this;
    const wanted = (hash % (mask + 1)) - this.key;
    if (((wanted - this.sumOf(letters, first, place, 0)) & mask) === 0) this.found.push([...path]);
    if (errors === 0) return;
    const missing = this.sums.map((_, slot) => wanted - this.sumOf(letters, first, place, slot - LARGEST_SHIFT));
    const lookUp = (shift: number, effect: number, before: Edit | undefined): void => {
      for (const last of this.byEffect[LARGEST_SHIFT + shift].get(effect & mask) ?? NO_EDITS) {
        const fits = last.start >= (before?.end ?? place) && last.errors + (before?.errors ?? 0) <= errors;
        if (fits) this.found.push([...path, ...(before ? [before] : []), last]);
      }
    };
    for (let shift = -errors; shift <= errors; shift++) lookUp(shift, missing[LARGEST_SHIFT + shift], undefined);
    if (errors === 1) return;
    for (const before of this.edits.slice(place).flat()) {
      if (before.errors > 1) continue;
      for (let shift = -1; shift <= 1; shift++) {
        lookUp(shift, missing[LARGEST_SHIFT + shift + shiftOf(before)] - this.effectOf(before, shift), before);
      }
    }
  }
}
