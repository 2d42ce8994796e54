/** Replaces ../webgpu.ts in browsers, where WebGPU is built in. */

import type * as Node from "../webgpu.js";

export const requestAdapter: typeof Node.requestAdapter = async (choice) => {
  if (choice !== "high-performance" && choice !== "low-power") {
    throw new Error('a browser knows no adapter by name. Ask for "high-performance" or "low-power"');
  }
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: choice });
  if (adapter) return adapter;
  throw new Error("this browser offers no WebGPU adapter");
};
