// Whatever happens to a valid file, reading it gives a matrix or a ParseError.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { ParseError } from "../../../src/matrix/errors.js";
import { Matrix } from "../../../src/matrix/matrix.js";
import {
  formatMatrixMarket,
  formatNpy,
  formatNpz,
  formatTable,
  parseMatrixMarket,
  parseNpy,
  parseNpz,
  parseTable,
} from "../../../src/packages/io/index.js";
import { dictionaryOf, npyFile, workbook, zipFile } from "./support.js";

const WORDS = [
  "",
  " ",
  "\n",
  "\r",
  "\0",
  "%",
  "-",
  "0",
  "9",
  ".",
  "e",
  ",",
  "'",
  "(",
  ")",
  ...'";\t#[]{}:<>/\\j',
  "nan",
  "1e999",
  "9".repeat(14),
];

const insertion = fc.oneof(
  fc.constantFrom(...WORDS).map((word) => Buffer.from(word)),
  fc.uint8Array({ maxLength: 2 }),
);
/** Overwriting keeps the length, and so gets past the checks of size. */
const edit = fc.record({ at: fc.nat(), inserted: insertion, removed: fc.constantFrom("same", "same", 0, 1, 5, 1e9) });

function applyEdit(bytes, { at, inserted, removed }) {
  const start = at % (bytes.length + 1);
  const end = start + (removed === "same" ? inserted.length : removed);
  return Buffer.concat([bytes.subarray(0, start), inserted, bytes.subarray(end)]);
}

function checkMutations(parse, files, numRuns = 4000) {
  const property = fc.property(
    fc.constantFrom(...files),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (file, edits) => {
      try {
        const matrices = [parse(edits.reduce(applyEdit, file), { name: "mutant" })].flat();
        assert.ok(matrices.every((A) => A instanceof Matrix));
      } catch (error) {
        if (!(error instanceof ParseError && error.message.startsWith("mutant"))) throw error;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns });
}

const real = Matrix.random(3, 3, { seed: 1 });
const complex = Matrix.random(3, 3, { seed: 2, dtype: "complex64" });

test("mutated Matrix Market files", () => {
  checkMutations(parseMatrixMarket, [
    formatMatrixMarket(real),
    formatMatrixMarket(real.symmetric("lower"), { format: "coordinate", symmetry: "symmetric" }),
    formatMatrixMarket(complex.hermitian("lower"), { symmetry: "hermitian" }),
    formatMatrixMarket(Matrix.identity(9), { field: "pattern" }),
    formatMatrixMarket([1, -20, 2 ** 60], { format: "coordinate", field: "integer" }),
    Buffer.from(Buffer.from(formatMatrixMarket(real)).toString(), "utf16le"),
  ]);
});

test("mutated .npy files", () => {
  checkMutations(parseNpy, [
    formatNpy(real),
    formatNpy(complex.T),
    formatNpy([]),
    npyFile(dictionaryOf(">i8", "(2,)"), new Uint8Array(16), 2),
    npyFile(dictionaryOf("<f2", "()"), [0, 60], 3),
  ]);
});

test("mutated .npz files", () => {
  const arrays = { real, complex, order: Int32Array.of(2, 0, 1) };
  checkMutations(
    (bytes, options) => Object.values(parseNpz(bytes, options)),
    [
      formatNpz(arrays),
      formatNpz(arrays, { compress: true }),
      formatNpz({ I: Matrix.identity(20) }, { compress: true }),
      zipFile([{ name: "a.npy", data: formatNpy(real) }]),
    ],
  );
});

const matrixOfTable = (bytes, options) => parseTable(bytes, options).matrix;
const labelled = { matrix: real, columns: ["a", "b c", "d"], labels: ["=x", 'y "z"', "3"] };

test("mutated text tables", () => {
  const files = [
    ...["csv", "tsv", "txt", "json"].flatMap((format) => [labelled, complex].map((A) => formatTable(A, { format }))),
    Buffer.from("sep=;\r\nTitle;;\r\n\r\nname;x;y;\r\né;1,5;1.234,5;\r\nb;2;3;\r\n", "latin1"),
    Buffer.from('# x y\n"x" "y"\n"1" 1D3 2\n"2" 3 4\n', "utf16le"),
    Buffer.from('{"a":1,"b":NaN}\n{"a":2,"b":3}\n'),
  ];
  checkMutations(matrixOfTable, files, 2000);
});

test("mutated gzip files", () => {
  const members = [gzipSync("1,2\n".repeat(50)), gzipSync("3,4\n")];
  checkMutations(matrixOfTable, [gzipSync(formatMatrixMarket(real)), Buffer.concat(members)], 400);
});

test("mutated workbooks", () => {
  const rows = [
    ["name", "x", "y"],
    ["a", 1, 2],
    ["b", 3, 4.5],
  ];
  const parts = workbook({ Data: rows });
  // The parts are changed before they are packed, or the checksums would stop every change.
  for (const part of parts) {
    const packed = (data) => zipFile(parts.map((other) => (other === part ? { ...part, data } : other)));
    checkMutations((data, options) => matrixOfTable(packed(data), { ...options, format: "xlsx" }), [part.data], 60);
  }
  checkMutations((bytes, options) => matrixOfTable(bytes, { ...options, format: "xlsx" }), [zipFile(parts)], 200);
});
