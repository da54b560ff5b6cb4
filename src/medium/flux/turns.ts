// Makes a line of a loop. A capture of a track may start anywhere, hold several turns, and have filler in its gaps.
// This gives each stream on it once, from its start. See "Flux" in docs/format.md.
//
// The capture is cut into *pieces* where streams seem to start, and an examiner tries each. A piece that is no whole
// stream is left out only if it shows no sign of one, or is a cut or damaged turn of a stream that is whole elsewhere.
// Any other is passed on, so that the reader reports it.
import { concatBytes, decodeUtf8 } from '../../platform/bytes.js';
import type { Examiner } from '../medium.js';

/** The last runs of a stream hold a checksum, so they tell it from any other. */
const ENDING_RUNS = 96;
/** Two stretches are compared by probes of so many runs. */
const PROBE_RUNS = 32;
const MOST_PROBES = 256;
/** The first probes cover a stream's first checksum, in which even similar streams differ. */
const FIRST_PROBES = 8;
/** Damage may make a turn so much longer. */
const MOST_GROWTH = 1.1;
/** No opening is longer. */
const OPENING_RUNS = 64;
/** Of many possible overlaps, so many of the longest are tried, and as many of the shortest. */
const OVERLAPS_TRIED = 3;
/** Pieces are tried together with later ones until the capture has been read so many times over. */
const MOST_READINGS = 16;

interface Piece {
  readonly runs: Uint8Array;
  readonly hasStart: boolean;
  /** Set if the piece is a whole stream. */
  readonly digest?: string;
}

/** Whether two stretches are alike but for one run in 16. */
function resembles(runs: Uint8Array, first: number, second: number, length: number): boolean {
  for (let place = 0, misses = 0; place < length; place++) {
    if (runs[first + place] !== runs[second + place] && ++misses > length >>> 4) return false;
  }
  return true;
}

/** By how many runs the end of a capture may repeat its start, up to `most`: the longest first, and 0 last. */
export function overlapsOf(runs: Uint8Array, most: number): number[] {
  const longest: number[] = [];
  const shortest: number[] = [];
  const isOverlap = (overlap: number): boolean => {
    const length = Math.min(overlap, 2 * PROBE_RUNS);
    const ends = [0, overlap - length];
    // The first interval of a capture starts at no transition, so it may be short.
    return ends.every((at) => resembles(runs, at + 1, runs.length - overlap + at + 1, length - 1));
  };
  let top = Math.min(most, runs.length - 1);
  for (; top > 0 && longest.length < OVERLAPS_TRIED; top--) if (isOverlap(top)) longest.push(top);
  for (let low = 1; low <= top && shortest.length < OVERLAPS_TRIED; low++) if (isOverlap(low)) shortest.unshift(low);
  return [...longest, ...shortest, 0];
}

function cutIntoPieces(runs: Uint8Array, starts: readonly number[], examiner: Examiner): Piece[] {
  const ends = [...starts, runs.length];
  const pieces: Piece[] = [];
  let budget = MOST_READINGS * runs.length;
  for (let from = 0, next = 0; from < runs.length; ) {
    while (ends[next] <= from) next++;
    const hasStart = ends[next - 1] === from;
    let whole = examiner.firstStreamIn(runs.subarray(from, ends[next]));
    // Data can look like a start, and packets that one turn lacks may be in another.
    for (let more = 1, to = ends[next]; !whole && hasStart && to < runs.length && budget > 0; more *= 2) {
      to = ends[next + more] ?? runs.length;
      budget -= to - from;
      whole = examiner.firstStreamIn(runs.subarray(from, to));
    }
    const end = whole ? from + whole.length : ends[next];
    pieces.push({ runs: runs.subarray(from, end), hasStart, digest: whole?.digest });
    from = end;
  }
  return pieces;
}

/** Where a turn of the stream, or a part of one, starts and ends in the piece. Both hold a character for each run. */
function placeOfTurn(piece: string, stream: string): [start: number, end: number] | undefined {
  const ending = stream.slice(-ENDING_RUNS);
  const end = piece.indexOf(ending) + ending.length;
  if (end >= ending.length) return [Math.max(0, Math.floor(end - MOST_GROWTH * stream.length)), end];

  // The piece may be cut at either end, or damaged in its ending.
  const offset = Math.max(0, stream.indexOf(piece.slice(1, 1 + PROBE_RUNS)) - 1);
  const length = Math.min(piece.length, stream.length - offset);
  const count = Math.min(MOST_PROBES, Math.ceil(length / PROBE_RUNS));
  const isMissed = Array.from({ length: count }, (_, rank) => {
    const place = rank < FIRST_PROBES ? 1 + rank * PROBE_RUNS : Math.floor(((rank + 1) * length) / count);
    const first = Math.max(1, Math.min(place, length - PROBE_RUNS));
    return !stream.includes(
      piece.slice(first, Math.min(length, first + PROBE_RUNS)),
      Math.floor(first / MOST_GROWTH) - 1,
    );
  });
  const isAlike = isMissed.filter(Boolean).length <= count / 4;
  return isAlike && isMissed.slice(0, FIRST_PROBES).filter(Boolean).length <= 1 ? [0, length] : undefined;
}

/** Filler of the shortest run makes a stream seem to start a little early, which it may do in one turn alone. */
function afterFiller(stream: string): string {
  return stream[0].repeat(PROBE_RUNS / 2) + stream;
}

/** The pieces to pass on: the best turn of each stream, and whatever else shows a sign of one. */
function choosePieces(pieces: readonly Piece[], examiner: Examiner): Piece[] {
  if (pieces.length === 1) return [...pieces];
  const best = new Map<string, Piece>();
  for (const piece of pieces) if (piece.digest && !best.get(piece.digest)?.hasStart) best.set(piece.digest, piece);
  let known: string[] | undefined;
  const showsUnknownStream = (runs: Uint8Array): boolean => {
    if (runs.length === 0 || !examiner.showsStream(runs)) return false;
    known ??= Array.from(best.values(), (whole) => afterFiller(decodeUtf8(whole.runs)));
    const text = decodeUtf8(runs);
    for (const stream of known) {
      const [start = 0, end] = placeOfTurn(text, stream) ?? [];
      if (end) return [runs.subarray(0, start), runs.subarray(end)].some(showsUnknownStream);
    }
    // The reader will report this, so further turns of it need not be passed on.
    known.push(afterFiller(text));
    return true;
  };
  return pieces.filter((piece) => (piece.digest ? best.get(piece.digest) === piece : showsUnknownStream(piece.runs)));
}

/** No stream at all counts as worse than any number of broken ones. */
function faultsIn(pieces: readonly Piece[]): number {
  return pieces.length === 0 ? Number.POSITIVE_INFINITY : pieces.filter(({ digest }) => !digest).length;
}

/** The streams on a track, each once. If it holds none, all of it is given, for the reader to refuse. */
export function unroll(runs: Uint8Array, examiner: Examiner): Uint8Array[] {
  const read = (line: Uint8Array): Piece[] =>
    choosePieces(cutIntoPieces(line, examiner.startsIn(line), examiner), examiner);
  let best = read(runs);
  if (faultsIn(best) > 0) {
    // The capture may have begun inside a stream, which then goes on from the capture's end to its start.
    const [start] = examiner.startsIn(runs);
    const from = start ?? Math.max(0, runs.length - OPENING_RUNS);
    const overlaps = from > 0 ? overlapsOf(runs, start ?? OPENING_RUNS) : [];
    for (const overlap of overlaps) {
      const pieces = read(concatBytes([runs.subarray(from), runs.subarray(overlap, start)]));
      if (faultsIn(pieces) < faultsIn(best)) best = pieces;
      if (faultsIn(best) === 0) break;
    }
  }
  return best.length > 0 ? best.map((piece) => piece.runs) : [runs];
}
