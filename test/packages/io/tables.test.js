// Tables as people save them give the matrix of the clean file, or a message that names the place and the flag.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync, gzipSync } from "node:zlib";
import { Matrix } from "../../../src/matrix/matrix.js";
import {
  formatMatrixMarket,
  formatNpy,
  formatNpz,
  formatTable,
  load,
  loadTable,
  parseTable,
  save,
} from "../../../src/packages/io/index.js";
import { needsScipy, needsSharedData, sharedData } from "../../support/needs.js";
import { refuses, runPython, scratch, workbook, z, zipFile } from "./support.js";

const CLEAN = [
  [1.5, -2, 1000],
  [4, 0.25, 6],
];
const PLAIN = "1.5,-2,1000\n4,0.25,6\n";
const NAMED = `a,b,c\n${PLAIN}`;
const ABC = ["a", "b", "c"];
const rowsOf = (input, options) => parseTable(input, options).matrix.toArray();

/** The text, then the names, the labels and a note that it should give. */
const SPELLINGS = {
  plain: [PLAIN],
  "no last line end": [NAMED.trim(), ABC],
  CRLF: [NAMED.replaceAll("\n", "\r\n"), ABC],
  CR: [NAMED.replaceAll("\n", "\r"), ABC],
  "a byte-order mark": [`\ufeff${NAMED}`, ABC],
  "UTF-16": [Buffer.from(`\ufeff${NAMED}`, "utf16le"), ABC],
  "big-endian UTF-16 without a mark": [Buffer.from(NAMED, "utf16le").swap16(), ABC],
  "Windows-1252": [Buffer.from(`\x80,é,c\n${PLAIN}`, "latin1"), ["€", "é", "c"], undefined, /Windows-1252/],
  tabs: [NAMED.replaceAll(",", "\t"), ABC],
  "aligned text": ["   a    b\t c\n  1.5D0  −2\t1.0D+03\n 4  .25  +6 \n", ABC],
  "decimal commas": ["a;b;c\n1,5;-2;1000\n4;0,25;6", ABC, undefined, /commas as decimal/],
  "decimal commas between spaces": ["1,5 -2 1000\n4 0,25 6"],
  "decimal commas in quotes": ['"1,5",-2,1000\n4,"0,25",6'],
  "grouped thousands": ["1,5;-2;1.000,0\n4;0,25;6"],
  "thousands after spaces": ["1,5\t-2\t1 000\n4\t0,25\t6"],
  "all in quotes": ['"a","b","c"\n"1.5","-2","1000"\n"4", "0.25" ,"6"', ABC],
  "a header over two lines": [`"a\nx","b,""y""",c\n${PLAIN}`, ["a\nx", 'b,"y"', "c"]],
  "a title": [`Results, 2024\n\n${NAMED}`, ABC, undefined, /line 1: the title/],
  "a title without a header": [`Results\n${PLAIN}`, undefined, undefined, /line 1: the title/],
  "a title over text": ["Run 3 of the second day\na b c\n1.5 -2 1000\n4 0.25 6", ABC, undefined, /title/],
  units: [`a,b,c\nm,kg,s\n${PLAIN}`, ABC, undefined, /line 2: a second row/],
  Excel: [
    "sep=;\r\nResults;;;\r\n;;;\r\na;b;c;\r\n1,5;-2;1000;\r\n;;;\r\n4;0,25;6;\r\n",
    ABC,
    undefined,
    /lines 3, 6: empty/,
  ],
  pandas: [",a,b,c\n7,1.5,-2,1000\n3,4,0.25,6\n", ABC, ["7", "3"], /index/],
  "pandas without names": [",0,1,2\n0,1.5,-2,1000\n1,4,0.25,6\n", ["0", "1", "2"], ["0", "1"]],
  "pandas with classes": [
    ",a,b,c,kind\n0,1.5,-2,1000,x\n1,4,0.25,6,y\n",
    ABC,
    ["x", "y"],
    /Left out column 1: an index/,
  ],
  "write.csv": ['"","a","b","c"\n"1",1.5,-2,1000\n"2",4,0.25,6\n', ABC, ["1", "2"]],
  "write.table": ['"a" "b" "c"\n"9" 1.5 -2 1000\n"2" 4 0.25 6\n', ABC, ["9", "2"]],
  "write.table without quotes": ["a\tb\tc\nx 1\t1.5\t-2\t1000\nx 2\t4\t0.25\t6\n", ABC, ["x 1", "x 2"]],
  savetxt: [
    "# Made today\n# a b c\n1.5e+00 -2e+00 1e+03\n4 0.25 6\n# end\n",
    ABC,
    undefined,
    /lines 1, 2, 5: comments/,
  ],
  "a counter": ["#,a,b,c\n1,1.5,-2,1000\n2,4,0.25,6\n", ABC, ["1", "2"]],
  "labels without a header": ["Sample 1,1.5,-2,1000\n#2,4,0.25,6\n", undefined, ["Sample 1", "#2"], /holds text/],
  "counts and classes": [`2,2,cat,dog\n${PLAIN}`, undefined, undefined, /counts and class names/],
  "JSON lists": [JSON.stringify(CLEAN, null, 2)],
  "JSON objects": [
    '[{"n":"],\\"","a":1.5,"2":-2,"c":1e3},{"c":6,"a":4,"2":0.25,"n":"y"}]',
    ["a", "2", "c"],
    ['],"', "y"],
  ],
  "JSON Lines": ["[1.5,-2,1000]\n[4,0.25,6]\n"],
  gzip: [gzipSync(NAMED), ABC],
  "gzip in members": [Buffer.concat([gzipSync(NAMED.slice(0, 9)), gzipSync(NAMED.slice(9))]), ABC],
  "Matrix Market": [gzipSync(formatMatrixMarket(CLEAN))],
  "Matrix Market in Windows-1252": [
    Buffer.from(Buffer.from(formatMatrixMarket(CLEAN)).toString().replaceAll(" ", "\xa0"), "latin1"),
  ],
  npy: [formatNpy(CLEAN)],
  npz: [formatNpz({ A: CLEAN })],
  xlsx: [zipFile(workbook({ One: [ABC, ...CLEAN], Two: [[1]] })), ABC, undefined, /sheet "One", of "One", "Two"/],
  "xlsx from B3": [zipFile(workbook({ One: [["Title"], [], ...[ABC, ...CLEAN].map((row) => [null, ...row])] })), ABC],
};

for (const [name, [input, columns, labels, note]] of Object.entries(SPELLINGS)) {
  test(`a table with ${name}`, () => {
    const table = parseTable(input);
    assert.deepEqual([table.matrix.toArray(), table.columns, table.labels], [CLEAN, columns, labels]);
    if (note) assert.match(table.notes.join("\n"), note);
  });
}

test("single rows, single columns and complex numbers", () => {
  assert.deepEqual(rowsOf("1,2"), [[1, 2]]);
  assert.deepEqual(rowsOf("x,y\n1,2"), [[1, 2]]);
  assert.deepEqual(rowsOf("Results\nSepal length\n1.5\n2"), [[1.5], [2]]);
  assert.deepEqual(rowsOf("1,5\n2,5", { format: "tsv" }), [[1.5], [2.5]]);
  assert.deepEqual(rowsOf("[1, NaN, -Infinity]"), [[1], [NaN], [-Infinity]]);
  assert.deepEqual(rowsOf("1 2\n (1e-1+2e+1j)  (3+-4j)"), [
    [z(1, 0), z(2, 0)],
    [z(0.1, 20), z(3, -4)],
  ]);
  assert.deepEqual(rowsOf("1 - 2i,-3j"), [[z(1, -2), z(0, -3)]]);
});

test("what is missing or ambiguous names its place, and the flag settles it", () => {
  const cases = [
    ["a,b\n1,\n3,4", /line 2, column 2 \("b"\): the cell is empty.*--missing drop/, { missing: "drop" }, [[3, 4]]],
    [
      "NA,2\n3,4",
      /line 1, column 1: "NA".*missing: "nan"/,
      { missing: "nan" },
      [
        [NaN, 2],
        [3, 4],
      ],
    ],
    ['x\n1\n""\n2', /line 3, column 1/, { missing: "nan" }, [[1], [NaN], [2]]],
    [
      "1,2\n3\n5,6",
      /line 2: .*column 2.*--missing/,
      { missing: "nan" },
      [
        [1, 2],
        [3, NaN],
        [5, 6],
      ],
    ],
    [
      "1\n3,4\n5,6",
      /line 1: .*column 2.*--missing/,
      { missing: "drop" },
      [
        [3, 4],
        [5, 6],
      ],
    ],
    [
      "a,1\nb,3,4\nc,5,6",
      /line 1: .*column 3.*--missing/,
      { missing: "drop" },
      [
        [3, 4],
        [5, 6],
      ],
    ],
    ["1,2\n3,4,5", /line 2, column 3: .*--missing drop/, { missing: "drop" }, [[1, 2]]],
    ["1;1,234", /line 1, column 2: "1,234" is ambiguous.*--decimal/, { decimal: "," }, [[1, 1.234]]],
    ["1.5;1,234", /"1,234" is ambiguous/, { decimal: "." }, [[1.5, 1234]]],
    ["x\n1,5\n2,5", /line 2: .*one column or two/, { decimal: "," }, [[1.5], [2.5]]],
    ["1,2,x\n3,4,5", /line 1: column 3 .*--header/, { header: true }, [[3, 4, 5]]],
    ["1,2\n3,x\n5,6", /line 2, column 2: "x" .*--ignore 1 \(ignore: \[1\]\)/, { ignore: [1] }, [[1], [3], [5]]],
    ["n,m,x\na,b,1", /column 2 \("m"\).*--ignore m/, { ignore: ["m"] }, [[1]]],
    ["a,b,c\n1,2", /line 1: the header has 3 names.*--skip 1/, { skip: 1 }, [[1, 2]]],
    ['"Big" day\n1,2', /line 1: a quotation mark.*--skip/, { skip: 1 }, [[1, 2]]],
    ["a,b\n#REF!,\n1,2", /line 2, column 1 \("a"\): "#REF!"/, { missing: "drop" }, [[1, 2]]],
    [
      '""\n1,2\n3,4',
      /line 1: .*--missing/,
      { missing: "drop" },
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ["1:2", /no row of numbers.*--delimiter/, { delimiter: ":" }, [[1, 2]]],
    ['[{"a":1,"b":2},{"a":3}]', /row 2, column 2 \("b"\)/, { missing: "drop" }, [[1, 2]]],
  ];
  for (const [text, message, options, rows] of cases) {
    refuses(() => parseTable(text), "parse", message);
    assert.deepEqual(rowsOf(text, options), rows, text);
  }
  assert.deepEqual(parseTable("1,2\n3,nan\n5,", { missing: "drop" }).notes, [
    "Left out lines 2, 3: missing values, or too few or too many cells.",
  ]);
});

test("damaged and oversized files are refused", () => {
  const packed = gzipSync(PLAIN);
  const huge = workbook({ One: CLEAN }).map((part, k) => (k === 0 ? { ...part, size: 2 ** 30 } : part));
  const cases = [
    ["", /empty/],
    ["1,1e999", /too large/],
    ["1.5;2,5", /decimal mark/],
    [`1,2\n"${"3".repeat(2 ** 23 + 1)}`, /line 2: the row is longer/],
    ["[[1,2],[3", /not closed/],
    ["[[1]] 2", /more text/],
    ['{"a":{"0":1}}', /list of rows/],
    [packed.subarray(0, -3), /truncated/],
    [Buffer.concat([packed.subarray(0, -8), Buffer.alloc(4), packed.subarray(-4)]), /checksum/],
    [zipFile(huge), /unpacks to 1 GiB, and the limit is 64 MiB/],
    [zipFile(workbook({ One: [[{ xml: `>${"<a>".repeat(99)}` }]] })), /nested/],
  ];
  for (const [input, message] of cases) refuses(() => parseTable(input), "parse", message);
});

test("rows beyond the sample and across pieces keep their line numbers", () => {
  const text = `name,x\r\n${'"é\r\nb",1\r\n'.repeat(20_000)}`;
  assert.deepEqual(new Set(parseTable(text).labels), new Set(["é\nb"]));
  refuses(() => parseTable(`${text}c,?`), "parse", /line 40002, column 2/);
  assert.deepEqual(rowsOf(`${"1;2\n".repeat(2000)}1,5;2j`).at(-1), [z(1.5, 0), z(0, 2)]);
});

test("options pick columns and sheets, and none is ignored", () => {
  for (const label of ["c", 2, -1, "-1"]) {
    const { matrix, columns, labels, labelName } = parseTable(NAMED, { label, ignore: ["a"] });
    assert.deepEqual([matrix.toArray(), columns, labels, labelName], [[[-2], [0.25]], ["b"], ["1000", "6"], "c"]);
  }
  const { matrix, labels } = parseTable(formatNpy([...CLEAN, [NaN, 0, 0]]), { label: -1, missing: "drop" });
  assert.deepEqual([matrix.toArray(), labels], [CLEAN.map((row) => row.slice(0, 2)), ["1000", "6"]]);
  const cells = [
    { xml: 's="1"><v>45292</v>' },
    { xml: "><f>1+1</f><v>2</v>" },
    { xml: 't="inlineStr"><is><t>0,5</t></is>' },
  ];
  const second = parseTable(zipFile(workbook({ One: CLEAN, Two: [cells] })), { sheet: "two" });
  assert.deepEqual([second.matrix.toArray(), second.labels], [[[2, 0.5]], ["2024-01-01"]]);
  assert.equal(parseTable(Buffer.from("\x93\xfa\n1", "latin1"), { encoding: "shift_jis" }).columns[0], "日");
  refuses(() => parseTable(NAMED, { label: "d" }), "argument", /no column "d". Its columns are "a", "b", "c"/);
  refuses(() => parseTable(NAMED, { sheet: "One" }), "argument", /no use for --sheet/);
  refuses(() => parseTable(NAMED, { delimiter: "ab" }), "argument", /one character/);
  refuses(() => parseTable(NAMED, { headers: true }), "argument", /no option "headers"/);
});

test("load leaves out row names, but no other column unasked", (t) => {
  const path = join(scratch(t), "A.CSV");
  writeFileSync(path, SPELLINGS.pandas[0]);
  assert.deepEqual(load(path).toArray(), CLEAN);
  writeFileSync(path, SPELLINGS["pandas with classes"][0]);
  refuses(() => load(path), "parse", /column 5 \("kind"\) holds labels.*loadTable/);
  assert.deepEqual(load(path, { ignore: ["kind"] }).toArray(), CLEAN);
});

const HARD = [
  [0.1, -0, 5e-324, Number.MAX_VALUE],
  [NaN, -Infinity, 1 / 3, 1.234],
];

test("what is saved reads back the same", (t) => {
  const directory = scratch(t);
  const complex = Matrix.from(HARD.map((row) => row.map((re, j) => z(re, row[3 - j]))));
  const tables = [
    { matrix: HARD },
    { matrix: complex },
    { matrix: [[1], [2]], columns: ["one name"] },
    { matrix: HARD, columns: ["2019", "2020", "NA", "7"] },
    { matrix: HARD, columns: ["=a", "b;c", 'd "e"', "#"], labels: ["=1+1", "'@x, y"], labelName: "kind" },
    { matrix: HARD, columns: ["a", "b", "c", "d"], labels: ["7", "-1"] },
  ];
  for (const name of ["a.csv", "a.TSV", "a.txt", "a.json", "a.csv.GZ"]) {
    for (const table of tables) {
      save(join(directory, name), table);
      const { matrix, columns, labels, labelName } = loadTable(join(directory, name));
      const expected = [Matrix.from(table.matrix).toArray(), table.columns, table.labels, table.labelName];
      assert.deepEqual([matrix.toArray(), columns, labels, labelName], expected, `${name} ${table.columns}`);
    }
  }
  save(join(directory, "a.mtx.gz"), HARD);
  assert.deepEqual(gunzipSync(readFileSync(join(directory, "a.mtx.gz"))), Buffer.from(formatMatrixMarket(HARD)));
  refuses(() => save(join(directory, "a.npy"), tables[2]), "argument", /cannot hold names/);
  refuses(() => save(join(directory, "a.xlsx"), HARD), "argument", /only read/);
  refuses(() => formatTable({ matrix: HARD, labels: ["a"] }), "shape", /for each row: 2, not 1/);
  refuses(() => formatTable([]), "shape", /cannot show the shape/);
});

test("labels are never formulas", () => {
  const table = { matrix: [1, 2, 3, 4], columns: ["@x"], labels: ["=A1", "+cmd", "\t=2", "-1"] };
  assert.equal(Buffer.from(formatTable(table)).toString(), `"",'@x\n'=A1,1\n'+cmd,2\n"'\t=2",3\n-1,4\n`);
});

test("NumPy and SciPy read every bit, and what savetxt writes is read", needsScipy(), (t) => {
  const directory = scratch(t);
  const complex = Matrix.random(3, 2, { seed: 1, dtype: "complex128" });
  for (const name of ["a.npy", "a.csv", "a.txt.gz", "a.json", "a.mtx.gz"]) save(join(directory, name), HARD);
  for (const name of ["z.npy", "z.tsv"]) save(join(directory, name), complex);
  runPython(
    directory,
    `import json, numpy as np, scipy.io
for B in np.loadtxt("a.csv", delimiter=","), np.loadtxt("a.txt.gz"), np.array(json.load(open("a.json")), float):
    assert repr(B.tolist()) == repr(np.load("a.npy").tolist()), B
assert np.array_equal(scipy.io.mmread("a.mtx.gz"), B, equal_nan=True)
Z = np.loadtxt("z.tsv", complex)
assert (Z == np.load("z.npy")).all()
np.savetxt("back.txt.gz", Z, header="p q")`,
  );
  const { matrix, columns } = loadTable(join(directory, "back.txt.gz"));
  assert.deepEqual([matrix.toArray(), columns], [complex.toArray(), ["p", "q"]]);
});

test("iris and digits load with no option", needsSharedData(), () => {
  for (const [name, rows, cols, classes] of [
    ["iris", 150, 5, 3],
    ["digits", 1797, 65, 10],
  ]) {
    const path = join(sharedData, "tables", `${name}.csv`);
    const [A, { matrix, labels }] = [load(path), loadTable(path, { label: -1 })];
    assert.deepEqual([A.rows, A.cols, matrix.cols, new Set(labels).size], [rows, cols, cols - 1, classes]);
  }
});

test("a lone column of decimal commas is not split between spaces, and a header is found where pandas and savetxt put it", () => {
  const cases = [
    [
      "1 100,5\n2 200,5\n",
      [
        [1, 100.5],
        [2, 200.5],
      ],
    ],
    [
      "Zeit Wert\n1 100,5\n2 200,5\n",
      [
        [1, 100.5],
        [2, 200.5],
      ],
    ],
    ["name val\na 1,5\nb 2,5\n", [[1.5], [2.5]]],
    [
      "a b c\n1,5 2 x\n3,5 4 y\n",
      [
        [1.5, 2],
        [3.5, 4],
      ],
    ],
    ['"Art" "x"\n"1" "a" 1,5\n"2" "b" 3,25\n', [[1.5], [3.25]]],
    ["name,x\nSample 1,5\nSample 2,7\n", [[5], [7]]],
    [
      ",0,1\n5,1.5,2.5\n2,3.5,4.5\n",
      [
        [1.5, 2.5],
        [3.5, 4.5],
      ],
    ],
    [
      "Results, 2020\na,b\n1,2\n3,4\n",
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      "# 2019 2020\n1 2\n3 4\n",
      [
        [1, 2],
        [3, 4],
      ],
      { header: true },
    ],
    ["Preis\n1.234,50\n2.345,75\n", [[1234.5], [2345.75]], { decimal: "," }],
    [
      "1,05\n2,00\n",
      [
        [1, 5],
        [2, 0],
      ],
      { delimiter: "," },
    ],
  ];
  for (const [text, rows, options] of cases) assert.deepEqual(rowsOf(text, options), rows, text);
  assert.deepEqual(parseTable("%fat,%protein\n1,2\n3,4\n").columns, ["%fat", "%protein"]);
});

test("what may be one column of decimals, or a header of numbers, is never read in silence", () => {
  for (const text of ["Preis\n1.234,50\n2.345,75\n", "x\n−1,5\n2,5\n", "x\n1,5e-3\n2,5e-3\n", "1,05\n2,00\n"])
    assert.throws(() => parseTable(text), { code: "parse", message: /--decimal/ }, text);
  assert.match(parseTable("1,5\n2,25\n").notes.join(), /--decimal/);
  assert.match(parseTable("Country,1990,2000\nDE,1.5,2.5\nFR,4.5,5.5\n").notes.join(), /--header/);
});
