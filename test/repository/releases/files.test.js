// The built package reads the files that a release wrote.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { load, loadArrays, loadSparse, loadTable } from "ashlar/io";
import { ARCHIVES, DENSE, SPARSE, TABLES } from "./stored-files.js";

const FOLDER = new URL("../fixtures/dafcd90/", import.meta.url);

const contentsOf = (matrix) => ({ entries: matrix.toArray(), dtype: matrix.dtype });

function testEach(files, check) {
  for (const [name, ...expected] of files) {
    test(`${name} reads back the same`, () => check(new URL(name, FOLDER), ...expected));
  }
}

testEach(DENSE, (file, expected) => assert.deepEqual(contentsOf(load(file)), expected));

testEach(SPARSE, (file, expected) => assert.deepEqual(contentsOf(loadSparse(file).toDense()), expected));

testEach(ARCHIVES, (file, expected) => {
  const arrays = Object.entries(loadArrays(file)).map(([name, matrix]) => [name, contentsOf(matrix)]);
  assert.deepEqual(arrays, Object.entries(expected));
});

testEach(TABLES, (file, expected, names) => {
  const { matrix, columns, labelName, labels } = loadTable(file, { label: names.labelName });
  assert.deepEqual([contentsOf(matrix), { columns, labelName, labels }], [expected, names]);
});

test("every stored file is read", () => {
  const names = [...DENSE, ...SPARSE, ...ARCHIVES, ...TABLES].map(([name]) => name);
  assert.deepEqual(readdirSync(FOLDER).sort(), [...names, "profile.json"].sort());
});
