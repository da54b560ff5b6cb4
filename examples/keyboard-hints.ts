// Hints for jumping to links by keyboard: the most used links get the keys that are easiest to reach.
import assert from 'node:assert/strict';
import { buildCode } from 'lopsided';

const effort = { f: 1, j: 1, d: 1.2, k: 1.2, g: 1.7, z: 2.5 };
const clicks = { search: 310, inbox: 240, next: 150, back: 90, reply: 60, archive: 45, drafts: 20, sent: 12, help: 3 };

const keys = Object.keys(effort);
const code = buildCode(Object.values(clicks), Object.values(effort));
const hints = Object.keys(clicks).map((link, symbol) => {
  const letters = code.codeword(symbol);
  return { link, hint: letters.map((letter) => keys[letter]).join('') };
});

// No hint starts another, so a jump needs no Enter key.
assert.ok(hints.every((one) => hints.every((other) => one === other || !other.hint.startsWith(one.hint))));
assert.ok(code.cost <= 1.01 * code.lowerBound);
for (const { link, hint } of hints) console.log(`${hint.padEnd(4)} ${link}`);
console.log(`effort ${code.cost.toFixed(1)}; no set of hints takes less than ${code.lowerBound.toFixed(1)}`);
