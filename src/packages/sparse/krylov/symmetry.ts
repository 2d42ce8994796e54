/** Whether an operator is Hermitian, as CG and Lanczos's method need. */

import { NotHermitianError } from "../../../matrix/errors.js";
import type { Operator } from "../operators/operator.js";
import type { Space } from "../space.js";
import { asymmetry } from "../storage/inspect.js";

/** A probe takes a difference for an asymmetry if it is above ε to this power. Functions may be inexact. */
const PROBE_EXPONENT = 0.45;

/**
 * Returns an error if A is not Hermitian. The entries are compared if this process has them all. Otherwise uᴴ·(A·w) is
 * compared with (A·u)ᴴ·w, for random u and w.
 */
export function asymmetryError(space: Space, A: Operator, advice: string): NotHermitianError | undefined {
  const { entries, peers, size } = space.domain;
  if (entries && !peers) {
    const fault = asymmetry(entries);
    return fault === undefined ? undefined : new NotHermitianError(`A ${fault}. ${advice}`);
  }
  const [[u, Au], [w, Aw]] = [1, 2].map((seed) => {
    const [x, y] = [space.vectors(), space.vectors()];
    space.randomize(x, seed);
    space.exchange([x], 1);
    A.apply(x, y);
    return [x, y];
  });
  const [one, other] = [space.dot(u, Aw), space.dot(Au, w)];
  // The usual size of such an inner product.
  const scale = (space.norm(u) * space.norm(Aw) + space.norm(Au) * space.norm(w)) / Math.sqrt(size);
  const share = Math.hypot(one.re - other.re, one.im - other.im) / scale;
  if (!(share > space.type.epsilon ** PROBE_EXPONENT)) return undefined;
  return new NotHermitianError(
    `A is not ${space.type.isComplex ? "Hermitian" : "symmetric"}: for random u and w, uᴴ·(A·w) and (A·u)ᴴ·w differ by ` +
      `${share.toExponential(1)} of their size. ${advice}`,
  );
}
