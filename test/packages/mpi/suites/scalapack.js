// ScaLAPACK's interface on four ranks. Each call must leave what `ashlar/lapack` leaves in the whole arrays.

import assert from "node:assert/strict";
import * as lapack from "../../../../src/packages/lapack/index.js";
import * as mpi from "../../../../src/packages/mpi/index.js";
import { configure } from "../../../support/library.js";
import { poisoned, uniform } from "../../../support/matrices.js";
import { Dense, DTYPES, isComplex } from "../../../support/reference.js";
import { assertClose, columns, dominantDiagonal, entries, LETTERS, shuffled } from "../../lapack/arrays.js";

const { descinit, gridinit, numroc, pdgemm, pdgesv, pdgetrf, pdpotrf } = mpi;
const routines = { ...lapack, ...mpi };

const own = (count, block, place, source, places) =>
  Array.from({ length: count }, (_, i) => i).filter((i) => (Math.floor(i / block) + source) % places === place);

/** A matrix, whole and as this rank's array, with `top` rows and `left` columns of NaN before it and two after. */
function dealt(A, dtype, { grid, mb = 4, nb = mb, rsrc = 0, csrc = 0, top = 0, left = 0 }) {
  const [m, n] = [top + A.rows + 2, left + A.cols + 2];
  const isInside = (i, j) => i >= top && i < m - 2 && j >= left && j < n - 2;
  const framed = Dense.of(m, n, (i, j) => (isInside(i, j) ? A.at(i - top, j - left) : [NaN, NaN]));
  const [rows, cols] = [own(m, mb, grid.myrow, rsrc, grid.nprow), own(n, nb, grid.mycol, csrc, grid.npcol)];
  assert.equal(numroc(m, mb, grid.myrow, rsrc, grid.nprow), rows.length);
  const partOf = (X) =>
    columns(
      Dense.of(rows.length, cols.length, (i, j) => X.at(rows[i], cols[j])),
      dtype,
    );
  const [[whole, lda], [local, lld], desc] = [columns(framed, dtype), partOf(framed), new Int32Array(9)];
  assert.equal(descinit(desc, m, n, mb, nb, rsrc, csrc, grid.context, lld), 0);
  const at = (i, j) => ({
    serial: [whole.subarray((top + i + (left + j) * lda) * (isComplex(dtype) ? 2 : 1)), lda],
    parallel: [local, top + i + 1, left + j + 1, desc],
    check: (label) => assertClose(local, partOf(entries([whole, lda], m, n, dtype))[0], dtype, label),
  });
  const pivots = (steps) => {
    const [serial, parallel] = [new Int32Array(steps), new Int32Array(rows.length + mb)];
    const expected = () => Int32Array.from(parallel, (_, r) => serial[rows[r] - top] + top || 0);
    return { serial: [serial], parallel: [parallel], check: () => assert.deepEqual(parallel, expected()) };
  };
  return { ...at(0, 0), at, pivots };
}

function agree(routine, dtype, ...args) {
  const name = LETTERS[dtype] + routine;
  const info = routines[`p${name}`](...args.flatMap((x) => x.parallel ?? x));
  assert.equal(info, routines[name](...args.flatMap((x) => x.serial ?? x)));
  for (const x of args) x.check?.(name);
  return info;
}

export function scalapackChecks(world) {
  const square = () => ({ grid: gridinit(2, 2) });
  /** Each type meets another layout. */
  const forEachLayout = (visit) => {
    const layouts = [
      square(),
      { grid: gridinit(2, 2, "C"), rsrc: 1, csrc: 1, top: 4, left: 8 },
      { grid: gridinit(4, 1), mb: 3, rsrc: 2, top: 9, left: 1 },
      { grid: gridinit(1, 4), mb: 2, nb: 5, csrc: 3, top: 1, left: 5 },
    ];
    for (const [i, dtype] of DTYPES.entries())
      visit(dtype, (A, changes) => dealt(A, dtype, { ...layouts[i], ...changes }));
  };
  const column = { nb: 1, left: 2, csrc: 0 };

  return {
    "p?gemm"() {
      forEachLayout((dtype, deal) => {
        const alpha = isComplex(dtype) ? { re: 0.7, im: -0.9 } : 0.7;
        for (const [transa, transb, m, n, k] of [
          ["N", "N", 13, 9, 11],
          ["C", "N", 3, 14, 9],
          ["T", "C", 10, 1, 17],
          ["N", "T", 5, 6, 0],
          ["N", "N", 0, 6, 5],
        ]) {
          const A = deal(transa === "N" ? uniform(m, k, dtype) : uniform(k, m, dtype));
          const B = deal(transb === "N" ? uniform(k, n, dtype, 1) : uniform(n, k, dtype, 1));
          agree("gemm", dtype, transa, transb, m, n, k, alpha, A, B, 2, deal(uniform(m, n, dtype, 2)));
          const blank = uniform(m, n, dtype).map(() => [NaN, NaN]);
          agree(
            "gemm",
            dtype,
            transa,
            transb,
            m,
            n,
            k,
            alpha,
            A,
            B,
            0,
            deal(blank, { ...square(), mb: 6, nb: 6, rsrc: 0, csrc: 1, top: 0, left: 6 }),
          );
        }
      });
    },

    "p?getrf and p?gesv"() {
      forEachLayout((dtype, deal) => {
        for (const [m, n] of [
          [14, 14],
          [17, 6],
          [7, 15],
          [2, 2],
          [0, 3],
        ]) {
          const A = deal(shuffled(m, n, dtype));
          assert.equal(agree("getrf", dtype, m, n, A, A.pivots(Math.min(m, n))), 0);
        }
        for (const [nrhs, layout, zero] of [[6], [1, column], [2, {}, 9]]) {
          const A = deal(shuffled(13, 13, dtype).map((x, _, j) => (j + 1 === zero ? 0 : x)));
          assert.equal(
            agree("gesv", dtype, 13, nrhs, A, A.pivots(13), deal(uniform(13, nrhs, dtype), layout)),
            zero ?? 0,
          );
        }
      });
    },

    "p?potrf and p?posv"() {
      forEachLayout((dtype, deal) => {
        for (const uplo of ["lower", "upper"]) {
          const A = poisoned(dominantDiagonal(13, dtype), { kind: "symmetric", uplo });
          assert.equal(agree("potrf", dtype, uplo, 13, deal(A)), 0);
          assert.equal(agree("posv", dtype, uplo, 13, 6, deal(A), deal(uniform(13, 6, dtype))), 0);
          const [indefinite, B] = [
            deal(A.map((x, i, j) => (i === 9 && j === 9 ? -1 : x))),
            deal(uniform(13, 1, dtype), column),
          ];
          assert.equal(routines[`p${LETTERS[dtype]}posv`](uplo, 13, 1, ...indefinite.parallel, ...B.parallel), 10);
          B.check("the right-hand side");
        }
      });
    },

    "ScaLAPACK's operands may be blocks of one array, with WebAssembly too"() {
      for (const backend of ["wasm", "auto"]) {
        configure({ backend });
        const A = shuffled(8, 8, "float64");
        const X = dealt(
          uniform(19, 19, "float64").map((x, i, j) => (i < 8 && j < 8 ? A.at(i, j) : x)),
          "float64",
          square(),
        );
        agree("gesv", "float64", 8, 7, X.at(0, 0), X.pivots(8), X.at(8, 0));
        agree("gemm", "float64", "N", "N", 11, 11, 8, -1, X.at(8, 0), X.at(0, 8), 1, X.at(8, 8));
      }
    },

    "ScaLAPACK's illegal and unsupported arguments are the same fault on every rank"() {
      const layout = square();
      const fresh = (changes) => dealt(dominantDiagonal(9, "float64"), "float64", { ...layout, ...changes }).parallel;
      const [a, , , desc] = fresh();
      const ipiv = new Int32Array(12);
      const onLast = (odd, usual) => (world.rank === world.size - 1 ? odd : usual);
      const refuses = (action, message) => assert.throws(action, { code: "argument", message });

      assert.equal(pdpotrf("X", 9, a, 1, 1, desc), -1);
      assert.equal(pdgetrf(-1, 9, a, 1, 1, desc, ipiv), -1);
      assert.equal(pdgetrf(9, 9, a, 0, 1, desc, ipiv), -4);
      assert.equal(pdgetrf(9, 9, a, 1, 5, desc, ipiv), -5);
      for (const [field, value] of [501, -1, -1, -1, 0, 0, 2, 2, onLast(1, desc[8])].entries()) {
        assert.equal(pdgetrf(9, 9, a, 1, 1, desc.with(field, value), ipiv), -601 - field);
      }
      assert.equal(pdgesv(9, 1, ...fresh(), ipiv, a, 1, 1, desc.with(8, onLast(0, desc[8]))), -1109);
      refuses(() => pdgemm("N", "N", 9, 9, 9, 1, a, 1, 1, desc.with(4, 0), ...fresh(), 0, ...fresh()), /desca.*mb/);

      refuses(() => pdpotrf("L", 9, a, 2, 1, desc), /pdpotrf does not support ia = 2/);
      refuses(() => pdpotrf("L", 9, ...fresh({ nb: 3 })), /does not support the 4×3 blocks of desca/);
      refuses(() => pdpotrf("L", 9, onLast(a.subarray(0, 3), a), 1, 1, desc), /of pdpotrf, a, must be of length/);
      refuses(() => pdpotrf("L", 9, onLast(new Float32Array(99), a), 1, 1, desc), /must be a Float64Array/);
      refuses(() => pdpotrf("L", 9, a, 1, 1, null), /desca/);
      refuses(() => pdgetrf(9, 9, a, 1, 1, desc, onLast([], ipiv)), /ipiv/);
      refuses(() => pdgesv(9, 1, a, 1, 1, desc, ipiv, a, 1, 1, desc), /overlap/);
      refuses(() => pdpotrf("L", onLast(8, 9), a, 1, 1, desc), /same calls/);
      refuses(() => pdpotrf("L", 9, a, 1, 1, desc, onLast({ thread: 1 }, {})), /no option/);
      refuses(() => gridinit(3, 1), /needs 3 ranks/);
      refuses(() => gridinit(2, 2, onLast("C", "R")), /same calls/);
      refuses(() => numroc(9, 0, 0, 0, 2), /nb/);
      for (const [i, value] of [-1, -1, 0, 0, 2, 2, -1, 0].entries()) {
        assert.equal(descinit([...desc], ...[9, 9, 4, 4, 0, 0, layout.grid.context, 9].with(i, value)), -2 - i);
      }
      assert.deepEqual(a, fresh()[0]);
      assert.equal(pdpotrf("L", 9, a, 1, 1, [...desc], { tileSize: 5 }), 0);
      assert.equal(world.random(5, 5).gather().rows, 5);
    },
  };
}
