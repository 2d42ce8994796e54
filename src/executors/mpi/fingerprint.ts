/** A checksum of a matrix, by which the ranks see whether they were all given the same one. */

import type { Matrix } from "../../matrix/matrix.js";
import { toComplex } from "../../matrix/scalar.js";
import { hash } from "./communicator.js";

const SAMPLED_ENTRIES = 2 ** 16;

/**
 * Hashes a sample of A's entries. They are rounded to single precision, so that most rounding differences between the
 * ranks do not count.
 */
export function fingerprint(A: Matrix): string {
  const size = A.rows * A.cols;
  const sample = new Float32Array(2 * Math.min(size, SAMPLED_ENTRIES));
  for (let k = 0; 2 * k < sample.length; k++) {
    const at = Math.floor((2 * k * size) / sample.length);
    const { re, im } = toComplex(A.read(Math.floor(at / A.cols), at % A.cols));
    sample[2 * k] = re || 0;
    sample[2 * k + 1] = im || 0;
  }
  return `a plain matrix with checksum ${hash(new Uint8Array(sample.buffer))}`;
}
