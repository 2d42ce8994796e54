import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as async from "../../../src/packages/async/index.js";
import { gemmBatched } from "../../../src/packages/blas/index.js";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { laplacian3d, positiveDefinite } from "../../../src/packages/gallery/index.js";
import { formatTimeline } from "../../../src/packages/io/index.js";
import { dgesv } from "../../../src/packages/lapack/index.js";
import { cg, eigsh } from "../../../src/packages/sparse/index.js";
import { keca, pca, permutedQr } from "../../../src/packages/spectral/index.js";
import { onWorkersOnly, startWorkers } from "../../support/backends.js";
import { needsGpu } from "../../support/gpu.js";
import { cholesky, info, Matrix, matmul } from "../../support/library.js";
import { launch, OPEN_MPI } from "../../support/mpi.js";
import { built, workspace } from "../../tools/cli/support.js";

const S = positiveDefinite(40);

function traceOf(call) {
  const traces = [];
  call((trace) => traces.push(trace));
  assert.equal(traces.length, 1);
  return traces[0];
}

/** The spans, each with the name of its track. On no track do two overlap, or Perfetto would drop one. */
function spansOf({ traceEvents }) {
  const lane = ({ pid, tid }) => `${pid} ${tid}`;
  const names = new Map(traceEvents.filter(({ name }) => name === "thread_name").map((it) => [lane(it), it.args.name]));
  const ends = new Map();
  return traceEvents
    .filter(({ ph }) => ph === "X")
    .map((span) => {
      assert.ok(span.dur >= 0 && span.ts >= (ends.get(lane(span)) ?? 0) && names.has(lane(span)), JSON.stringify(span));
      ends.set(lane(span), span.ts + span.dur);
      return { ...span, track: names.get(lane(span)) };
    });
}

const named = (spans, name) => spans.filter((span) => span.name === name);

test("a trace has every task, on the thread that ran it and after those that it needs", () => {
  startWorkers(info().kernels, 2);
  for (const [threads, run] of [
    [1, (body) => body()],
    [2, onWorkersOnly],
  ]) {
    const spans = spansOf(run(() => traceOf((trace) => cholesky(S, { tileSize: 8, threads, trace }))));
    const [panels, solves] = [named(spans, "potrf"), named(spans, "trsm")];
    assert.deepEqual([panels.length, solves.length, named(spans, "packedGemm").length], [5, 10, 20]);
    assert.ok(solves.every(({ ts, track }) => ts >= panels[0].ts + panels[0].dur && track === `thread ${threads - 1}`));
  }
});

test("a routine of several stages has one trace with them all", () => {
  const [A, X] = [laplacian3d(3), Matrix.random(12, 3, { seed: 1 })];
  const outputs = [0, 1].map(() => Matrix.zeros(40, 40));
  for (const [call, ...names] of [
    [(trace) => keca(X, { trace }), "decay", "tridiagonalize"],
    [(trace) => pca(X, { trace }), "bidiagonalize"],
    [(trace) => permutedQr(S.slice(0, 2, 0, 2), { trace }), "scale"],
    [(trace) => cg(A, new Float64Array(27).fill(1), { trace }), "advanceResidual"],
    [(trace) => eigsh(A, 1, { trace }), "recombine", "tridiagonalize"],
    [(trace) => matmul(A, new Float64Array(27), { trace }), "multiply"],
    [(trace) => gemmBatched(1, [S, S], [S, S], 0, outputs, { trace, tileSize: 40 }), "gemm"],
    [
      (trace) => dgesv(40, 1, S.toTypedArray(), 40, new Int32Array(40), new Float64Array(40), 40, { trace }),
      "getrf",
      "trsm",
    ],
  ]) {
    const spans = spansOf(traceOf(call));
    for (const name of names) assert.ok(named(spans, name).length > 0, `${call} has no ${name}`);
  }
});

test("a disk matrix's transfers are there, and an asynchronous call is traced too", async () => {
  const D = DiskMatrix.create(40, 40, (i, j) => S.get(i, j), { memory: 8192 });
  assert.ok(named(spansOf(traceOf((trace) => cholesky(D, { trace }))), "load").every(({ cat }) => cat === "transfer"));
  const traces = [];
  await async.cholesky(S, { trace: (trace) => traces.push(trace) });
  assert.equal(named(spansOf(traces[0]), "potrf").length, 1);
});

test("a path gets JSON or a timeline, and a bad one is refused first", (t) => {
  const { cwd, json, fails } = workspace(t, { "A.npy": S });
  const trace = traceOf((trace) => cholesky(S, { trace }));
  assert.match(formatTimeline(trace), /^<svg.*>thread 0<.*>potrf, [\d.e-]+ ms<.*<\/svg>\n$/s);
  assert.throws(() => cholesky(S, { trace: join(cwd, "none/t.json"), onProgress: assert.fail }), { code: "argument" });
  assert.equal(json("solve A.npy --trace t.svg").trace, "t.svg");
  assert.match(readFileSync(join(cwd, "t.svg"), "utf8"), />thread 0</);
  fails("solve A.npy --trace t.txt", 2, /--trace writes/);
});

test("ranks and their devices are in one file", { ...OPEN_MPI.needs(), ...needsGpu() }, async (t) => {
  const { cwd } = workspace(t, { "A.npy": S.astype("float32") });
  const line = "matmul A.npy A.npy --mpi --tile-size 16 --target gpu --trace t.json -o C.npy".split(" ");
  await launch(OPEN_MPI, 2, [process.execPath, built("cli"), ...line], { cwd });
  const spans = spansOf(JSON.parse(readFileSync(join(cwd, "t.json"), "utf8")));
  const tasks = named(spans, "gemm").reduce((sum, { args }) => sum + args.tasks, 0);
  assert.deepEqual([tasks, named(spans, "send").length], [27, named(spans, "receive").length]);
  for (const pid of [0, 1]) {
    const tracks = new Set(spans.filter((span) => span.pid === pid).map(({ track }) => track));
    for (const track of ["messages", "device 0", "device 0, copies"])
      assert.ok(tracks.has(track), `rank ${pid}: ${track}`);
  }
});
