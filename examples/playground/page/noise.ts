// The noisy line of Send: its dials, and what arrives.
import type { NoiseKind } from '../../../src/simulate/noisy-channel.js';
import { showBytes, showCount, showNumber } from '../../../src/text/numbers.js';
import type { SendRequest } from '../worker/link.js';
import type { Arrival, Arrivals, Hit } from '../worker/noise.js';
import { Form } from './memory.js';
import { connect } from './result.js';
import { create, find, markedBox, read, revealDamage, showSentence, showTimes } from './view.js';

/** At each stop of the slider, one letter in so many is hit. */
const STOPS = [Number.POSITIVE_INFINITY, 10_000, 3000, 1000, 500, 200, 100, 50, 30, 20, 10];

function showHit({ letters, damagedLetters, spared }: Hit): string {
  const before = spared > 0 ? `spared ${showCount(spared, 'sending')}, then ` : '';
  return `Noise ${before}hit ${showNumber(damagedLetters)} of ${showCount(letters, 'letter')}.`;
}

function cardOf({ name, state, outcome, runs, figures }: Arrival, part: string, remark: string): HTMLElement {
  const card = create('article', { className: `arrival ${state}` }, create('h3', {}, name));
  if (!figures) {
    card.append(create('p', { className: 'outcome' }, 'Cannot be sent'), create('p', {}, showSentence(outcome)));
    return card;
  }
  const cost = `Costs ${showNumber(figures.cost)} units${remark}.`;
  card.append(
    create('p', { className: 'outcome' }, outcome + part),
    markedBox(runs),
    create('p', { className: 'hint' }, showHit(figures), create('br'), cost),
  );
  return card;
}

function showArrivals({ arrivals, sampleBytes }: Arrivals): void {
  const [plain, guarded] = arrivals.slice(-2).map(({ figures }) => figures?.cost);
  const price = plain && guarded ? `, ${showTimes(guarded / plain)}` : '';
  const part = sampleBytes ? ` (only the first ${showBytes(sampleBytes)} were sent)` : '';
  const cards = arrivals.map((arrival) => cardOf(arrival, part, arrival === arrivals.at(-1) ? price : ''));
  find('#arrivals').replaceChildren(...cards);
  revealDamage(find('#arrivals'));
}

/** Gives the function that takes each new message. */
export function startNoise(): (request: SendRequest) => void {
  const rate = find<HTMLInputElement>('#rate');
  const job = connect('noise', find('#noisy'), { fields: [], show: showArrivals });
  let message: SendRequest;
  // With this seed the first message gets one error, as most that are hit do.
  let seed = 2;
  const update = (): void => {
    const oneIn = STOPS[rate.valueAsNumber];
    rate.ariaValueText = Number.isFinite(oneIn) ? `1 letter in ${showNumber(oneIn)}` : 'none';
    find('#rate-text').textContent = rate.ariaValueText;
    const noise = { noise: read('kind') as NoiseKind, errorRate: 1 / oneIn, seed };
    job.ask({ ...message, noise, survive: Number(read('survive')) });
  };
  rate.max = String(STOPS.length - 1);
  rate.valueAsNumber = STOPS.indexOf(100);
  new Form('noise', ['rate', 'kind', 'survive'], update);
  find('#again').onclick = (): void => {
    seed++;
    update();
  };
  return (request) => {
    message = request;
    update();
  };
}
