// Usage: npm run bench:constraints -- [certificates|caps|ordered|pieces]
// Certificates, codes under a cap on length, and ordered codes. Times are the processor's, in seconds.
import { seededRandom } from '../src/simulate/random.js';
import { buildCertificate, buildCode, buildOptimalCode, checkCertificate } from '../src/solver/index.js';
import { HOME_ROW } from '../test/solver/pairs-home-row.js';

const SIX = [3, 4, 5, 6, 7, 8];

/** Zipf weights, in a seeded order. */
function weightsOf(count: number): number[] {
  const random = seededRandom(count);
  const ranks = Array.from({ length: count }, (_, rank) => ({ rank, place: random() }));
  return ranks.sort((left, right) => left.place - right.place).map(({ rank }) => Math.ceil(1e6 / (rank + 1)));
}

async function timed<Result>(work: () => Result | Promise<Result>): Promise<[Result, string]> {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return [result, ((user + system) / 1e6).toFixed(2)];
}

const excess = (cost: number, least: number): string => `${(100 * (cost / least - 1)).toFixed(2)}%`;
const row = (...cells: unknown[]): void => console.log(`| ${cells.join(' | ')} |`);
const isWanted = (table: string): boolean => (process.argv[2] ?? table) === table;

if (isWanted('certificates')) {
  row('symbols', 'costs', 'made', 'checked', 'bytes of proof');
  for (const [count, costs] of [
    [256, [1, 2]],
    [256, [1, 100]],
    [1e6, [1, 2]],
    [1e6, SIX],
  ] as const) {
    const weights = weightsOf(count);
    const [certificate, made] = await timed(() => buildCertificate(weights, costs));
    const [, checked] = await timed(() => checkCertificate(certificate));
    row(count, costs, made, checked, JSON.stringify(certificate.proof).length);
  }
}

if (isWanted('caps')) {
  row('symbols', 'costs', 'cap', 'time', 'above the bound');
  for (const [count, costs, maxLength] of [
    [60, HOME_ROW, 2],
    [256, [1, 2], 9],
    [5000, SIX, 6],
    [30_000, [1, 2], 16],
  ] as const) {
    const weights = weightsOf(count);
    const [code, time] = await timed(() => buildCode(weights, costs, { maxLength }));
    row(count, costs === HOME_ROW ? 'home row' : costs, maxLength, time, excess(code.cost, code.lowerBound));
  }
}

if (isWanted('ordered')) {
  row('symbols', 'costs', 'time', 'above the bound');
  for (const [count, costs] of [
    [2000, [1, 2]],
    [500, SIX],
    [1e5, [1, 2]],
    [1e5, SIX],
    [1e5, [1, 1000]],
  ] as const) {
    const weights = weightsOf(count);
    const [code, time] = await timed(() => buildCode(weights, costs, { ordered: true }));
    row(count, costs, time, excess(code.cost, code.lowerBound));
  }
}

if (isWanted('pieces')) {
  row('symbols', 'costs', 'above the optimum: Zipf', 'equal weights');
  const many = (letters: number): number[] => Array(letters).fill(1);
  for (const [count, costs] of [
    [3000, [1, 2]],
    [3000, [1, 1000]],
    [750, SIX],
    [550, many(12)],
    [430, many(26)],
    [310, many(62)],
  ] as const) {
    const cells: string[] = [];
    for (const weights of [weightsOf(count), Array(count).fill(1)]) {
      const best = await buildOptimalCode(weights, costs, { ordered: true, timeLimit: Number.POSITIVE_INFINITY });
      cells.push(excess(buildCode(weights, costs, { ordered: true }).cost, best.cost));
    }
    row(count, costs.length > SIX.length ? `${costs.length} equal` : costs, ...cells);
  }
}
