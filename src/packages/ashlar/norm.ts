/** Matrix and vector norms. */

import { entrywiseNormOf } from "../../algorithms/blas/drivers.js";
import { normalizer } from "../../algorithms/blas/norms.js";
import { normalizedValuesOf } from "../../algorithms/svd/drivers.js";
import { tinyFrobeniusNorm } from "../../algorithms/tiny.js";
import { checkChoice } from "../../matrix/arguments.js";
import { passOver } from "../../planning/jobs.js";
import { planSvd } from "../../planning/methods/reduction.js";
import type { Options } from "../../planning/options.js";
import { allowsShortcut } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import { traced } from "../../planning/trace.js";
import type { Operand } from "../../tasks/operand.js";
import { type Input, operand } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";

const KINDS = ["fro", "max", "inf", 1, 2] as const;
export type NormKind = (typeof KINDS)[number];

/**
 * The Frobenius norm, the largest modulus ("max"), the largest row sum ("inf"), the largest column sum (1), or the
 * largest singular value (2), which is the length of a vector. Nothing overflows unless the norm does, and NaN
 * propagates.
 */
export function norm(A: Input, options?: Options): number;
export function norm(A: Input, kind: NormKind | undefined, options?: Options): number;
export function norm(A: Input, second?: NormKind | Options, third?: Options): number {
  const [kind, options] = kindAndOptions("norm", KINDS, second, third);
  const X = operand(A);
  if (kind !== 2) return byOnePass(X, kind, options);
  return Math.min(X.rows, X.cols) > 1 ? traced(options, () => spectralNorm(X, options)) : byOnePass(X, "fro", options);
}

function byOnePass(A: Operand, kind: Exclude<NormKind, 2>, options: Options | undefined): number {
  const tiny = kind === "fro" && allowsShortcut(options) ? tinyFrobeniusNorm(A) : undefined;
  if (tiny !== undefined) return finished(options, tiny);
  return run(planCall(`norm ${kind}`, [A], passOver(A, A.type), options), entrywiseNormOf, A, kind);
}

function spectralNorm(A: Operand, options: Options | undefined): number {
  const size = byOnePass(A, "max", { ...options, onProgress: undefined });
  if (size === 0 || !Number.isFinite(size)) return finished(options, size);
  const { plan, method } = planSvd("norm 2", A, false, options);
  return run(plan, normalizedValuesOf, A, method)[0] / normalizer(size, A.type);
}

/** @internal Checks the arguments after A. The kind may be left out, and is then the first of `kinds`. */
export function kindAndOptions<Kind extends NormKind>(
  routine: string,
  kinds: readonly Kind[],
  second: Kind | Options | undefined,
  third: Options | undefined,
): [Kind, Options | undefined] {
  const hasKind = typeof second !== "object" || third !== undefined;
  const kind = checkChoice("The kind of norm", hasKind ? (second ?? kinds[0]) : kinds[0], kinds);
  const options = hasKind ? third : second;
  checkOptions(routine, options);
  return [kind, options];
}
