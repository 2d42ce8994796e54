import assert from "node:assert/strict";
import { test } from "node:test";
import { Matrix } from "../../../src/matrix/matrix.js";
import { formatNpy, parseNpy } from "../../../src/packages/io/index.js";
import { dictionaryOf, npyFile, refuses, z } from "./support.js";

const rowsOf = (...parts) => parseNpy(npyFile(...parts)).toArray();
const headerOf = (value) => Buffer.from(formatNpy(value)).toString("latin1", 10, 128).trim();

test("each version, order and number of dimensions is read", () => {
  const data = Float64Array.of(1, 2, 3, 4);
  const flat = (...parts) => rowsOf(...parts).join(";");
  for (const major of [1, 2, 3]) assert.equal(flat(dictionaryOf("<f8", "(2, 2)"), data, major), "1,2;3,4");
  assert.equal(flat(dictionaryOf("<f8", "(2, 2)", "True"), data), "1,3;2,4");
  assert.equal(flat(dictionaryOf("<f8", "(4,)"), data), "1;2;3;4");
  assert.equal(flat(dictionaryOf("<f8", "()"), Float64Array.of(7)), "7");
  assert.equal(flat('{"shape":(1L,4L),"fortran_order":False,"descr":"=f8"}', data), "1,2,3,4");
});

test("elements are converted exactly", () => {
  const column = (descr, data, length = data.length) => rowsOf(dictionaryOf(descr, `(${length},)`), data).flat();
  const halves = Uint16Array.of(0x3c00, 0x8000, 1, 0x7bff, 0xfc00, 0x7e00);
  assert.deepEqual(column("<f2", halves), [1, -0, 2 ** -24, 65504, -Infinity, NaN]);
  assert.deepEqual(column("|b1", [0, 1, 255]), [0, 1, 1]);
  assert.deepEqual(column(">i2", [0xff, 0xfe, 1, 0], 2), [-2, 256]);
  assert.deepEqual(column(">c8", [0x3f, 0x80, 0, 0, 0xc0, 0, 0, 0], 1), [z(1, -2)]);
  assert.deepEqual(column("<i8", BigInt64Array.of(-1n, -(2n ** 63n), 2n ** 53n + 2n)), [-1, -(2 ** 63), 2 ** 53 + 2]);
  assert.deepEqual(column("<u8", BigUint64Array.of(2n ** 64n - 2048n)), [2 ** 64 - 2048]);
  const long = Int32Array.from({ length: 70_000 }, (_, i) => i - 9);
  assert.deepEqual(column("<i4", long), [...long]);
});

test("the bytes may be a buffer or an unaligned view, and are copied", () => {
  const bytes = formatNpy([1.5]);
  const fromBuffer = parseNpy(bytes.buffer);
  assert.equal(parseNpy(Uint8Array.of(0, ...bytes).subarray(1)).get(0, 0), 1.5);
  bytes.fill(0);
  assert.equal(fromBuffer.get(0, 0), 1.5);
});

test("what is not a matrix of numbers is refused with the cause", () => {
  const one = Float64Array.of(1);
  const cases = [
    [npyFile(dictionaryOf("|O", "(1,)"), one), /pickled/],
    [npyFile("{'descr': [('a', '<f8')], 'fortran_order': False, 'shape': (1,), }", one), /structured/],
    [npyFile(dictionaryOf("<U2", "(1,)"), one), /dtype "U2"/],
    [npyFile(dictionaryOf("<f8", "(1, 1, 1)"), one), /3 dimensions/],
    [npyFile(dictionaryOf("<f8", "(-1,)"), one), /shape must be/],
    [npyFile(dictionaryOf("<f8", "(0, 99999999999999)")), /shape must be/],
    [npyFile(dictionaryOf("<f8", "(1000000, 1000000)"), one), /needs 8000000000000 bytes.*truncated/],
    [npyFile(dictionaryOf("<f4", "(1,)"), one), /needs 4 bytes of data, but 8 follow/],
    [npyFile(dictionaryOf("<f8", "(1,)", "0"), one), /True or False/],
    [npyFile("{'descr': '<f8', 'shape': (1,)}", one), /must be a dictionary of/],
    [npyFile(dictionaryOf("<f8", "(1,)"), one, 4), /version .* is 4\.0/],
    [npyFile(dictionaryOf("<i8", "(1,)"), BigInt64Array.of(-(2n ** 53n) - 1n)), /element 0 is -9007199254740993/],
    [npyFile(dictionaryOf("<u8", "(1,)"), BigUint64Array.of(2n ** 64n - 1n)), /18446744073709551615/],
    [formatNpy([1]).subarray(0, 40), /ends within its header/],
    [Buffer.from("PK\x03\x04"), /\.npz/],
    [Buffer.from("1,2\n3,4\n"), /^a\.npy: this is not an \.npy file/],
  ];
  for (const [bytes, message] of cases) refuses(() => parseNpy(bytes, { name: "a.npy" }), "parse", message);
  refuses(() => parseNpy("a.npy"), "argument", /use load/);
});

test("every type and view comes back the same", () => {
  for (const dtype of ["float64", "float32", "complex128", "complex64"]) {
    const A = Matrix.random(30, 30, { seed: 1, dtype });
    for (const [j, x] of [-0, NaN, -Infinity].entries()) A.set(1, j, x);
    const parts = [A.slice(1, 9), A.slice(1, 9, 2, 5), A.slice(3, 3), A.row(1), A.column(2), A.T.column(2)];
    for (const view of [A, A.T, A.H, A.hermitian("lower"), A.triangular("upper").T, ...parts]) {
      const B = parseNpy(formatNpy(view));
      assert.deepEqual([B.dtype, B.cols, B.toArray()], [dtype, view.cols, view.toArray()]);
    }
  }
  const severalBands = Matrix.random(1100, 600, { seed: 2 }).slice(0, 1100, 1, 600);
  assert.deepEqual(parseNpy(formatNpy(severalBands)).toTypedArray(), severalBands.toTypedArray());
});

test("a flat list has one dimension, and a transpose is written in Fortran order", () => {
  assert.equal(headerOf([1, 2]), dictionaryOf("<f8", "(2,)"));
  assert.equal(headerOf([]), dictionaryOf("<f8", "(0,)"));
  assert.equal(headerOf(Float32Array.of(1)), dictionaryOf("<f4", "(1,)"));
  assert.equal(headerOf([z(1, 2)]), dictionaryOf("<c16", "(1,)"));
  assert.equal(headerOf([[1], [2]]), dictionaryOf("<f8", "(2, 1)"));
  assert.equal(headerOf(Matrix.zeros(2, 3).T), dictionaryOf("<f8", "(3, 2)", "True"));
});
