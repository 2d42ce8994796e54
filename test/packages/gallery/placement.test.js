// A matrix on disk has the bits of the one in memory, and no line is computed twice. MPI is in test/packages/mpi.

import assert from "node:assert/strict";
import { test } from "node:test";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { hilbert, positiveDefinite } from "../../../src/packages/gallery/index.js";
import { fromProduct, zeroLine } from "../../../src/packages/gallery/lines.js";
import { Matrix } from "../../support/library.js";
import { DTYPES } from "../../support/reference.js";
import { assertSameBits, listOf, samples } from "./support.js";

function assertSameOnDisk(n, dtype) {
  for (const [name, sample] of Object.entries(samples(n))) {
    const A = sample({ dtype, on: DiskMatrix, memory: "1MiB" });
    assert.ok(A instanceof DiskMatrix);
    assertSameBits(A.gather(), sample({ dtype }), `${name} in ${dtype}`);
    A.close();
  }
}

test("a disk matrix has the same bits, in every type", () => {
  for (const dtype of DTYPES) assertSameOnDisk(7, dtype);
  assert.equal(positiveDefinite(0, { on: DiskMatrix }).rows, 0);
});

test("and so does one that is filled in several strips", () => assertSameOnDisk(281, "complex128"));

test("the options of a disk matrix are checked", () => {
  assert.throws(() => hilbert(2, { on: DiskMatrix, grid: [1, 1] }), { message: /hilbert has no option "grid"/ });
  assert.throws(() => hilbert(2, { on: DiskMatrix, memory: "much" }), { message: /memory must be/ });
});

test("tiles that are filled together share each line, and need no others", () => {
  const tiles = [0, 8].flatMap((top) => [4, 8].map((left) => ({ matrix: Matrix.zeros(4, 4), top, left })));
  for (const [sweep, firsts] of Object.entries({ row: [0, 8], column: [4, 8], hook: [4, 8] })) {
    const computed = [];
    fromProduct([([x]) => computed.push(x.indexOf(1))], zeroLine(12, 1), sweep)(tiles);
    assert.deepEqual(
      computed,
      firsts.flatMap((first) => listOf(4, (k) => first + k)),
    );
  }
});
