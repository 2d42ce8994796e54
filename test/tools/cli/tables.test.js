// Commands read tables, say what they set aside, and write tables.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { built, workspace } from "./support.js";

test("solve takes labels from A alone, and writes CSV", (t) => {
  const { cwd, ashlar, fails } = workspace(t, { "b.npy": [3, 8] });
  writeFileSync(join(cwd, "A.csv"), "x;y;class\n1,500;0;1\n0;2;2\n");
  fails("solve A.csv b.npy --label class", 2, /line 2, column 1 \("x"\).*--decimal/);
  const { status, stderr } = ashlar("solve A.csv b.npy --label -1 --decimal , -o x.csv");
  assert.deepEqual([status, stderr], [0, 'ashlar: A.csv: Took column 3 ("class") as the labels.\n']);
  assert.equal(readFileSync(join(cwd, "x.csv"), "utf8"), "2\n4\n");
  fails("solve b.npy --decimal ,", 2, /--decimal does not apply to b\.npy/);
  fails("solve - -", 2, /Only one input/);
});

test("convert reads standard input, and keeps names and labels", (t) => {
  const { cwd } = workspace(t);
  const args = [built("cli"), "convert", "-", "out.json", "--missing", "drop", "--ignore", "z", "--delimiter", "tab"];
  const input = gzipSync("name\tx\tz\na\t1\t0\nb\tNA\t0\n");
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, input, encoding: "utf8" });
  assert.equal(status, 0, stderr);
  assert.match(stderr, /standard input: Left out line 3: missing/);
  assert.deepEqual(JSON.parse(readFileSync(join(cwd, "out.json"), "utf8")), [{ name: "a", x: 1 }]);
});
