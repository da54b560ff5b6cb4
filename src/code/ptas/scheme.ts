import type { Outcome } from '../solution.js';
import type { Instance, Plan, State } from './instance.js';
import { KraftGuide } from './kraft.js';
import { search } from './search.js';
import { thresholdOf } from './threshold.js';
import type { Work } from './work.js';

export function approximate(instance: Instance, start: State, epsilon: number, work: Work): Outcome {
  const guide = new KraftGuide(instance);
  const threshold = thresholdOf(instance, start, epsilon / 1024);
  let best: Plan = { steps: [], cost: Number.POSITIVE_INFINITY };
  let bound = 0;
  let states = 0;
  for (let width = 12; width < 1000 && best.cost > (1 + epsilon) * bound; width *= 8) {
    const result = search(instance, start, { guide, threshold, width, known: best.cost, gap: epsilon / 2, work });
    best = result.plan ?? best;
    bound = Math.max(bound, result.bound);
    states += result.states;
  }
  return { steps: best.steps, bound, stages: [{ name: 'search', detail: `${states} states` }] };
}
