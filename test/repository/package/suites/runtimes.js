// Each program here must also exit by itself.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { assertThreaded, lockedDeno, node, RUNTIMES, withoutOptional } from "../installation.js";

/** LAPACK's bound on a scaled residual. */
const THRESHOLD = 30;

for (const [name, { needs, report }] of Object.entries(RUNTIMES)) {
  describe(`on ${name}`, needs, () => {
    test("an ES module solves on threads", () => assertThreaded(report(["esm.mjs"])));

    test("CommonJS solves on threads", () => assertThreaded(report(["commonjs.cjs"])));

    // The other suites run wasm in Node 20's dialect, and so never with relaxed SIMD or memory64.
    if (name === "Node 20") return;
    test("wasm runs the main routines in every type", () => {
      const { backend, wasm, residuals } = report(["routines.mjs"], { env: { ASHLAR_BACKEND: "wasm" } });
      assert.equal(backend, "wasm");
      if (name !== "Bun") assert.equal(wasm.memory64, true);
      assert.equal(Object.keys(residuals).length, 4 * 11);
      for (const [what, residual] of Object.entries(residuals)) {
        assert.ok(residual !== null && residual < THRESHOLD, `${what}: ${residual}`);
      }
    });
  });
}

test("on Deno the threads of ashlar/async end when it is idle", RUNTIMES.Deno.needs, () => {
  assert.equal(RUNTIMES.Deno.run(["idle.mjs"]), "ended");
});

describe("without optional dependencies", () => {
  test("wasm solves on threads, and info says why", () => {
    const reports = node.report(["esm.mjs"], { cwd: withoutOptional });
    assertThreaded(reports, "wasm");
    for (const { backends, notes } of reports) {
      assert.deepEqual(backends, ["wasm"]);
      assert.match(notes[0], /koffi|x86-64 Linux/);
    }
  });

  test("asking for native code is an error", () => {
    assert.throws(
      () => node.run(["esm.mjs"], { cwd: withoutOptional, env: { ASHLAR_BACKEND: "avx2" } }),
      /avx2 back end cannot run here.*Use wasm/,
    );
  });
});

describe("on Deno without permissions", lockedDeno.needs, () => {
  test("wasm solves on threads", () => assertThreaded(lockedDeno.report(["esm.mjs"]), "wasm"));

  test("a large matrix can be made", () => assert.equal(lockedDeno.run(["large.mjs"]), "9000"));
});

describe("where workers and add-ons are forbidden", RUNTIMES["current Node"].needs, () => {
  test("the caller solves alone, and ashlar/async says what to use", () => {
    const { sync, async } = RUNTIMES["current Node"].report(["--permission", "--allow-fs-read=*", "forbidden.mjs"]);
    assert.deepEqual([sync.backend, sync.isRight, sync.wasHelped], ["wasm", true, false]);
    assert.match(sync.notes.join(), /Worker threads cannot run/);
    assert.match(async, /^ResourceError.*The functions of "ashlar" need none/);
  });
});
