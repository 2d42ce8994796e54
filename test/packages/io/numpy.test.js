// NumPy and SciPy write what we read, and read what we write.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { load, loadArrays, save } from "../../../src/packages/io/index.js";
import { needsScipy, needsSharedData, sharedData } from "../../support/needs.js";
import { runPython, scratch } from "./support.js";

const scipy = needsScipy();

test("every dtype, byte order, order and version of .npy goes there and back", scipy, (t) => {
  const directory = scratch(t);
  runPython(
    directory,
    `
import itertools, numpy as np
codes = "b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 c8 c16".split()
for k, (code, endian, order) in enumerate(itertools.product(codes, "<>", "CF")):
    a = np.arange(12).reshape(3, 4) * 9
    a = {"b": a % 2, "u": a, "i": a - 50, "f": a / 7 - 5, "c": a / 7 - 1j * a}[code[0]]
    with open(f"{k}.npy", "wb") as f:
        np.lib.format.write_array(f, a.astype(endian + code, order=order), version=(k % 3 + 1, 0))
np.save("halves.npy", np.arange(65536, dtype="u2").view("f2").reshape(256, 256))`,
  );
  for (const name of readdirSync(directory)) save(join(directory, `back-${name}`), load(join(directory, name)));
  const count = runPython(
    directory,
    `
import glob, numpy as np
names = glob.glob("back-*")
for name in names: np.testing.assert_array_equal(np.load(name), np.load(name[5:]), name)
print(len(names))`,
  );
  assert.equal(Number(count), 57);
});

test("savez and savez_compressed go there and back, with and without zip64 throughout", scipy, (t) => {
  const directory = scratch(t);
  runPython(
    directory,
    `
import zipfile, numpy as np
r = np.random.default_rng(1)
arrays = {"A": r.normal(size=(200, 150)).T, "λ": np.array([1j, 2], "c8"), "steps": np.arange(90000.) // 7, "p": r.permutation(5)}
for limit in zipfile.ZIP64_LIMIT, 0:
    zipfile.ZIP64_LIMIT = limit
    np.savez(f"stored{limit}", **arrays)
    np.savez_compressed(f"deflated{limit}", **arrays)
np.savez("objects", fine=[1.5], pickled=np.array([{}]))`,
  );
  const objects = join(directory, "objects.npz");
  assert.throws(() => loadArrays(objects), { code: "parse", message: /pickled\.npy: .*pickled Python/ });
  assert.equal(load(objects, { array: "fine" }).get(0, 0), 1.5);
  for (const name of readdirSync(directory).filter((it) => it !== "objects.npz")) {
    const { p, steps, ...rest } = loadArrays(join(directory, name));
    const arrays = { ...rest, steps: steps.toTypedArray(), p: Int32Array.from(p.toTypedArray()) };
    save(join(directory, `back-${name}`), arrays, { compress: name.startsWith("deflated") });
  }
  const count = runPython(
    directory,
    `
import glob, numpy as np
names = glob.glob("back-*")
for name in names:
    ours, theirs = np.load(name), np.load(name[5:])
    assert sorted(ours) == sorted(theirs)
    assert {it.compress_type for it in ours.zip.infolist()} == {theirs.zip.infolist()[0].compress_type}
    for key in ours:
        assert ours[key].dtype == theirs[key].dtype and len(ours[key]) == len(theirs[key]), key
        assert np.array_equal(ours[key].reshape(theirs[key].shape), theirs[key]), key
    assert ours["p"].ndim == ours["steps"].ndim == 1
print(len(names))`,
  );
  assert.equal(Number(count), 4);
});

test("every field and symmetry of Matrix Market goes there and back", scipy, (t) => {
  const directory = scratch(t);
  runPython(
    directory,
    `
import numpy as np, scipy.io, scipy.sparse
r = np.random.default_rng(1).normal(size=(2, 5, 5))
fields = {"real": r[0], "complex": r[0] + 1j * r[1], "integer": (r[0] * 9).astype(int)}
for field, a in fields.items():
    kinds = {"general": a, "symmetric": a + a.T, "skew-symmetric": a - a.T}
    if field == "complex": kinds["hermitian"] = a + a.conj().T
    for symmetry, b in kinds.items():
        scipy.io.mmwrite(f"array {field} {symmetry} .mtx", b, symmetry=symmetry)
        scipy.io.mmwrite(f"coordinate {field} {symmetry} .mtx", scipy.sparse.coo_array(b), symmetry=symmetry)
scipy.io.mmwrite("coordinate pattern general .mtx", scipy.sparse.coo_array(r[0] * (r[0] > 0)), field="pattern")
scipy.io.mmwrite("array real general special.mtx", np.array([[np.nan, np.inf, -np.inf, -0.0, 5e-324]]))`,
  );
  for (const name of readdirSync(directory)) {
    const [format, field, symmetry] = name.split(" ");
    save(join(directory, `back-${name}`), load(join(directory, name)), { format, field, symmetry });
  }
  const count = runPython(
    directory,
    `
import glob, numpy as np, scipy.io, scipy.sparse
dense = lambda name: scipy.sparse.coo_array(scipy.io.mmread(name)).toarray()
names = glob.glob("back-*")
for name in names: np.testing.assert_array_equal(dense(name), dense(name[5:]), name)
print(len(names))`,
  );
  assert.equal(Number(count), 22);
});

test("the real matrices are read as SciPy reads them", { ...scipy, ...needsSharedData() }, (t) => {
  const directory = scratch(t);
  const folder = join(sharedData, "matrices");
  for (const name of readdirSync(folder)) {
    save(join(directory, name), load(join(folder, name)), { format: "coordinate" });
  }
  runPython(
    directory,
    `
import os, scipy.io, scipy.sparse
read = lambda *path: scipy.sparse.csr_array(scipy.io.mmread(os.path.join(*path)))
for name in os.listdir(): assert (read(name) != read(${JSON.stringify(folder)}, name)).nnz == 0, name`,
  );
});
