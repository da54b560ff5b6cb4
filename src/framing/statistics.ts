// What a stream cost, and how close that is to the least it could.
import { gapOf } from '../solver/core/solution.js';
import type { EncodedBlock } from './blocks/encode-block.js';

type BlockFigures = Pick<EncodedBlock, 'label' | 'plainBytes' | 'proof' | 'informationBits' | 'measured'>;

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
