// Puts groups in order, and hands on their data once. See "Order and repeats" in docs/format.md.
//
// A group's descriptor names its stream, by the tag of that stream's first group, and gives its position there. Groups
// *wait* until those before them have come. Once delivered they stay *recent* for a while, so that their packets are
// known if they come again. Each of the two lists holds one window at most.
import { LopsidedError } from '../../errors.js';
import type { Carried } from '../framing.js';
import type { Descriptor, Group } from './group.js';
import type { Packet } from './shaper.js';

export const WINDOW_GROUPS = 256;
const WINDOW_BYTES = 2 ** 23;

/** Each group is announced before its bytes or its hole. */
export type Step =
  | Carried
  | { readonly kind: 'group'; readonly group: Group; readonly startsStream: boolean; readonly isAgain: boolean };
export type Steps = Generator<Step, void, void>;

/** How far a stream has been delivered, or given up for lost. */
interface Progress {
  /** Undefined while no descriptor of the stream has been seen. */
  firstTag: number | undefined;
  position: number;
  previousTag: number;
}

function isOverfull(groups: readonly Group[]): boolean {
  return groups.length > WINDOW_GROUPS || groups.reduce((sum, { byteCount }) => sum + byteCount, 0) > WINDOW_BYTES;
}

/** Whether a group with this descriptor can be a later part of the stream: the very next, or one further on. */
function admits({ firstTag, position, previousTag }: Progress, descriptor: Descriptor | undefined): boolean {
  if (!descriptor || descriptor.firstTag !== (firstTag ?? descriptor.firstTag)) return false;
  return descriptor.position > position || (descriptor.position === position && descriptor.previousTag === previousTag);
}

function positionOf({ descriptor }: Group): number {
  return descriptor?.position ?? 0;
}

function byPositionThenWhole(left: Group, right: Group): number {
  return positionOf(left) - positionOf(right) || Number(right.isWhole) - Number(left.isWhole);
}

export class Sequence {
  /** The last group of the stream that was completed last, unless another stream has begun since. */
  completed: Group | undefined;
  completions = 0;
  /** The offset in the input that has been reached, for errors. */
  offset = 0;
  /** In the order of their first packets' arrival. */
  private waiting: Group[] = [];
  private readonly recent: Group[] = [];
  /** The recent groups of which enough packets have come a second time. */
  private readonly repeated = new WeakSet<Group>();
  /** Undefined between streams. */
  private current: Progress | undefined;

  /** Whether some stream has begun and is not complete. */
  get isUnfinished(): boolean {
    return this.current !== undefined || this.waiting.length > 0;
  }

  /** The newest group that is whole and still waits. */
  get newestHeld(): Group | undefined {
    return this.waiting.findLast(({ isWhole }) => isWhole);
  }

  /** The known group that can hold this packet. */
  ownerOf(packet: Packet): Group | undefined {
    const mayHold = (group: Group): boolean => group.mayHold(packet);
    return this.waiting.findLast(mayHold) ?? this.recent.findLast(mayHold);
  }

  /** Takes a group whose first packet has come. */
  expect(group: Group): void {
    this.waiting.push(group);
  }

  /** The groups of a stream up to this one, or none if some have left the window. */
  streamUpTo(last: Group, isWanted: (group: Group) => boolean = () => true): Group[] {
    const groups = [last];
    for (let after = last.descriptor; after && after.position > 0; after = groups[0].descriptor) {
      const { position, previousTag, firstTag } = after;
      const before = this.recent.findLast((group) => {
        const { descriptor: own, tag, isWhole } = group;
        const leadsThere = own?.firstTag === firstTag && own.length > 0 && own.position + own.length === position;
        return isWhole && tag === previousTag && leadsThere && isWanted(group);
      });
      if (!before) return [];
      groups.unshift(before);
    }
    return groups;
  }

  /** Hears that enough packets of a group have come, for the first time or in a row. */
  *offer(group: Group): Steps {
    const isDue = this.current !== undefined && admits(this.current, group.descriptor);
    const place = this.waiting.indexOf(group);
    if (place < 0 && isDue) this.waiting.push(group);
    else if (place < 0) this.repeated.add(group);
    else if (!isDue) {
      // Two streams may start alike. What seemed a repeat of the first then turns out to be the start of the second.
      const start = this.streamUpTo(group, (earlier) => this.repeated.has(earlier)).slice(0, -1);
      this.waiting.splice(place, 0, ...start);
    }
    yield* this.advance();
  }

  /** Delivers a whole stream once more. */
  *repeat(last: Group): Steps {
    this.waiting.push(...this.streamUpTo(last));
    yield* this.advance();
  }

  /** Gives up on what is missing, for as long as the window is too full. */
  trim(): Steps {
    return this.advance(() => isOverfull(this.waiting));
  }

  /** Gives up on what is missing before the whole groups that wait. */
  release(): Steps {
    return this.advance(() => this.newestHeld !== undefined);
  }

  /** Gives up on all that is missing. `isCut` says that the input stops soon after the last packet. */
  close(isCut: boolean): Steps {
    return this.advance(() => this.isUnfinished, isCut);
  }

  /** Each round takes a group off the waiting list or ends a stream, so it comes to an end. */
  private *advance(mustGiveUp = (): boolean => false, isCut = false): Steps {
    while (this.isUnfinished) {
      const { waiting, current } = this;
      const firstTag = waiting.find(({ descriptor }) => descriptor)?.descriptor?.firstTag;
      const progress = current ?? { firstTag, position: 0, previousTag: 0 };
      const own = waiting.filter(({ descriptor }) => admits(progress, descriptor));
      const [next] = own.sort(byPositionThenWhole);
      const ofOtherStream = waiting.find((group) => group.isWhole && !own.includes(group));
      // A group that came earlier and has no descriptor may be all that is left of an earlier stream.
      const known = next ?? ofOtherStream;
      const earlier = known ? waiting.slice(0, waiting.indexOf(known)) : waiting;
      const undescribed = earlier.find(({ descriptor }) => !descriptor);
      const isDue = next?.isWhole && positionOf(next) === progress.position;

      if (isDue && (current || !undescribed)) yield* this.take(next, isCut);
      else if (!ofOtherStream && !mustGiveUp() && !(isDue && this.isComplete(own))) return;
      else if (undescribed) {
        yield* this.take(undescribed, isCut);
        if (isDue) yield* this.end();
      } else if (next) yield* this.take(next, isCut);
      else {
        yield this.hole('TRUNCATED', 'the stream ends before its last group of packets');
        yield* this.end();
      }
    }
  }

  /** Whether these groups, which are in order, make a stream from its start to its end. */
  private isComplete(groups: readonly Group[]): boolean {
    let position = 0;
    for (const { descriptor, isWhole } of groups) {
      if (!isWhole || descriptor?.position !== position) continue;
      if (descriptor.isLast) return true;
      position += descriptor.length;
    }
    return false;
  }

  /** Hands on what there is of a group, with a hole for all that is missing before it and in it. */
  private *take(group: Group, isCut: boolean): Steps {
    const { descriptor, data } = group;
    this.waiting = this.waiting.filter((other) => other !== group);
    const isAgain = this.recent.includes(group);
    this.remember(group);
    const startsStream = this.current === undefined;
    const current = this.current ?? { firstTag: undefined, position: 0, previousTag: 0 };
    this.current = current;
    this.completed = undefined;
    yield { kind: 'group', group, startsStream, isAgain };
    if (descriptor && descriptor.position > current.position) {
      yield this.hole('BAD_PACKETS', 'the damage is past repair: a whole group of packets is missing');
    }
    if (data?.length) yield { kind: 'bytes', bytes: data };
    if (!data) yield* this.salvage(group, isCut && group.isCutShort && this.waiting.length === 0);
    if (!descriptor) return;
    current.firstTag = descriptor.firstTag;
    current.position = descriptor.position + descriptor.length;
    current.previousTag = group.tag;
    if (!descriptor.isLast) return;
    yield* this.end();
    this.completed = group;
    this.completions++;
  }

  private *salvage(group: Group, isCut: boolean): Steps {
    const { descriptor, dataCount, arrivedCount } = group;
    const problem =
      arrivedCount < dataCount
        ? `a group needs ${dataCount} of its packets, and only ${arrivedCount} arrived intact`
        : 'the packets of a group do not fit together';
    const hole = isCut
      ? this.hole('TRUNCATED', `the stream is cut short: ${problem}`)
      : this.hole('BAD_PACKETS', `the damage is past repair: ${problem}`);
    let done = descriptor ? 0 : -1;
    for (const [place, bytes] of group.salvage()) {
      if (place > done) yield hole;
      yield { kind: 'bytes', bytes };
      done = place + bytes.length;
    }
    if (!descriptor || done < descriptor.length) yield hole;
  }

  private *end(): Steps {
    this.current = undefined;
    yield { kind: 'end' };
  }

  private remember(group: Group): void {
    const { recent } = this;
    this.repeated.delete(group);
    if (recent.includes(group)) recent.splice(recent.indexOf(group), 1);
    recent.push(group);
    while (recent.length > 1 && isOverfull(recent)) {
      const [oldest] = recent.splice(0, 1);
      if (!this.waiting.includes(oldest)) oldest.release();
    }
  }

  private hole(code: 'TRUNCATED' | 'BAD_PACKETS', problem: string): Carried {
    return { kind: 'hole', error: new LopsidedError(code, problem, { offset: this.offset }) };
  }
}
