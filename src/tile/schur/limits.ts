/** The bounds that keep the nonsymmetric eigenproblem from overflow and underflow. */

import type { ScalarType } from "../../matrix/scalar.js";

/**
 * Numbers below this bound are taken for zero. The matrix has been scaled so that the bound is far below its rounding
 * errors.
 */
export function floorOf({ tiny, epsilon }: ScalarType): number {
  return tiny / epsilon;
}

/** The bound on the matrix's entries and on the factors that balance it: a power of two. */
export function ceilingOf({ tiny }: ScalarType): number {
  return 1 / Math.sqrt(tiny);
}

/** The bound on an eigenvector's entries. Sums of their products with the matrix's are then far from overflow. */
export function growthLimitOf(type: ScalarType): number {
  return Math.sqrt(ceilingOf(type));
}
