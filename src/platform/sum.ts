// Adds numbers up, from the first to the last, so that the sum is rounded alike everywhere.

export function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
