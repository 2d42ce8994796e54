import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { hamiltonianOverlap } from "../../../src/packages/flapw/index.js";
import { BACKENDS, needsBackend } from "../../support/backends.js";
import { configure, Matrix } from "../../support/library.js";
import { output } from "../../support/processes.js";
import { DTYPES } from "../../support/reference.js";

function atomOf(size, waves, dtype, seed) {
  const random = (cols, k) => Matrix.random(size, cols, { seed: 10 * seed + k, dtype });
  const [Taa, Tbb] = [random(size, 2).hermitian("upper"), random(size, 3).hermitian("lower").clone()];
  return { A: random(waves, 0), B: random(waves, 1), Taa, Tab: random(size, 4), Tbb, u: random(1, 5) };
}

const at = (M, i, j) => (typeof M.get(i, j) === "number" ? { re: M.get(i, j), im: 0 } : M.get(i, j));
const times = (a, b) => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
const bar = ({ re, im }) => ({ re, im: -im });

/** Entry (g, h) of equations 6 and 7, term by term. */
function entries(atoms, g, h) {
  const [H, S] = [
    { re: 0, im: 0 },
    { re: 0, im: 0 },
  ];
  const add = (sum, left, middle, right) => {
    const term = times(times(bar(left), middle), right);
    sum.re += term.re;
    sum.im += term.im;
  };
  for (const { A, B, Taa, Tab, Tbb, u } of atoms) {
    for (let l = 0; l < A.rows; l++) {
      add(S, at(A, l, g), { re: 1, im: 0 }, at(A, l, h));
      add(S, at(B, l, g), times(bar(at(u, l, 0)), at(u, l, 0)), at(B, l, h));
      for (let m = 0; m < A.rows; m++) {
        add(H, at(A, l, g), at(Taa, l, m), at(A, m, h));
        add(H, at(A, l, g), at(Tab, l, m), at(B, m, h));
        add(H, at(B, l, g), bar(at(Tab, m, l)), at(A, m, h));
        add(H, at(B, l, g), at(Tbb, l, m), at(B, m, h));
      }
    }
  }
  return { H, S };
}

for (const backend of BACKENDS) {
  test(
    `on ${backend}, H and S are the paper's sums, however the atoms straddle the tiles`,
    needsBackend(backend),
    () => {
      configure({ backend });
      for (const dtype of DTYPES) {
        const waves = 10;
        const atoms = [3, 9, 0, 1, 4].map((size, a) => atomOf(size, waves, dtype, a));
        const results = [{}, { tileSize: 4, threads: 2 }].map((options) => hamiltonianOverlap(atoms, options));
        const tolerance = /32|x64/.test(dtype) ? 1e-4 : 1e-12;
        for (let g = 0; g < waves; g++) {
          for (let h = 0; h < waves; h++) {
            for (const [name, { re, im }] of Object.entries(entries(atoms, g, h))) {
              for (const result of results) {
                const got = at(result[name], g, h);
                assert.ok(Math.hypot(got.re - re, got.im - im) < tolerance, `${dtype} ${name}(${g}, ${h})`);
              }
            }
          }
        }
        assert.deepEqual([results[0].H.dtype, results[0].S.dtype], [dtype, dtype]);
      }
    },
  );
}

test("nested rows of mixed types will do", () => {
  const { H, S } = hamiltonianOverlap([
    { A: [[1]], B: [[{ re: 0, im: 2 }]], Taa: [[3]], Tab: [[1]], Tbb: [[5]], u: [3] },
  ]);
  assert.deepEqual(
    [H.get(0, 0), S.get(0, 0)],
    [
      { re: 23, im: 0 },
      { re: 37, im: 0 },
    ],
  );
});

test("a fault is named with its atom", () => {
  const atom = atomOf(2, 3, "float64", 1);
  const withSecond = (change) => () => hamiltonianOverlap([atom, { ...atom, ...change }]);
  assert.throws(() => hamiltonianOverlap([]), { code: "argument" });
  assert.throws(withSecond({ u: undefined }), { code: "argument", message: /atoms\[1\] has no u/ });
  assert.throws(withSecond({ A: [["1"]] }), { code: "argument", message: /atoms\[1\]\.A: / });
  assert.throws(withSecond({ B: atom.B.T }), { code: "shape", message: /atoms\[1\]\.B must be 2×3/ });
  assert.throws(withSecond({ Tbb: atom.Tab }), { code: "not-hermitian", message: /atoms\[1\]\.Tbb/ });
});

test("the example finds ascending states with small residuals", () => {
  const path = fileURLToPath(new URL("../../../examples/electronic-structure.ts", import.meta.url));
  const states = [...output(process.execPath, ["--import", "tsx", path]).matchAll(/ε = (\S+), .* = (\S+)/g)];
  assert.equal(states.length, 6);
  assert.ok(
    states.every(([, energy, residual], i) => residual < 1e-11 && (i === 0 || Number(energy) >= states[i - 1][1])),
  );
});
