// What some tests need beyond Node. A missing thing skips the test with a notice; in CI it fails it.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Options for `test` or `describe`. */
export function needs(isPresent, what) {
  if (isPresent) return {};
  if (process.env.CI) throw new Error(`CI must provide ${what}.`);
  return { skip: `needs ${what}` };
}

export const runs = (command, ...args) => spawnSync(command, args, { stdio: "ignore" }).status === 0;

export const sharedData = fileURLToPath(new URL("../../../shared/data/", import.meta.url));

export const needsSharedData = () => needs(existsSync(sharedData), "the test data in ../shared/data");

/** The path of Debian's OpenBLAS, which holds LAPACK too, if it is installed. */
export const openBlas = (existsSync("/usr/lib") ? readdirSync("/usr/lib") : [])
  .map((triplet) => `/usr/lib/${triplet}/openblas-pthread/libopenblas.so.0`)
  .find((path) => existsSync(path));

export const needsOpenBlas = () => needs(openBlas !== undefined, "OpenBLAS (Debian's libopenblas0-pthread)");

export const python = process.env.PYTHON ?? "python3";

export const needsScipy = () => needs(runs(python, "-c", "import numpy, scipy"), "Python with NumPy and SciPy");
