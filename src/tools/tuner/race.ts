/** Picks the fastest of some candidates on a noisy machine, within a time limit. */

export interface Candidate<T> {
  readonly value: T;
  readonly label: string;
  /** Throws if the candidate computes a wrong result, or cannot run. */
  check(): void;
  /** Runs once, and returns GFLOP/s. */
  rate(): number;
}

/** One stage of the search: the candidates for one constant, or for a few that are tuned together. */
export interface SearchStage<T> {
  readonly title: string;
  /** The present choice comes first. */
  readonly candidates: readonly Candidate<T>[];
  /** For each reason, the number of candidates that were ruled out untried. */
  readonly pruned: Readonly<Record<string, number>>;
}

export interface Measurement {
  readonly label: string;
  /** The candidate's best rate. Absent if it was rejected, or if the time ran out before it ran. */
  gflops?: number;
  rejected?: string;
}

export interface Outcome {
  readonly title: string;
  readonly pruned: SearchStage<unknown>["pruned"];
  readonly standings: readonly Measurement[];
  readonly winner: string;
}

/**
 * A candidate replaces the present choice only if it is faster by this factor, and both have run `LEAST_RUNS` times.
 */
const MARGIN = 1.03;
const LEAST_RUNS = 3;
const MOST_ROUNDS = 24;

/** From the second round on, candidates below this share of the best rate drop out. */
const CUT = 0.85;

/**
 * Times the candidates in rounds, and returns the winner. They run in turn, so that a slow spell of the machine affects
 * them all alike.
 */
export function race<T>(
  { title, candidates, pruned }: SearchStage<T>,
  deadline: number,
): { value: T; outcome: Outcome } {
  const trials = candidates.map((candidate) => ({
    candidate,
    runs: 0,
    measurement: { label: candidate.label } as Measurement,
  }));
  const [current] = trials;
  const rateOf = ({ measurement }: typeof current): number => measurement.gflops ?? 0;
  let [remaining, longest] = [trials, 0];
  for (let round = 0; round < MOST_ROUNDS && remaining.length > 1; round++) {
    const start = performance.now();
    for (const trial of remaining) {
      const before = performance.now();
      // The first round is the slowest, and may take only half of the time.
      if (before + longest > (round === 0 ? (start + deadline) / 2 : deadline) && trial !== current) break;
      if (before + longest > deadline) break;
      try {
        if (round === 0) trial.candidate.check();
        trial.measurement.gflops = Math.max(rateOf(trial), trial.candidate.rate());
        trial.runs++;
      } catch (thrown) {
        if (trial === current) throw thrown;
        Object.assign(trial.measurement, { gflops: undefined, rejected: (thrown as Error).message });
      }
      longest = performance.now() - before;
    }
    const least = round === 0 ? Number.MIN_VALUE : CUT * Math.max(...remaining.map(rateOf));
    remaining = remaining.filter((trial) => trial === current || rateOf(trial) >= least);
  }
  const [best] = remaining.filter(({ runs }) => runs >= LEAST_RUNS).sort((a, b) => rateOf(b) - rateOf(a));
  const { candidate } = best && current.runs >= LEAST_RUNS && rateOf(best) > MARGIN * rateOf(current) ? best : current;
  const standings = trials.map(({ measurement }) => measurement);
  return { value: candidate.value, outcome: { title, pruned, standings, winner: candidate.label } };
}

/**
 * Keeps the options that have no flaw, and counts the others by their flaw. The present option is always kept, and
 * comes first.
 */
export function prune<T>(
  present: T,
  options: readonly T[],
  flawOf: (option: T) => string | undefined,
): { kept: T[]; pruned: Record<string, number> } {
  const [kept, pruned] = [[present], {} as Record<string, number>];
  for (const option of options.filter((it) => JSON.stringify(it) !== JSON.stringify(present))) {
    const flaw = flawOf(option);
    if (flaw) pruned[flaw] = (pruned[flaw] ?? 0) + 1;
    else kept.push(option);
  }
  return { kept, pruned };
}

/** Runs once, and returns the rate in GFLOP/s. */
export function timed(flops: number, run: () => unknown): number {
  const start = performance.now();
  run();
  return flops / (performance.now() - start) / 1e6;
}
