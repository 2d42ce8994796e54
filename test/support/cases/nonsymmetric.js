// The accuracy table of the nonsymmetric eigenproblem, which is for matrices in memory only.

import assert from "node:assert/strict";
import { eig, eigvals, hessenberg, schur } from "../library.js";
import { conditioned, LAYOUTS, nearUnderflow, STRUCTURES, uniform, withStructure } from "../matrices.js";
import { Dense, epsilon, invert, isComplex, isSingle, promoted } from "../reference.js";
import { assertShape, assertSmall } from "../residuals.js";
import { sweep } from "./sweeps.js";

/** Beyond this order, products are compared on a few vectors only. */
const LARGEST_FULL_PRODUCT = 40;

const identity = (n) => Dense.of(n, n, (i, j) => Number(i === j));
const probe = (n, dtype) =>
  n > LARGEST_FULL_PRODUCT ? uniform(n, 2, dtype, 50).scaled(1 / Math.sqrt(n)) : identity(n);

function assertSimilarity(A, Q, B, dtype) {
  const n = A.rows;
  const X = probe(n, dtype);
  for (const factor of [Q, B]) assertShape(factor, n, n);
  const image = Q.H.times(X);
  assertSmall("A − Q·B·Qᴴ", A.times(X).minus(Q.times(B.times(image))).norm1, A.norm1, n, epsilon(dtype));
  assertSmall("I − Q·Qᴴ", X.minus(Q.times(image)).norm1, n, epsilon(dtype));
}

function assertZeroUnder(B, diagonal) {
  const outside = B.map((x, i, j) => (i - j > diagonal ? x : 0));
  assert.equal(outside.normMax, 0, `an entry under subdiagonal ${diagonal}`);
}

function assertStandardBlocks(T) {
  for (let k = 0; k + 1 < T.rows; k++) {
    if (T.abs(k + 1, k) === 0) continue;
    assert.equal(T.at(k, k)[0], T.at(k + 1, k + 1)[0], `the diagonal of block ${k}`);
    assert.equal(Math.sign(T.at(k, k + 1)[0]), -Math.sign(T.at(k + 1, k)[0]), `the signs of block ${k}`);
    assert.ok(k + 2 === T.rows || T.abs(k + 2, k + 1) === 0, `block ${k} has more than two rows`);
  }
}

/** The residual, and the conventions for lengths, phases and conjugate pairs. */
export function assertEigensystem(A, values, V, dtype) {
  const n = A.rows;
  const X = probe(n, dtype);
  assert.equal(values.length, n);
  assertShape(V, n, n);
  const scaled = X.map(([re, im], i) => [re * values[i].re - im * values[i].im, re * values[i].im + im * values[i].re]);
  assertSmall("A·V − V·Λ", A.times(V.times(X)).minus(V.times(scaled)).norm1, A.norm1, n, epsilon(dtype));
  for (let j = 0; j < n; j++) {
    const column = Dense.of(n, 1, (i) => V.at(i, j));
    const moduli = column.moduli.re;
    assertSmall(`the length of vector ${j}`, Math.abs(Math.hypot(...moduli) - 1), epsilon(dtype));
    // Which of some equal moduli is the largest depends on how they are rounded.
    const largest = column.re.some((re, i) => re >= Math.max(...moduli) * (1 - 2 ** -51) && Object.is(column.im[i], 0));
    assert.ok(largest, `the largest entry of vector ${j} is not real and positive`);
    if (isComplex(dtype)) continue;
    const partner = j + Math.sign(values[j].im);
    assert.deepEqual(values[partner], { re: values[j].re, im: 0 - values[j].im });
    const isConjugate = (x, i) => x === V.at(i, partner)[0] && column.im[i] === -V.at(i, partner)[1];
    assert.ok(column.re.every(isConjugate), `the vectors ${j} and ${partner} are not conjugate`);
  }
}

/** Pairs each expected value with the nearest one that is left. */
export function assertSpectrum(values, expected, tolerance) {
  assert.equal(values.length, expected.length);
  const left = [...values];
  for (const [re, im] of expected) {
    const distances = left.map((z) => Math.hypot(z.re - re, z.im - im));
    const least = Math.min(...distances);
    assert.ok(least <= tolerance, `the nearest value is ${least} from ${re}, ${im}`);
    left.splice(distances.indexOf(least), 1);
  }
}

function checkHessenberg(trial, dtype, A, operand) {
  const form = hessenberg(operand, trial.options);
  const [H, Q] = [form.H, form.Q].map((X) => trial.matrix(X, dtype));
  assertSimilarity(A, Q, H, dtype);
  assertZeroUnder(H, 1);
  assert.ok(A.rows === 0 || Q.at(0, 0)[0] === 1, "the first column of Q");
}

function checkSchur(trial, dtype, A, operand, { balance }) {
  const form = schur(operand, { ...trial.options, balance });
  const [T, Z] = [form.T, form.Z].map((X) => trial.matrix(X, dtype));
  assertSimilarity(A, Z, T, dtype);
  assertZeroUnder(T, isComplex(dtype) ? 0 : 1);
  assertStandardBlocks(T);
}

function checkEig(trial, dtype, A, operand, { balance, spectrum }) {
  const options = { ...trial.options, balance };
  const tolerance = 30 * A.rows * epsilon(dtype) * A.norm1;
  const { values, vectors } = eig(operand, options);
  assertEigensystem(A, values, trial.matrix(vectors, promoted(dtype, "complex64")), dtype);
  // They are the same to the bit, unless eig has had to give up its scaling.
  const alone = eigvals(operand, options);
  if (balance === false) assert.deepEqual(alone, values);
  else if (spectrum) assertSpectrum(alone, spectrum, tolerance);
  if (spectrum) assertSpectrum(values, spectrum, tolerance);
}

const range = (n, make) => Array.from({ length: n }, (_, k) => make(k));

/** The types of LAPACK's tests of xHSEQR and xGEEV. */
function lapackTypes(n, dtype) {
  const ulp = epsilon(dtype);
  const random = uniform(n, n, dtype, 3);
  const spectra = {
    even: (k) => 1 - (k / n) * (1 - ulp),
    geometric: (k) => ulp ** (k / n),
    clustered: (k) => (k === 0 ? 1 : ulp),
    random: (k) => random.at(k, k),
  };
  const triangle = (value, coupling) =>
    random.map(([re, im], i, j) => (i === j ? value(i) : i < j ? [coupling * re, coupling * im] : 0));
  const similar = (T, condition) => {
    const X = conditioned(n, n, dtype, condition);
    return X.times(T).times(invert(X).inverse);
  };
  const holed = random.map((x, i, j) => ([1, n - 2].includes(i) || [0, n >> 1].includes(j) ? 0 : x));
  return [
    { name: "zero", A: identity(n).scaled(0) },
    { name: "identity", A: identity(n) },
    { name: "transposed Jordan block", A: Dense.of(n, n, (i, j) => Number(i === j || i === j + 1)) },
    ...Object.entries(spectra).flatMap(([name, value]) => [
      { name: `diagonal, ${name}`, A: triangle(value, 0) },
      { name: `unitarily similar to a triangle, ${name}`, A: similar(triangle(value, 1), 1) },
      { name: `ill-conditioned vectors, ${name}`, A: similar(triangle(value, 1), ulp ** -0.25) },
    ]),
    { name: "zero rows and columns", A: holed },
    ...[1, -1].flatMap((power) => [
      { name: `random, scaled to the power ${power}`, A: random.scaled(nearUnderflow(dtype) ** power) },
      {
        name: `diagonal, scaled to the power ${power}`,
        A: triangle(spectra.even, 0).scaled(nearUnderflow(dtype) ** power),
      },
    ]),
  ];
}

/** Matrices on which the shifts stall, the eigenvectors overflow, or the entries span the exponents. */
function classics(n, dtype) {
  const random = uniform(n, n, dtype, 4);
  const of = (entry) => Dense.of(n, n, (i, j) => Number(entry(i, j)));
  const cyclic = of((i, j) => i === (j + 1) % n);
  const roots = range(n, (k) => [Math.cos((2 * Math.PI * k) / n), Math.sin((2 * Math.PI * k) / n)]);
  const step = 2 ** -((isSingle(dtype) ? 50 : 400) / n);
  const graded = (power) => random.map((z, i, j) => z.map((part) => part * step ** power(i, j)));
  const turn = (i, j) => (i >> 1 === j >> 1 ? i - j : 0);
  return [
    { name: "cyclic", A: cyclic, spectrum: roots },
    { name: "cyclic, transposed", A: cyclic.T, spectrum: roots },
    { name: "companion", A: of((i, j) => (i === 0 ? -1 : i === j + 1)) },
    { name: "Jordan block", A: of((i, j) => 2 * (i === j) + (j === i + 1)), spectrum: range(n, () => [2, 0]) },
    { name: "nilpotent", A: of((i, j) => j > i), spectrum: range(n, () => [0, 0]) },
    { name: "nilpotent, in the other triangle", A: of((i, j) => j < i) },
    { name: "defective pairs", A: of((i, j) => turn(i, j) + (j === i + 2)) },
    { name: "weakly coupled swaps", A: of((i, j) => Math.abs(turn(i, j)) || 1e-9 * (i === (j + 1) % n)) },
    { name: "Grcar", A: of((i, j) => (i === j + 1 ? -1 : j >= i && j <= i + 3)) },
    { name: "Frank", A: of((i, j) => (j >= i - 1 ? n - Math.max(i, j) : 0)) },
    { name: "Clement", A: of((i, j) => (j === i + 1 ? j : i === j + 1 ? n - i : 0)) },
    { name: "skew tridiagonal", A: of((i, j) => (Math.abs(i - j) === 1 ? i - j : 0)) },
    { name: "ones", A: of(() => 1), spectrum: range(n, (k) => [k === 0 ? n : 0, 0]) },
    { name: "identity and noise", A: identity(n).plus(random.scaled(epsilon(dtype))) },
    { name: "graded down", A: graded((i, j) => i + j) },
    { name: "graded up", A: graded((i, j) => 2 * n - i - j) },
    { name: "badly balanced", A: graded((i, j) => i - j) },
    { name: "block triangular", A: random.map((x, i, j) => (Math.floor((3 * i) / n) > (3 * j) / n ? 0 : x)) },
  ];
}

/** Its small eigenvalues need balancing, which spoils the residual of its eigenvectors. */
export function gradedCompanion() {
  const roots = range(20, (k) => 2 ** -k);
  const polynomial = [1, ...roots.map(() => 0)];
  for (const root of roots) for (let i = roots.length; i > 0; i--) polynomial[i] -= root * polynomial[i - 1];
  return { roots, companion: Dense.of(20, 20, (i, j) => (i === 0 ? -polynomial[j + 1] : Number(i === j + 1))) };
}

const made = new Map();

/** Each type at a small order and at the sample size, where an odd one turns balancing off. */
const overTypes = (typesOf) =>
  sweep(({ sampleSize }, dtype) => {
    const key = `${typesOf.name} ${sampleSize} ${dtype}`;
    const variantsOf = (n, balance) =>
      typesOf(n, dtype).map((type) => ({ ...type, A: type.A.rounded(dtype), n, balance }));
    if (!made.has(key)) made.set(key, [...variantsOf(5), ...variantsOf(sampleSize, sampleSize % 2 === 0)]);
    return made.get(key);
  });

const SWEEPS = {
  sizes: sweep(({ sizes }) => sizes.map((n) => ({ n }))),
  layouts: sweep(() => LAYOUTS.map((layout) => ({ layout, n: 9 }))),
  structures: sweep(() => STRUCTURES.map((structure) => ({ structure, n: 9 }))),
  "matrix types": overTypes(lapackTypes),
  classics: overTypes(classics),
};

function casesOf(check, names = Object.keys(SWEEPS)) {
  const body = (trial, dtype, variant) => {
    const { n, structure, own, A = uniform(n, n, dtype) } = variant;
    check(trial, dtype, structure ? withStructure(A, structure) : A, trial.operand(A, dtype, own), variant);
  };
  return Object.fromEntries(names.map((name) => [name, SWEEPS[name](body)]));
}

export const NONSYMMETRIC_CASES = {
  hessenberg: casesOf(checkHessenberg, ["sizes", "layouts", "matrix types"]),
  schur: casesOf(checkSchur, ["sizes", "matrix types", "classics"]),
  "eig and eigvals": casesOf(checkEig),
};
