// The built package in Chromium: from three bundlers and bare, with and without isolation, under a strict policy.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { after, before, describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { launchChromium, needsChromium, needsTool } from "../../support/compat.js";
import { DTYPES } from "../../support/reference.js";
import { watchHelpers } from "./helpers.js";
import { BUNDLERS, bare, createProject, vite7 } from "./project.js";
import { serve } from "./server.js";

const STRICT = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";
const WITH_OWN_WORKER = `${STRICT} 'self'`;
const THREADS = 2;
const NO_NATIVE_CODE = "No faster back end can run: a browser runs no native code.";
const NOT_ISOLATED = /not cross-origin isolated.*Opener-Policy.*Embedder-Policy/;
const STARTING = /threads are starting/;
/** A piece of the helpers' program hands on its exports in this way. */
const HELPER_CODE = /self\[\\?"\.\/chunk-/;
/** The class of sparse matrices, and the definition of their operations, which is quoted in a piece. */
const SPARSE_CODE = / stored entries|\(\\?["'`]sparse\\?["'`],/g;

let root;
let browser;
/** One tab serves all tests, since a new one costs more than most of them. */
let page;
const builds = new Map();

/** The directory of a build, which is made once. */
function built(bundler, entry, variant = "default", options = {}) {
  const out = `${bundler}-${entry}-${variant}`;
  if (!builds.has(out)) builds.set(out, { ...BUNDLERS, bare, vite7 }[bundler](root, entry, out, options));
  return Promise.resolve(builds.get(out)).then(() => out);
}

/** Loads a page, which must stay silent and within its policy unless `isNoisy`. Returns its server. */
async function open(t, out, { entry = "page", isNoisy = false, ...settings } = {}) {
  const server = await serve(root, { isIsolated: true, policy: WITH_OWN_WORKER, ...settings });
  const output = [];
  page.on("console", (message) => output.push(message.text()));
  page.on("pageerror", (error) => output.push(error.message));
  t.after(async () => {
    for (const event of ["console", "pageerror"]) page.removeAllListeners(event);
    server.close();
    if (!isNoisy) assert.deepEqual([...output, ...server.violations], []);
  });
  // The other entries are workers, which need no more than an empty page.
  const isPage = entry === "page" || entry === "starter";
  if (!isPage) writeFileSync(join(root, out, "page.js"), "");
  await page.goto(`${server.origin}/${out}/${isPage ? entry : "page"}.html`);
  return server;
}

const helperPiecesFrom = ({ scripts }) =>
  [...scripts].flatMap(([path, text]) => (HELPER_CODE.test(text) ? [path] : []));

/** Judges all that the browser has fetched so far, gzipped. */
function assertFetchedUnder(bytes, { scripts }) {
  const fetched = [...scripts.values()].reduce((sum, text) => sum + gzipSync(text).length, 0);
  assert.ok(fetched < bytes, `${fetched} bytes`);
}

/**
 * Runs `action` on what a page or a worker has in `app`. It waits a turn, since the debugger's own is free of policy.
 */
function run(place, action, ...args) {
  // The test runner's bundler wraps named functions in `__name`, which the page does not have.
  const call = `((__name) => ${action})((it) => it)(globalThis.app, ...${JSON.stringify(args)})`;
  return place.evaluate(`new Promise((resolve) => setTimeout(resolve)).then(() => ${call})`);
}

/** The worker that `action` starts. */
async function workerOf(action, ...args) {
  const [[worker]] = await Promise.all([once(page, "worker"), run(page, action, ...args)]);
  return worker;
}

function ownWorker(entry) {
  const start = (app, entry) =>
    new Promise((resolve, reject) => {
      globalThis.worker = entry ? new Worker(`${entry}.js`, { type: "module" }) : app.startWorker();
      Object.assign(worker, { onmessage: () => resolve(), onerror: ({ message }) => reject(new Error(message)) });
    });
  return workerOf(start, entry);
}

const coordinator = () => workerOf(({ async }, threads) => async.configure({ threads }), THREADS);
const infoOf = (place, library = "ashlar") => run(place, (app, library) => app[library].info(), library);

function assertInfo({ notes, ...facts }, threads, ...reasons) {
  const wasm = { fma: true, memory64: true };
  assert.deepEqual(facts, {
    backend: "wasm",
    blas: null,
    kernels: "wasm",
    wasm,
    threads,
    backends: ["wasm"],
    profile: null,
  });
  assert.deepEqual([notes[0], notes.length], [NO_NATIVE_CODE, 1 + reasons.length], notes.join("\n"));
  for (const [k, reason] of reasons.entries()) assert.match(notes[k + 1], reason);
}

async function assertSweep(place, library, dtype, quarter) {
  const sweep = (app, library, ...share) => app.sweep(app[library], ...share);
  assert.equal(await run(place, sweep, library, dtype, quarter), quarter === undefined ? 12 : 3);
}

/** Starts the helpers of the page's own worker. */
async function withHelpers() {
  const worker = await ownWorker();
  const helpers = await watchHelpers(worker);
  await run(worker, ({ ashlar }, threads) => ashlar.configure({ threads }), THREADS);
  assertInfo(await infoOf(worker), THREADS, STARTING);
  assert.equal(await helpers.settle(), THREADS - 1);
  return { worker, helpers };
}

/** Returns `info()` once the helpers of a worker run, or have failed. */
async function settledInfoOf(worker) {
  for (;;) {
    const info = await infoOf(worker);
    if (!info.notes.some((note) => STARTING.test(note))) return info;
  }
}

/** Both run in a browser, on the matrix min(i, j) + 1, and give an error that should be near ε. */
function solveError({ ashlar, solve = ashlar.solve }, threads) {
  const A = Array.from({ length: 30 }, (_, i) => Array.from({ length: 30 }, (_, j) => Math.min(i, j) + 1));
  const sums = A.map((row) => row.reduce((sum, x) => sum + x));
  return Math.max(...solve(A, sums, { tileSize: 7, threads }).map((x) => Math.abs(x - 1))) / 1000;
}

async function eighError({ load }, threads) {
  const { eigh } = await load();
  const A = Array.from({ length: 30 }, (_, i) => Array.from({ length: 30 }, (_, j) => Math.min(i, j) + 1));
  const { values } = eigh(A, { tileSize: 7, threads, reduction: "two-stage" });
  const exact = (k) => 1 / (2 * Math.cos(((k + 1) * Math.PI) / 61)) ** 2;
  return Math.max(...values.map((x, k) => Math.abs(x - exact(k)))) / 1000;
}

/** The solution is all ones. */
async function cgError({ loadSparse, async, subpaths }, threads) {
  const { cg, laplacian3d } = loadSparse ? await loadSparse() : { ...async, ...subpaths };
  const A = laplacian3d(4);
  const sums = A.toDense()
    .toArray()
    .map((row) => row.reduce((sum, x) => sum + x));
  const { x } = await cg(A, sums, { tileSize: 16, threads, rtol: 1e-12 });
  return Math.max(...x.map((x) => Math.abs(x - 1))) / 1000;
}

async function assertAccurate(place, error, threads = THREADS) {
  const size = await run(place, error, threads);
  assert.ok(size < 1e-13, `the error is ${size}`);
}

/** The first call starts the helpers, and they do all of the second. */
async function assertHelped(worker, helpers, error) {
  await assertAccurate(worker, error);
  assert.equal(await helpers.settle(), THREADS - 1);
  await assertAccurate(worker, error);
  assert.ok(await helpers.didAllTasks());
}

/** They work, and `load` says why it cannot. */
async function assertOtherEntryPoints() {
  const { refusal, ...results } = await run(page, ({ ashlar: { Matrix }, subpaths }) => {
    const { gemm, hilbert, toNdarray, io, dgesv } = subpaths;
    const [A, C, x] = [Matrix.diagonal([2, 4]), Matrix.zeros(2, 2), new Float64Array([2, 8])];
    gemm(1, A, hilbert(2).slice(0, 2).triangular("upper", { unit: true }), 0, C);
    dgesv(2, 1, A.toTypedArray(), 2, new Int32Array(2), x, 2);
    const { packed } = io.parseNpz(io.formatNpz({ packed: C }, { compress: true }));
    const copy = io.parseMatrixMarket(io.formatMatrixMarket(io.parseNpy(io.formatNpy(packed))));
    try {
      return io.load("A.npy");
    } catch ({ name, message }) {
      return { x: [...x], copy: toNdarray(copy, (data) => [...data]), refusal: `${name}: ${message}` };
    }
  });
  assert.deepEqual(results, { x: [1, 2], copy: [2, 1, 0, 4] });
  assert.match(refusal, /^\w+Error: .*A\.npy.*a browser has no files.*parse and format/);
}

describe("in Chromium", { ...needsChromium(), ...needsTool("vite"), ...needsTool("webpack"), timeout: 400_000 }, () => {
  before(async () => {
    root = createProject();
    browser = await launchChromium();
    page = await browser.newPage();
  });
  after(async () => {
    await browser.close();
    rmSync(root, { recursive: true });
  });

  // A page's three places share the routines and the types among them, and pair them differently in each build.
  for (const [turn, bundler] of [...Object.keys(BUNDLERS), "bare"].entries()) {
    const typeOf = (quarter) => DTYPES[(quarter + turn) % DTYPES.length];

    test(`${bundler}, isolated: accurate on the main thread, and on helpers from both kinds of worker`, async (t) => {
      const server = await open(t, await built(bundler, "page"));
      assertInfo(await infoOf(page), 1, /may not wait.*ashlar\/async.*worker/);
      await assertSweep(page, "ashlar", typeOf(0), 0);

      const helpers = await watchHelpers(await coordinator());
      assertInfo(await infoOf(page, "async"), THREADS);
      await assertSweep(page, "async", typeOf(1), 1);
      await assertAccurate(page, cgError);
      assert.ok(await helpers.didAllTasks());
      assert.deepEqual(helperPiecesFrom(server), []);

      const own = await withHelpers();
      assertInfo(await infoOf(own.worker), THREADS);
      assert.notDeepEqual(helperPiecesFrom(server), []);
      // These helpers run the pieces that the bundler has kept, so they get every routine.
      await assertSweep(own.worker, "ashlar", typeOf(2));
      await assertSweep(own.worker, "ashlar", typeOf(3), 3);
      assert.ok(await own.helpers.didAllTasks());
    });

    test(`${bundler}, not isolated: accurate on one thread in all three places, and every entry point works`, async (t) => {
      const server = await open(t, await built(bundler, "page"), { isIsolated: false });
      await coordinator();
      const worker = await ownWorker();
      const places = [[worker], [page], [page, "async"], [page]];
      for (const [quarter, [place, library = "ashlar"]] of places.entries()) {
        assertInfo(await infoOf(place, library), 1, NOT_ISOLATED);
        await assertSweep(place, library, typeOf(quarter), quarter);
      }
      assert.equal(page.workers().length, 2);
      await assertOtherEntryPoints();
      assert.deepEqual(helperPiecesFrom(server), []);
    });
  }

  for (const bundler of Object.keys(BUNDLERS)) {
    test(`${bundler}: solve fetches under 58 kB, and under 82 kB with helpers, and nothing of Node or sparse`, async (t) => {
      const server = await open(t, await built(bundler, "solve"), { entry: "solve" });
      const worker = await ownWorker("solve");
      await assertAccurate(worker, solveError, 1);
      assert.deepEqual(
        [...server.scripts.keys()].map((path) => basename(path)),
        ["page.js", "solve.js"],
      );
      assert.deepEqual(helperPiecesFrom(server), []);
      assertFetchedUnder(58_000, server);

      await assertHelped(worker, await watchHelpers(worker), solveError);
      assertFetchedUnder(82_000, server);
      for (const text of server.scripts.values()) {
        assert.doesNotMatch(text, /["'`](node:|koffi|worker_threads)/);
        assert.equal(text.match(SPARSE_CODE), null);
      }
    });

    test(`${bundler}: if a piece of the helpers cannot be fetched, calls use one thread and a note says why`, async (t) => {
      const vet = (text) => assert.ok(!(HELPER_CODE.test(text) && text.includes("schur")));
      await open(t, await built(bundler, "page"), { vet, isNoisy: true });
      const worker = await ownWorker();
      await run(worker, ({ ashlar }, threads) => ashlar.configure({ threads }), THREADS);
      await assertAccurate(worker, solveError);
      assertInfo(await settledInfoOf(worker), 1, /threads cannot run: their program could not be loaded \(.+\)/);
      await assertSweep(worker, "ashlar", "float64", 2);
    });
  }

  test("calls do not wait for a piece that is slow to come, and helpers join once it has", async (t) => {
    const gate = new EventTarget();
    const opened = once(gate, "open");
    await open(t, await built("esbuild", "page"), { vet: (text) => HELPER_CODE.test(text) && opened });
    const worker = await ownWorker();
    const helpers = await watchHelpers(worker);
    await run(worker, ({ ashlar }, threads) => ashlar.configure({ threads }), THREADS);
    await assertAccurate(worker, solveError);
    assertInfo(await infoOf(worker), THREADS, STARTING);
    gate.dispatchEvent(new Event("open"));
    await assertHelped(worker, helpers, solveError);
  });

  test("all of ashlar fetches under 110 kB, and under 160 kB with helpers", async (t) => {
    const server = await open(t, await built("esbuild", "everything"), { entry: "everything" });
    const worker = await ownWorker("everything");
    assertFetchedUnder(110_000, server);
    await assertHelped(worker, await watchHelpers(worker), solveError);
    assertFetchedUnder(160_000, server);
  });

  for (const format of ["iife", "esm"]) {
    test(`esbuild, ${format} without splitting: solve is one file under 82 kB, and has helpers`, async (t) => {
      const out = await built("esbuild", "solve", format, { format, splitting: false });
      assert.deepEqual(readdirSync(join(root, out)), ["solve.js"]);
      const server = await open(t, out, { entry: "solve" });
      const worker = await ownWorker("solve");
      await assertHelped(worker, await watchHelpers(worker), solveError);
      assertFetchedUnder(82_000, server);
    });
  }

  test("Vite 7 builds a worker that has helpers", needsTool("vite-7"), async (t) => {
    const server = await open(t, await built("vite7", "starter"), { entry: "starter" });
    const { worker, helpers } = await withHelpers();
    await assertSweep(worker, "ashlar", "float64");
    assert.ok(await helpers.didAllTasks());
    assert.notDeepEqual(helperPiecesFrom(server), []);
  });

  test("a bundle of cg holds sparse code, but not the dense eigensolvers that eigsh needs", async () => {
    const text = readFileSync(join(root, await built("esbuild", "sparse"), "sparse.js"), "utf8");
    assert.equal(new Set(text.match(SPARSE_CODE)).size, 2);
    assert.ok(gzipSync(text).length < 67_000, `${gzipSync(text).length} bytes`);
  });

  test("a bundle of the matmul of ashlar/async holds no engine but its worker's", async () => {
    const out = await built("esbuild", "async", "default", { external: ["./coordinator.js"] });
    const text = readFileSync(join(root, out, "async.js"), "utf8");
    assert.ok(gzipSync(text).length < 15_000, `${gzipSync(text).length} bytes`);
    assert.equal(text.match(SPARSE_CODE), null);
  });

  test("no file for browsers names a module of Node, or any package", () => {
    const directory = join(root, "node_modules/ashlar/dist/browser");
    for (const name of readdirSync(directory)) {
      const text = readFileSync(join(directory, name), "utf8").replaceAll("\\\n", "");
      assert.doesNotMatch(text, /"(node:|koffi)|[}\s]from"[^.]/, name);
    }
  });

  for (const [bundler, variant, options] of [
    // Vite builds this worker as a page, and its preloading needs a document.
    ["Vite", "default", { modulePreload: false }],
    ["Vite", "keepNames", { modulePreload: false, output: { keepNames: true } }],
    ["esbuild", "keepNames", { keepNames: true }],
  ]) {
    test(`${bundler}, ${variant}: helpers also run routines that are loaded late`, async (t) => {
      await open(t, await built(bundler, "late", variant, options), { entry: "late" });
      const worker = await ownWorker("late");
      const helpers = await watchHelpers(worker);
      for (const error of [solveError, eighError, cgError]) await assertHelped(worker, helpers, error);
    });
  }

  for (const [variant, options] of [
    ["a compiler for old browsers", { target: "es2017", supported: { "import-meta": true } }],
    ["an injected polyfill", { inject: ["./src/polyfill.js"] }],
  ]) {
    test(`${variant} leaves both kinds of worker their helpers`, async (t) => {
      await open(t, await built("esbuild", "page", Object.keys(options)[0], options));
      const { worker, helpers } = await withHelpers();
      assertInfo(await infoOf(worker), THREADS);
      await assertSweep(worker, "ashlar", "complex128", 2);
      assert.ok(await helpers.didAllTasks());
      await coordinator();
      assertInfo(await infoOf(page, "async"), THREADS);
    });
  }

  test("by default there is a thread for each core, under a policy that allows only blob workers", async (t) => {
    await open(t, await built("esbuild", "page"), { policy: STRICT });
    assertInfo(await infoOf(page, "async"), await page.evaluate(() => navigator.hardwareConcurrency));
  });

  test("a policy without blob workers leaves the synchronous calls, and says what to allow", async (t) => {
    const policy = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'";
    const { violations } = await open(t, await built("esbuild", "page"), { policy, isNoisy: true });
    const refusal = /ResourceError: The worker of ashlar\/async failed.*worker-src blob:/;
    for (const _ of ["first", "again"])
      await assert.rejects(
        run(page, ({ async }) => async.det([[1]])),
        refusal,
      );
    const { worker } = await withHelpers();
    assertInfo(await infoOf(worker), 1, /worker-src blob:/);
    for (const place of [page, worker]) await assertAccurate(place, solveError);
    while (violations.length === 0) await page.waitForTimeout(10);
    assert.equal(violations[0], "worker-src");
  });

  test("a policy without WebAssembly fails a call, but not info, and both say what to allow", async (t) => {
    const policy = "script-src 'self'; worker-src blob:";
    await open(t, await built("esbuild", "page"), { policy, isNoisy: true });
    for (const library of ["ashlar", "async"]) {
      const { wasm, threads, backends, notes } = await infoOf(page, library);
      assert.deepEqual({ wasm, threads, backends }, { wasm: null, threads: 1, backends: [] });
      assert.match(notes[1], /allow 'wasm-unsafe-eval'/);
      const invert = (app, library) => app[library].inv(app.ashlar.Matrix.identity(200));
      await assert.rejects(run(page, invert, library), /ResourceError: .*allow 'wasm-unsafe-eval'/);
    }
  });

  for (const isIsolated of [true, false]) {
    test(`${isIsolated ? "" : "not "}isolated: factors and the next call survive an abort`, async (t) => {
      await open(t, await built("esbuild", "page"), { isIsolated, policy: STRICT });
      const outcomes = await run(page, async ({ async: { Matrix, inv, lu, matmul, norm, subtract } }) => {
        const [A, B] = [Matrix.random(200, 200, { seed: 1 }), Matrix.random(200, 200, { seed: 2 })];
        const factors = await lu(A);
        const abort = (call) => {
          const controller = new AbortController();
          const options = { tileSize: 8, signal: controller.signal, onProgress: () => controller.abort() };
          return call(options).catch(({ name }) => name);
        };
        const isAccurate = async () => (await norm(await subtract(await matmul(A, await factors.solve(B)), B))) < 1e-8;
        return [
          await abort((options) => inv(A, options)),
          await isAccurate(),
          await abort((options) => factors.solve(B, options)),
          await isAccurate(),
        ];
      });
      assert.deepEqual(outcomes, ["AbortError", true, "AbortError", true]);
    });
  }

  test("helpers stay after a very large call, and come back when an idle worker has given its memory back", async (t) => {
    await open(t, await built("esbuild", "page"));
    const { worker, helpers } = await withHelpers();
    const replaced = once(page, "worker");
    const notes = await run(worker, ({ ashlar: { Matrix, info, matmul } }) => {
      matmul(Matrix.zeros(7200, 1), Matrix.zeros(1, 7200));
      return info().notes;
    });
    assert.deepEqual(notes, [NO_NATIVE_CODE]);
    await replaced;
    assert.equal(await helpers.settle(), THREADS - 1);
    await assertAccurate(worker, solveError);
    assert.ok(await helpers.didAllTasks());
  });
});
