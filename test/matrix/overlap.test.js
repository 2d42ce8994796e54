// Overlap of views, against the sets of bytes that they cover.

import assert from "node:assert/strict";
import { test } from "node:test";
import { overlap } from "../../src/matrix/overlap.js";
import { BandMatrix, Matrix } from "../support/library.js";
import { DTYPES, isComplex, isSingle, randomStream } from "../support/reference.js";

const random = randomStream(4);
const below = (count) => Math.floor(random() * count);

function someSlice(A) {
  const [r0, c0] = [below(A.rows), below(A.cols)];
  const slice = A.slice(r0, r0 + below(A.rows - r0 + 1), c0, c0 + 1 + below(A.cols - c0));
  return below(2) ? slice : slice.H;
}

function someMatrix(buffer) {
  const [dtype, rows, cols] = [DTYPES[below(4)], 1 + below(7), 1 + below(7)];
  const Storage = isSingle(dtype) ? Float32Array : Float64Array;
  const data = new Storage(buffer, below(12) * Storage.BYTES_PER_ELEMENT, rows * cols * (isComplex(dtype) ? 2 : 1));
  return Matrix.fromArray(data, rows, cols, { dtype, order: below(2) ? "row" : "column" });
}

/** The words of four bytes that hold the entries which can be set. */
function wordsOf(A) {
  const { type, data, offset, rowStride, colStride, band } = A;
  const words = [];
  for (let i = 0; i < A.rows; i++) {
    for (let j = 0; j < A.cols; j++) {
      if (band && (i - j > band.below || j - i > band.above)) continue;
      const first = (data.byteOffset + (offset + i * rowStride + j * colStride) * type.precision) / 4;
      for (let word = 0; word < type.bytes / 4; word++) words.push(first + word);
    }
  }
  return words;
}

function shareWords(outputs, inputs) {
  const written = outputs.flatMap(wordsOf);
  const distinct = new Set(written);
  return distinct.size < written.length || inputs.flatMap(wordsOf).some((word) => distinct.has(word));
}

test("dense views of one buffer overlap if and only if they share a byte, whatever their types", () => {
  const outcomes = [0, 0];
  for (let round = 0; round < 20000; round++) {
    const buffer = new ArrayBuffer(1024);
    const common = someMatrix(buffer);
    const views = (count) => Array.from({ length: count }, () => someSlice(round % 2 ? common : someMatrix(buffer)));
    const [outputs, inputs] = [views(1 + below(3)), views(below(3))];
    const expected = shareWords(outputs, inputs);
    assert.equal(overlap(outputs, inputs), expected, `round ${round}`);
    outcomes[Number(expected)]++;
  }
  assert.ok(Math.min(...outcomes) > 4000);
});

test("no overlap of slices of a band is missed, and its diagonal blocks are apart", () => {
  const A = BandMatrix.from(Matrix.zeros(12, 12), { lower: 2, upper: 1 });
  for (let round = 0; round < 2000; round++) {
    const [X, Y] = [[someSlice(A)], [someSlice(A)]];
    assert.ok(overlap(X, Y) || !shareWords(X, Y), `round ${round}`);
  }
  assert.equal(overlap([A.slice(0, 5, 0, 5)], [A.slice(5, 12, 5, 12)]), false);
});

test("different buffers never overlap", () => {
  assert.equal(overlap([Matrix.zeros(20, 20), Matrix.zeros(20, 20)], [Matrix.zeros(20, 20)]), false);
});
