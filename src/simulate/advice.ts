// Finds options that would beat a cheaper baseline. Nothing is estimated: each alternative encodes the data.
import { getChannel } from '../channel/channel.js';
import { hasState } from '../channel/graph.js';
import { builtInCodebook, builtInFingerprint } from '../codebook/built-in.js';
import { EFFORTS } from '../link/options.js';
import { INNER_CHANNEL } from '../link/resolve.js';
import { type Advice, type Alternative, isCheaper, type Simulation } from './report.js';
import { discard, Sender, type SenderOptions, UNPROTECTED } from './transmission.js';

/** Past this length a block's own code repays its table, and English gains nothing over a higher effort. */
const MOST_MESSAGE_BYTES = 2 ** 14;

interface Candidate {
  readonly description: string;
  readonly options: SenderOptions;
  readonly isEnglish?: true;
}

/** The smallest sacrifice comes first: time, then small blocks, the choice of code, and last checksums and parity. */
function* candidatesFor({ options, link }: Sender, plainBytes: number): Generator<Candidate> {
  const { channel } = link.plan;
  const { effort = 'fast', bare, codebook, blockSize = plainBytes } = options;
  for (const higher of EFFORTS.slice(EFFORTS.indexOf(effort) + 1)) {
    const description = `--effort ${higher}${bare ? ', without --bare' : ''}`;
    yield { description, options: { ...options, effort: higher, bare: false } };
  }
  // Brotli finds no repeat outside its block, while gzip runs over the whole data.
  for (const higher of blockSize < plainBytes && !bare ? EFFORTS.slice(1) : []) {
    const description = `--effort ${higher}, without --block-size`;
    yield { description, options: { ...options, effort: higher, blockSize: undefined } };
  }
  if (plainBytes > MOST_MESSAGE_BYTES) return;
  const asBare = { ...UNPROTECTED, bare: true, effort: 'fast' } as const;
  const givenUp = link.plan.inner ? ', with no parity' : '';
  if (codebook && !bare && !hasState(channel) && getChannel(codebook.channel).name === channel.name) {
    yield { description: `--bare${givenUp}`, options: { ...options, ...asBare } };
  }
  const inner = hasState(channel) ? getChannel(INNER_CHANNEL) : channel;
  if (codebook?.english || builtInFingerprint('english', inner) === undefined) return;
  const inEnglish = { ...options, channel, codebook: builtInCodebook('english', inner), symbols: undefined };
  if (!bare) yield { description: '--codebook english', options: inEnglish, isEnglish: true };
  if (hasState(channel)) return;
  yield { description: `--codebook english --bare${givenUp}`, options: { ...inEnglish, ...asBare }, isEnglish: true };
}

/** `simulation` is that of `data` under `options`. Alternatives are tried until each cheaper baseline is beaten. */
export function adviseOn(data: Uint8Array, options: SenderOptions, simulation: Simulation): Advice | undefined {
  const cheaper = simulation.baselines.filter((baseline) => isCheaper(baseline, simulation.cost));
  if (cheaper.length === 0 || data.length === 0) return undefined;
  const alternatives: Alternative[] = [];
  let unbeaten = cheaper.map(({ name }) => name);
  for (const candidate of candidatesFor(new Sender(options), data.length)) {
    const sender = new Sender(candidate.options, 'packed');
    discard(sender.sendWhole(data));
    const { cost } = sender.statistics;
    const { effort = 'fast', bare = false } = candidate.options;
    const beats = cheaper.filter((baseline) => cost < baseline.cost).map(({ name }) => name);
    const { description, isEnglish } = candidate;
    alternatives.push({ description, effort, ...(isEnglish && { codebook: 'english' }), bare, cost, beats });
    unbeaten = unbeaten.filter((name) => !beats.includes(name));
    if (unbeaten.length === 0) break;
  }
  return { plainBytes: data.length, cost: simulation.cost, alternatives, unbeaten };
}
