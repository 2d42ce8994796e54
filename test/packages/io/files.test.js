import assert from "node:assert/strict";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import * as io from "../../../src/packages/io/index.js";
import { refuses, scratch } from "./support.js";

const { load, save } = io;
const posixOnly = { skip: process.platform === "win32" && "needs POSIX links and permissions" };

/** Runs `action` while call number `nth` of `fs[name]`, counted from 0, fails with `code`. */
function whileFailing(t, name, code, nth, action) {
  const { mock } = t.mock.method(fs, name);
  mock.mockImplementationOnce(() => {
    throw Object.assign(new Error(code), { code });
  }, nth);
  syncBuiltinESMExports();
  try {
    action();
  } finally {
    mock.restore();
    syncBuiltinESMExports();
  }
}

test("the module exports only what it means to", () => {
  assert.equal(
    Object.keys(io).join(" "),
    "formatMatrixMarket formatNpy formatNpz formatTable formatTimeline load loadArrays loadSparse loadTable parseMatrixMarket parseNpy parseNpz parseSparse parseTable save",
  );
});

test("the extension picks the format, in any case, from a path or a URL", (t) => {
  const directory = scratch(t);
  for (const [name, start] of Object.entries({ "a.mtx": "%%", "b.MM": "%%", "c é.Npy": "\x93N" })) {
    const path = join(directory, name);
    save(pathToFileURL(path), [[1, 2]]);
    assert.equal(fs.readFileSync(path, "latin1").slice(0, 2), start);
    assert.deepEqual(load(path).toArray(), [[1, 2]]);
  }
  assert.equal(fs.readdirSync(directory).length, 3);
});

test("bad paths, options and files are explained", (t) => {
  const directory = scratch(t);
  const at = (name) => join(directory, name);
  fs.mkdirSync(at("folder.npy"));
  fs.writeFileSync(at("bad.mtx"), "\nhello");
  fs.writeFileSync(at("a.npy.gz"), "");
  refuses(() => load(at("none.npy")), "argument", /Cannot read .*none\.npy: there is no such file/);
  refuses(() => load(at("folder.npy")), "argument", /it is a directory/);
  refuses(() => load(at("bad.mtx")), "parse", /bad\.mtx, line 2: /);
  refuses(() => load(at("a.npy.gz")), "argument", /Compressed/);
  refuses(() => load(0), "argument", /must be a path/);
  refuses(() => save(at("none/a.npy"), [1]), "argument", /its directory does not exist/);
  refuses(() => save(at("bad.mtx/a.npy"), [1]), "argument", /director/);
  refuses(() => save(at("folder.npy"), [1]), "argument", /it is a directory/);
  refuses(() => save(at("a.doc"), [1]), "argument", /must end in \.mtx, \.npy/);
  refuses(() => save(at("a.npy"), [1], { field: "real" }), "argument", /NumPy file has no option "field"/);
  refuses(() => save(at("a.npy"), ["1"]), "argument", /must be numbers/);
  whileFailing(t, "openSync", "EACCES", 0, () => refuses(() => load(at("bad.mtx")), "argument", /permission/));
});

test("a failed save leaves the old file and nothing else", (t) => {
  const directory = scratch(t);
  const path = join(directory, "a.npy");
  save(path, [1]);
  const failures = [
    ["writeSync", "ENOSPC", 1, "resource", /the disk is full/],
    ["fsyncSync", "EDQUOT", 0, "resource", /quota/],
    ["renameSync", "EPERM", 0, "argument", /permission/],
  ];
  for (const [name, hostCode, nth, code, message] of failures) {
    whileFailing(t, name, hostCode, nth, () => refuses(() => save(path, [2, 3]), code, message));
    assert.deepEqual(fs.readdirSync(directory), ["a.npy"]);
    assert.deepEqual(load(path).toArray(), [[1]]);
  }
});

test("a save goes through a symbolic link and keeps the permissions", posixOnly, (t) => {
  const directory = scratch(t);
  const [real, link] = [join(directory, "real.npy"), join(directory, "link.npy")];
  fs.symlinkSync("real.npy", link);
  save(link, [1]);
  fs.chmodSync(real, 0o660);
  save(link, [2]);
  assert.ok(fs.lstatSync(link).isSymbolicLink());
  assert.equal(fs.statSync(real).mode & 0o777, 0o660);
  assert.equal(load(real).get(0, 0), 2);
});
