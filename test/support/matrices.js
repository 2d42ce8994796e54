// Test matrices: LAPACK's types, and the layouts and structures under which the library may see them.

import { BandMatrix, Matrix } from "./library.js";
import { Dense, epsilon, isComplex, isSingle, randomStream } from "./reference.js";

/** Entries uniform in [−1, 1). */
export function uniform(rows, cols, dtype, seed = 0) {
  const random = randomStream(seed * 1000003 + rows * 1009 + cols);
  return Dense.of(rows, cols, () => [2 * random() - 1, 2 * random() - 1]).rounded(dtype);
}

/** The value at the position t in [0, 1] of a spectrum that falls from 1 to 1/condition. */
const SPECTRA = {
  geometric: (t, condition) => condition ** -t,
  even: (t, condition) => 1 - t + t / condition,
  clustered: (t, condition) => (t === 0 ? 1 : 1 / condition),
};

/** Q·A, where Q is a product of reflections that depends on the seed alone. */
function reflected(A, dtype, seed) {
  let result = A;
  for (let k = 0; k < Math.min(A.rows, 2); k++) {
    const v = uniform(A.rows, 1, dtype, seed + k);
    result = result.minus(v.scaled(2 / v.normFrobenius ** 2).times(v.H.times(result)));
  }
  return result;
}

function diagonal(rows, cols, condition, spectrum = "geometric") {
  const last = Math.max(Math.min(rows, cols) - 1, 1);
  return Dense.of(rows, cols, (i, j) => (i === j ? SPECTRA[spectrum](i / last, condition) : 0));
}

/** A matrix with these singular values, whose large entries lie off the diagonal so that pivoting matters. */
export function conditioned(rows, cols, dtype, condition = 2, spectrum = "geometric") {
  const A = reflected(reflected(diagonal(rows, cols, condition, spectrum), dtype, 10).H, dtype, 20).H;
  const keys = uniform(rows, 1, "float64", 30).re;
  const order = Array.from(keys.keys()).sort((i, j) => keys[i] - keys[j]);
  return Dense.of(rows, cols, (i, j) => A.at(order[i], j)).rounded(dtype);
}

export function definite(n, dtype, condition = 2, spectrum = "geometric") {
  const A = reflected(reflected(diagonal(n, n, condition, spectrum), dtype, 10).H, dtype, 10);
  return withStructure(A, { kind: "hermitian", uplo: "lower" }).rounded(dtype);
}

/** With eigenvalues of alternating signs. A complex symmetric matrix has them for its singular values, in modulus. */
export function indefinite(n, dtype, kind, condition = 2, spectrum = "geometric") {
  const D = diagonal(n, n, condition, spectrum).map(([x], i) => (i % 2 ? -x : x));
  const half = reflected(D, dtype, 10);
  const A = reflected(kind === "hermitian" ? half.H : half.T, dtype, 10);
  return withStructure(A, { kind, uplo: "lower" }).rounded(dtype);
}

/** Both of its triangles are well conditioned, with its own diagonal or with ones. */
export function dominant(n, dtype) {
  const entry = ([re, im], i, j) => (i === j ? [re + Math.sign(re), im] : [re / Math.sqrt(n), im / Math.sqrt(n)]);
  return uniform(n, n, dtype, 40).map(entry).rounded(dtype);
}

/** As in LAPACK: a quarter of the smallest number that has ε times itself still normal. */
export const nearUnderflow = (dtype) => (isSingle(dtype) ? 2 ** -126 : 2 ** -1022) / epsilon(dtype) / 4;

/** The types that `make(condition, spectrum)` gives. A solver may refuse those that are `nearlySingular`. */
function spectralTypes(dtype, make) {
  const large = Math.sqrt(0.1 / epsilon(dtype));
  return [
    { name: "condition 2", A: make(2) },
    ...Object.keys(SPECTRA).map((spectrum) => ({
      name: `condition √(0.1/ε), ${spectrum}`,
      A: make(large, spectrum),
      isIllConditioned: true,
    })),
    { name: "condition 0.1/ε", A: make(0.1 / epsilon(dtype)), isIllConditioned: true, nearlySingular: true },
    { name: "near underflow", A: make(2).scaled(nearUnderflow(dtype)) },
    { name: "near overflow", A: make(2).scaled(1 / nearUnderflow(dtype)) },
  ];
}

const roundedTypes = (dtype, types) => types.map((type) => ({ ...type, A: type.A.rounded(dtype) }));

/** The types of LAPACK's xGE tests. `zeroColumn` is the first column that is zero. */
export function generalTypes(n, dtype) {
  const zeroed = (name, first, end) => ({
    name,
    A: conditioned(n, n, dtype).map((x, _, j) => (j >= first && j < end ? 0 : x)),
    zeroColumn: first,
  });
  return roundedTypes(dtype, [
    { name: "diagonal", A: diagonal(n, n, 2) },
    { name: "upper triangular", A: withStructure(dominant(n, dtype), { kind: "triangular", uplo: "upper" }) },
    { name: "lower triangular", A: withStructure(dominant(n, dtype), { kind: "triangular", uplo: "lower" }) },
    ...spectralTypes(dtype, (condition, spectrum) => conditioned(n, n, dtype, condition, spectrum)),
    zeroed("first column zero", 0, 1),
    zeroed("last column zero", n - 1, n),
    zeroed("last half of the columns zero", n >> 1, n),
  ]);
}

/** The types of LAPACK's xPO tests. */
export function definiteTypes(n, dtype) {
  const zeroed = (k) => ({
    name: `row and column ${k} zero`,
    A: definite(n, dtype).map((x, i, j) => (i === k || j === k ? 0 : x)),
    zeroColumn: k,
  });
  return roundedTypes(dtype, [
    { name: "diagonal", A: diagonal(n, n, 2) },
    ...spectralTypes(dtype, (condition, spectrum) => definite(n, dtype, condition, spectrum)),
    ...[0, n >> 1, n - 1].map(zeroed),
  ]);
}

/** The types of LAPACK's xHE and xSY tests, and those on which pivots from the diagonal fail. */
export function indefiniteTypes(n, dtype, kind) {
  const masked = (isZero, A = uniform(n, n, dtype)) =>
    withStructure(A, { kind, uplo: "lower" }).map((x, i, j) => (isZero(i, j) ? 0 : x));
  const zeroed = (k) => ({
    name: `row and column ${k} zero`,
    A: masked((i, j) => i === k || j === k),
    zeroColumn: k,
  });
  const factor = (i) => 2 ** ((isSingle(dtype) ? 4 : 40) * ((i % 7) - 3));
  const scaled = indefinite(n, dtype, kind).map((x, i, j) => x.map((part) => part * factor(i) * factor(j)));
  return roundedTypes(dtype, [
    { name: "diagonal", A: diagonal(n, n, 2) },
    ...spectralTypes(dtype, (condition, spectrum) => indefinite(n, dtype, kind, condition, spectrum)),
    { name: "zero diagonal", A: masked((i, j) => i === j) },
    { name: "reversal", A: Dense.of(n, n, (i, j) => Number(i + j === n - 1)) },
    { name: "saddle point", A: masked((i, j) => Math.max(i, j) < n >> 1) },
    { name: "badly scaled", A: scaled, isBadlyScaled: true },
    ...[0, n >> 1, n - 1].map(zeroed),
  ]);
}

/** The types of LAPACK's xQR and xLS tests, of which those with a `rank` are deficient. */
export function oblongTypes(rows, cols, dtype) {
  const short = Math.min(rows, cols);
  const integers = (m, n) => uniform(m, n, dtype).map((x, i, j) => (i === j ? 9 : x.map((y) => Math.round(4 * y))));
  const zeroed = (isZero) => conditioned(rows, cols, dtype).map((x, i, j) => (isZero(rows < cols ? i : j) ? 0 : x));
  return roundedTypes(dtype, [
    { name: "diagonal", A: diagonal(rows, cols, 2) },
    { name: "upper triangular", A: uniform(rows, cols, dtype).map((x, i, j) => (i > j ? 0 : i === j ? 4 : x)) },
    ...spectralTypes(dtype, (condition, spectrum) => conditioned(rows, cols, dtype, condition, spectrum)),
    { name: "zero", A: new Dense(rows, cols), rank: 0 },
    { name: "first line zero", A: zeroed((k) => k === 0), rank: short - 1 },
    { name: "last half of the lines zero", A: zeroed((k) => k >= short >> 1), rank: short >> 1 },
    { name: "rank 2", A: integers(rows, 2).times(integers(2, cols)), rank: 2 },
  ]);
}

export const STRUCTURES = ["triangular", "unit-triangular", "hermitian", "symmetric"].flatMap((kind) =>
  ["lower", "upper"].map((uplo) => ({ kind, uplo })),
);

export const isStored = ({ uplo }, i, j) => (uplo === "lower" ? j <= i : j >= i);

/** The entries that a structured view of A stands for. */
export function withStructure(A, structure) {
  const { kind } = structure;
  const mirror = kind.endsWith("triangular") ? undefined : kind === "hermitian" ? A.H : A.T;
  return A.map((x, i, j) => {
    if (i === j) return kind === "unit-triangular" ? 1 : [x[0], kind === "hermitian" ? 0 : x[1]];
    if (isStored(structure, i, j)) return x;
    return mirror ? mirror.at(i, j) : 0;
  });
}

/** A with NaN wherever a structured view must not read. */
export function poisoned(A, structure) {
  return A.map(([re, im], i, j) => {
    if (!isStored(structure, i, j) || (i === j && structure.kind === "unit-triangular")) return [NaN, NaN];
    return [re, i === j && structure.kind === "hermitian" ? NaN : im];
  });
}

export function structuredView(operand, { kind, uplo }) {
  return kind.endsWith("triangular") ? operand.triangular(uplo, { unit: kind !== "triangular" }) : operand[kind](uplo);
}

/** How a matrix lies in memory: its order, its margin of NaN, and the view that is taken of what is stored. */
export const LAYOUTS = [
  { name: "plain", order: "row", margin: 0 },
  { name: "column-major", order: "column", margin: 0 },
  { name: "transposed", order: "row", margin: 0, view: "T" },
  { name: "adjoint", order: "row", margin: 0, view: "H" },
  { name: "sliced", order: "row", margin: 1 },
  { name: "sliced column-major", order: "column", margin: 2 },
  { name: "adjoint of a column-major slice", order: "column", margin: 1, view: "H" },
];

/** A matrix with A's entries, and the array behind it. The layout's view is left to the caller. */
export function store(A, dtype, { order, margin } = LAYOUTS[0]) {
  const [rows, cols, parts] = [A.rows + 3 * margin, A.cols + 2 * margin, isComplex(dtype) ? 2 : 1];
  const data = new (isSingle(dtype) ? Float32Array : Float64Array)(rows * cols * parts).fill(NaN);
  for (let i = 0; i < A.rows; i++) {
    for (let j = 0; j < A.cols; j++) {
      const at = parts * (order === "row" ? (i + margin) * cols + j + margin : (j + margin) * rows + i + margin);
      data[at] = A.re[i * A.cols + j];
      if (parts === 2) data[at + 1] = A.im[i * A.cols + j];
    }
  }
  const whole = Matrix.fromArray(data, rows, cols, { order, dtype });
  return { data, matrix: whole.slice(margin, margin + A.rows, margin, margin + A.cols) };
}

export const withinBand = (A, { lower, upper }) => A.map((x, i, j) => (i - j <= lower && j - i <= upper ? x : 0));

/** As `store`, for a band of A. Its margin is more of the same band, and the array is NaN wherever A is not. */
export function storeBand(A, dtype, { order, margin }, { lower, upper }) {
  const [rows, cols] = [A.rows + 2 * margin, A.cols + 2 * margin];
  const whole =
    order === "column"
      ? BandMatrix.from(Matrix.zeros(rows, cols), { lower, upper, dtype })
      : BandMatrix.from(Matrix.zeros(cols, rows), { lower: upper, upper: lower, dtype }).T;
  whole.data.fill(NaN);
  const matrix = whole.slice(margin, margin + A.rows, margin, margin + A.cols);
  for (let i = 0; i < A.rows; i++) {
    for (let j = Math.max(i - lower, 0); j < Math.min(i + upper + 1, A.cols); j++) {
      const [re, im] = A.at(i, j);
      matrix.set(i, j, isComplex(dtype) ? { re, im } : re);
    }
  }
  return { data: whole.data, matrix };
}

export const toMatrix = (A, dtype) => store(A, dtype).matrix;
