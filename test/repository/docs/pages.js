// The README and every page under docs/, split into prose and fenced blocks.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../../../", import.meta.url));

const FENCED = /^( *)```(\w*)(?: file=(\S+))?.*\n([\s\S]*?)^\1```$/gm;

function read(path) {
  const text = readFileSync(join(root, path), "utf8");
  const blocks = [...text.matchAll(FENCED)].map(({ 2: language, 3: file, 4: code, index }) => ({
    place: `${path}:${text.slice(0, index).split("\n").length}`,
    language,
    file,
    code,
  }));
  return { path, blocks, prose: text.replace(FENCED, "") };
}

const manual = readdirSync(join(root, "docs"), { recursive: true }).filter((name) => name.endsWith(".md"));

export const pages = ["README.md", ...manual.sort().map((name) => `docs/${name}`)].map(read);
