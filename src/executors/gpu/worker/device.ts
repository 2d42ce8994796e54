/** One WebGPU device, and what lasts with it from call to call: its compiled shaders. */

import { BINDINGS, moduleOf } from "../../../kernels/targets/wgsl/shader.js";
import { shaderOf } from "../../../kernels/targets/wgsl/shaders.js";
import { requestAdapter } from "../../../platform/webgpu.js";
import { BATCH_WORDS, type Limits } from "../protocol.js";
import type { GpuAdapter } from "../reports.js";

/** Node has WebGPU's constants only as globals, which are the application's to install. */
export const USAGE = { mapRead: 1, copySource: 4, copyTarget: 8, uniform: 64, storage: 128 } as const;
const COMPUTE_STAGE = 4;

/**
 * The number of slabs is limited because each adds a branch to every access in a shader. Their size is limited because
 * a shader's addresses are signed 32-bit counts of words.
 */
const MOST = { slabs: 7, slabBytes: 2 ** 32 } as const;

const RAISED_LIMITS = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxComputeInvocationsPerWorkgroup",
  "maxComputeWorkgroupSizeX",
  "maxComputeWorkgroupStorageSize",
] as const;

export class Device {
  readonly limits: Limits;
  /** Why the device was lost, once it has been. */
  loss: string | undefined;
  private readonly layouts: GPUBindGroupLayout[] = [];
  private readonly pipelines = new Map<string, GPUComputePipeline>();

  private constructor(
    readonly gpu: GPUDevice,
    readonly adapter: GpuAdapter,
  ) {
    const { limits } = gpu;
    this.limits = {
      // The records take one binding.
      slabs: Math.min(limits.maxStorageBuffersPerShaderStage - 1, MOST.slabs),
      slabBytes: Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize, MOST.slabBytes),
      threads: Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX),
      workgroupBytes: limits.maxComputeWorkgroupStorageSize,
    };
    gpu.lost.then(({ message }) => {
      this.loss = message || "no reason is known";
    });
  }

  static async open(choice: string): Promise<Device> {
    const adapter = await requestAdapter(choice);
    const { vendor, architecture, description, isFallbackAdapter } = adapter.info;
    const name = [vendor, architecture, description && `(${description})`].filter(Boolean).join(" ") || "unnamed";
    const requiredLimits = Object.fromEntries(RAISED_LIMITS.map((limit) => [limit, adapter.limits[limit]]));
    const isSoftware = isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|\bwarp\b|basic render/i.test(name);
    return new Device(await adapter.requestDevice({ requiredLimits }), { name, isSoftware });
  }

  /**
   * The compiled shader, from the cache if possible. `id` is twice the shader's number, plus 1 for complex entries: see
   * `TRANSFERS`.
   */
  pipeline(id: number, slabs: number): GPUComputePipeline {
    const { gpu } = this;
    const key = `${id} ${slabs}`;
    const pipeline =
      this.pipelines.get(key) ??
      gpu.createComputePipeline({
        layout: gpu.createPipelineLayout({ bindGroupLayouts: [this.layout(slabs)] }),
        compute: { module: gpu.createShaderModule({ code: moduleOf(shaderOf(id >> 1), id % 2 === 1, slabs) }) },
      });
    this.pipelines.set(key, pipeline);
    return pipeline;
  }

  bind(records: GPUBuffer, slabs: readonly GPUBuffer[]): GPUBindGroup {
    return this.gpu.createBindGroup({
      layout: this.layout(slabs.length),
      entries: [
        { binding: BINDINGS.batch, resource: { buffer: records, size: 4 * BATCH_WORDS.header } },
        { binding: BINDINGS.words, resource: { buffer: records } },
        ...slabs.map((buffer, s) => ({ binding: BINDINGS.slabs + s, resource: { buffer } })),
      ],
    });
  }

  private layout(slabs: number): GPUBindGroupLayout {
    const entry = (binding: number, buffer: GPUBufferBindingLayout): GPUBindGroupLayoutEntry => ({
      binding,
      visibility: COMPUTE_STAGE,
      buffer,
    });
    this.layouts[slabs] ??= this.gpu.createBindGroupLayout({
      entries: [
        entry(BINDINGS.batch, { type: "uniform", hasDynamicOffset: true }),
        entry(BINDINGS.words, { type: "read-only-storage" }),
        ...Array.from({ length: slabs }, (_, s) => entry(BINDINGS.slabs + s, { type: "storage" })),
      ],
    });
    return this.layouts[slabs];
  }
}
