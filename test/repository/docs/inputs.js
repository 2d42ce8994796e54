// Small files under the names that the manual's samples read.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Matrix } from "ashlar";
import { positiveDefinite } from "ashlar/gallery";
import { save } from "ashlar/io";
import { SparseMatrix } from "ashlar/sparse";
import { strToU8, zipSync } from "fflate";

const N = 24;

const samples = Matrix.random(N, 4, { seed: 1 }).toArray();

const labelled = (label) => [["a", "b", "c", "d", label], ...samples.map((row, i) => [...row, "xyz"[i % 3]])];

const text = (rows, delimiter = ",") => rows.map((row) => `${row.join(delimiter)}\n`).join("");

function workbook(sheet, rows) {
  const cell = (x) => (typeof x === "number" ? `<c><v>${x}</v></c>` : `<c t="inlineStr"><is><t>${x}</t></is></c>`);
  const types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const relation = (type, target) =>
    `<Relationships><Relationship Id="r1" Type="${types}/${type}" Target="${target}"/></Relationships>`;
  const cells = rows.map((row) => `<row>${row.map(cell).join("")}</row>`).join("");
  const parts = {
    "_rels/.rels": relation("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml": `<workbook xmlns:r="${types}"><sheets><sheet name="${sheet}" r:id="r1"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relation("worksheet", "sheet.xml"),
    "xl/sheet.xml": `<worksheet><sheetData>${cells}</sheetData></worksheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

export function writeInputs(directory) {
  const [A, B] = [1, 2].map((seed) => positiveDefinite(N, { seed }));
  const matrices = [
    [A, "a.npy", "A.npy", "A.mtx", "K.mtx", "stiffness.mtx"],
    [B, "B.npy", "M.mtx"],
    [SparseMatrix.fromDense(A), "A.npz"],
    [new Float64Array(N).fill(1), "b.npy", "b.csv", "forces.npy"],
    [samples, "X.npy"],
  ];
  for (const [value, ...names] of matrices) for (const name of names) save(join(directory, name), value);
  const tables = {
    "iris.csv": text(labelled("species")),
    "wine.csv": text(labelled("class")),
    "digits.csv": text(samples.map((row, i) => [...row, i % 10])),
    "data.txt": text([...samples, [1, "NA", 3, 4]], " "),
    "measurements.xlsx": workbook("Day2", labelled("comment")),
  };
  for (const [name, contents] of Object.entries(tables)) writeFileSync(join(directory, name), contents);
}
