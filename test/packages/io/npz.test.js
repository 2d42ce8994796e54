import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { deflateRawSync } from "node:zlib";
import { Matrix } from "../../../src/matrix/matrix.js";
import { formatNpy, formatNpz, load, loadArrays, parseNpz, save } from "../../../src/packages/io/index.js";
import { dictionaryOf, npyFile, refuses, scratch, z, zipFile } from "./support.js";

const rowsOf = (arrays) => Object.entries(arrays).map(([name, A]) => [name, A.dtype, A.toArray()]);
const data = formatNpy([1, 2]);

test("arrays keep their names, order, types and entries, stored or deflated", () => {
  const A = Matrix.random(5, 3, { seed: 1, dtype: "complex64" });
  const arrays = { A, Aᴴ: A.H, ["__proto__"]: A.triangular("lower"), empty: Matrix.zeros(0, 4) };
  for (const compress of [false, true]) {
    assert.deepEqual(rowsOf(parseNpz(formatNpz(arrays, { compress }))), rowsOf(arrays));
    const { order, values } = parseNpz(formatNpz({ order: Int8Array.of(1, -2), values: [z(1, 2)] }, { compress }));
    assert.deepEqual([order.toArray(), values.toArray()], [[[1], [-2]], [[z(1, 2)]]]);
  }
  assert.deepEqual(parseNpz(formatNpz({})), {});
});

test("arrays of many pieces come back, however well they pack", () => {
  const arrays = { noise: Matrix.random(400, 400, { seed: 1 }), zeros: Matrix.zeros(600, 600) };
  const [stored, deflated] = [false, true].map((compress) => formatNpz(arrays, { compress }));
  assert.ok(deflated.length < stored.length / 3);
  for (const bytes of [stored, deflated]) {
    for (const [name, A] of Object.entries(parseNpz(bytes))) {
      assert.equal(Buffer.compare(formatNpy(A), formatNpy(arrays[name])), 0);
    }
  }
});

test("load takes the only array or the named one, and reads no other", (t) => {
  const directory = scratch(t);
  const [one, two, plain] = ["one.NPZ", "two.npz", "a.npy"].map((name) => join(directory, name));
  save(one, [[1, 2]]);
  save(two, { L: [[3]], U: [[4]] }, { compress: true });
  assert.deepEqual(rowsOf(loadArrays(one)), [["arr_0", "float64", [[1, 2]]]]);
  assert.deepEqual([load(one).toArray(), load(two, { array: "U" }).toArray()], [[[1, 2]], [[4]]]);
  refuses(() => load(two), "argument", /holds 2 arrays: "L", "U"\. Choose one, as in load\(path, \{ array: "L" \}\)/);
  refuses(() => load(two, { array: "Q" }), "argument", /no array "Q"\. It holds "L", "U"/);
  refuses(() => load(two, { array: 0 }), "argument", /must be a name/);
  refuses(() => load(plain, { array: "L" }), "argument", /not an \.npz file/);
  save(one, { data: [1], format: [0], shape: [1, 1] });
  refuses(() => load(one), "argument", /holds 3 arrays/);
  refuses(() => loadArrays(plain), "argument", /Use load/);
  refuses(() => save(plain, { L: [[3]] }), "argument", /end the name in \.npz/);
  refuses(() => save(two, { L: [[1]], rank: 3 }), "argument", /^The array "rank"/);
  refuses(() => save(two, { L: [[1]] }, { compress: 9 }), "argument", /compress must be/);
  refuses(() => save(two, { L: [[1]] }, { field: "real" }), "argument", /no option "field"/);
  assert.deepEqual([readdirSync(directory).length, load(two, { array: "L" }).get(0, 0)], [2, 3]);
});

test("formatNpz wants names that files can have", () => {
  for (const name of ["", "../a", "a\\b", "a\0", "\ud800", "é".repeat(126)]) {
    refuses(() => formatNpz({ [name]: [1] }), "argument", /cannot name an array/);
  }
  for (const value of [[[1]], Matrix.identity(1), new Map(), null])
    refuses(() => formatNpz(value), "argument", /plain object/);
});

test("a comment and files that are no arrays are passed over", () => {
  const others = ["notes.txt", "folder/", "__MACOSX/._a.npy"].map((name) => ({ name, data: Buffer.from("x") }));
  const bytes = zipFile([...others, { name: "a.npy", data, packed: deflateRawSync(data) }], "a comment");
  assert.deepEqual(rowsOf(parseNpz(bytes)), [["a", "float64", [[1], [2]]]]);
});

test("a malformed archive is a ParseError that names the cause", () => {
  const entry = (fields) => zipFile([{ name: "a.npy", data, ...fields }]);
  const flipped = entry({});
  flipped[30 + "a.npy".length + data.length - 1] ^= 1;
  const huge = npyFile(dictionaryOf("<f8", "(500000000,)"));
  const long = npyFile(dictionaryOf("<f8", "(1000,)"));
  const cases = [
    [new Uint8Array(0), /empty/],
    [data, /extension \.npy/],
    [Buffer.from("text"), /not a zip archive/],
    [formatNpz({ a: [1] }).subarray(0, -1), /truncated/],
    [flipped, /^F, a\.npy: .*checksum/],
    [entry({ flags: 1 }), /encrypted/],
    [entry({ method: 14 }), /method 14/],
    [entry({ offset: 1 }), /no header/],
    [entry({ packedSize: 2 ** 31 }), /do not fit/],
    [entry({ packed: Buffer.alloc(9, 0xff) }), /cannot be inflated/],
    [entry({ packed: deflateRawSync(Buffer.concat([data, data])) }), /does not unpack to/],
    [entry({ data: huge, packed: deflateRawSync(huge), size: huge.length + 4e9 }), /cannot unpack to 4000/],
    [
      entry({
        data: long,
        packed: Buffer.concat([deflateRawSync(long), Buffer.alloc(2 ** 20)]),
        size: long.length + 8000,
      }),
      /does not unpack to/,
    ],
    [entry({ data: npyFile(dictionaryOf("|O", "(1,)")) }), /pickled/],
    [zipFile([0, 1].map(() => ({ name: "a.npy", data }))), /two arrays named "a"/],
  ];
  for (const [bytes, message] of cases) refuses(() => parseNpz(bytes, { name: "F" }), "parse", message);
});
