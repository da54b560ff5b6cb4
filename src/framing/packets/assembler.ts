// Sorts packets into groups, and tells a second copy of a stream from a repeat. See "Order and repeats" in
// docs/format.md.
//
// A *run* is packets in a row with the same tag and with rising indexes. A *whole copy* is a run for each of a stream's
// groups in turn, each enough to repair its group, from the stream's first letters to its last. A stream is delivered
// once, and once more for each whole copy that follows a whole copy or another stream.
import type { Notation } from '../../medium/tape.js';
import { ABSENT, IN_DOUBT, PRESENT, type Presence, presenceOfEnd, presenceOfStart } from './copies.js';
import { Group } from './group.js';
import { Sequence, type Steps } from './sequence.js';
import type { Packet, ReadPacket } from './shaper.js';

interface Run {
  readonly group: Group;
  readonly notation: Notation;
  /** Whether the group was whole before the run began. */
  readonly isRepeat: boolean;
  readonly packets: ReadPacket[];
  /** The input from the packet before the run to the end of the run's first. */
  readonly before: Uint8Array;
  /** How many streams had been completed when it began. */
  readonly completions: number;
}

export class Assembler {
  readonly sequence = new Sequence();
  /** The payloads of packets that had arrived before. */
  repeatedBytes = 0;
  private run: Run | undefined;
  /** The runs that may become a whole copy: the first of them, and the position that they have reached. */
  private copy: { readonly first: Run; position: number } | undefined;
  /** The latest copy that reached a last group. Whether it is whole is worked out only if another follows. */
  private earlier: { readonly last: Group; ends(): Presence } | undefined;

  /** `onDoubt` hears of packets that may be either a repeat or a second copy. They are not delivered. */
  constructor(private readonly onDoubt: () => void) {}

  /** The group of the latest packet. */
  get group(): Group | undefined {
    return this.run?.group;
  }

  goesOn(packet: Packet): boolean {
    const { run } = this;
    if (!run || !this.rises(packet)) return false;
    // Checking spare parity would take as long as making it did.
    return (run.group.isWhole && !run.isRepeat) || run.group.mayHold(packet);
  }

  /** `after` shows how the last run ended: it starts at that run's last packet. `before` shows how this one starts. */
  *startRun(packet: Packet, notation: Notation, after: Uint8Array, before: Uint8Array): Steps {
    const { sequence, run: last } = this;
    // Two groups can start with the same packets, if those are too small to hold a descriptor.
    const mistaken = last?.isRepeat && this.rises(packet) ? last.packets : [];
    yield* this.endRun(after);
    const owner = sequence.ownerOf(packet);
    const group = owner ?? new Group(packet, notation);
    if (!owner) sequence.expect(group);
    this.run = { group, notation, isRepeat: group.isWhole, packets: [], before, completions: sequence.completions };
    for (const earlier of owner ? [] : mistaken) {
      this.repeatedBytes -= earlier.payload.length;
      yield* this.add(earlier);
    }
    yield* sequence.trim();
  }

  /** Takes the next packet of the run. */
  *add(packet: ReadPacket): Steps {
    const { group, packets, isRepeat } = this.run as Run;
    const { isWhole: wasWhole } = group;
    packets.push(packet);
    if (group.arrived.get(packet.index)) this.repeatedBytes += packet.payload.length;
    else group.add(packet);
    const isEnough = isRepeat ? packets.length === group.dataCount : group.isWhole && !wasWhole;
    if (isEnough) yield* this.sequence.offer(group);
  }

  *endRun(after: Uint8Array): Steps {
    const { run } = this;
    if (!run) return;
    this.run = undefined;
    const { group, packets } = run;
    const descriptor = group.isWhole && packets.length >= group.dataCount ? group.descriptor : undefined;
    const copy = descriptor?.position === 0 ? { first: run, position: 0 } : this.copy;
    this.copy = undefined;
    if (!copy || descriptor?.position !== copy.position) return;
    copy.position += descriptor.length;
    if (descriptor.isLast) yield* this.endCopy(copy.first, run, after);
    else this.copy = copy;
  }

  /** Delivers the stream again if the runs from `first` to `last` are a whole copy, and no mere retransmission. */
  private *endCopy(first: Run, last: Run, after: Uint8Array): Steps {
    const { sequence, earlier } = this;
    const { group, notation } = last;
    const ends = (): Presence =>
      Math.min(presenceOfStart(first.before, first.group, first.notation), presenceOfEnd(after, group, notation));
    // If these runs completed the stream, it has just been delivered. If the copy before them was not whole, they are
    // its retransmission.
    const isLatest = sequence.completed === group;
    const hasJustDelivered = isLatest && sequence.completions > first.completions;
    let earlierEnds = isLatest ? ABSENT : PRESENT;
    if (isLatest && !hasJustDelivered && earlier?.last === group) earlierEnds = earlier.ends();
    const allEnds = earlierEnds === ABSENT ? ABSENT : Math.min(earlierEnds, ends());
    if (earlierEnds === ABSENT || allEnds === PRESENT) this.earlier = { last: group, ends };
    if (allEnds === PRESENT) yield* sequence.repeat(group);
    if (allEnds === IN_DOUBT) this.onDoubt();
  }

  /** Whether the packet has the run's tag, and a higher index than the run's last. */
  private rises({ tag, dataCount, index }: Packet): boolean {
    const last = this.run?.packets.at(-1);
    return last?.tag === tag && last.dataCount === dataCount && index > last.index;
  }
}
