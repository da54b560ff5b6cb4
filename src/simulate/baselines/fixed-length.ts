/**
 * The cost of the best code whose codewords all have the same number of letters, as few as will do: the heaviest
 * symbols get the cheapest ones.
 */
export function fixedLengthCost(weights: readonly number[], costs: readonly number[]): number {
  const count = weights.length;
  const letters = Float64Array.from(costs).sort();
  let words = letters;
  while (words.length < count) {
    const longer: number[] = [];
    for (const [rank, letter] of letters.entries()) {
      // Word i with letter j costs no less than (i + 1)(j + 1) strings, so most pairs cannot be among the cheapest.
      for (const word of words.subarray(0, Math.floor(count / (rank + 1)))) longer.push(word + letter);
    }
    words = Float64Array.from(longer).sort();
  }
  const lightestFirst = Float64Array.from(weights).sort();
  return lightestFirst.reduce((sum, weight, index) => sum + weight * words[count - 1 - index], 0);
}
