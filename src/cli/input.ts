/** The name of an input: a file, or one array of an archive, as in F.npz:L. */

import type { Contents } from "../io/contents.js";
import { loadContents } from "../io/files.js";

export function parseInput(input: string): { path: string; array?: string } {
  const [, path = input, array] = /^(.*\.npz):([^/\\]+)$/i.exec(input) ?? [];
  return { path, array };
}

export function loadInput(input: string): Contents {
  const { path, array } = parseInput(input);
  return loadContents(path, array);
}
