export function median(figures: readonly number[]): number {
  return figures.toSorted((first, second) => first - second)[figures.length >> 1];
}

const ROUNDS = 15;
const CALLS = 5000;

/** Microseconds of CPU time a call, for each action. The rounds take turns, so that all meet the same machine. */
export function timeCalls<Line>(lines: readonly Line[], actions: readonly ((line: Line) => unknown)[]): number[] {
  const rounds = Array.from({ length: ROUNDS }, () =>
    actions.map((action) => {
      const before = process.cpuUsage();
      for (let call = 0; call < CALLS; call++) action(lines[call % lines.length]);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / CALLS;
    }),
  );
  return actions.map((_, index) => median(rounds.map((round) => round[index])));
}
