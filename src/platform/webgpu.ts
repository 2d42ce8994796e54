/** WebGPU in Node, which comes from the optional package `webgpu`. */

import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { workerContext } from "./worker-context.js";

/** WebGPU instances are kept for good, because one that is garbage-collected destroys its devices too. */
const instances = new Map<string, GPU>();

/** @param choice A power preference, or part of an adapter's name. */
export async function requestAdapter(choice: string): Promise<GPUAdapter> {
  const powerPreference = choice === "high-performance" || choice === "low-power" ? choice : undefined;
  const gpu = instances.get(choice) ?? (await loadPackage()).create(powerPreference ? [] : [`adapter=${choice}`]);
  instances.set(choice, gpu);
  const adapter = await gpu.requestAdapter({ powerPreference }).catch((cause: Error) => {
    const names = Array.from(cause.message.matchAll(/name: '(.*)'/g), ([, name]) => `"${name}"`);
    throw names.length > 0 ? new Error(`no adapter is called "${choice}". Ask for ${names.join(" or ")}`) : cause;
  });
  if (adapter) return adapter;
  throw new Error("WebGPU has no adapter here. Install the GPU's driver, on Linux with Vulkan's loader");
}

async function loadPackage(): Promise<{ create(flags: string[]): GPU }> {
  try {
    return await import(pathToFileURL(createRequire(workerContext.origin).resolve("webgpu")).href);
  } catch (cause) {
    const reason = String((cause as Error).message).split("\n")[0];
    throw new Error(`the package webgpu could not be loaded (${reason}). Run npm install webgpu`);
  }
}
