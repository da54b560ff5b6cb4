export function median(figures: readonly number[]): number {
  return figures.toSorted((first, second) => first - second)[figures.length >> 1];
}
