import { at } from './bytes.js';

function secondCheapest(costs: readonly number[]): number {
  const rising = [...costs].sort((left, right) => left - right);
  return at(rising, 1);
}

function scaled(costs: readonly number[], second: number, deepest: number): number[] {
  const unit = secondCheapest(costs);
  return costs.map((cost) => (cost === 0 ? 1 : Math.min(deepest, Math.max(1, Math.round((cost / unit) * second)))));
}

function areWhole(costs: readonly number[], largest: number): boolean {
  return costs.every((cost) => Number.isInteger(cost) && cost >= 1 && cost <= largest);
}

function commonDivisor(left: number, right: number): number {
  return right === 0 ? left : commonDivisor(right, left % right);
}

export function fineSteps(costs: readonly number[]): readonly number[] {
  return areWhole(costs, 2 ** 20) ? costs : scaled(costs, 720720, 2 ** 40);
}

export function coarseSteps(costs: readonly number[]): readonly number[] {
  if (areWhole(costs, 2 ** 53 - 1)) {
    const divisor = costs.reduce(commonDivisor);
    const steps = costs.map((cost) => Math.min(4096, cost / divisor));
    if (secondCheapest(steps) <= 32) return steps;
  }
  return scaled(costs, 32, 4096);
}
