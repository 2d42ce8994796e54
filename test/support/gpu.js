// WebGPU for Node, on Chromium's software adapter unless VK_ICD_FILENAMES names another.

import { existsSync } from "node:fs";
import { needs } from "./needs.js";

const SWIFTSHADER = "/usr/lib/chromium/vk_swiftshader_icd.json";

if (existsSync(SWIFTSHADER)) process.env.VK_ICD_FILENAMES ??= SWIFTSHADER;

export const needsGpu = () =>
  needs(process.env.VK_ICD_FILENAMES !== undefined, "a Vulkan driver in VK_ICD_FILENAMES, or Debian's Chromium");
