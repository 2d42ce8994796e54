// Refusals, lost devices, and the end of the process.

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import * as async from "../../../src/packages/async/index.js";
import { gemm } from "../../../src/packages/blas/index.js";
import { DiskMatrix } from "../../../src/packages/disk/index.js";
import { disableGpu, enableGpu, gpuStats } from "../../../src/packages/gpu/index.js";
import { openGpu } from "../../../src/packages/gpu/session.js";
import { requireGpu } from "../../../src/planning/gpu/opened.js";
import { needsGpu } from "../../support/gpu.js";
import { eig, eigh, lu, Matrix, matmul, norm, scale, solve, subtract } from "../../support/library.js";
import { output } from "../../support/processes.js";
import { workspace } from "../../tools/cli/support.js";

const target = "gpu";
const A = Matrix.random(40, 40, { seed: 1, dtype: "float32" });
const assertWorks = (C = matmul(A, A, { target })) => assert.ok(norm(subtract(C, matmul(A, A)), "max") < 1e-4);

/** Opens the GPU with a worker in which `sabotage` has been given WebGPU's classes. */
async function openSabotaged(sabotage) {
  await enableGpu();
  const { request } = requireGpu();
  const prelude = `import(${JSON.stringify(import.meta.resolve("webgpu"))}).then(({ globals }) => (${sabotage})(globals))`;
  await openGpu({ ...request, program: `const __name = (f) => f; ${prelude}.then(() => { ${request.program} });` });
}

/** What a program prints that has the built package as `ashlar`, `gpu` and `async`. */
function program(text, env) {
  const imports = ["", "/gpu", "/async"].map(
    (path) => `import * as ${path.slice(1) || "ashlar"} from "ashlar${path}";`,
  );
  const start = `const A = ashlar.Matrix.random(90, 90, { dtype: "float32" }), target = "gpu";`;
  const cwd = fileURLToPath(new URL("../../../", import.meta.url));
  return output(process.execPath, ["--input-type=module", "-e", [...imports, start, text].join("\n")], { cwd, env });
}

test("a GPU that was not enabled is refused, and so are bad settings", async () => {
  assert.throws(() => matmul(A, A, { target }), { code: "resource", message: /enableGpu/ });
  await assert.rejects(async.matmul(A, A, { target }), { code: "resource", message: /enableGpu/ });
  assert.equal(gpuStats().dispatches, 0);
  for (const settings of [
    { devices: 0 },
    { devices: [] },
    { devices: [1] },
    { memory: "lots" },
    { memory: 100 },
    { sharing: 2 },
    { cap: 1 },
  ]) {
    await assert.rejects(enableGpu(settings), { code: "argument" });
  }
});

describe("with an adapter", needsGpu(), () => {
  test("what a GPU cannot do is an error that names the choices", async () => {
    await enableGpu({ memory: "8KiB" });
    const refuses = (call, code, message) => assert.throws(call, { code, message });
    const choices = /no double precision.*astype\("float32"\).*"cpu".*"mixed"/;
    refuses(() => matmul([[2]], [[3]], { target }), "argument", choices);
    refuses(() => solve(A, new Float64Array(40), { target }), "argument", /even a number\[\]/);
    refuses(() => eig(A, { target }), "argument", /eig cannot run on a GPU/);
    refuses(() => lu(A.astype("complex128"), { target }), "argument", /complex64/);
    refuses(() => lu(A, { target, tileSize: 40 }), "resource", /Lower tileSize/);
    refuses(() => eigh(A.hermitian("lower"), { chase: "gpu" }), "argument", /goes with target/);
    refuses(
      () =>
        lu(
          DiskMatrix.create(2, 2, () => 1, { dtype: "float32" }),
          { target },
        ),
      "argument",
      /DiskMatrix/,
    );
    refuses(
      () => lu(A, { target, onProgress: () => matmul(A, A, { target }) }),
      "argument",
      /callback cannot use the GPU/,
    );
    await assert.rejects(enableGpu({ devices: ["nothing"] }), { code: "resource", message: /called "nothing"/ });
    assertWorks();
    disableGpu();
    refuses(assertWorks, "resource", /enableGpu/);
  });

  test("entries so small that a GPU would flush their products keep their accuracy", async () => {
    await enableGpu();
    const [tiny, small] = [scale(A, 1e-36), scale(A, 1e-18)];
    assert.ok(norm(subtract(lu(tiny, { target }).U, lu(tiny).U)) < 1e-4 * norm(tiny));
    assert.ok(norm(subtract(matmul(small, small, { target }), matmul(small, small))) < 1e-6 * norm(small) ** 2);
  });

  test("disableGpu overrules an enableGpu that is under way", async () => {
    disableGpu();
    const opening = enableGpu();
    disableGpu();
    await assert.rejects(opening, { code: "resource" });
  });

  test("a lost device leaves even an output as it was, and the next call opens another", async () => {
    await openSabotaged(({ GPUDevice }) => {
      const { createCommandEncoder } = GPUDevice.prototype;
      let count = 0;
      GPUDevice.prototype.createCommandEncoder = function () {
        if (++count % 8 === 0 && count <= 16) this.destroy();
        return createCommandEncoder.call(this);
      };
    });
    const M = A.clone();
    for (const attempt of [1, 2]) {
      assert.throws(() => lu(M, { target, tileSize: 4, overwrite: true }), { code: "resource", message: /was lost/ });
      assert.deepEqual(M.toTypedArray(), A.toTypedArray(), `attempt ${attempt}`);
    }
    assertWorks();
  });

  test("a device that is out of memory says so", async () => {
    await openSabotaged(({ GPUDevice }) => {
      const { createBuffer } = GPUDevice.prototype;
      let count = 0;
      // The adapter's allocator refuses a buffer of the largest size that its limits allow.
      GPUDevice.prototype.createBuffer = function (descriptor) {
        return createBuffer.call(this, ++count === 2 ? { ...descriptor, size: this.limits.maxBufferSize } : descriptor);
      };
    });
    const C = A.clone();
    assert.throws(() => gemm(1, A, A, 1, C, { target }), { code: "resource", message: /out of memory.*"memory"/ });
    assert.deepEqual(C.toTypedArray(), A.toTypedArray());
    assertWorks();
  });

  test("a worker that ends gives an error and no hang", async () => {
    await openSabotaged(({ GPUQueue }) => {
      GPUQueue.prototype.submit = () => process.exit();
    });
    assert.throws(assertWorks, { code: "resource", message: /enableGpu again/ });
  });

  test("asynchronous calls use it, are counted, and can be given up", async () => {
    await enableGpu();
    const controller = new AbortController();
    const onProgress = () => controller.abort();
    await assert.rejects(async.lu(A, { target, tileSize: 2, onProgress, signal: controller.signal }), {
      name: "AbortError",
    });
    await enableGpu();
    assertWorks(await async.matmul(A, A, { target }));
    assert.equal(gpuStats().flops, 2 * 40 ** 3);
  });

  test("the process exits by itself, also from the middle of a call", () => {
    const calls = "await gpu.enableGpu(); ashlar.lu(A, { target }); await async.lu(A, { target });";
    assert.equal(program(`${calls} console.log(gpu.gpuStats().dispatches > 0);`), "true");
    const onProgress = "(done) => done > 0.3 && process.exit(0)";
    assert.equal(program(`await gpu.enableGpu(); ashlar.lu(A, { target, onProgress: ${onProgress} }); throw 1;`), "");
  });

  test("no adapter is a ResourceError", () => {
    const text = "await gpu.enableGpu().catch((error) => console.log(error.code, error.message));";
    assert.match(program(text, { VK_ICD_FILENAMES: "/none.json" }), /^resource .*no adapter/);
  });

  test("the command line takes --target gpu", (t) => {
    const { json, fails } = workspace(t, { "A.npy": A.astype("float64") });
    fails("solve A.npy --target gpu", 2, /--dtype float32.*--target cpu.*--precision mixed/);
    fails("solve A.npy --devices 2", 2, /Add --target gpu/);
    const report = json("solve A.npy --target gpu --precision mixed --devices 2 --gpu-memory 4KiB");
    assert.deepEqual([report.adapters.length, report.fellBack], [2, false]);
    assert.ok(report.scaledResidual < 30 && report.gpuShare > 0.3 && report.deviceMemory <= 4096);
  });
});
