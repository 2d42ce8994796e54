// Illegal arguments, arrays that must not reach a kernel, and the corners that need no other LAPACK to judge them.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import * as lapack from "../../../src/packages/lapack/index.js";
import { configure } from "../../support/library.js";
import { nearUnderflow, uniform } from "../../support/matrices.js";
import { DTYPES, isComplex } from "../../support/reference.js";
import { assertClose, backends, columns, dominantDiagonal, entries, shuffled } from "./arrays.js";
import { cloned, hasInfo, ours, whole } from "./support.js";

const { dgemm, dgesv, dgetrf, dgetrs, dgetri, dgecon, dlange, dorgqr, dposv, dgels, dtrsm, zgels, zherk } = lapack;
const refused = (message) => ({ name: "ArgumentError", code: "argument", message });

/** A legal call of order n for each routine, with arrays no longer than they must be. */
function legalCalls(n, dtype, A = dominantDiagonal(n, dtype)) {
  const matrix = () => {
    const [array, stride] = columns(A, dtype);
    return [array.subarray(0, ((n - 1) * stride + n) * (isComplex(dtype) ? 2 : 1)), stride];
  };
  const ipiv = () => Int32Array.from({ length: n }, () => n);
  const tau = () => matrix()[0].slice(0, isComplex(dtype) ? 2 * n : n);
  const values = () => tau().slice(0, n);
  const product = () => [1, ...matrix(), ...matrix(), 2, ...matrix()];
  return {
    gemm: ["N", "N", n, n, n, ...product()],
    symm: ["L", "U", n, n, ...product()],
    syrk: ["L", "N", n, n, 1, ...matrix(), 2, ...matrix()],
    syr2k: ["L", "N", n, n, ...product()],
    ...(isComplex(dtype) && {
      hemm: ["L", "U", n, n, ...product()],
      herk: ["L", "N", n, n, 1, ...matrix(), 2, ...matrix()],
      her2k: ["L", "N", n, n, ...product()],
    }),
    trmm: ["L", "U", "N", "N", n, n, 1, ...matrix(), ...matrix()],
    trsm: ["L", "U", "N", "N", n, n, 1, ...matrix(), ...matrix()],
    lange: ["F", n, n, ...matrix()],
    gesv: [n, n, ...matrix(), ipiv(), ...matrix()],
    getrf: [n, n, ...matrix(), ipiv()],
    getrs: ["N", n, n, ...matrix(), ipiv(), ...matrix()],
    getri: [n, ...matrix(), ipiv()],
    gecon: ["1", n, ...matrix(), 1, new Float64Array(1)],
    posv: ["U", n, n, ...matrix(), ...matrix()],
    potrf: ["L", n, ...matrix()],
    potrs: ["L", n, n, ...matrix(), ...matrix()],
    potri: ["U", n, ...matrix()],
    syev: ["V", "L", n, ...matrix(), values()],
    syevd: ["N", "U", n, ...matrix(), values()],
    sygv: [3, "V", "U", n, ...matrix(), ...matrix(), values()],
    gesvd: ["A", "S", n, n, ...matrix(), values(), ...matrix(), ...matrix()],
    gesdd: ["S", n, n, ...matrix(), values(), ...matrix(), ...matrix()],
    geqrf: [n, n, ...matrix(), tau()],
    orgqr: [n, n, n, ...matrix(), tau()],
    gels: ["N", n, n, n, ...matrix(), ...matrix()],
    geev: ["V", "V", n, ...matrix(), tau(), ...(isComplex(dtype) ? [] : [tau()]), ...matrix(), ...matrix()],
  };
}

describe("arguments", () => {
  test("every export is tested, and bears its name", () => {
    assert.equal(Object.keys(lapack).length, DTYPES.flatMap((dtype) => Object.keys(legalCalls(1, dtype))).length);
    for (const [name, routine] of Object.entries(lapack)) assert.equal(routine.name, name);
  });

  test("an illegal one is reported by its position, and nothing is written", () => {
    for (const dtype of ["float64", "complex64"]) {
      for (const [routine, args] of Object.entries(legalCalls(4, dtype))) {
        const original = args.map(cloned);
        for (const [i, x] of args.entries()) {
          const call = (value) => ours(routine, dtype, ...args.with(i, value));
          const named = refused(new RegExp(`^Argument ${i + 1} of \\w+, \\w+, must be`));
          if (ArrayBuffer.isView(x)) {
            const isOfAnyPrecision = x instanceof Int32Array || x.length === 1;
            const other = new (x instanceof Float64Array ? Float32Array : Float64Array)(x.length);
            const wrong = [x.subarray(1), null, "1234", ...(isOfAnyPrecision ? [] : [other, Array.from(x)])];
            for (const value of wrong) assert.throws(() => call(value), named);
          } else if (x === 1 || x === 2) {
            if (!hasInfo(routine)) assert.throws(() => call("1"), refused(/^(alpha|beta) must be a number/));
            else for (const value of [-1, NaN, "1"]) assert.equal(call(value), -5);
          } else {
            const wrong = typeof x === "string" ? ["X", "", 0] : [-1, 4.5, "4", NaN, 2 ** 31, ...(x > 4 ? [3] : [])];
            for (const value of wrong) {
              if (hasInfo(routine)) assert.equal(call(value), -i - 1, routine);
              else assert.throws(() => call(value), named);
            }
          }
        }
        assert.throws(() => ours(routine, dtype, ...args.slice(0, -1)), refused(/takes \(/));
        assert.throws(() => ours(routine, dtype, ...args, new Float64Array(9), 9), refused(/no workspace/));
        assert.throws(() => ours(routine, dtype, ...args, { thread: 1 }), refused(/no option "thread"/));
        assert.deepEqual(args, original);
      }
    }
  });

  test("the first illegal one counts, and each routine has its own limits", () => {
    const [a, b] = [new Float64Array(32), new Float64Array(32)];
    assert.equal(dgesv(-1, -1, a, 0, [], b, 0), -1);
    assert.equal(dgesv(0, 0, a, 0, [], b, 1), -4);
    assert.equal(dorgqr(2, 3, 1, a, 2, b), -2);
    assert.equal(dorgqr(3, 2, 3, a, 3, b), -3);
    assert.equal(dgels("C", 2, 2, 1, a, 2, b, 2), -1);
    assert.equal(zgels("T", 2, 2, 1, a, 2, b, 2), -1);
    assert.equal(dgels("N", 2, 3, 1, a, 2, b, 2), -8);
    assert.equal(dgecon("F", 2, a, 2, 1, [0]), -1);
    assert.throws(() => zherk("L", "T", 2, 2, 1, a, 2, 0, b, 2), refused(/trans/));
    assert.throws(() => lapack.zsyrk("L", "C", 2, 2, 1, a, 2, 0, b, 2), refused(/trans/));
    assert.throws(() => zherk("L", "N", 2, 2, { re: 0, im: 1 }, a, 2, 0, b, 2), refused(/alpha must be real/));
    assert.equal(dlange("Infinity", 2, 2, Float64Array.of(1, 2, 3, 4), 2), 6);
  });

  test("pivots that getrf cannot have made are refused", () => {
    const [a, b] = [Float64Array.of(1, 2, 3, 4), Float64Array.of(1, 1)];
    for (const ipiv of [[0, 1], [3, 2], [2, 1], [1.5, 2], [NaN, 2], ["1", 2], Array(2)]) {
      assert.equal(dgetrs("N", 2, 1, a, 2, ipiv, b, 2), -6);
      assert.equal(dgetri(2, a, 2, ipiv), -4);
    }
  });

  test("pivots go in any array of integers that can hold them", () => {
    for (const ipiv of [[0, 0], new Uint8Array(2), new Int16Array(2), new Uint32Array(2), new BigInt64Array(2)]) {
      const [a, b] = [Float64Array.of(1, 2, 3, 4), Float64Array.of(4, 6)];
      assert.equal(dgetrf(2, 2, a, 2, ipiv), 0);
      assert.equal(dgetrs("n", 2, 1, a, 2, ipiv, b, 2), 0);
      assert.deepEqual([...Array.from(ipiv, Number), ...b], [2, 2, 1, 1]);
    }
    assert.throws(() => dgetrf(128, 1, new Float64Array(128), 128, new Int8Array(1)), refused(/ipiv.*hold 128/));
    assert.throws(() => dgetrf(1, 1, new Float64Array(1), 1, new Float64Array(1)), refused(/ipiv.*Int32Array/));
  });

  test("an output may not overlap another operand", () => {
    const a = new Float64Array(16);
    assert.throws(() => dgesv(2, 1, a, 4, [0, 0], a.subarray(5), 4), refused(/a and b of dgesv overlap/));
    assert.throws(() => dgemm("N", "N", 2, 2, 2, 1, a, 2, a, 2, 0, a, 2), refused(/a and c of dgemm overlap/));
    assert.throws(() => lapack.dgeqrf(2, 2, a, 2, a.subarray(3)), refused(/a and tau/));
  });

  test("progress rises to 1, once", () => {
    for (const A of [dominantDiagonal(9, "float64"), uniform(9, 9, "float64").map(() => 0)]) {
      for (const [routine, args] of Object.entries(legalCalls(9, "float64", A))) {
        const seen = [];
        ours(routine, "float64", ...args, { tileSize: 3, threads: 1, onProgress: (fraction) => seen.push(fraction) });
        assert.ok(seen.at(-1) === 1 && seen.every((x, i) => i === 0 || x > seen[i - 1]), `${routine}: ${seen}`);
      }
    }
  });
});

for (const backend of backends()) {
  describe(backend, () => {
    before(() => configure({ backend }));

    test("NaN and Infinity throw nothing, and write nothing outside the matrices", () => {
      for (const dtype of ["float64", "complex64"]) {
        for (const value of [NaN, Infinity]) {
          const A = dominantDiagonal(11, dtype).map((x, i, j) => (i === 6 || j === 6 ? value : x));
          for (const [routine, args] of Object.entries(legalCalls(11, dtype, A))) {
            const result = ours(routine, dtype, ...args, { tileSize: 4 });
            if (routine === "lange") assert.equal(result, value);
            if (routine === "potrf") assert.equal(result, 7);
            if (routine === "getrf") assert.ok(args[4].every((row, i) => row > i && row <= 11));
            for (const x of args.filter((it) => it.byteOffset > 0)) {
              assert.ok(
                whole(x)
                  .subarray(x.byteOffset / x.BYTES_PER_ELEMENT + x.length)
                  .every(Number.isNaN),
              );
            }
          }
        }
      }
    });

    test("a zero alpha leaves the factors unread", () => {
      const [nan, c] = [new Float64Array(4).fill(NaN), Float64Array.of(1, 2, 3, 4)];
      dgemm("N", "N", 2, 2, 2, 0, nan, 2, nan, 2, 2, c, 2);
      lapack.dsymm("L", "L", 2, 2, 0, nan, 2, nan, 2, 1, c, 2);
      assert.deepEqual([...c], [2, 4, 6, 8]);
      for (const routine of [dtrsm, lapack.dtrmm]) {
        routine("L", "L", "N", "N", 2, 2, 0, nan, 2, c.fill(NaN), 2);
        assert.deepEqual([...c], [0, 0, 0, 0]);
      }
    });

    test("the imaginary parts of a Hermitian diagonal are not read", () => {
      for (const alpha of [0, 1]) {
        const c = Float64Array.of(3, NaN);
        zherk("U", "N", 1, 1, alpha, Float64Array.of(1, 2), 1, 2, c, 1);
        assert.deepEqual([...c], [6 + 5 * alpha, 0]);
      }
      for (const uplo of "LU") {
        const A = dominantDiagonal(40, "complex128");
        const [a, b] = [0, NaN].map((im) =>
          columns(
            A.map((x, i, j) => (i === j ? [x[0], im] : x)),
            "complex128",
          ),
        );
        for (const it of [a, b]) assert.equal(lapack.zpotrf(uplo, 40, ...it, { tileSize: 17 }), 0);
        assert.deepEqual(a, b);
      }
    });

    test("nothing is equilibrated, and no condition is checked", () => {
      const nearlySingular = () => Float64Array.of(1, 1, 1, 1 + 2 ** -52);
      const [x, y] = [Float64Array.of(1, 1), Float64Array.of(1, 1)];
      assert.equal(dgesv(2, 1, nearlySingular(), 2, [0, 0], x, 2), 0);
      assert.equal(dposv("L", 2, 1, nearlySingular(), 2, y, 2), 0);
      assert.deepEqual([...x, ...y], [1, 0, 1, 0]);
      const a = Float64Array.of(1, 2, 3, 4);
      assert.equal(dgesv(2, 0, a, 2, [0, 0], new Float64Array(0), 2), 0);
      assert.deepEqual([...a], [2, 0.5, 4, 1]);
    });

    test("gecon gives 0 for a singular matrix and for a zero norm", () => {
      for (const [last, anorm] of [
        [0, 1],
        [1, 0],
      ]) {
        const rcond = [NaN];
        assert.equal(dgecon("O", 2, Float64Array.of(1, 0, 0, last), 2, anorm, rcond), 0);
        assert.deepEqual(rcond, [0]);
      }
    });

    test("gels scales what is near overflow or underflow, and scales R and the residual back", () => {
      for (const dtype of DTYPES) {
        for (const [m, n] of [
          [13, 7],
          [7, 13],
        ]) {
          const solved = (size) => {
            const [a, b] = [shuffled(m, n, dtype), uniform(13, 2, dtype)].map((X) => columns(X.scaled(size), dtype));
            assert.equal(ours("gels", dtype, "N", m, n, 2, ...a, ...b, { tileSize: 5 }), 0);
            const unscaled = (X, isScaled) =>
              X.map(([re, im], i, j) => (isScaled(i, j) ? [re / size, im / size] : [re, im]));
            return [
              unscaled(entries(a, m, n, dtype), (i, j) => (m < n ? i >= j : i <= j)),
              unscaled(entries(b, 13, 2, dtype), (i) => i >= n),
            ].flatMap((X) => [...X.re, ...X.im]);
          };
          const least = nearUnderflow(dtype) / 2 ** 18;
          for (const size of [least, 1 / least]) assertClose(solved(size), solved(1), dtype, `${dtype} × ${size}`);
        }
      }
    });

    test("a blocked LU works on the blocks of one array", () => {
      const [n, h] = [23, 9];
      const [[a, lda], [expected]] = [0, 1].map(() => columns(dominantDiagonal(n, "float64"), "float64"));
      const at = (i, j) => [a.subarray(i + j * lda), lda];
      const [ipiv, options] = [new Int32Array(n), { tileSize: 4 }];
      dgetrf(n, h, ...at(0, 0), ipiv, options);
      dtrsm("L", "L", "N", "U", h, n - h, 1, ...at(0, 0), ...at(0, h), options);
      dgemm("N", "N", n - h, n - h, h, -1, ...at(h, 0), ...at(0, h), 1, ...at(h, h), options);
      dgetrf(n - h, n - h, ...at(h, h), ipiv.subarray(h), options);
      dgetrf(n, n, expected, lda, ipiv);
      assertClose(a, expected, "float64", "the factors");
    });

    test("two outputs may interleave in one array", () => {
      const [a, b] = [shuffled(6, 6, "float64"), uniform(6, 6, "float64")].map((X) => columns(X, "float64"));
      const [both, ld] = columns(
        uniform(12, 6, "float64").map((_, i, j) => (i < 6 ? a : b)[0][(i % 6) + j * a[1]]),
        "float64",
      );
      dgels("N", 6, 6, 6, ...a, ...b);
      dgels("N", 6, 6, 6, both, ld, both.subarray(6), ld);
      assert.deepEqual(entries([both, ld], 6, 6, "float64"), entries(a, 6, 6, "float64"));
      assert.deepEqual(entries([both.subarray(6), ld], 6, 6, "float64"), entries(b, 6, 6, "float64"));
    });
  });
}
