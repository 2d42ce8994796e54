// What the tests of files share.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { python } from "../../support/needs.js";

/** An empty directory that is removed after the test `t`. */
export function scratch(t) {
  const directory = mkdtempSync(join(tmpdir(), "ashlar-"));
  t.after(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export const runPython = (cwd, program) => execFileSync(python, ["-c", program], { cwd, encoding: "utf8" });

export const refuses = (action, code, message) => assert.throws(action, { code, message });

export const z = (re, im) => ({ re, im });

/** An .npy file with any dictionary and any data. */
export function npyFile(dictionary, data = [], major = 1) {
  const length = Buffer.alloc(major === 1 ? 2 : 4);
  length.writeUInt16LE(dictionary.length + 1);
  const parts = [Buffer.from("\x93NUMPY", "latin1"), Buffer.of(major, 0), length, Buffer.from(`${dictionary}\n`)];
  return Buffer.concat([...parts, Buffer.from(data.buffer ?? data)]);
}

export const dictionaryOf = (descr, shape, isFortran = "False") =>
  `{'descr': '${descr}', 'fortran_order': ${isFortran}, 'shape': ${shape}, }`;

/** A zip archive without zip64. An entry is stored unless it has `packed` bytes, and may lie about its fields. */
export function zipFile(entries, comment = "") {
  const integers = (...fields) =>
    Buffer.concat(fields.map(([value, width]) => Buffer.from(Uint32Array.of(value).buffer, 0, width)));
  const [bodies, directory] = [[], []];
  for (const { name, data, packed = data, flags = 0, method = packed === data ? 0 : 8, ...claims } of entries) {
    const crc = gzipSync(data).subarray(-8).readUInt32LE();
    const { size = data.length, offset = Buffer.concat(bodies).length, packedSize = packed.length } = claims;
    const fields = integers(
      [20, 2],
      [flags, 2],
      [method, 2],
      [0, 4],
      [crc, 4],
      [packedSize, 4],
      [size, 4],
      [name.length, 4],
    );
    bodies.push(Buffer.from("PK\x03\x04"), fields, Buffer.from(name), packed);
    directory.push(Buffer.from("PK\x01\x02\x14\0"), fields, Buffer.alloc(10), integers([offset, 4]), Buffer.from(name));
  }
  const [body, list] = [Buffer.concat(bodies), Buffer.concat(directory)];
  const end = integers(
    [0, 4],
    [entries.length, 2],
    [entries.length, 2],
    [list.length, 4],
    [body.length, 4],
    [comment.length, 2],
  );
  return Buffer.concat([body, list, Buffer.from("PK\x05\x06"), end, Buffer.from(comment)]);
}

/**
 * The entries of an .xlsx file, from rows by the name of each sheet. Null is no cell, and `{ xml }` is the end of one.
 */
export function workbook(sheets) {
  const strings = [];
  const contentOf = (value) =>
    value.xml ?? (typeof value === "number" ? `><v>${value}</v>` : `t="s"><v>${strings.push(value) - 1}</v>`);
  const cell = (value, i, j) => (value === null ? "" : `<c r="${"ABCDEFGH"[j]}${i + 1}" ${contentOf(value)}</c>`);
  const row = (cells, i) => `<row r="${i + 1}">${cells.map((value, j) => cell(value, i, j)).join("")}</row>`;
  const names = Object.keys(sheets);
  const relation = (id, type) => `<Relationship Id="${id}" Type="relationships/${type}" Target="${id}.xml"/>`;
  const relations = [
    ...names.map((_, k) => relation(`s${k}`, "worksheet")),
    relation("t", "sharedStrings"),
    relation("f", "styles"),
  ];
  const parts = {
    "workbook.xml": `<workbook><sheets>${names.map((name, k) => `<sheet name="${name}" r:id="s${k}"/>`).join("")}</sheets></workbook>`,
    "_rels/workbook.xml.rels": `<Relationships>${relations.join("")}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, k) => [
        `s${k}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join("")}</sheetData></worksheet>`,
      ]),
    ),
    "t.xml": `<sst>${strings.map((text) => `<si><t>${text}</t><rPh><t>guide</t></rPh></si>`).join("")}</sst>`,
    "f.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  };
  return Object.entries(parts).map(([name, xml]) => ({ name: `xl/${name}`, data: Buffer.from(xml) }));
}
