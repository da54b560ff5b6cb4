// `simulate`: the simulator with what only Node can add, the gzip baseline and input that is awaited.
import { finished } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { bytesOf, type Data } from '../codec/data.js';
import { adviseOn } from './advice.js';
import { gzipBaseline } from './baselines/meters.js';
import type { Simulation } from './report.js';
import { SAMPLE_BYTES, type SimulateOptions, Simulator } from './simulator.js';
import { discard, Sender } from './transmission.js';

export type { SimulateOptions };

type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** The event loop gets a turn after so many bytes. */
const SLICE_BYTES = 2 ** 20;

/** The baseline is `gzip | lopsided encode`: a whole stream with the same packets, but no codebook and no effort. */
async function runBesideGzip(simulator: Simulator, chunks: Chunks): Promise<Simulation> {
  const { epsilon, blockSize, survive, parity, packetSize } = simulator.options;
  const { channel } = simulator.sender.link.plan;
  const sender = new Sender({ channel, epsilon, blockSize, survive, parity, packetSize }, 'packed');
  const compressed: Uint8Array[] = [];
  const gzip = createGzip().on('data', (chunk: Uint8Array) => compressed.push(chunk));
  const sendCompressed = (): void => {
    for (const chunk of compressed.splice(0)) discard(sender.write(chunk));
  };
  try {
    for await (const chunk of chunks) {
      for (let offset = 0; offset < chunk.length; offset += SLICE_BYTES) {
        const slice = chunk.subarray(offset, offset + SLICE_BYTES);
        simulator.write(slice);
        await new Promise((resolve) => gzip.write(slice, resolve));
        sendCompressed();
      }
    }
    await finished(gzip.end());
  } finally {
    gzip.destroy();
  }
  sendCompressed();
  discard(sender.end());
  return simulator.end([gzipBaseline(sender.statistics.cost)]);
}

/** The whole report on an input of any length. */
export async function runSimulator(simulator: Simulator, chunks: Chunks): Promise<Simulation> {
  const simulation = await runBesideGzip(simulator, chunks);
  if (simulation.baselines.every(({ cost }) => cost >= simulation.cost)) return simulation;
  const options = { ...simulator.options, errorRate: 0, jitter: undefined };
  const sample = simulator.sample.subarray(0, SAMPLE_BYTES);
  // Alternatives run on the sample, so the baselines must be priced on it too.
  const isWhole = sample.length === simulation.plainBytes;
  const onSample = isWhole ? simulation : await runBesideGzip(new Simulator(options), [sample]);
  const advice = adviseOn(sample, options, onSample);
  return advice ? { ...simulation, advice } : simulation;
}

/**
 * Encodes `data`, sends the letters through a noisy channel, decodes them, and compares the cost with other codes.
 *
 * @example
 * const { cost, noise } = await simulate(bytes, { channel: 'rll:2,7', survive: 1e-4, errorRate: 1e-4 });
 * console.log(cost, noise.bytesLost, noise.repair?.margin);
 */
export async function simulate(data: Data, options: SimulateOptions = {}): Promise<Simulation> {
  return runSimulator(new Simulator(options), [bytesOf(data)]);
}
