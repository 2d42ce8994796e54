// Tridiagonal and bidiagonal test matrices, and checks of their decompositions by plain loops.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Core } from "../../src/kernels/core.js";
import { createBackend } from "../../src/kernels/selection.js";
import { randomRow } from "../../src/matrix/random.js";
import { sharedData } from "./needs.js";

export const EPSILON = 2 ** -52;

/** Each takes a source of uniform numbers, and a position among the `size` entries d₀, e₀, d₁, e₁, … */
const PATTERNS = {
  random: (random) => 2 * random() - 1,
  zero: () => 0,
  ones: () => 1,
  "second differences": (_, k) => (k % 2 ? -1 : 2),
  "small integers": (random) => Math.floor(3 * random()) - 1,
  "zero diagonal": (random, k) => (k % 2 ? random() : 0),
  "nearly the identity": (random, k) => (k % 2 ? 8 * EPSILON * random() : 1),
  clustered: (random, k) => (k % 2 ? 1e-9 * random() : 1 + Math.floor(2 * random())),
  "glued Wilkinson": (_, k) => (k % 2 ? (k % 22 === 21 ? 1e-10 : 1) : Math.abs(((k / 2) % 11) - 5)),
  "graded down": (random, k, size) => (0.5 + random()) * 10 ** ((-171 * k) / size),
  "graded up": (random, k, size) => (0.5 + random()) * 10 ** (-171 + (471 * k) / size),
  valley: (random, k, size) => (0.5 + random()) * 10 ** (200 * Math.abs(k / size - 0.5)),
  hill: (random, k, size) => (0.5 + random()) * 10 ** (-200 * Math.abs(k / size - 0.5)),
  "heavy off the diagonal": (random, k) => random() * (k % 2 ? 1 : 1e-3),
  scattered: (random) => (random() - 0.5) * 10 ** (-30 * random()),
  "wildly scattered": (random) => (random() < 0.1 ? 0 : (random() - 0.5) * 10 ** (471 * random() - 171)),
  huge: (random) => 5e307 * random(),
  tiny: (random) => 1e-300 * random(),
};

export const patterns = Object.keys(PATTERNS);

/** A diagonal of n entries, and the `beside` entries next to it. */
export function generate(pattern, n, seed, beside = Math.max(n - 1, 0)) {
  const row = randomRow(seed, n, 8);
  let position = 0;
  const entry = (k) => PATTERNS[pattern](() => row(position++), k, 2 * n);
  return {
    d: Float64Array.from({ length: n }, (_, k) => entry(2 * k)),
    e: Float64Array.from({ length: beside }, (_, k) => entry(2 * k + 1)),
  };
}

/** The matrices of the STCollection that are bidiagonal, or those that are not, with reference values if any. */
export function collection(isBidiagonal) {
  const folder = join(sharedData, "tridiagonal");
  // Fortran drops the letter of a three-digit exponent.
  const parse = (word) => Number(word.replace(/(\d)([+-]\d)/, "$1e$2"));
  const read = (file) =>
    Float64Array.from(readFileSync(join(folder, file), "utf8").trim().split(/\s+/).slice(1), parse);
  const files = readdirSync(folder).filter((file) => file.endsWith(".dat") && file.startsWith("B_") === isBidiagonal);
  return files.map((name) => {
    const table = read(name);
    const column = (j) => table.filter((_, k) => k % 3 === j);
    const answers = name.replace(".dat", isBidiagonal ? ".sv" : ".eig");
    const reference = existsSync(join(folder, answers)) ? read(answers) : undefined;
    return { name, d: column(1), e: column(2).slice(0, -1), reference };
  });
}

export const largest = (...arrays) => Math.max(0, ...arrays.flatMap((x) => Array.from(x, Math.abs)));

/** Fails unless |error| is within 30 units, which NaN is not. */
export function assertSmall(error, unit, what) {
  if (!(Math.abs(error) <= 30 * unit)) assert.fail(`${what}: an error of ${error / unit} units`);
}

export function assertSameValues(values, expected, what, epsilon = EPSILON) {
  assert.equal(values.length, expected.length, what);
  const unit = Math.sqrt(values.length) * epsilon * largest(expected);
  for (let k = 0; k < values.length; k++) assertSmall(values[k] - expected[k], unit, `${what}, value ${k}`);
}

export function assertOrthogonal(Q, n, what, epsilon = EPSILON) {
  assert.equal(Q.length, n * n, what);
  for (let j = 0; j < n; j++) {
    for (let k = 0; k <= j; k++) {
      let sum = j === k ? -1 : 0;
      for (let i = 0; i < n; i++) sum += Q[i + j * n] * Q[i + k * n];
      assertSmall(sum, Math.sqrt(n) * epsilon, `${what}, orthogonality`);
    }
  }
}

export function assertEigenpairs({ d, e }, { values, vectors }, what, epsilon = EPSILON) {
  const n = d.length;
  const unit = Math.sqrt(n) * epsilon * largest(d, e);
  for (let j = 0; j < n; j++) {
    const z = vectors.subarray(j * n, (j + 1) * n);
    for (let i = 0; i < n; i++) {
      const beside = (i > 0 ? e[i - 1] * z[i - 1] : 0) + (i < n - 1 ? e[i] * z[i + 1] : 0);
      assertSmall(d[i] * z[i] + beside - values[j] * z[i], unit, `${what}, residual`);
    }
  }
  assertOrthogonal(vectors, n, what, epsilon);
}

/** Calls the solver, and checks that it leaves its input alone. */
export function solved(solver, { d, e }) {
  const copies = [d.slice(), e.slice()];
  const result = solver(...copies);
  assert.deepEqual(copies, [d, e]);
  return result;
}

const core = new Core(createBackend("wasm"));

/** A solver whose vectors are views in scratch, as one that returns column-major arrays in the order of `compare`. */
export function sorted(solver, compare) {
  return (d, e) => {
    core.scratch.release(0);
    const { values, ...views } = solver(core, d, e);
    const order = [...values.keys()].sort((i, j) => compare(values[i], values[j]));
    const columnsOf = ({ address, rows, cols, colStride }) =>
      Float64Array.from(
        Array.from({ length: cols }, (_, j) => [
          ...core.scratch.array(8, address + (order[j] ?? j) * colStride, rows),
        ]).flat(),
      );
    const vectors = Object.entries(views).map(([name, view]) => [name, columnsOf(view)]);
    return { values: values.map((_, j) => values[order[j]]), ...Object.fromEntries(vectors) };
  };
}
