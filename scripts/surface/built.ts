/** Reads the surface of the built package, through the paths that package.json publishes. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { describeCommandLine } from "./command-line.js";
import { describeLibrary } from "./library.js";
import type { Library, Surface } from "./record.js";

interface Manifest {
  readonly name: string;
  readonly bin: Readonly<Record<string, string>>;
  readonly exports: Readonly<Record<string, string | { readonly import: { readonly types: string } }>>;
}

export async function describeBuild(root: string, releases: readonly Library[]): Promise<Surface> {
  const path = resolve(root, "package.json");
  const { name, bin, exports } = JSON.parse(readFileSync(path, "utf8")) as Manifest;
  const entries = Object.entries(exports).flatMap(([key, target]) =>
    typeof target === "string" ? [] : [[key.replace(".", name), resolve(root, target.import.types)]],
  );
  const library = describeLibrary(Object.fromEntries(entries), releases);
  const require = createRequire(path);
  checkValues(
    library,
    entries.flatMap(([subpath]) => Object.keys(require(subpath)).map((value) => `${subpath} ${value}`)),
  );
  return { ...library, commandLine: describeCommandLine(await loadProgram(resolve(root, bin[name]))) };
}

/** Throws unless the declared values are exactly those that exist at run time. */
export function checkValues({ exports }: Library, atRunTime: readonly string[]): void {
  const declared = [...exports].filter(([, { kind }]) => kind === "value").map(([key]) => key);
  const mismatches = [
    ...atRunTime
      .filter((key) => !declared.includes(key))
      .map((key) => `${key} exists, but is not declared as a value.`),
    ...declared.filter((key) => !atRunTime.includes(key)).map((key) => `${key} is declared, but does not exist.`),
  ];
  if (mismatches.length > 0) throw new Error(mismatches.join("\n"));
}

/** The executable exports nothing, so its program is caught at the moment when it would parse its arguments. */
async function loadProgram(executable: string): Promise<Command> {
  const [{ parseAsync }, { argv }] = [Command.prototype, process];
  let program: Command | undefined;
  Command.prototype.parseAsync = async function (this: Command): Promise<Command> {
    program = this;
    return this;
  };
  process.argv = [argv[0], executable];
  try {
    await import(pathToFileURL(executable).href);
  } finally {
    Command.prototype.parseAsync = parseAsync;
    process.argv = argv;
  }
  if (!program) throw new Error(`${executable} did not call parseAsync of the installed Commander.`);
  return program;
}
