// Making, moving, loading and saving distributed matrices.

import assert from "node:assert/strict";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { orthogonal, positiveDefinite, withEigenvalues } from "../../../../src/packages/gallery/index.js";
import { load, save } from "../../../../src/packages/io/index.js";
import { DistributedMatrix } from "../../../../src/packages/mpi/index.js";
import { add, cholesky, lu, Matrix, matmul, norm, solve } from "../../../support/library.js";
import { LAYOUTS, store, uniform } from "../../../support/matrices.js";
import { DTYPES, isComplex } from "../../../support/reference.js";
import { assertFactors, assertProduct, assertSolution } from "../../../support/residuals.js";
import {
  assertSame,
  checkSolvesAcrossStorage,
  definiteEntry,
  entriesOf,
  npySamples,
  VIEWS,
} from "../../../support/stored.js";
import { assertSameBits, samples as gallerySamples } from "../../gallery/support.js";
import { scalapackChecks } from "./scalapack.js";

const BANDS = [
  ["lower", Infinity, 0],
  ["upper", 0, Infinity],
  [{ lower: 0, upper: 0 }, 0, 0],
  [{ lower: 5, upper: 1 }, 5, 1],
];

export function checks(world, { grid, directory }) {
  const tiled = { grid, tileSize: 4 };
  const spreads = () => [
    tiled,
    { grid: grid.toReversed(), tileSize: 3 },
    { grid: [1, world.size], tileSize: 7 },
    { owner: (i, j) => (i + 2 * j + 1) % world.size, tileSize: 5 },
    {},
  ];
  const onRoot = (action) => {
    if (world.rank === 0) action();
    world.barrier();
  };
  const banded = (A, below, above) =>
    Matrix.generate(A.rows, A.cols, (i, j) => (i - j > below || j - i > above ? 0 : A.get(i, j)), { dtype: A.dtype });
  /** What this rank's tiles of a float64 matrix weigh, of those that have a wanted entry. */
  const weight = (A, isWanted) => {
    const size = A.tileSize;
    const tiles = new Map();
    for (let i = 0; i < A.rows; i++) {
      for (let j = 0; j < A.cols; j++) {
        const [I, J] = [Math.floor(i / size), Math.floor(j / size)];
        if (!isWanted(i, j) || A.owner(I, J) !== world.rank) continue;
        tiles.set(`${I} ${J}`, Math.min(size, A.rows - I * size) * Math.min(size, A.cols - J * size));
      }
    }
    return 8 * [...tiles.values()].reduce((sum, count) => sum + count, 0);
  };

  return {
    ...scalapackChecks(world),

    "random gives the entries of Matrix.random on any grid"() {
      for (const dtype of DTYPES) {
        for (const spread of spreads())
          assertSame(world.random(13, 18, { seed: 7, dtype, ...spread }), Matrix.random(13, 18, { seed: 7, dtype }));
      }
    },

    "the gallery gives the same bits on any grid"() {
      for (const [k, spread] of spreads().entries()) {
        const dtype = DTYPES[k % 4];
        for (const [name, sample] of Object.entries(gallerySamples(23))) {
          const before = world.traffic();
          const A = sample({ dtype, on: world, ...spread });
          assert.deepEqual(world.traffic(), before);
          assert.equal(A.tileSize, spread.tileSize ?? A.tileSize);
          assertSameBits(A.gather(), sample({ dtype }), name);
        }
      }
      const H = positiveDefinite(23, { on: world, ...tiled });
      assert.equal(
        H.localBytes,
        weight(H, () => true),
      );
    },

    "the gallery's ranks agree on a seed, and refuse to differ in anything else"() {
      const H = positiveDefinite(13, { on: world, ...tiled }).gather();
      assertSameBits(H, H.T);
      const differs = { code: "argument", message: /same calls/ };
      assert.throws(() => orthogonal(5, { on: world, seed: world.rank }), differs);
      assert.throws(() => withEigenvalues([1, world.rank], { on: world }), differs);
      assert.throws(() => orthogonal(5, { on: world, memory: 1 }), { message: /orthogonal has no option "memory"/ });
    },

    "tiles are dealt block-cyclically, or by the owner function"() {
      const [p, q] = grid;
      const A = world.random(21, 14, { seed: 1, ...tiled });
      for (let i = 0; i < 6; i++) {
        for (let j = 0; j < 4; j++)
          assert.deepEqual([A.owner(i, j), A.T.owner(j, i)], Array(2).fill((i % p) * q + (j % q)));
      }
      assert.equal(
        A.localBytes,
        weight(A, () => true),
      );
      const B = world.random(21, 14, { seed: 1, tileSize: 4, owner: () => 1 });
      assert.equal(B.localBytes, world.rank === 1 ? 21 * 14 * 8 : 0);
    },

    "generate asks each rank for its own entries only"() {
      const asked = [];
      const entry = (i, j) => 100 * i + j;
      const A = world.generate(13, 10, (i, j) => asked.push([i, j]) && entry(i, j), tiled);
      assertSame(A, Matrix.generate(13, 10, entry));
      assert.equal(8 * asked.length, A.localBytes);
      assert.ok(asked.every(([i, j]) => A.owner(i >> 2, j >> 2) === world.rank));
    },

    "generate is complex on every rank if one entry is"() {
      const entry = (i, j) => (i === 5 && j === 6 ? { re: 1, im: 2 } : i - j);
      assertSame(world.generate(9, 9, entry, tiled), Matrix.generate(9, 9, entry, { dtype: "complex128" }));
      assert.throws(() => world.generate(9, 9, entry, { ...tiled, dtype: "float32" }), { message: /is complex/ });
    },

    "scatter takes views, from any root"() {
      const root = world.size - 1;
      const dealt = (A) => world.scatter(world.rank === root ? A : undefined, { ...tiled, root });
      for (const layout of LAYOUTS) {
        const A = store(uniform(11, 11, "complex64"), "complex64", layout).matrix;
        const parts = [A.row(3), A.column(4), A.triangular("lower").slice(2, 9, 0, 10), A.slice(3, 3, 0, 5)];
        for (const view of [...VIEWS.map((view) => view(A)), ...parts]) assertSame(dealt(view), view);
      }
      assertSame(
        dealt([
          [1, 2],
          [3, 4],
        ]),
        Matrix.from([
          [1, 2],
          [3, 4],
        ]),
      );
    },

    "redistribute keeps the entries of every view"() {
      const A = Matrix.random(14, 14, { seed: 2, dtype: "complex128" });
      for (const view of VIEWS) {
        let moved = view(world.scatter(A, tiled));
        for (const spread of spreads().toReversed()) {
          moved = moved.redistribute(spread);
          assert.equal(moved.tileSize, spread.tileSize ?? 4);
          assertSame(moved, view(A));
        }
      }
    },

    "a triangle or a band takes only its own tiles"() {
      for (const [stored, below, above] of BANDS) {
        const isStored = (i, j) => i - j <= below && j - i <= above;
        const whole = Matrix.random(27, 22, { seed: 3 });
        const entry = (i, j) => (isStored(i, j) ? whole.get(i, j) : assert.fail("an entry is not stored"));
        const expected = banded(whole, below, above);
        for (const A of [
          world.random(27, 22, { seed: 3, stored, ...tiled }),
          world.generate(27, 22, entry, { stored, ...tiled }),
        ]) {
          assert.equal(A.localBytes, weight(A, isStored));
          assertSame(A, expected);
          assertSame(A.T.redistribute({ tileSize: 3 }), expected.T);
          const moved = A.redistribute({ grid: grid.toReversed() });
          assert.equal(moved.localBytes, weight(moved, isStored));
        }
      }
      const L = world
        .random(27, 27, { seed: 3, ...tiled })
        .triangular("lower")
        .redistribute({ tileSize: 5 });
      assert.equal(
        L.localBytes,
        weight(L, (i, j) => j <= i),
      );
    },

    "a triangle or a band is an operand like any other"() {
      const [n, dtype] = [19, "float64"];
      const B = Matrix.random(n, 6, { seed: 4 });
      for (const [stored, below, above] of BANDS) {
        const A = world.generate(n, n, definiteEntry(n), { stored, ...tiled });
        const plain = banded(Matrix.generate(n, n, definiteEntry(n)), below, above);
        for (const view of VIEWS) {
          const [entries, b] = [entriesOf(view(plain)), entriesOf(B)];
          assertSame(view(A).redistribute({ tileSize: 5 }), view(plain));
          assertProduct(entriesOf(matmul(view(A), view(A))), entries, entries, dtype);
          assertSame(add(view(A), view(A).T), add(view(plain), view(plain).T));
          assertSolution(entries, entriesOf(solve(view(A), B, { overwrite: true })), b, dtype);
          assert.equal(norm(view(A), "max"), entries.normMax);
        }
        const uplo = below === 0 ? "upper" : "lower";
        const L = entriesOf(cholesky(A.hermitian(uplo)).L);
        assertFactors(entriesOf(plain.hermitian(uplo)), L, L.H, dtype);
      }
    },

    "fromScalapack views a padded local array, which overwrite writes to"() {
      const [n, [p, q]] = [18, grid];
      const own = (at, period) => [...Array(n).keys()].filter((index) => (index >> 2) % period === at);
      const [rows, cols] = [own(Math.floor(world.rank / q), p), own(world.rank % q, q)];
      const leadingDimension = rows.length + 3;
      for (const dtype of DTYPES) {
        const A = Matrix.random(n, n, { seed: 5, dtype });
        const localPartOf = (M) => {
          const padding = isComplex(dtype) ? { re: NaN, im: NaN } : NaN;
          const entry = (i, j) => (i < rows.length ? M.get(rows[i], cols[j]) : padding);
          return Matrix.generate(leadingDimension, cols.length, entry, { dtype }).toTypedArray({ order: "column" });
        };
        const local = localPartOf(A);
        const view = world.fromScalapack(local, n, n, { ...tiled, leadingDimension, dtype });
        assertSame(view, A);
        assertProduct(entriesOf(matmul(view, view.H)), entriesOf(A), entriesOf(A.H), dtype);
        lu(view);
        assert.deepEqual(local, localPartOf(A));
        const { L, U, permutation } = lu(view, { overwrite: true });
        const [l, u] = [L.gather(), U.gather()];
        assertFactors(
          entriesOf(A).map((_, i, j) => A.get(permutation[i], j)),
          entriesOf(l),
          entriesOf(u),
          dtype,
        );
        assert.deepEqual(local, localPartOf(Matrix.generate(n, n, (i, j) => (i > j ? l : u).get(i, j), { dtype })));
      }
    },

    "load reads .npy files of any order and type, and other formats"() {
      const samples = npySamples(13, 10);
      const pathOf = (k) => join(directory, `sample-${k}.npy`);
      onRoot(() => {
        for (const [k, { bytes }] of samples.entries()) writeFileSync(pathOf(k), bytes);
        save(join(directory, "a.mtx"), samples[0].matrix);
        save(join(directory, "vector.npy"), Float64Array.of(1, 2, 3, 4, 5));
      });
      const before = world.traffic();
      const loaded = samples.map((_, k) => world.load(pathOf(k), spreads()[k % 5]));
      assert.deepEqual(world.traffic(), before);
      for (const [k, { matrix }] of samples.entries()) assertSame(loaded[k], matrix);
      assertSame(world.load(join(directory, "a.mtx"), tiled), samples[0].matrix);
      assertSame(
        world.load(join(directory, "vector.npy"), tiled),
        Matrix.generate(5, 1, (i) => i + 1),
      );
    },

    "save writes any view, and leaves nothing else"() {
      const folder = join(directory, "saved");
      const path = join(folder, "a.npy");
      onRoot(() => mkdirSync(folder));
      const assertSaved = (A, expected) => {
        A.save(path);
        assertSame(load(path), expected);
        assert.deepEqual(readdirSync(folder), ["a.npy"]);
        world.barrier();
      };
      for (const [k, view] of VIEWS.entries()) {
        for (const stored of [undefined, BANDS[k % 4][0]]) {
          const A = world.random(10, 10, { seed: 6, dtype: DTYPES[stored ? k % 4 : 2], stored, ...spreads()[k % 4] });
          assertSaved(view(A), view(A.gather()));
        }
      }
      for (const [m, n] of [
        [13, 6],
        [0, 3],
      ]) {
        const A = world.random(m, n, { seed: 6, ...tiled });
        for (const view of VIEWS.slice(0, 7)) assertSaved(view(A), view(A.gather()));
      }
    },

    "factors and right-hand sides may be one in memory and one distributed"() {
      checkSolvesAcrossStorage((A) => world.scatter(A, tiled));
    },

    "operands may differ in tiles and grids, or be plain"() {
      const [A, B] = [Matrix.random(15, 15, { seed: 8 }), Matrix.random(15, 9, { seed: 9 })];
      const forms = (M) => [M, ...spreads().map((spread) => world.scatter(M, spread))];
      for (const a of forms(A)) {
        for (const b of forms(B).slice(a === A ? 1 : 0)) {
          const [C, X] = [matmul(a, b), solve(a, b)];
          assert.ok(C instanceof DistributedMatrix);
          assert.ok(X instanceof (b === B ? Matrix : DistributedMatrix));
          assertProduct(entriesOf(C), entriesOf(A), entriesOf(B), "float64");
          assertSolution(entriesOf(A), entriesOf(X), entriesOf(B), "float64");
        }
      }
      const a = world.scatter(A, tiled);
      assertSolution(
        entriesOf(A),
        entriesOf(lu(a, { tileSize: 6 }).solve(B, { tileSize: 2 })),
        entriesOf(B),
        "float64",
      );
      for (const x of [solve(a, Array(15).fill(1)), matmul(a, Array(15).fill(1))]) assert.ok(x instanceof Float64Array);
    },
  };
}
