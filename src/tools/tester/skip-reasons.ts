/**
 * The reasons for skipping a case. They are decided before the call and not from its errors, so that a routine that
 * wrongly refuses a call fails its test.
 */

import { scalarType } from "../../matrix/scalar.js";
import { methodsOf, nameOf, optionsOf } from "./catalogue.js";
import { KINDS } from "./matrices.js";
import type { Case, Form } from "./routine.js";

const NEEDS: Readonly<Record<Form, string>> = {
  general: "a dense matrix",
  hermitian: "a dense Hermitian matrix",
  definite: "a dense positive definite matrix",
  band: "a band",
  sparse: "a positive definite matrix",
};

/** For each parameter, a rule that says why a case cannot use its value, or returns undefined if it can. */
export const PARAMETER_RULES = {
  method({ routine, method }: Case): string | undefined {
    if (optionsOf(routine, method)) return undefined;
    const methods = methodsOf(routine);
    return `${nameOf(routine)} has ${methods.length > 0 ? `the methods ${methods.join(", ")}` : "no choice of method"}`;
  },
  dim({ routine, dim: { m, n, k } }: Case): string | undefined {
    if (routine.isSquare && m !== n) return `${nameOf(routine)} needs M = N`;
    return k !== undefined && !routine.defaultK ? `${nameOf(routine)} has no K` : undefined;
  },
  grid({ routine, grid }: Case): string | undefined {
    const isInRows = routine.form === "sparse";
    return isInRows && grid && grid[1] > 1 ? `${nameOf(routine)} deals out whole rows, so its grid is Px1` : undefined;
  },
  lookahead({ routine, lookahead, grid }: Case): string | undefined {
    const isUnused = routine.hasNoPanels && (!grid || routine.form === "sparse");
    return isUnused && lookahead !== undefined ? `${nameOf(routine)} has no steps to look ahead of` : undefined;
  },
  cond({ matrix, cond }: Case): string | undefined {
    return cond === undefined || KINDS[matrix].hasCond ? undefined : `${matrix} has no condition number to choose`;
  },
  matrix({ routine, matrix }: Case): string | undefined {
    if (KINDS[matrix].forms.includes(routine.form)) return undefined;
    return `${nameOf(routine)} needs ${NEEDS[routine.form]}, which ${matrix} is not`;
  },
};

export function skipReasonOf(given: Case): string | undefined {
  const unusable = Object.values(PARAMETER_RULES)
    .map((rule) => rule(given))
    .find(Boolean);
  if (unusable) return unusable;
  const { routine, dim, dtype, matrix, target } = given;
  const options = optionsOf(routine, given.method) ?? {};
  const [isDouble, isMixed] = [scalarType(dtype).precision === 8, options.precision?.startsWith("mixed")];
  const extents = [dim.m, dim.n, routine.form === "band" ? dim.n : (dim.k ?? dim.n)];
  if (KINDS[matrix].isSquare && new Set(extents).size > 1) return `${matrix} is square`;
  if (isMixed && !isDouble) return "mixed precision needs float64 or complex128";
  if (target === "gpu" && isDouble && !isMixed) return "a GPU has no double precision";
  return routine.skipReason?.(given, options);
}
