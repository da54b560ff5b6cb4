// What a stream cost, and how close that is to the least it could.
import { gapOf } from '../solver/core/solution.js';

/** How close a prefix code is to the optimum for a block's symbols. */
export interface Proof {
  readonly payloadCost: number;
  /** No prefix code has a cheaper payload. */
  readonly lowerBound: number;
  /** False if the solver did not prove epsilon. */
  readonly isProved: boolean;
}

export interface BlockFigures {
  /** For people: the symbol model, or else the type of block. */
  readonly label: string;
  readonly plainBytes: number;
  readonly proof?: Proof | undefined;
  /** The entropy of the symbols that are sent. */
  readonly informationBits: number;
  readonly measured: { readonly cost: number; readonly payloadCost: number } | undefined;
}

export interface PacketFigures {
  packets: number;
  parityPackets: number;
  groups: number;
}

/** A writer adds to it as it goes. */
export class Statistics {
  plainBytes = 0;
  blocks = 0;
  /** How many blocks took each way: a symbol model's name, `raw`, `brotli`, `shared` or `english`. */
  readonly choices: Record<string, number> = {};
  /** Of every letter, from the preamble to the end mark. */
  cost = 0;
  payloadCost = 0;
  /** Of the payloads in prefix codes, and the proved least that any prefix code for each block's symbols costs. */
  codedCost = 0;
  lowerBound = 0;
  /** Each block's entropy under its own symbol counts; the raw code counts 8 bits a byte. */
  informationBits = 0;
  /** Undefined unless the blocks are carried in packets. */
  packets: PacketFigures | undefined;
  private hasProof = false;

  addBlock({ label, plainBytes, proof, informationBits, measured }: BlockFigures): void {
    this.plainBytes += plainBytes;
    this.blocks++;
    this.choices[label] = (this.choices[label] ?? 0) + 1;
    this.cost += measured?.cost ?? 0;
    this.payloadCost += measured?.payloadCost ?? 0;
    this.codedCost += proof?.payloadCost ?? 0;
    this.lowerBound += proof?.lowerBound ?? 0;
    this.informationBits += informationBits;
    this.hasProof ||= proof !== undefined;
  }

  get rawBlocks(): number {
    return this.choices.raw ?? 0;
  }

  get headerShare(): number {
    return this.cost > 0 ? 1 - this.payloadCost / this.cost : 0;
  }

  /** How far above the optimum the codes can be at most; undefined if the solver bounded no block. */
  get provedGap(): number | undefined {
    return this.hasProof ? gapOf({ cost: this.codedCost, lowerBound: this.lowerBound }) : undefined;
  }

  shareOfCapacity(capacity: number): number {
    return this.cost > 0 ? this.informationBits / this.cost / capacity : 0;
  }
}
