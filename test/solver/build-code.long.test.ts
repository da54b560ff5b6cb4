import { describe, it } from 'vitest';
import { expectAtMost, expectBracket, expectProved } from './checks.js';
import { forSeeds } from './instances.js';

describe('buildCode', () => {
  it('brackets the brute-force optimum within epsilon on 3,000 seeded instances of up to 12 symbols', () => {
    forSeeds(3000, (dice) => {
      const count = dice.whole(2, dice.next() < 0.15 ? 12 : 9);
      expectBracket(dice.input(count), dice.pick([0.49, 0.1, 0.01, 0.001, 1e-6]));
    });
  });

  it('proves its target on larger instances, with no bound above the cost found at another epsilon', () => {
    forSeeds(120, (dice) => {
      const input = dice.input(Math.round(dice.scale(13, 1500)));
      const [loose, tight] = [0.05, 0.003].map((epsilon) => expectProved(input, epsilon));
      expectAtMost(loose.lowerBound, tight.cost);
      expectAtMost(tight.lowerBound, loose.cost);
    });
  });
});
