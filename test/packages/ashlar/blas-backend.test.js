// The public interface with a vendor's BLAS. The accuracy table has it as a back end like any other.

import assert from "node:assert/strict";
import { realpathSync } from "node:fs";
import { basename, dirname } from "node:path";
import { before, beforeEach, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { Blas } from "../../../src/platform/blas.js";
import { needsBackend, onWorkersOnly, startWorkers } from "../../support/backends.js";
import { cholesky, configure, info, Matrix, matmul, solve } from "../../support/library.js";
import { definite, toMatrix } from "../../support/matrices.js";
import { needsOpenBlas, openBlas } from "../../support/needs.js";
import { output } from "../../support/processes.js";
import { built } from "../../tools/cli/support.js";

for (const backend of ["avx2", "wasm"]) {
  describe(`OpenBLAS over ${backend}`, { ...needsBackend(backend), ...needsOpenBlas() }, () => {
    before(() => startWorkers(backend, 3, openBlas));
    beforeEach(() => configure({ backend, blas: openBlas }));

    test("the library does the work, also on the workers", (t) => {
      const A = toMatrix(definite(60, "float64"), "float64");
      const solved = (threads) => cholesky(A, { tileSize: 12, threads }).solve(A, { tileSize: 12, threads });
      const { mock } = t.mock.method(Blas.prototype, "call");
      const serial = solved(1).toTypedArray();
      assert.deepEqual(new Set(mock.calls.map((call) => call.arguments[1])), new Set(["gemm", "syrk", "trsm"]));
      assert.deepEqual(onWorkersOnly(() => solved(3)).toTypedArray(), serial);
      // The library rounds otherwise than the kernels, so the workers' result was the library's.
      configure({ blas: null });
      assert.notDeepEqual(solved(1).toTypedArray(), serial);
    });

    test("NaN spreads through a product as far as it should", () => {
      const A = Matrix.identity(8);
      A.set(2, 5, NaN);
      const C = matmul(A, Matrix.zeros(8, 8), { tileSize: 4 }).toArray();
      assert.ok(C.every((row, i) => row.every((x) => (i === 2 ? Number.isNaN(x) : x === 0))));
    });
  });
}

describe("the blas setting", needsOpenBlas(), () => {
  const choice = () => [info().backend, info().blas, info().kernels];
  const [fastest] = info().backends;
  beforeEach(() => configure({ backend: "auto", blas: null }));

  test("lies on top of the back end, until it is null", () => {
    configure({ blas: openBlas });
    assert.deepEqual(choice(), ["blas", openBlas, fastest]);
    configure({ backend: "wasm" });
    assert.deepEqual(choice(), ["blas", openBlas, "wasm"]);
    configure({ backend: "blas" });
    assert.deepEqual(choice(), ["blas", openBlas, fastest]);
    configure({ blas: null });
    assert.deepEqual(choice(), [fastest, null, fastest]);
  });

  test("changes nothing if it fails", () => {
    configure({ blas: openBlas, threads: 2 });
    const settings = info();
    const refusals = [
      ["/no/such/libblas.so", "resource", /\/no\/such\/libblas.so cannot be used/],
      [fileURLToPath(import.meta.url), "resource", /cannot be used/],
      ["libm.so.6", "resource", /no routine sgemm_/],
      ...["", "a\0b", 1, true].map((value) => [value, "argument", /blas must be the path/]),
    ];
    for (const [blas, code, message] of refusals) {
      assert.throws(() => configure({ blas, backend: "wasm", threads: 5 }), { code, message });
    }
    assert.throws(() => configure({ blas: null, backend: "blas" }), { code: "resource", message: /needs a library/ });
    assert.throws(() => configure({ blas: null, backend: "neon" }), { code: "argument" });
    assert.deepEqual(info(), settings);
    assert.deepEqual(solve([[2]], [6], { tileSize: 1 }), Float64Array.of(3));
  });

  test("refuses a library in which any one routine is wrong", (t) => {
    const { call } = Blas.prototype;
    const names = [..."sdcz"].flatMap((prefix) => ["gemm", "syrk", "trsm"].map((routine) => prefix + routine));
    for (const name of [...names, "cherk", "zherk"]) {
      const { mock } = t.mock.method(Blas.prototype, "call", function (prefix, routine, ...rest) {
        if (prefix + routine !== name) call.call(this, prefix, routine, ...rest);
      });
      // Under its usual name the library has passed already.
      const blas = realpathSync(openBlas);
      assert.throws(() => configure({ blas }), { code: "resource", message: new RegExp(`${name}_ gave a wrong`) });
      mock.restore();
    }
  });
});

describe("ASHLAR_BLAS", needsOpenBlas(), () => {
  const env = { ASHLAR_BLAS: openBlas };
  const preamble = `const { configure, info, Matrix, matmul } = require(${JSON.stringify(built("../node/index"))});`;
  const printed = (program, options) => output(process.execPath, ["-e", preamble + program], options);

  test("is read, holds the library to one thread, and lets the process end", () => {
    const program = `
      const { backend, blas } = info();
      process.chdir("/");
      const A = Matrix.random(300, 300, { seed: 1 });
      for (let i = 0; i < 20; i++) matmul(A, A, { threads: 3, tileSize: 50 });
      const koffi = require("node:module").createRequire(${JSON.stringify(import.meta.url)})("koffi");
      console.log(backend, blas, koffi.load(blas).func("int openblas_get_num_threads()")());`;
    const relative = { ASHLAR_BLAS: `./${basename(openBlas)}`, ASHLAR_BACKEND: "blas", OPENBLAS_NUM_THREADS: "2" };
    assert.equal(printed(program, { env: relative, cwd: dirname(openBlas) }), `blas ${openBlas} 1`);
  });

  test("yields to configure, and returns with auto", () => {
    const program = `
      configure({ blas: null });
      const off = info().blas;
      configure({ blas: "auto" });
      console.log(off, info().blas);`;
    assert.equal(printed(program, { env: { ...env, ASHLAR_BACKEND: "blas" } }), `null ${openBlas}`);
  });

  test("is an error if the library is absent", () => {
    const program = "try { info(); } catch ({ name }) { console.log(name); }";
    assert.equal(printed(program, { env: { ASHLAR_BLAS: "/no/such/libblas.so" } }), "ResourceError");
    assert.equal(printed(program, { env: { ASHLAR_BACKEND: "blas" } }), "ResourceError");
  });

  test("serves threads of the application that come and go", () => {
    const job = `${preamble} const A = Matrix.random(200, 200); matmul(A, A, { threads: 2, tileSize: 50 });`;
    const program = `
      const { Worker } = require("node:worker_threads");
      const start = (left) => new Worker(${JSON.stringify(job)}, { eval: true }).on("exit", () => {
        if (left > 0) start(left - 1);
        else console.log(require("node:fs").readFileSync("/proc/self/maps", "utf8").includes("libopenblas"));
      });
      start(1);`;
    assert.equal(printed(program, { env }), "true", "the library stays loaded");
  });

  test("is shown by ashlar info", () => {
    const report = JSON.parse(output(process.execPath, [built("cli"), "info", "--json", "--backend", "wasm"], { env }));
    assert.deepEqual([report.backend, report.blas, report.kernels], ["blas", openBlas, "wasm"]);
  });
});
