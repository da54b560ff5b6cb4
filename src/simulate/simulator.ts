// One simulation, synchronous and in flat memory: the data goes through a sender and a receiver, the baselines are
// priced on the way in, and a track's running sum is measured on the way out.
import { ByteQueue } from '../codec/byte-queue.js';
import { refuseOption } from '../errors.js';
import { optionNames } from '../link/options.js';
import { checkModel, SYMBOL_MODELS, type SymbolModel } from '../symbols/models.js';
import { checkKeys } from '../text/options.js';
import { metersFor } from './baselines/meters.js';
import { coverFor } from './cells.js';
import { type JitterOptions, StandardTrack } from './jitter.js';
import { NOISE_KEYS, type NoiseOptions } from './noisy-channel.js';
import type { Delivery, Meter, PricedCode, Simulation } from './report.js';
import { isTrack, RunningSum } from './running-sum.js';
import { checkWpm, timed } from './speed.js';
import { Receiver, Sender, type SenderOptions } from './transmission.js';

/**
 * The options of `encode` that change the letters, those of `createNoise`, and a speed.
 *
 * @example
 * const options: SimulateOptions = { channel: 'cw', survive: 1e-3, noise: 'slip', errorRate: 1e-3, wpm: 25 };
 */
export interface SimulateOptions extends NoiseOptions, JitterOptions, Omit<SenderOptions, 'symbols'> {
  /** How bytes are cut into symbols, for the baselines too; `bytes` by default. */
  readonly symbols?: SymbolModel;
  /** Words a minute, at which to give times as well as costs. */
  readonly wpm?: number;
}

/** So much of the data is kept for what must be run again: the advice, and the pictures. */
export const SAMPLE_BYTES = 2 ** 20;

export class Simulator {
  readonly sender: Sender;
  /** Undefined unless the channel is a track. */
  readonly runningSum: RunningSum | undefined;
  private readonly symbols: SymbolModel;
  private readonly receiver: Receiver;
  private readonly meters: readonly Meter[];
  private readonly standardTrack: StandardTrack | undefined;
  /** The block that is being gathered, and the bytes that are kept as the sample. */
  private readonly block = new ByteQueue();
  private readonly kept = new ByteQueue();

  constructor(readonly options: SimulateOptions) {
    const keys = [...optionNames('simulate'), ...NOISE_KEYS, 'jitter', 'wpm'];
    const { symbols, wpm, jitter, seed = 1 } = checkKeys(options, keys);
    // A codebook's own symbols would flatter the baselines: a table of one sentence's words would hold the sentence.
    const baselineModel = checkModel(symbols, SYMBOL_MODELS);
    checkWpm(wpm);
    this.sender = new Sender(options);
    const { channel, model } = this.sender.link.plan;
    if (model === 'values') refuseOption('a simulation sends bytes, but this codebook is for values');
    this.symbols = model;
    this.receiver = new Receiver(this.sender, options);
    this.meters = metersFor(channel, baselineModel);
    this.standardTrack = jitter === undefined ? undefined : StandardTrack.on(channel, jitter, seed);
    this.runningSum = isTrack(channel) ? new RunningSum() : undefined;
  }

  /** The start of the data: SAMPLE_BYTES, or the first block if that is longer. */
  get sample(): Uint8Array {
    return this.kept.bytes;
  }

  write(chunk: Uint8Array): void {
    const { block, kept } = this;
    const { blockSize } = this.sender.link.plan;
    kept.append(chunk.subarray(0, Math.max(SAMPLE_BYTES, blockSize) - kept.length));
    for (let offset = 0; offset < chunk.length; ) {
      const piece = chunk.subarray(offset, offset + blockSize - block.length);
      block.append(piece);
      offset += piece.length;
      if (block.length === blockSize) this.sendBlock();
    }
  }

  /** `others` are baselines that the caller has priced on the same data. */
  end(others: readonly PricedCode[] = []): Simulation {
    if (this.block.length > 0) this.sendBlock();
    this.transmit(this.sender.end());
    this.standardTrack?.end();
    return this.report([...this.meters.flatMap((meter) => meter.finish()), ...others], this.receiver.end());
  }

  private sendBlock(): void {
    const block = this.block.bytes;
    for (const meter of this.meters) meter.add(block);
    this.standardTrack?.write(block);
    this.receiver.expect(block);
    this.transmit(this.sender.write(block));
    this.block.skip(block.length);
  }

  private transmit(pieces: Iterable<Uint8Array>): void {
    for (const text of pieces) {
      this.runningSum?.add(text);
      this.receiver.write(text);
    }
  }

  private report(codes: readonly PricedCode[], noise: Delivery): Simulation {
    const { wpm, bare = false } = this.options;
    const { statistics, link } = this.sender;
    const { name, capacity } = link.plan.channel;
    const { plainBytes, blocks, rawBlocks, choices, packets, cost, payloadCost, headerShare, provedGap } = statistics;
    const isByCell = noise.kind === 'cells' && noise.errorRate > 0;
    const hasCapacity = Number.isFinite(capacity);
    return {
      channel: name,
      capacity: hasCapacity ? capacity : null,
      symbols: this.symbols,
      bare,
      plainBytes,
      blocks,
      rawBlocks,
      choices,
      ...(packets && { packets }),
      cost,
      ...(wpm && { wpm, ...timed(cost, wpm) }),
      payloadCost,
      headerShare,
      bitsPerUnit: cost > 0 ? statistics.informationBits / cost : 0,
      shareOfCapacity: hasCapacity ? statistics.shareOfCapacity(capacity) : null,
      // A lone symbol could be sent for nothing, so a codebook's word for it is infinitely far from the optimum.
      provedGap: provedGap !== undefined && Number.isFinite(provedGap) ? provedGap : null,
      proved: link.first.isProved ?? true,
      ...(this.runningSum && { runningSum: this.runningSum.figures }),
      baselines: codes.map((code) => ({
        ...code,
        ...(code.name === this.standardTrack?.code.name && { bytesDelivered: this.standardTrack.bytesDelivered }),
        ratio: code.cost > 0 ? cost / code.cost : null,
        ...timed(code.cost, wpm),
      })),
      noise: { ...noise, ...(isByCell && coverFor(link.plan.channel, noise.errorRate)) },
    };
  }
}
