// Plans: what link/resolve.ts makes of a caller's options. A plan is checked and complete, and every choice that an
// option makes has been made in it, so the framings read no option.
import type { Channel } from '../channel/channel.js';
import type { Codebook } from '../codebook/codebook.js';
import type { SharedCode } from '../codebook/shared-code.js';
import type { LopsidedError } from '../errors.js';
import type { Format, Keying } from '../medium/medium.js';
import type { Method } from '../solver/options.js';
import type { Model } from '../symbols/models.js';

export type FramingName = 'blocks' | 'bare' | 'packets';

/** How far the search for a block's cheapest form goes. */
export interface Breadth {
  /** Whether the other symbol models are tried, besides the plan's own. */
  readonly triesAllModels: boolean;
  readonly brotliQualities: readonly number[];
}

/** The plan's own model, the code in force and the raw code, and no more. */
export const NARROW: Breadth = { triesAllModels: false, brotliQualities: [] };

export interface Protection {
  /** The chance that a letter is changed, added or dropped. Packets and parity are chosen to survive it. */
  readonly survive?: number;
  /** In place of `survive`: parity packets for each data packet, such as 0.2. */
  readonly parity?: number;
  /** Bytes of data in a packet. */
  readonly packetSize?: number;
}

export interface WritingPlan {
  readonly framing: FramingName;
  readonly medium: Format;
  /** The nanoseconds in a cell of flux, if they are not the default. */
  readonly cell: number | undefined;
  readonly keying: Keying;
  readonly channel: Channel;
  /** The codebook as the caller holds it, for other threads, and the same made ready for coding. */
  readonly codebook: Codebook | undefined;
  readonly shared: SharedCode | undefined;
  /** Whether `shared` is the codebook's code moved to `binary`, as only packets of version 3 may carry it. */
  readonly hasMovedCode?: true;
  readonly model: Model;
  readonly breadth: Breadth;
  readonly solver: { readonly epsilon: number; readonly method: Method };
  readonly blockSize: number;
  readonly protection: Protection;
  /** The plan of the stream whose bytes this framing carries, if it carries one. */
  readonly inner: WritingPlan | undefined;
}

export interface MessagePlan {
  readonly medium: Format;
  readonly keying: Keying;
  readonly channel: Channel;
  readonly shared: SharedCode;
  readonly repair: number;
}

/** A fault that recovery got past. The plain bytes from `start` up to `end` are lost; there may be none. */
export interface Damage {
  /** The first fault since the last block that was delivered. */
  readonly error: LopsidedError;
  readonly start: number;
  /** Undefined if there is no telling how much was lost, as when an end mark is lost too. */
  readonly end: number | undefined;
}

/** What noise did to a stream of packets. */
export interface Repair {
  readonly arrivedPackets: number;
  readonly lostPackets: number;
  /** Those that arrived damaged, and that their own check letters put right. They count as arrived. Absent if none did. */
  readonly mendedPackets?: number;
  /** The bytes of lost packets that parity gave back. */
  readonly repairedBytes: number;
  /** Bytes of the input that were passed over: foreign characters, repeats, and noise around the stream. */
  readonly skippedBytes: number;
  /** Those of them that were the data of packets which had arrived before. Absent if there were none. */
  readonly repeatedBytes?: number;
  /** How many more packets the worst-hit group could have lost. It is negative if that group was past repair. */
  readonly margin: number;
}

export interface ReadingPlan {
  /** The framings that the input may hold, and those that a carried stream may have. */
  readonly framings: readonly FramingName[];
  readonly innerFramings: readonly FramingName[];
  /** The caller's channel, which is tried besides the built-in ones. */
  readonly channel: Channel | undefined;
  readonly shared: SharedCode | undefined;
  /** The nanoseconds in a cell of flux, if the caller knows them. */
  readonly cell: number | undefined;
  readonly maxOutputLength: number;
  readonly recover: ((damage: Damage) => void) | undefined;
  readonly onRepair: ((repair: Repair) => void) | undefined;
}
