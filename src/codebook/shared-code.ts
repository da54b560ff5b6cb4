// A *shared code* is a codebook made ready for coding. It has two halves that know nothing of each other:
//
//     bytes  <- token model ->  symbols  <- a prefix code for each context ->  letters
//
// This is the one coder that joins them. It is plain JavaScript, and needs neither the kernels nor the solver.
import type { Channel } from '../channel/channel.js';
import type { Bits, LetterSink, LetterSource, Packing } from '../channel/packing.js';
import { INVALID, LetterPacker, LetterUnpacker, packingOf } from '../channel/packing.js';
import { copyBytes, withRoom } from '../platform/bytes.js';
import type { CodeTree } from '../solver/core/tree.js';
import type { Model } from '../symbols/models.js';
import type { TokenList } from '../symbols/token-list.js';
import type { GapGuard } from './gaps.js';

/** The codewords of one context. */
export interface PrefixCode {
  /** What a codeword costs. The unit is the same for all codes of a codebook, but need not be the channel's. */
  costOf(symbol: number): number;
  write(symbol: number, sink: LetterSink): void;
  /** The next symbol, EXHAUSTED or INVALID. */
  read(source: LetterSource): number;
}

/** Relates bytes to symbols. A *state* is all that it remembers of the symbols so far, and starts as 0. */
export interface TokenModel {
  readonly symbolCount: number;
  /** Gives each symbol of `plain` to `send`, which returns the state after it. Returns their information in bits. */
  cut(plain: Uint8Array, state: number, codes: readonly PrefixCode[], send: (symbol: number) => number): number;
  contextOf(state: number): number;
  stateAfter(symbol: number, state: number): number;
  /** Whether a message may end in this state. A symbol that leads to one where it may not must have no bytes. */
  canEnd(state: number): boolean;
  /** How many bytes a symbol stands for, or INVALID if it may not come in this state. */
  lengthOf(symbol: number, state: number): number;
  /** Puts those bytes at `offset`. */
  copyToken(symbol: number, state: number, target: Uint8Array, offset: number): void;
}

/** A code that is a single tree, in the form that the kernels take. Tokens and leaves are listed by symbol. */
export interface Listing {
  readonly tokens: TokenList;
  readonly tree: CodeTree;
  cut(bytes: Uint8Array): Uint8Array | Uint32Array;
}

/** In every result, `state` is the one from which the message would go on. */
export interface Written {
  readonly bits: Bits;
  readonly cost: number;
  /** What the symbols would take in an ideal code for the model. */
  readonly informationBits: number;
  readonly state: number;
}

export interface Read {
  readonly plain: Uint8Array;
  /** How many bits stood for `plain`. A symbol may stand for no bytes, so this is the measure of progress. */
  readonly bitCount: number;
  /** Whether what follows those bits is no codeword. */
  readonly isInvalid: boolean;
  readonly state: number;
}

/** Room for a short message, small enough that engines keep it on the heap. */
const FIRST_BYTES = 64;

export class SharedCode {
  private readonly packing: Packing;

  constructor(
    readonly channel: Channel,
    readonly model: Model,
    readonly fingerprint: number,
    /** For statistics: the name of a built-in language, or else `shared`. */
    readonly label: string,
    readonly guard: GapGuard,
    readonly tokenModel: TokenModel,
    /** By context. */
    readonly codes: readonly PrefixCode[],
    readonly listing?: Listing,
  ) {
    this.packing = packingOf(channel);
  }

  /**
   * Codes any bytes. A block starts in state 0, and a further part of a bare message where the last part ended.
   * The bits start at bit 0, and at least one byte of zeros follows them.
   */
  write(plain: Uint8Array, first = 0): Written {
    const { tokenModel, codes } = this;
    const packer = new LetterPacker(this.packing);
    let state = first;
    const informationBits = tokenModel.cut(plain, first, codes, (symbol) => {
      codes[tokenModel.contextOf(state)].write(symbol, packer);
      state = tokenModel.stateAfter(symbol, state);
      return state;
    });
    const { bytes, length, cost } = packer;
    return { bits: { bytes, start: 0, length }, cost, informationBits, state };
  }

  /** Decodes whole tokens until the bits run out or the next would pass `mostBytes`. It stops where a message may end. */
  read(bits: Bits, mostBytes: number, first = 0): Read {
    const source = new LetterUnpacker(this.packing, bits);
    const { tokenModel, codes } = this;
    let plain: Uint8Array = new Uint8Array(FIRST_BYTES);
    let filled = 0;
    let bitCount = 0;
    let state = first;
    for (let current = first; ; ) {
      const symbol = codes[tokenModel.contextOf(current)].read(source);
      const length = symbol < 0 ? symbol : tokenModel.lengthOf(symbol, current);
      if (length < 0 || filled + length > mostBytes) {
        return { plain: copyBytes(plain, 0, filled), bitCount, isInvalid: length === INVALID, state };
      }
      plain = withRoom(plain, filled + length);
      tokenModel.copyToken(symbol, current, plain, filled);
      filled += length;
      current = tokenModel.stateAfter(symbol, current);
      if (!tokenModel.canEnd(current)) continue;
      state = current;
      bitCount = source.count;
    }
  }
}
