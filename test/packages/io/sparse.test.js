import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { ParseError } from "../../../src/matrix/errors.js";
import * as io from "../../../src/packages/io/index.js";
import { SparseMatrix } from "../../../src/packages/sparse/index.js";
import { needsScipy, needsSharedData, sharedData } from "../../support/needs.js";
import { dictionaryOf, npyFile, refuses, runPython, scratch, z, zipFile } from "./support.js";

const { formatMatrixMarket, formatNpy, formatNpz, load, loadSparse, parseMatrixMarket, parseNpz, parseSparse, save } =
  io;

const mtx = (banner, lines) => `%%MatrixMarket matrix ${banner}\n${lines.replaceAll("/", "\n")}\n`;
const textOf = (bytes) => new TextDecoder().decode(bytes);
const contentsOf = (A) => [String(A), A.toCsr()];

/** An archive as SciPy writes it. An array is a list of integers, or [descr, shape, typed array]. */
function scipyFile(format, arrays) {
  const npy = (array) => {
    const isPlain = typeof array[0] !== "string";
    const [descr, shape, data] = isPlain ? ["<i8", `(${array.length},)`, BigInt64Array.from(array, BigInt)] : array;
    return npyFile(dictionaryOf(descr, shape), data);
  };
  const all = { format: [`|S${format.length}`, "()", Uint8Array.from(Buffer.from(format))], ...arrays };
  const present = Object.entries(all).filter(([, array]) => array);
  return zipFile(present.map(([name, array]) => ({ name: `${name}.npy`, data: npy(array) })));
}

const block = (shape, ...numbers) => ["<f8", shape, Float64Array.from(numbers)];

/** Each is [[1, 2], [0, 3]]. */
const SOUND = {
  csr: { shape: [2, 2], data: [2, 1, 3], indices: [1, 0, 1], indptr: [0, 2, 3] },
  csc: { shape: [2, 2], data: [1, 2, 3, 9], indices: [0, 0, 1, 7], indptr: [0, 1, 3] },
  coo: { shape: [2, 2], data: [1, 2, 1, 2], row: [0, 0, 1, 1], col: [0, 1, 1, 1] },
  bsr: { shape: [2, 2], data: block("(2, 1, 2)", 1, 2, 0, 3), indices: [0, 0], indptr: [0, 1, 2] },
  dia: { shape: [2, 2], data: block("(3, 2)", 1, 3, 9, 2, 9, 9), offsets: [0, 1, -(2 ** 40)] },
};

test("Matrix Market gives the same entries sparse as dense", () => {
  for (const [banner, lines, stored] of [
    ["coordinate real general", "2 3 4/2 3 1.5/1 1 0/2 3 2/2 1 -1", 3],
    ["coordinate integer symmetric", "2 2 2/2 1 4/2 2 5", 3],
    ["coordinate real skew-symmetric", "2 2 1/1 2 4", 2],
    ["coordinate complex hermitian", "2 2 2/1 1 1 0/2 1 2 3", 3],
    ["coordinate pattern general", "2 2 1/1 2", 1],
    ["coordinate real general", "0 4 0", 0],
    ["array real symmetric", "2 2/0/2/3", 3],
    ["array real general", `3000 1${"/0/1".repeat(1500)}`, 1500],
  ]) {
    const text = mtx(banner, lines);
    for (const A of [parseSparse(text), parseSparse(gzipSync(text))]) {
      assert.deepEqual([A.nnz, A.toDense().toArray()], [stored, parseMatrixMarket(text).toArray()], banner);
    }
  }
  assert.deepEqual([parseSparse(formatNpy([[0, 2]])).nnz, parseSparse("0,1\n2,0\n").nnz], [1, 2]);
});

test("a file too large to hold dense is read sparse, and load says so", (t) => {
  const directory = scratch(t);
  const A = SparseMatrix.fromTriplets(1e6, 2e9, [999_999, 0], [0, 2e9 - 1], [z(1, -2), z(0, 0)]);
  for (const name of ["A.mtx", "A.mtx.gz", "A.npz"]) {
    const path = join(directory, name);
    save(path, A);
    assert.deepEqual(contentsOf(loadSparse(path)), contentsOf(A));
    refuses(() => load(path), "parse", /loadSparse .* ashlar\/sparse, .* --method cg\|gmres\|ca-gmres/);
    refuses(() => loadSparse(path, { ignore: ["0"] }), "argument", /no column or row can be left out/);
  }
  refuses(() => parseSparse(mtx("coordinate real general", "1000000000 9 1/1 1 1")), "parse", /rows are empty/);
  refuses(() => parseSparse(mtx("coordinate real general", "1 4000000000 0")), "parse", /at most 2000000000/);
});

test("the writer heeds the banner's options, and loses nothing", (t) => {
  const A = SparseMatrix.fromTriplets(2, 2, [0, 1, 1], [1, 0, 1], [1, 1, 0]);
  const written = (options) => textOf(formatMatrixMarket(A, options));
  assert.equal(written({ symmetry: "symmetric" }), mtx("coordinate real symmetric", "2 2 2/2 1 1/2 2 0"));
  assert.equal(written({ field: "pattern" }), mtx("coordinate pattern general", "2 2 2/1 2/2 1"));
  refuses(() => written({ symmetry: "skew-symmetric" }), "argument", /entries \(0, 1\) and \(1, 0\)/);
  refuses(() => written({ format: "array" }), "argument", /toDense/);
  const upper = SparseMatrix.fromDense([
    [0, 0.5],
    [0, 0],
  ]);
  refuses(() => formatMatrixMarket(upper, { symmetry: "symmetric" }), "argument", /not symmetric/);
  refuses(() => formatMatrixMarket(upper, { field: "integer" }), "argument", /only 64-bit integers/);
  refuses(() => save(join(scratch(t), "A.npy"), A), "argument", /NumPy files are dense/);
  refuses(() => formatNpz({ A }), "argument", /written by itself/);
  refuses(() => parseNpz(formatNpz(A)), "parse", /loadSparse/);
});

test("SciPy's layouts may be unsorted, repeat a place and have spare room", () => {
  for (const [format, arrays] of Object.entries(SOUND)) {
    assert.deepEqual([...parseSparse(scipyFile(format, arrays)).toDense().toTypedArray()], [1, 2, 0, 3], format);
  }
});

test("no index, offset or length in an archive is trusted", () => {
  for (const [format, change, message] of [
    ["csr", { indices: [1, 0, 2] }, /indices\.npy: element 2 is 2/],
    ["csr", { indices: [1, -1, 0] }, /element 1 is -1/],
    ["csr", { indices: [2 ** 32, 0, 0] }, /element 0 is 4294967296/],
    ["csr", { indices: block("(3,)", 0.5, 0, 0) }, /must hold integers/],
    ["csr", { indices: [0, 1] }, /must be \(3,\)/],
    ["csr", { indices: undefined }, /lacks its array "indices"/],
    ["csr", { indptr: [1, 2, 3] }, /element 0 is 1/],
    ["csr", { indptr: [0, 3, 2] }, /element 2 is 2/],
    ["csr", { indptr: [0, 2, 2 ** 40] }, /not pass 3/],
    ["csr", { shape: [3, 2] }, /indptr\.npy: the shape must be \(4,\)/],
    ["csr", { shape: [-2, 2] }, /sizes must be from 0/],
    ["coo", { shape: [2, 2, 2] }, /3 dimensions/],
    ["coo", { col: [0, 1, 1, 2] }, /col\.npy: element 3/],
    ["coo", { coords: [0, 1] }, /must be \(2, 4\)/],
    ["bsr", { shape: [2, 3] }, /do not tile/],
    ["bsr", { data: block("(4000000000, 0, 0)") }, /do not tile/],
    ["bsr", { indices: [0, 1] }, /below 1/],
    ["dia", { offsets: [0] }, /must be \(3,\)/],
  ]) {
    refuses(() => parseSparse(scipyFile(format, { ...SOUND[format], ...change })), "parse", message);
  }
  refuses(() => parseSparse(scipyFile("lil", SOUND.csr)), "parse", /one of csr, csc, coo, bsr, dia/);
});

test("an archive with any integers in it is refused, or gives a sound matrix", () => {
  const integers = fc.array(fc.constantFrom(-1, 0, 0, 1, 1, 2, 2, 3, 4, 2 ** 31), { maxLength: 4 });
  const property = fc.property(fc.constantFrom(...Object.keys(SOUND)), fc.nat(), integers, (format, k, array) => {
    const names = Object.keys(SOUND[format]);
    try {
      const A = parseSparse(scipyFile(format, { ...SOUND[format], [names[k % names.length]]: array }));
      const { rowStarts, cols, values } = A.toCsr();
      assert.equal(SparseMatrix.fromCsr(A.rows, A.cols, rowStarts, cols, values).nnz, A.nnz);
      assert.ok(values.every(Number.isFinite));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("every format and dtype of SciPy goes there and back", needsScipy(), (t) => {
  const directory = scratch(t);
  runPython(
    directory,
    `
import itertools, numpy as np, scipy.sparse as sp
a = np.random.default_rng(1).integers(-9, 9, (4, 6)).clip(0)
def keep(name, dense, **arrays): np.savez(name, **arrays); np.save(name, dense)
for k, (format, code) in enumerate(itertools.product("csr csc coo bsr dia".split(), "b1 i1 u2 i4 u8 f4 f8 c8 c16".split())):
    dense = (a - 1j * a[::-1] if code[0] == "c" else a).astype(code)
    A = getattr(sp, format + ("_array", "_matrix")[k % 2])(dense, **({"blocksize": (2, 3)} if format == "bsr" else {}))
    sp.save_npz(str(k), A, compressed=k % 4 < 2)
    np.save(str(k), dense)
    if code != "c16": continue
    foreign = lambda x: np.asfortranarray(x, ">i8" if x.dtype.kind == "i" else ">c16")
    keep(format, dense, **{n: foreign(x) if x.ndim else x for n, x in np.load(f"{k}.npz").items() if n != "format"}, format=format)
keep("coords", a, format=b"coo", shape=a.shape, data=a[a > 0], coords=np.array(a.nonzero()))
keep("vector", a[0][:, None], format=b"coo", shape=(6,), data=a[0][a[0] > 0], coords=np.array(a[0].nonzero()))
keep("empty", np.zeros((3, 2)), format=b"csr", shape=(3, 2), data=[], indices=np.zeros(0, "i4"), indptr=[0] * 4)`,
  );
  const names = readdirSync(directory).filter((name) => name.endsWith(".npz"));
  for (const [k, name] of names.entries()) {
    const path = join(directory, name);
    const [A, dense] = [loadSparse(path), load(path.replace(/z$/, "y"))];
    for (const M of [A.toDense(), load(path)])
      assert.deepEqual([M.dtype, M.toArray()], [dense.dtype, dense.toArray()], name);
    save(`${path}.back.npz`, A, { compress: k % 2 === 0 });
    save(`${path}.back.mtx`, A);
  }
  const count = runPython(
    directory,
    `
import glob, numpy as np, scipy.io, scipy.sparse as sp
names = glob.glob("*.back.*")
for name in names:
    A = sp.load_npz(name) if name.endswith("z") else scipy.io.mmread(name)
    np.testing.assert_array_equal(A.toarray(), np.load(name.split(".")[0] + ".npy"), name)
print(len(names))`,
  );
  assert.deepEqual([names.length, Number(count)], [53, 106]);
});

test("real matrices have the same entries sparse as dense", needsSharedData(), () => {
  for (const name of ["young1c", "plskz362", "ash219", "west0479"]) {
    const path = join(sharedData, "matrices", `${name}.mtx`);
    assert.deepEqual(loadSparse(path).toDense().toTypedArray(), load(path).toTypedArray(), name);
  }
});

test("a table does not lose a column unasked", (t) => {
  const path = join(scratch(t), "A.csv");
  writeFileSync(path, "x,y,kind\n1,0,a\n0,2,b\n3,0,a\n");
  refuses(() => loadSparse(path), "parse", /loadTable/);
  assert.equal(loadSparse(path, { label: "kind" }).nnz, 3);
});
