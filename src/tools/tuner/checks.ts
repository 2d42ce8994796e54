/** Checks the results of a candidate with the tester. A candidate is timed only once it has passed. */

import { dtypes } from "../../matrix/scalar.js";
import type { DType } from "../../packages/ashlar/index.js";
import { routinesNamed } from "../tester/catalogue.js";
import type { Dim } from "../tester/routine.js";
import { IN_MEMORY, runCase } from "../tester/run-case.js";
import { casesOf, type Sweep } from "../tester/sweep.js";

const SETTINGS = { seed: 1, repeat: 1, placement: () => IN_MEMORY, allGather: (value: number) => [value] };

/** Runs the tester on a routine, and throws at the first case that does not pass. */
export function checkRoutine(name: string, dim: Dim, rest: Omit<Sweep, "dim">): void {
  for (const given of casesOf(routinesNamed(name), { ...rest, dim: [dim] })) {
    const { status, ratio, note } = runCase(given, SETTINGS);
    if (status !== "pass") throw new Error(`${name} in ${given.dtype}: ${note ?? `the error ratio is ${ratio}`}`);
  }
}

/** Runs every kernel that has the micro-tile in it, in every type, with ragged edges. */
export function checkKernels(): void {
  const dtype: readonly DType[] = dtypes;
  checkRoutine("matmul", { m: 151, n: 149, k: 23 }, { dtype });
  for (const name of ["lu", "inv"]) checkRoutine(name, { m: 61, n: 61 }, { dtype });
  checkRoutine("eigh", { m: 61, n: 61 }, { dtype, method: ["two-stage"] });
}
