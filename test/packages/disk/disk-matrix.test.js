// Disk matrices: their files, their budget and their traffic.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs, { readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { DiskMatrix, diskTraffic } from "../../../src/packages/disk/index.js";
import { load, save } from "../../../src/packages/io/index.js";
import { cholesky, inv, ldl, lstsq, lu, Matrix, matmul, norm, qr, rq, solve } from "../../support/library.js";
import { needs } from "../../support/needs.js";
import { HANG_MS, node, output } from "../../support/processes.js";
import { DTYPES } from "../../support/reference.js";
import { assertProduct, assertSolution } from "../../support/residuals.js";
import {
  assertSame,
  checkSolvesAcrossStorage,
  definiteEntry,
  entriesOf,
  npySamples,
  VIEWS,
} from "../../support/stored.js";
import { refuses, scratch } from "../io/support.js";

const SMALL = { memory: "16KiB" };
const SERIAL = { threads: 1 };
const needsLinux = () => needs(process.platform === "linux", "Linux");
const definite = (n, options = SMALL) => DiskMatrix.create(n, n, definiteEntry(n), options);

function assertSolves(A) {
  const B = Matrix.random(A.rows, 2, { seed: 1 });
  assertSolution(entriesOf(A), entriesOf(solve(A, B)), entriesOf(B), "float64");
}

describe("files", () => {
  test("open reads any order, byte order and type", (t) => {
    const path = join(scratch(t), "a.npy");
    for (const { bytes, matrix } of [...npySamples(45, 31), ...npySamples(0, 3), ...npySamples(3, 0)]) {
      writeFileSync(path, bytes);
      const A = DiskMatrix.open(path, SMALL);
      assertSame(A, matrix);
      assertProduct(entriesOf(matmul(A.H, A)), entriesOf(matrix.H), entriesOf(matrix), matrix.dtype);
      A.close();
    }
  });

  test("a bad file is refused, by name", (t) => {
    const folder = scratch(t);
    const { bytes } = npySamples(5, 5)[0];
    for (const contents of [bytes.subarray(0, -1), bytes.subarray(0, 20), "", "1,2\n3,4\n"]) {
      writeFileSync(join(folder, "bad.npy"), contents);
      refuses(() => DiskMatrix.open(join(folder, "bad.npy")), "parse", /bad\.npy/);
    }
    refuses(() => DiskMatrix.open(join(folder, "absent.npy")), "argument", /absent\.npy.*no such file/);
    refuses(() => DiskMatrix.open(join(folder, "a.mtx")), "argument", /ashlar convert/);
    refuses(() => definite(3, { scratch: join(folder, "absent") }), "argument", /scratch file in .*absent/);
  });

  test("a file that shrinks while it is open is reported", (t) => {
    const path = join(scratch(t), "a.npy");
    definite(40).save(path);
    const A = DiskMatrix.open(path, SMALL);
    truncateSync(path, 5000);
    refuses(() => norm(A), "resource", /shrunk/);
  });

  test("no routine changes its input, even with overwrite", (t) => {
    const path = join(scratch(t), "a.npy");
    const original = Matrix.generate(50, 50, definiteEntry(50));
    save(path, original);
    const before = readFileSync(path);
    const opened = DiskMatrix.open(path, SMALL);
    for (const A of [opened, opened.clone()]) {
      for (const options of [{}, { overwrite: true }]) {
        for (const pivoting of ["partial", "butterfly"]) lu(A, { ...options, pivoting });
        for (const routine of [cholesky, ldl, qr, inv]) routine(A, options);
        solve(A, A, options);
      }
      assertSame(A, original);
    }
    assert.ok(readFileSync(path).equals(before));
  });

  test("save writes any view, and leaves nothing else", (t) => {
    const folder = scratch(t);
    for (const [k, view] of VIEWS.entries()) {
      const M = Matrix.random(37, 37, { seed: k, dtype: DTYPES[(k + 1) % 4] });
      const A = DiskMatrix.create(37, 37, (i, j) => M.get(i, j), { ...SMALL, dtype: M.dtype, scratch: folder });
      for (const source of [A, A.clone()]) {
        view(source).save(join(folder, "a.npy"));
        assertSame(load(join(folder, "a.npy")), view(M));
      }
    }
    assert.deepEqual(readdirSync(folder), ["a.npy"]);
  });

  test("a matrix may be saved over its own file, and stays as it was", (t) => {
    const path = join(scratch(t), "a.npy");
    const M = Matrix.random(60, 41, { seed: 1 });
    save(path, M);
    const A = DiskMatrix.open(path, SMALL);
    A.T.save(path);
    assertSame(load(path), M.T);
    assertSame(A, M);
  });

  test("create is complex if its last entry is", () => {
    const entry = (i, j) => (i + j === 8 ? { re: 0, im: 1 } : i);
    assertSame(DiskMatrix.create(5, 5, entry), Matrix.generate(5, 5, entry, { dtype: "complex128" }));
    refuses(() => DiskMatrix.create(5, 5, entry, { dtype: "float64" }), "argument", /is complex/);
  });

  test("a closed matrix and its views are refused, and its results are not", (t) => {
    const A = definite(20);
    const [view, product, entries] = [A.T, matmul(A, A), entriesOf(A)];
    A.close();
    A.close();
    for (const use of [
      () => norm(view),
      () => matmul(product, A),
      () => A.gather(),
      () => A.save(join(scratch(t), "a.npy")),
    ])
      refuses(use, "argument", /has been closed/);
    assertProduct(entriesOf(product), entries, entries, "float64");
  });

  test("factors and right-hand sides may be one in memory and one on disk", () => {
    checkSolvesAcrossStorage((A) => DiskMatrix.create(A.rows, A.cols, (i, j) => A.get(i, j), { memory: "32KiB" }));
    const factors = qr(Matrix.random(500, 2, { seed: 1 }));
    const B = DiskMatrix.create(500, 1, () => 1, SMALL);
    refuses(() => factors.solve(B), "resource", /give the factorization a lower tileSize/);
  });

  test("a call keeps no file open but its results", needsLinux(), () => {
    const [A, indefinite] = [definite(30), DiskMatrix.create(30, 30, (i, j) => Number(i + j === 29), SMALL)];
    const calls = () => {
      solve(A, Array(30).fill(1), { ...SERIAL, pivoting: "butterfly" });
      matmul(A, A, SERIAL).close();
      cholesky(A, SERIAL).close();
      for (const pivoting of ["partial", "butterfly"]) {
        const factors = lu(A, { ...SERIAL, pivoting });
        assert.equal(factors.L.rows, 30);
        factors.close();
        refuses(() => factors.rcond(), "argument", /has been closed/);
      }
      for (const [factor, names] of [
        [ldl, "LT"],
        [qr, "QR"],
        [rq, "RQ"],
      ]) {
        const factors = factor(A, SERIAL);
        for (const name of names) assert.equal(factors[name].rows, 30);
        factors.close();
        refuses(() => factors.solve(A), "argument", /has been closed/);
      }
      inv(indefinite, { ...SERIAL, assume: "hermitian" }).close();
      lstsq(A, Array(30).fill(1), SERIAL);
      solve(A, Array(30).fill(1), { ...SERIAL, precision: "mixed-gmres" });
      refuses(() => cholesky(indefinite, SERIAL), "not-positive-definite", /order 1 /);
      refuses(() => lu(indefinite, { ...SERIAL, pivoting: "none" }), "singular", /column 0/);
    };
    calls();
    const open = readdirSync("/proc/self/fd");
    calls();
    assert.deepEqual(readdirSync("/proc/self/fd"), open);
  });
});

describe("failures", () => {
  const child = (...args) => node(fileURLToPath(new URL("child.js", import.meta.url)), ...args);

  for (const ending of ["killed in a call", "killed while it saves", "killed when all is written"]) {
    test(`a process that is ${ending} leaves the folder as it was`, needsLinux(), (t) => {
      const folder = scratch(t);
      writeFileSync(join(folder, "out.npy"), "earlier");
      const [command, ...args] = child(ending, folder);
      const { signal, stderr } = spawnSync(command, args, { encoding: "utf8", timeout: HANG_MS });
      assert.equal(signal, "SIGKILL", stderr);
      assert.deepEqual(readdirSync(folder), ["out.npy"]);
      assert.equal(readFileSync(join(folder, "out.npy"), "utf8"), "earlier");
    });
  }

  test("a limit on file size gives a ResourceError, and the next call works", needsLinux(), (t) => {
    const limited = ["-c", 'ulimit -f 8192; exec "$@"', "sh", ...child("limited in file size", scratch(t))];
    assert.equal(output("sh", limited), "true");
  });

  test("a disk that fills at any point gives a ResourceError, and the next call works", (t) => {
    const folder = scratch(t);
    const path = join(folder, "out.npy");
    writeFileSync(path, "earlier");
    const A = definite(48, { ...SMALL, scratch: folder });
    const { writeSync } = fs;
    for (const call of [() => lu(A, SERIAL), () => solve(A, A, SERIAL), () => A.save(path)]) {
      for (const room of [0, 3000, 15000]) {
        let left = room;
        const full = t.mock.method(fs, "writeSync", (descriptor, bytes, offset, count, position) => {
          if (left === 0) throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
          const written = writeSync(descriptor, bytes, offset, Math.min(count, left), position);
          left -= written;
          return written;
        });
        assert.throws(call, { name: "ResourceError", message: /the disk is full/ });
        full.mock.restore();
        assertSolves(A);
      }
    }
    assert.deepEqual(readdirSync(folder), ["out.npy"]);
    assert.equal(readFileSync(path, "utf8"), "earlier");
  });
});

describe("the budget", () => {
  test("one that is too small says what is needed, and that is enough", () => {
    for (const [n, options] of [
      [128, {}],
      [128, { tileSize: 16 }],
      [50, {}],
      [100, { tileSize: 9 }],
    ]) {
      for (const routine of [lu, cholesky, (A, common) => matmul(A, A, common)]) {
        let needed;
        assert.throws(
          () => routine(definite(n, { memory: 80 }), options),
          ({ code, message }) => {
            needed = /at least (.*), but it has 80 bytes\. Raise "memory"/.exec(message)[1];
            return code === "resource";
          },
        );
        if (options.tileSize) routine(definite(n, { memory: needed.replace("bytes", "") }), options);
      }
    }
  });

  test("sizes are numbers or have units", () => {
    for (const memory of [20000, "20000", "20kB", "0.02 MiB", "1g"]) assertSolves(definite(20, { memory }));
    for (const memory of [0, -1, NaN, "", "lots", "1 XB", null])
      refuses(() => definite(3, { memory }), "argument", /memory must be/);
  });

  /** In units of the matrix's size. */
  function passes(n, memory, routine) {
    const A = definite(n, { memory });
    const before = diskTraffic();
    routine(A, { tileSize: 8 });
    const { bytesRead, bytesWritten } = diskTraffic();
    return {
      read: (bytesRead - before.bytesRead) / (8 * n * n),
      written: (bytesWritten - before.bytesWritten) / (8 * n * n),
    };
  }

  test("a matrix that fits is read once and written once", () => {
    assert.deepEqual(passes(96, "1MiB", lu), { read: 1, written: 1 });
  });

  // A right-looking order would read and write a third of the matrix for each of the 32 columns of tiles.
  for (const [name, routine] of Object.entries({
    lu,
    cholesky: (A, options) => cholesky(A.hermitian("lower"), options),
    qr,
  })) {
    test(`${name} is left-looking: it writes little, and reads less with more memory`, () => {
      const [eighth, third] = [8, 3].map((share) => passes(256, (8 * 256 ** 2) / share, routine));
      const counts = JSON.stringify({ eighth, third });
      assert.ok(eighth.written <= 3 && third.written <= 3, counts);
      assert.ok(third.read < eighth.read && third.read < 6, counts);
    });
  }
});
