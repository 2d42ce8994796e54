import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { Matrix } from "../../../src/matrix/matrix.js";
import { formatMatrixMarket, formatNpy, parseMatrixMarket } from "../../../src/packages/io/index.js";
import { refuses, z } from "./support.js";

/** A file from the words of its banner and its lines, with "/" between them. */
const file = (words, lines) => `%%MatrixMarket matrix ${words}\n${lines.replaceAll("/", "\n")}\n`;
const rowsOf = (text) => parseMatrixMarket(text).toArray();
const textOf = (value, options) => new TextDecoder().decode(formatMatrixMarket(value, options));

describe("reading", () => {
  // biome-ignore format: a table
  const cases = [
    ["an array by columns", "array real general", "2 3/1/2/3/4/5/6", [[1, 3, 5], [2, 4, 6]]],
    ["duplicates, summed", "coordinate double general", "1 2 3/1 2 1.5/1 1 7/1 2 2", [[7, 3.5]]],
    ["a symmetric pattern", "coordinate pattern symmetric", "2 2 2/2 1/2 2", [[0, 1], [1, 1]]],
    ["an upper triangle", "coordinate integer symmetric", "2 2 2/1 1 4/1 2 -3", [[4, -3], [-3, 0]]],
    ["a skew array", "array real skew-symmetric", "3 3/1/0/3", [[0, -1, 0], [1, 0, -3], [0, 3, 0]]],
    ["a stored zero on a skew diagonal", "coordinate real skew-symmetric", "1 1 1/1 1 0", [[0]]],
    ["a Hermitian array", "array complex hermitian", "2 2/1 0/2 3/4 0", [[z(1, 0), z(2, -3)], [z(2, 3), z(4, 0)]]],
    ["complex symmetry", "coordinate complex symmetric", "2 2 1/2 1 2 3", [[z(0, 0), z(2, 3)], [z(2, 3), z(0, 0)]]],
    ["Fortran's exponents", "array real general", "1 3/1.5D+03/2d-1/-3.9-101", [[1500, 0.2, -3.9e-101]]],
    ["words for numbers", "array real general", "1 4/NaN/-inf/Infinity/−2", [[NaN, -Infinity, Infinity, -2]]],
    ["exact large integers", "array integer general", "1 2/-9223372036854775808/9007199254740994", [[-(2 ** 63), 2 ** 53 + 2]]],
    ["comments anywhere", "array real general", "% a//1 2 % b/% c/\t1 % d//2/% e", [[1, 2]]],
    ["no-break spaces", "array\u00a0real general", "1\u00a01/\u00a05", [[5]]],
    ["no entries", "coordinate real general", "1 2 0", [[0, 0]]],
    ["no columns", "array real general", "2 0", [[], []]],
  ];
  for (const [name, words, lines, rows] of cases) test(name, () => assert.deepEqual(rowsOf(file(words, lines)), rows));

  test("a sparse vector", () => {
    assert.deepEqual(rowsOf("%%MatrixMarket vector coordinate real general\n3 1\n2 5"), [[0], [5], [0]]);
  });

  test("every encoding and line end gives the same matrix", () => {
    const clean = file("array real general", "% Müller/1 2/1.5/-2");
    const wide = (text) => Buffer.from(text, "utf16le");
    const encodings = [Buffer.from, (text) => Buffer.from(text, "latin1"), wide, (text) => wide(text).swap16()];
    for (const end of ["\n", "\r\n", "\r"]) {
      const text = clean.replaceAll("\n", end);
      const marked = `\ufeff${text}`;
      const variants = [marked, wide(marked), wide(marked).swap16(), ...encodings.map((encode) => encode(text))];
      for (const variant of variants) assert.deepEqual(rowsOf(variant), [[1.5, -2]]);
    }
  });

  test("lines are counted across chunks, wherever a CRLF is cut", () => {
    const body = "1\r\n".repeat(400_000);
    for (const padding of ["", " ", "  "]) {
      const text = `%%MatrixMarket matrix array real general${padding}\r\n400001 1\r\n${body}x`;
      refuses(() => parseMatrixMarket(text), "parse", /line 400003: the value must be a number/);
      refuses(() => parseMatrixMarket(Buffer.from(text, "utf16le")), "parse", /line 400003:/);
    }
  });
});

describe("refusing", () => {
  const cases = [
    ["array real", "1 1/1", /line 1: the banner's symmetry .* is missing/],
    ["array real general extra", "1 1/1", /line 1: .*extra word/],
    ["array pattern general", "1 1", /line 1: a pattern needs the coordinate format/],
    ["coordinate pattern skew-symmetric", "1 1 0", /line 1: a pattern cannot be skew/],
    ["array real general", "1 1 1/1", /line 2: "1" is one word too many/],
    ["coordinate real general", "2 2", /line 2: the line ends before the number of entries/],
    ["coordinate real symmetric", "2 3 0", /line 2: .*must be square.*2×3/],
    ["coordinate real general", "%/1000000000 1000000000 1/1 1 1", /line 3: a dense .* takes 6.9\d* EiB/],
    ["coordinate real general", "2 2 99999999999/1 1 1", /line 2: 99999999999 entries .* cannot hold/],
    ["array real general", "20000 20000/1", /line 2: 400000000 entries .* cannot hold/],
    ["array real general", "0 999999999999999", /line 2: the number of columns must be/],
    ["array real general", "2 1/1", /line 3: the file ends after 1 of the 2/],
    ["array real general", "1 1/1/2", /line 4: there are more entries than the 1/],
    ["array real general", "2 2/1 2/3 4", /line 3: "2" is one word too many/],
    ["array complex general", "1 1/1", /line 3: the line ends before the imaginary part/],
    ["coordinate real general", "2 2 1/0 1 1", /line 3: the row .* from 1 to 2.*start at 1/],
    ["coordinate real general", "2 2 1/1 1.5 1", /line 3: the column must be an integer/],
    ["coordinate real symmetric", "2 2 2/2 1 5/1 2 5", /line 4: .*above the diagonal and that on line 3 is below/],
    ["coordinate real skew-symmetric", "2 2 1/1 1 5", /line 3: the diagonal .* is zero/],
    ["coordinate complex hermitian", "2 2 1/1 1 5 1", /line 3: the diagonal .* is real/],
    ["array real general", "1 1/1,5", /line 3: .*"1,5".*decimal point/],
    ["array real general", "1 1/-1e309", /line 3: .*too large/],
    ["array integer general", "1 1/1.5", /line 3: the value must be an integer/],
    ["array integer general", "1 1/9007199254740993", /line 3: a double cannot hold/],
    ["array integer general", "1 1/18446744073709551616", /line 3: .*overflows 64 bits/],
  ];
  for (const [words, lines, message] of cases) {
    test(`${words}: ${lines}`, () => refuses(() => parseMatrixMarket(file(words, lines)), "parse", message));
  }

  test("words that only begin like numbers", () => {
    for (const word of ["1e", "1e+", ".", "-", "e5", "1.2.3", "0x10", "1_000", "1-2", "--1", "1f", "infinite"]) {
      refuses(() => parseMatrixMarket(file("array real general", `1 1/${word}`)), "parse", /must be a number/);
    }
  });

  test("what is not Matrix Market text, by the name given", () => {
    const parse = (bytes) => () => parseMatrixMarket(bytes, { name: "a.mtx" });
    refuses(parse(""), "parse", /^a\.mtx: the file is empty/);
    refuses(parse("1 2\n3 4"), "parse", /^a\.mtx, line 1: the file must start with a banner/);
    refuses(parse(gzipSync("x")), "parse", /gzip/);
    refuses(parse(formatNpy([1])), "parse", /NumPy/);
    refuses(parse("x".repeat(2 ** 21)), "parse", /line 1: the line is longer than 1 MiB/);
    refuses(parse(42), "argument", /contents of a file/);
    refuses(() => parseMatrixMarket("", { nmae: "a" }), "argument", /no option "nmae"/);
  });
});

describe("writing", () => {
  test("every bit comes back, in both formats and from every type", () => {
    const awkward = [-0, 0, NaN, Infinity, -Infinity, 5e-324, Number.MAX_VALUE, 0.1, 1 / 3, -1e21];
    const real = Matrix.from([awkward, awkward.toReversed()]);
    const complex = Matrix.from(awkward.map((re) => awkward.map((im) => z(re, im))));
    const views = [real.T, complex.H, complex.slice(1, 4, 2, 9).triangular("upper", { unit: true })];
    const others = [real.astype("float32"), complex.astype("complex64"), Matrix.random(90, 70, { seed: 1 })];
    for (const A of [real, complex, ...views, ...others, Matrix.zeros(0, 3)]) {
      for (const format of ["array", "coordinate"]) {
        const B = parseMatrixMarket(formatMatrixMarket(A, { format }));
        assert.deepEqual([B.cols, B.toArray()], [A.cols, A.toArray()]);
      }
    }
  });

  // biome-ignore format: a table
  const cases = [
    [[1, 2], undefined, "array real general", "2 1/1/2"],
    [[[0, 2], [0, 0]], { format: "coordinate" }, "coordinate real general", "2 2 1/1 2 2"],
    [[[1, 1], [1, 0]], { field: "pattern", symmetry: "symmetric" }, "coordinate pattern symmetric", "2 2 2/1 1/2 1"],
    [[[0, -2], [2, 0]], { field: "integer", symmetry: "skew-symmetric" }, "array integer skew-symmetric", "2 2/2"],
    [[[1, z(2, -3)], [z(2, 3), 4]], { symmetry: "hermitian" }, "array complex hermitian", "2 2/1 0/2 3/4 0"],
    [[[1, 2], [2, 4]], { symmetry: "hermitian" }, "array real symmetric", "2 2/1/2/4"],
    [[z(1, 0)], { field: "real" }, "array real general", "1 1/1"],
    [[2 ** 62], { field: "integer" }, "array integer general", "1 1/4611686018427387904"],
  ];
  for (const [value, options, words, lines] of cases) {
    test(`${words}: ${lines}`, () => assert.equal(textOf(value, options), file(words, lines)));
  }

  test("a choice that would lose data is refused", () => {
    const write = (value, options) => () => formatMatrixMarket(value, options);
    refuses(write([1, z(0, 1)], { field: "real" }), "argument", /real numbers.*\(1, 0\)/);
    for (const x of [0.5, NaN, 2 ** 63]) refuses(write([x], { field: "integer" }), "argument", /64-bit integers/);
    refuses(write([2], { field: "pattern" }), "argument", /zeros and ones/);
    refuses(write([1], { field: "pattern", format: "array" }), "argument", /coordinate/);
    refuses(write([1, 2], { symmetry: "symmetric" }), "shape", /2×1/);
    refuses(write(Matrix.random(2, 2), { symmetry: "symmetric" }), "argument", /\(1, 0\) and \(0, 1\)/);
    for (const x of [1, NaN]) refuses(write([x], { symmetry: "skew-symmetric" }), "argument", /entry \(0, 0\)/);
    refuses(write([z(1, 1)], { symmetry: "hermitian" }), "argument", /not hermitian/);
    refuses(write([1], { format: "dense" }), "argument", /"array", "coordinate"/);
    refuses(write([1], { precision: 3 }), "argument", /no option "precision"/);
  });
});
